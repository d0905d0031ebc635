# Compose reads FIELDTALLY_DOMAIN from the file .env beside this one: see docs/deployment.md.
name: fieldtally

services:
  fieldtally:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    environment:
      FIELDTALLY_PROXIES: "1"
      FIELDTALLY_PUBLIC_URL: https://${FIELDTALLY_DOMAIN:?Put the public name of the server in deploy/.env}
    volumes:
      - data:/data
    init: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped

  caddy:
    image: caddy:2
    environment:
      FIELDTALLY_DOMAIN: ${FIELDTALLY_DOMAIN}
      FIELDTALLY_UPSTREAM: fieldtally:8000
    ports: ["80:80", "443:443"]
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data
    depends_on: [fieldtally]
    restart: unless-stopped

volumes:
  data:
  certificates:
