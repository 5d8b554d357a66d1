"""One process's way to the database and the broker."""

from contextlib import AbstractContextManager
from typing import Self

from sqlalchemy import Connection

from tandem_store.broker import Broker
from tandem_store.database import connected, open_engine, transaction
from tandem_store.settings import Settings


class Store:
    """Connects on first use. Threads may share it; a forked process must make its own."""

    def __init__(self, settings: Settings, connections: int = 10) -> None:
        self.settings = settings
        self.broker = Broker(settings.broker_url)
        self._engine = open_engine(settings.database_url, connections, settings.database_folder)
        self._snapshots = self._engine.execution_options(isolation_level="REPEATABLE READ")
        self._single_statements = self._engine.execution_options(isolation_level="AUTOCOMMIT")

    def transaction(self) -> AbstractContextManager[Connection]:
        return transaction(self._engine)

    def snapshot(self) -> AbstractContextManager[Connection]:
        """For several reads that must agree with each other."""
        return transaction(self._snapshots)

    def single_statement(self) -> AbstractContextManager[Connection]:
        """Commits by itself, which saves the round trips of a transaction."""
        return connected(self._single_statements)

    def close(self) -> None:
        self.broker.close()
        self._engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
