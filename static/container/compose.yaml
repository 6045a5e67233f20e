services:
  picker:
    build: .
    restart: unless-stopped
    # The server speaks plain HTTP, so only a web server on this machine may reach it.
    ports:
      - "127.0.0.1:8787:8787"
    volumes:
      # Mount the folder and not the file. Many editors save by replacing the file,
      # and a mount of the file alone would go on showing the old one.
      - ./config:/etc/idp-picker:ro
      - cache:/var/cache/idp-picker
      - usage:/var/lib/idp-picker
    # Variables go here, such as HTTPS_PROXY and those that keyEnv and passwordEnv name.
    # With basePath = "/picker" in the settings, the health check needs this one:
    # environment:
    #   HEALTH_URL: http://127.0.0.1:8787/picker/health
    read_only: true
    # SQLite may need temporary files for a large report.
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
    # As process 1, Node would not be stopped by SIGTERM while it first reads the sources.
    init: true
    # After SIGTERM, the requests under way have ten seconds to finish.
    stop_grace_period: 15s

volumes:
  cache:
  usage:
