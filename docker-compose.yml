# One replica, with its jobs on a volume, at http://127.0.0.1:5080:
#   docker compose up
# Two replicas on PostgreSQL, at ports 5081 and 5082:
#   docker compose --profile cluster up replica-1 replica-2
#
# The ports are published on loopback only, which is why no key is needed. To require one, set Auth__ApiKeys__default in the
# shell or in .env. Do that before you publish a port on any other address.

x-access: &access
  Auth__AllowAnonymous: "true"
  Auth__ApiKeys__default:

x-service: &service
  build: .
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  mem_limit: 4g
  stop_grace_period: 40s

x-replica: &replica
  <<: *service
  profiles: [cluster]
  networks: [default, database]
  depends_on:
    postgres:
      condition: service_healthy
  environment:
    <<: *access
    ConnectionStrings__Jobs: Host=postgres;Database=ruin;Username=ruin;Password=${POSTGRES_PASSWORD:-ruin}

services:
  ruin:
    <<: *service
    ports: ["127.0.0.1:5080:8080"]
    environment: *access
    volumes: ["jobs:/data"]

  replica-1:
    <<: *replica
    ports: ["127.0.0.1:5081:8080"]

  replica-2:
    <<: *replica
    ports: ["127.0.0.1:5082:8080"]

  # It publishes no port, and only the replicas share its network.
  postgres:
    image: postgres:17
    profiles: [cluster]
    restart: unless-stopped
    networks: [database]
    environment:
      POSTGRES_USER: ruin
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-ruin}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=ruin]
      interval: 2s
      retries: 30

networks:
  database:
    internal: true

volumes:
  jobs:
  postgres:
