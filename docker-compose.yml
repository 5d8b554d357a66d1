# Needs POSTGRES_PASSWORD and TANDEM_API_KEYS, in the environment or in .env. See docs/operations.md.
#
#     docker compose up --build --detach --scale worker=4
name: tandem

x-settings: &settings
  TANDEM_DATABASE_URL: postgresql://tandem@postgres:5432/tandem
  # Kept out of the URL, where some characters would need escaping.
  PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
  TANDEM_BROKER_URL: redis://redis:6379/0
  TANDEM_KEEP_DAYS: ${TANDEM_KEEP_DAYS:-}
  TANDEM_LOG_LEVEL: ${TANDEM_LOG_LEVEL:-}
  TANDEM_MAX_BODY_BYTES: ${TANDEM_MAX_BODY_BYTES:-}
  TANDEM_MAX_QUEUED_JOBS: ${TANDEM_MAX_QUEUED_JOBS:-}
  TANDEM_WEBHOOK_HOSTS: ${TANDEM_WEBHOOK_HOSTS:-}
  TANDEM_WEBHOOK_SECRET: ${TANDEM_WEBHOOK_SECRET:-}

x-tandem: &tandem
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    command: [postgres, -c, max_connections=300]
    shm_size: 256mb
    environment:
      POSTGRES_USER: tandem
      POSTGRES_DB: tandem
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql
    healthcheck:
      # Over TCP, as the image's first start runs a passing server on the socket alone.
      test: [CMD, pg_isready, --host=127.0.0.1, --port=5432, --username=tandem]
      interval: 3s
      start_period: 60s

  redis:
    image: redis:8
    restart: unless-stopped
    # Postgres owns the jobs, so Redis keeps nothing on disk.
    command: [redis-server, --save, "", --maxmemory-policy, noeviction]
    healthcheck:
      test: [CMD, redis-cli, -p, "6379", ping]
      interval: 3s
      start_period: 10s

  migrate:
    <<: *tandem
    restart: "no"
    command: [tandem, migrate]
    environment: *settings
    depends_on:
      postgres: {condition: service_healthy}

  api:
    <<: *tandem
    command: [tandem, api, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *settings
      TANDEM_API_KEYS: ${TANDEM_API_KEYS:?Set TANDEM_API_KEYS in .env}
    ports:
      - ${TANDEM_PORT:-8000}:8000
    healthcheck:
      # Docker may hand the container an http_proxy, which could not reach this loopback.
      test: [CMD, python, -c, "import httpx; httpx.get('http://127.0.0.1:8000/readyz', timeout=9, trust_env=False).raise_for_status()"]
      interval: 10s
      timeout: 10s
      start_period: 60s

  worker:
    <<: *tandem
    command: [tandem, worker, --concurrency, "${TANDEM_WORKER_CONCURRENCY:-1}"]
    environment:
      <<: *settings
      TANDEM_WORKER_HEALTH_FILE: /tmp/worker-alive
    healthcheck:
      test: [CMD-SHELL, 'test -n "$$(find "$$TANDEM_WORKER_HEALTH_FILE" -mmin -1)"']
      interval: 10s
      start_period: 120s

volumes:
  database:
