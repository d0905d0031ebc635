# FIELDTALLY_DOMAIN=fieldtally.example.org docker compose -f deploy/compose.yaml up -d
name: fieldtally

services:
  fieldtally:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    environment:
      FIELDTALLY_PROXIES: "1"
      FIELDTALLY_PUBLIC_URL: https://${FIELDTALLY_DOMAIN:?Set it to the server's public name}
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
