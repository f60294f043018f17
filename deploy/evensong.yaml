# Evensong's settings, each at its default. A blank one is not set.
#
# Copy this file to the folder in which you run Evensong, or name it with --config. A flag or an EVENSONG_* variable
# wins over it. Paths are relative to this file. Restart after a change; `evensong doctor` checks the file.
# The admin token and the bucket's keys are not read from here. See docs/operating.md.

# Where the database, the tracks, the cache and the admin token are kept.
data: ./data

# The address to listen on. 0.0.0.0 is all of this machine's IPv4 addresses, and "::" adds IPv6.
host: 0.0.0.0
# The port for listeners and the API, and the port for OBS.
port: 8080
rtmp-port: 1935
# The address in links, such as https://worship.example.org. Without it, this machine's address on the LAN is used.
public-url:

# A certificate chain and its key, both in PEM. With them, the port speaks HTTPS.
tls-cert:
tls-key:
# A port for RTMP over TLS with that certificate, such as 1936.
rtmps-port:
# UDP ports for SRT, one for each room that uses it, such as 9000-9009.
srt-ports:

# Whether imports by URL, pulls and restreams may reach addresses on this network.
allow-private-urls: false

# Lists of addresses and ranges, such as [192.168.1.0/24, 203.0.113.7, "2001:db8::/32"].
# Where there is an allow list, only those on it get in. A deny list wins over it.
allow-publish:
deny-publish:
allow-listen:
deny-listen:
# Proxies whose X-Forwarded-For is believed, besides any on this machine: a CDN, or a container's gateway.
trusted-proxies:

# Newcomers are asked to wait at this many listeners, or at this many megabits a second sent. 0 is no cap.
max-listeners: 0
max-mbps: 0

# Gigabytes of compiled sound to keep.
cache-gb: 4
# Gigabytes of running broadcasts to keep, so that listeners can go back. 0 turns that off.
time-shift-gb: 2

# A cache or CDN in front of this server, from which pages fetch sound and picture.
media-url:
# The Redis through which edges follow this server, such as redis://10.0.0.5:6379.
# If it holds a password, let only Evensong's user read this file.
redis-url:

# An S3-compatible bucket to which services and recordings are copied, its region, and the address at which players
# reach it.
s3-url:
s3-region:
s3-public-url:

# debug, info, warn, error or silent.
log-level: info
