"""What the service sees of a failover: a server that answers, but takes no writes for a while."""

from contextlib import contextmanager

import psycopg
import redis
from psycopg.conninfo import conninfo_to_dict

from tandem_cli.stack.api import free_port


@contextmanager
def read_only_postgres(deployment):
    """Connections are cut as it begins. One that is made meanwhile stays read-only, as to an old primary."""
    name = conninfo_to_dict(deployment.database_url)["dbname"]
    with psycopg.connect(deployment.postgres.url(), autocommit=True) as admin:
        admin.execute(f"ALTER DATABASE {name} SET default_transaction_read_only = on")
        admin.execute(
            "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = %s", [name]
        )
        try:
            yield
        finally:
            admin.execute(f"ALTER DATABASE {name} RESET default_transaction_read_only")


@contextmanager
def redis_as_replica(deployment):
    with redis.Redis(unix_socket_path=str(deployment.redis.socket)) as admin:
        admin.replicaof("127.0.0.1", free_port())
        try:
            yield
        finally:
            admin.replicaof("NO", "ONE")
