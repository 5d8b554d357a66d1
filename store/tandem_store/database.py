"""Connections to Postgres, and the locks that keep processes out of each other's way."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import Any
from uuid import UUID

from psycopg.errors import ReadOnlySqlTransaction, UndefinedColumn, UndefinedTable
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

from tandem_store.database_url import parse_database_url
from tandem_store.errors import NotFoundError, UnavailableError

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


def open_engine(database_url: str, connections: int = 1) -> Engine:
    """An engine that connects on first use, and holds at most this many connections."""
    engine = create_engine(
        parse_database_url(database_url),
        # A pooler such as PgBouncer would send a prepared statement to a connection that does not know it.
        connect_args={"prepare_threshold": None},
        pool_pre_ping=True,
        pool_size=connections,
        max_overflow=0,
        pool_timeout=5,
        hide_parameters=True,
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
        cause = _cause(engine, error)
        if isinstance(error.orig, UndefinedTable | UndefinedColumn):
            raise UnavailableError("The database is not migrated. Run `tandem migrate`.") from error
        if isinstance(error.orig, ReadOnlySqlTransaction):
            raise UnavailableError("The database is read-only.", cause) from error
        if error.connection_invalidated or isinstance(error, exc.OperationalError | exc.InterfaceError):
            raise UnavailableError("The database cannot be reached.", cause) from error
        raise


def _cause(engine: Engine, error: exc.DBAPIError) -> str:
    """The driver's own words. It does not quote a password, unless that is also a name in the address."""
    words = " ".join(str(error.orig).split())
    return words.replace(f'"{engine.url.password}"', '"***"') if engine.url.password else words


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
