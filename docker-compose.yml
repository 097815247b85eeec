# docker compose up --build --scale worker=4
name: sparewise

x-sparewise: &sparewise
  build: .
  user: "10001"
  init: true
  restart: unless-stopped
  stop_grace_period: 20s
  depends_on:
    redis:
      condition: service_healthy
  # Both roles read these. Add any other setting here.
  environment:
    SPAREWISE_REDIS_URL: redis://redis:6379/0
    SPAREWISE_API_KEYS: ${SPAREWISE_API_KEYS:-}

services:
  api:
    <<: *sparewise
    command: [sparewise, serve, --host, 0.0.0.0, --port, "8000", --workers, "0"]
    ports:
      - 127.0.0.1:8000:8000 # Set SPAREWISE_API_KEYS before you open this wider.
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request; urllib.request.urlopen("http://127.0.0.1:8000/readyz")
      interval: 10s
      timeout: 5s
      start_period: 60s

  worker:
    <<: *sparewise
    command: [sparewise, worker]
    deploy:
      replicas: 2
    healthcheck: # The command replaces a dead worker by itself, but needs the store.
      test:
        - CMD
        - python
        - -c
        - import os, redis; redis.from_url(os.environ["SPAREWISE_REDIS_URL"]).ping()
      interval: 30s
      timeout: 10s

  redis:
    image: redis:7.4-alpine
    user: redis
    restart: unless-stopped
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --save, ""]
    volumes:
      - store:/data
    healthcheck:
      test: [CMD, redis-cli, -e, ping]
      interval: 5s
      timeout: 3s
      start_period: 60s

volumes:
  store:
