# NOT BUILT HERE: the project has neither built nor run this image. Try it before a service depends on it.
#
# In a folder that holds the tarball from `npm pack`:
#   docker build -f deploy/Dockerfile -t evensong .
#   docker run -d --init --restart unless-stopped -p 8080:8080 -p 1935:1935 -v evensong:/data \
#     -e EVENSONG_PUBLIC_URL=https://worship.example.org evensong
# `docker logs` then has the studio link.

FROM node:22-bookworm-slim

RUN apt-get update \
 && apt-get install -y --no-install-recommends ca-certificates ffmpeg \
 && rm -rf /var/lib/apt/lists/*

COPY evensong-*.tgz /tmp/evensong.tgz
RUN npm install --global --ignore-scripts /tmp/evensong.tgz \
 && npm cache clean --force \
 && install -d -o node -g node -m 700 /data

USER node
# An evensong.yaml in the volume is found by itself.
WORKDIR /data
ENV EVENSONG_DATA=/data
VOLUME /data
EXPOSE 8080 1935

# Change this if you change the port, or turn on HTTPS.
HEALTHCHECK CMD ["node", "-e", "fetch('http://127.0.0.1:8080/healthz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["evensong"]
CMD ["serve"]
