# Untested: CI cannot run containers. Set POSTGRES_PASSWORD, then:
#   docker compose up -d
#   docker compose exec web pricing-desk add_user NAME --role administrator
x-desk: &desk
  build: .
  restart: unless-stopped
  volumes: [desk:/desk]
  environment:
    DATABASE_URL: postgres://desk:${POSTGRES_PASSWORD:?set it}@postgres/desk
    REDIS_URL: redis://redis:6379/0
    DESK_URL: ${DESK_URL:-http://127.0.0.1:8000}
    EMAIL_URL: ${EMAIL_URL:-}
  depends_on:
    init: {condition: service_completed_successfully}
    redis: {condition: service_started}

services:
  init:
    <<: *desk
    command: pricing-desk init
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}
  web:
    <<: *desk
    ports: ["127.0.0.1:8000:8000"]
  worker:
    <<: *desk
    command: celery -A pricing_desk worker
  beat:
    <<: *desk
    command: celery -A pricing_desk beat
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment: {POSTGRES_USER: desk, POSTGRES_PASSWORD: "${POSTGRES_PASSWORD:?set it}"}
    volumes: [postgres:/var/lib/postgresql/data]
    healthcheck: {test: pg_isready -h 127.0.0.1 -U desk, interval: 2s, retries: 30}
  redis:
    image: redis:7
    restart: unless-stopped

volumes:
  desk:
  postgres:
