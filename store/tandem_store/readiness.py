"""Whether the service can do its work."""

from pydantic import Field
from sqlalchemy import Connection, delete, false, func, select, text

from tandem_solver.schema.base import Output
from tandem_store.errors import UnavailableError
from tandem_store.outages import log_outage
from tandem_store.room import check_room
from tandem_store.store import Store
from tandem_store.tables import REVISION, totals


class Readiness(Output):
    """Each part is "ok", or says what is wrong with it."""

    database: str
    migration: str = Field(description="Whether the database's tables are those of this version.")
    broker: str

    @property
    def ready(self) -> bool:
        return self.database == self.migration == self.broker == "ok"


def check_readiness(store: Store) -> Readiness:
    readiness = Readiness(database="ok", migration="ok", broker="ok")
    try:
        with store.transaction() as connection:
            readiness.migration = _migration_state(connection)
            if readiness.migration == "ok":
                connection.execute(delete(totals).where(false()))  # fails on a read-only database
            _try_the_disk(connection)
        check_room(store.settings.database_folder)
    except UnavailableError as error:
        log_outage(error)
        readiness.database, readiness.migration = str(error), "Unknown without the database."
    try:
        store.broker.depth()
    except UnavailableError as error:
        log_outage(error)
        readiness.broker = str(error)
    return readiness


def _try_the_disk(connection: Connection) -> None:
    """Has Postgres write a small temporary file. A write to a table may still fit into a page that it has."""
    connection.exec_driver_sql("SET LOCAL work_mem = '64kB'")
    connection.exec_driver_sql("SELECT count(*) FROM generate_series(1, 5000)")


def _migration_state(connection: Connection) -> str:
    found = None
    if connection.scalar(select(func.to_regclass("alembic_version"))):
        found = connection.scalar(text("SELECT version_num FROM alembic_version"))
    if found == REVISION:
        return "ok"
    if found and found > REVISION:
        return f"The database is at revision {found}, which is newer than this version's {REVISION}."
    return f"The database is at revision {found or 'none'}, not {REVISION}. Run `tandem migrate`."
