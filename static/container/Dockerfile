FROM node:24-bookworm-slim

# idp-picker is in no registry, so it is copied from vendor/. npm installs the libraries that it uses.
WORKDIR /opt/idp-picker
COPY vendor/idp-picker/ ./
RUN npm install --omit=dev --ignore-scripts --no-audit --no-fund --cache .npm \
  && rm -rf .npm \
  && chmod -R a+rX . \
  && install -d -o 1000 -g 1000 /var/cache/idp-picker /var/lib/idp-picker

# The server writes to two folders only: the last good data of each feed, and the usage counts.
ENV XDG_CACHE_HOME=/var/cache
ENV STATE_DIRECTORY=/var/lib/idp-picker
VOLUME ["/var/cache/idp-picker", "/var/lib/idp-picker"]

# The settings and the metadata are mounted here. They are no part of the image, and so no key is.
WORKDIR /etc/idp-picker
USER 1000:1000
EXPOSE 8787

# The check fails when no IdP is on offer. A server that is only degraded still serves, and passes.
ENV HEALTH_URL=http://127.0.0.1:8787/health
HEALTHCHECK --interval=30s --timeout=10s --start-period=5m \
  CMD ["node", "-e", "fetch(process.env.HEALTH_URL).then(({ ok }) => process.exit(ok ? 0 : 1))"]

# Node is started directly, because a shell, npm or npx would not pass signals on.
ENTRYPOINT ["node", "/opt/idp-picker/dist/cli.js"]
CMD ["serve", "--config", "/etc/idp-picker/idp-picker.toml", "--host", "0.0.0.0", "--port", "8787"]
