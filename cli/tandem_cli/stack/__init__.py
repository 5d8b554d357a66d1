"""The embedded stack: Postgres, Valkey, the API and a worker as children of one supervisor."""
