"""Connections to Postgres, and the locks that keep processes out of each other's way."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import Any
from uuid import UUID

import psycopg
from psycopg.errors import UndefinedColumn, UndefinedTable
from sqlalchemy import (
    ColumnElement,
    Connection,
    Engine,
    Row,
    create_engine,
    event,
    exc,
    func,
    literal,
    make_url,
    select,
)

from tandem_solver.errors import InputError, Problem
from tandem_store.errors import NotFoundError, UnavailableError

AnyRow = Row[*tuple[Any, ...]]

_CONNECTION_DEFAULTS = {
    "application_name": "tandem",
    "client_encoding": "utf8",
    "connect_timeout": "3",
    # A server that vanishes without closing its sockets is noticed in ten seconds, not in hours.
    "keepalives_idle": "5",
    "keepalives_interval": "2",
    "keepalives_count": "3",
    "tcp_user_timeout": "10000",
}


class Lock(IntEnum):
    """Keys of advisory locks. Each is held until its transaction ends."""

    MIGRATE = 0x7A4D_0001
    SUBMIT = 0x7A4D_0002
    REPUBLISH = 0x7A4D_0003

    def take(self, connection: Connection) -> None:
        connection.execute(select(func.pg_advisory_xact_lock(self.value)))

    def try_take(self, connection: Connection) -> bool:
        return bool(connection.scalar(select(func.pg_try_advisory_xact_lock(self.value))))


def open_engine(database_url: str, connections: int = 1) -> Engine:
    """An engine that connects on first use, and holds at most this many connections."""
    try:
        url = make_url(database_url).set(drivername="postgresql+psycopg")
    except (exc.ArgumentError, ValueError):
        raise InputError(Problem("TANDEM_DATABASE_URL", "This is not a valid address.")) from None
    engine = create_engine(
        url.set(query={**_CONNECTION_DEFAULTS, **url.query}),
        pool_pre_ping=True,
        pool_size=connections,
        max_overflow=0,
        pool_timeout=5,
        hide_parameters=True,
    )
    event.listen(engine, "connect", _limit_idling)
    return engine


def _limit_idling(connection: psycopg.Connection, _: object) -> None:
    """A process that freezes while it has a job locked must not hold up the others for good."""
    connection.execute("SET idle_in_transaction_session_timeout = '20s'")
    connection.commit()


@contextmanager
def transaction(engine: Engine) -> Iterator[Connection]:
    """Commits at the end. Every way in which the database can be away becomes `UnavailableError`."""
    try:
        with engine.begin() as connection:
            yield connection
    except exc.TimeoutError as error:
        raise UnavailableError("The database is too busy.") from error
    except exc.DBAPIError as error:
        if isinstance(error.orig, UndefinedTable | UndefinedColumn):
            raise UnavailableError("The database is not migrated. Run `tandem migrate`.") from error
        if error.connection_invalidated or isinstance(error, exc.OperationalError | exc.InterfaceError):
            raise UnavailableError("The database cannot be reached.") from error
        raise


def inline(value: str) -> ColumnElement[str]:
    """A constant written into the SQL. A prepared statement cannot use a partial index for a parameter."""
    return literal(value, literal_execute=True)


def checked_id(noun: str, given: str) -> str:
    """An id that Postgres will accept. Text of another form names nothing."""
    try:
        return str(UUID(given))
    except ValueError:
        raise not_found(noun, given) from None


def not_found(noun: str, given: str) -> NotFoundError:
    return NotFoundError(f"There is no {noun} {given[:80]!r}.")
