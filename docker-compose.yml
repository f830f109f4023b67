# A server for a lab. Settings go in a file .env beside this one: see docs/guides/server.md.
name: tieline

x-tieline: &tieline
  build: .
  init: true
  restart: unless-stopped
  env_file:
    - path: .env
      required: false
  environment:
    TIELINE_MODE: shared
    TIELINE_DATABASE_URL: postgresql://tieline:${POSTGRES_PASSWORD:-tieline}@postgres:5432/tieline
    TIELINE_REDIS_URL: redis://redis:6379/0
    # A proxy on the host arrives from the network's gateway, not from 127.0.0.1.
    FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-${NETWORK:-172.16.238}.1}
  networks: [services]
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy
  logging: &logging
    driver: local

services:
  web:
    <<: *tieline
    command: ["tieline", "serve", "--host", "0.0.0.0", "--port", "8000"]
    ports:
      - "${PUBLISH:-127.0.0.1:8000}:8000"
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/api/v1/health')
      interval: 15s
      timeout: 15s
      start_period: 60s

  worker:
    <<: *tieline
    command: ["tieline", "worker"]
    healthcheck:
      test: ["CMD", "python", "-m", "tieline.jobs.probe"]
      interval: 60s
      timeout: 30s
      start_period: 60s

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: tieline
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-tieline}
    networks: [services]
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the server that first creates the database listens only on a socket.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "tieline"]
      interval: 5s
      start_period: 60s
    logging: *logging

  redis:
    image: redis:7
    restart: unless-stopped
    networks: [services]
    # It holds nothing that the database does not.
    command: ["redis-server", "--save", "", "--appendonly", "no"]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s
    logging: *logging

networks:
  services:
    ipam:
      config:
        - subnet: ${NETWORK:-172.16.238}.0/24
          gateway: ${NETWORK:-172.16.238}.1

volumes:
  database:
