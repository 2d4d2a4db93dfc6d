# One machine:       docker compose up --build --detach
# Redis and workers: docker compose --profile cluster up --build --detach web worker
# Settings go in largesse.env, one NAME=value a line. See docs/hosting.md.

x-largesse: &largesse
  restart: unless-stopped
  init: true
  stop_grace_period: 15s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  env_file:
    - path: largesse.env
      required: false

x-cluster: &cluster
  <<: *largesse
  profiles: [cluster]
  build:
    context: .
    args:
      CLUSTER: "1"
  environment:
    LARGESSE_REDIS_URL: redis://redis:6379/0
  depends_on:
    redis:
      condition: service_healthy

services:
  largesse:
    <<: *largesse
    build: .
    # LARGESSE_PUBLISH=0.0.0.0:8050 opens it to the network.
    ports: ["${LARGESSE_PUBLISH:-127.0.0.1:8050}:8050"]
    volumes: ["data:/data"]

  web:
    <<: *cluster
    ports: ["${LARGESSE_PUBLISH:-127.0.0.1:8050}:8050"]

  worker:
    <<: *cluster
    command: [largesse, worker]
    # The image's check asks a web server, and a worker has none.
    healthcheck:
      disable: true
    deploy:
      replicas: 2

  redis:
    image: redis:7.4-bookworm
    profiles: [cluster]
    restart: unless-stopped
    # Redis holds saved work, so it keeps a journal and never evicts. Its port is not published.
    command: [redis-server, --appendonly, "yes", --maxmemory-policy, noeviction]
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  data:
  redis:
