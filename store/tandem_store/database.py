"""Connections to Postgres, and the locks that keep processes out of each other's way."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from pathlib import Path
from typing import Any
from uuid import UUID

from psycopg.errors import DiskFull, ReadOnlySqlTransaction, UndefinedColumn, UndefinedTable
from sqlalchemy import (
    ColumnElement,
    Connection,
    Double,
    Engine,
    ExceptionContext,
    Row,
    cast,
    create_engine,
    event,
    exc,
    func,
    select,
)

from tandem_store.addresses import safe_cause
from tandem_store.database_url import parse_database_url
from tandem_store.errors import NotFoundError, UnavailableError
from tandem_store.room import full_disk, lack_of_room

AnyRow = Row[*tuple[Any, ...]]

# A process that freezes while it has a job locked must not hold up the others for good. It is set in each
# transaction, since behind a pooler the next one may get another connection.
_LIMIT_IDLING = "SET LOCAL idle_in_transaction_session_timeout = '20s'"


class Lock(IntEnum):
    """Keys of advisory locks. Each is held until its transaction ends."""

    MIGRATE = 0x7A4D_0001
    SUBMIT = 0x7A4D_0002
    REPUBLISH = 0x7A4D_0003

    def take(self, connection: Connection) -> None:
        connection.execute(select(func.pg_advisory_xact_lock(self.value)))

    def try_take(self, connection: Connection) -> bool:
        return bool(connection.scalar(select(func.pg_try_advisory_xact_lock(self.value))))


def open_engine(database_url: str, connections: int = 1, folder: Path | None = None) -> Engine:
    """An engine that connects on first use, and holds at most this many connections.

    `folder` is on the database's disk. The engine carries it and the address, to explain a failure.
    """
    engine = create_engine(
        parse_database_url(database_url),
        # A pooler such as PgBouncer would send a prepared statement to a connection that does not know it.
        connect_args={"prepare_threshold": None},
        pool_pre_ping=True,
        pool_size=connections,
        max_overflow=0,
        pool_timeout=5,
        hide_parameters=True,
        execution_options={"tandem_address": database_url, "tandem_folder": folder},
    )
    event.listen(engine, "handle_error", _drop_read_only_connections)
    return engine


def _drop_read_only_connections(context: ExceptionContext) -> None:
    """After a failover they may stay read-only for good, while a new one finds the server that writes."""
    if isinstance(context.original_exception, ReadOnlySqlTransaction):
        context.is_disconnect = True


@contextmanager
def transaction(engine: Engine) -> Iterator[Connection]:
    """Commits at the end."""
    with connected(engine) as connection, connection.begin():
        connection.exec_driver_sql(_LIMIT_IDLING)
        yield connection


@contextmanager
def connected(engine: Engine) -> Iterator[Connection]:
    """Every way in which the database can be away becomes `UnavailableError`."""
    try:
        with engine.connect() as connection:
            yield connection
    except exc.TimeoutError as error:
        raise UnavailableError("The database is too busy.") from error
    except exc.DBAPIError as error:
        if outage := _outage(engine, error):
            raise outage from None  # the driver's words may hold a part of a password
        raise


def _outage(engine: Engine, error: exc.DBAPIError) -> UnavailableError | None:
    known = engine.get_execution_options()
    cause, folder = safe_cause(error.orig, known["tandem_address"]), known["tandem_folder"]
    if isinstance(error.orig, UndefinedTable | UndefinedColumn):
        return UnavailableError("The database is not migrated. Run `tandem migrate`.")
    if isinstance(error.orig, ReadOnlySqlTransaction):
        return UnavailableError("The database is read-only.", cause)
    if error.connection_invalidated or isinstance(error, exc.OperationalError | exc.InterfaceError):
        # A refused connection has no error code, and a server that died for lack of room says nothing.
        # Postgres has the same code for a lack of shared memory.
        is_full = isinstance(error.orig, DiskFull) or "No space left on device" in cause
        if lack_of_room(folder) or (is_full and "shared memory" not in str(error.orig)):
            return full_disk(folder, cause)
        return UnavailableError("The database cannot be reached.", cause)
    return None


def seconds_since(time: ColumnElement[Any]) -> ColumnElement[float]:
    return cast(func.extract("epoch", func.now() - time), Double)


def checked_id(noun: str, given: str) -> str:
    """An id that Postgres will accept. Text of another form names nothing."""
    try:
        return str(UUID(given))
    except ValueError:
        raise not_found(noun, given) from None


def not_found(noun: str, given: str) -> NotFoundError:
    return NotFoundError(f"There is no {noun} {given[:80]!r}.")
