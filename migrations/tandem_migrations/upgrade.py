"""Brings a database's tables up to this version."""

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, text

from tandem_solver.errors import InputError, Problem
from tandem_store.database import Lock, open_engine, transaction


def upgrade(database_url: str) -> None:
    """All steps happen or none does. When several processes start at once, they take turns."""
    engine = open_engine(database_url)
    try:
        with transaction(engine) as connection:
            Lock.MIGRATE.take(connection)
            config = alembic_config(connection)
            _check_database(connection, config)
            command.upgrade(config, "head")
    finally:
        engine.dispose()


def alembic_config(connection: Connection) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "tandem_migrations:")
    return config


def _check_database(connection: Connection, config: Config) -> None:
    encoding = connection.scalar(text("SHOW server_encoding"))
    if encoding not in ("UTF8", "SQL_ASCII"):
        detail = f"The database's encoding is {encoding}, which cannot hold every name. Create it as UTF8."
        raise InputError(Problem("TANDEM_DATABASE_URL", detail))
    found = MigrationContext.configure(connection).get_current_revision()
    if found and found not in {
        step.revision for step in ScriptDirectory.from_config(config).walk_revisions()
    }:
        detail = f"The database is at revision {found}, which this version does not know. Use a newer Tandem."
        raise InputError(Problem("TANDEM_DATABASE_URL", detail))
