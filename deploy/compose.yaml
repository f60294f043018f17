# Evensong behind Caddy, on a rented Linux server. docs/internet.md has the steps.
# NOT RUN: the project has only checked this file with `docker compose config`. Try it before a service depends on it.

name: evensong

services:
  evensong:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    init: true
    restart: unless-stopped
    environment:
      # The same name as in the Caddyfile.
      EVENSONG_PUBLIC_URL: https://worship.example.org
      # Caddy's requests enter the container from the network's gateway, below.
      EVENSONG_TRUSTED_PROXIES: 172.30.83.1
    ports:
      - 127.0.0.1:8080:8080
      # For OBS. RTMP is not encrypted, so the stream key can be read on the way.
      # - 1935:1935
    volumes:
      - data:/data

  caddy:
    image: caddy:2
    restart: unless-stopped
    # Behind a published port, Docker can hide listeners' addresses from Caddy.
    network_mode: host
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data

networks:
  default:
    ipam:
      config:
        - subnet: 172.30.83.0/24
          gateway: 172.30.83.1

volumes:
  data:
  certificates:
