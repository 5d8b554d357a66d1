"""The migrations, and what readiness says about them."""

import subprocess
import sys

import psycopg
import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from tandem_migrations.upgrade import alembic_config, upgrade
from tandem_solver.errors import InputError
from tandem_store.database import Lock
from tandem_store.errors import UnavailableError
from tandem_store.jobs import get_job, list_jobs
from tandem_store.readiness import check_readiness
from tandem_store.tables import REVISION, metadata
from tests.processes import wait_for
from tests.service.stores import open_store, sql, store_fixture, submit  # noqa: F401

# Alembic's own comparison does not look at keys' names, identities or an index's condition.
CATALOGUE = """
    SELECT concat_ws(' ', table_name, column_name, data_type, is_nullable, column_default, is_identity)
    FROM information_schema.columns WHERE table_schema = 'public'
    UNION SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
    UNION SELECT conname || pg_get_constraintdef(oid) FROM pg_constraint
    WHERE connamespace = 'public'::regnamespace
"""


@pytest.fixture
def empty(servers, broker_url):
    with open_store(servers.empty_database(), broker_url) as store:
        yield store


def test_the_migrations_build_exactly_the_tables_of_the_code(store, empty):
    with empty.transaction() as connection:
        metadata.create_all(connection)

    migrated = {line for (line,) in sql(store, CATALOGUE) if "alembic_version" not in line}
    assert migrated == {line for (line,) in sql(empty, CATALOGUE)}
    with store.transaction() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []
        assert ScriptDirectory.from_config(alembic_config(connection)).get_heads() == [REVISION]


def test_two_migrations_that_start_at_once_both_succeed(empty):
    code = "import sys; from tandem_migrations.upgrade import upgrade; upgrade(sys.argv[1])"
    with empty.transaction() as connection:
        Lock.MIGRATE.take(connection)
        both = [subprocess.Popen([sys.executable, "-c", code, empty.settings.database_url]) for _ in range(2)]
        wait_for(lambda: sql(empty, "SELECT count(*) FROM pg_locks WHERE NOT granted") >= [(2,)])

    assert [process.wait() for process in both] == [0, 0]
    assert check_readiness(empty).ready


def test_migrating_again_keeps_the_data(store):
    job = get_job(store, submit(store))

    upgrade(store.settings.database_url)

    assert get_job(store, job.id) == job


def test_a_database_without_tables_says_what_to_do(empty):
    readiness = check_readiness(empty)

    assert (readiness.ready, readiness.database, readiness.broker) == (False, "ok", "ok")
    assert "tandem migrate" in readiness.migration
    with pytest.raises(UnavailableError, match="tandem migrate"):
        list_jobs(empty)


def test_a_newer_database_is_left_alone(store):
    sql(store, "UPDATE alembic_version SET version_num = '9999'")

    assert "newer" in check_readiness(store).migration
    with pytest.raises(InputError, match="newer Tandem"):
        upgrade(store.settings.database_url)


def test_a_database_that_cannot_hold_every_name_is_refused(servers):
    with psycopg.connect(servers.database_url, autocommit=True) as connection:
        connection.execute("CREATE DATABASE latin TEMPLATE template0 ENCODING LATIN1")

    with pytest.raises(InputError, match="LATIN1"):
        upgrade(servers.postgres.url("latin"))


def test_readiness_names_each_server_that_is_away(tmp_path):
    with open_store(f"postgresql://tandem@/none?host={tmp_path}", f"redis+socket://{tmp_path}/none") as store:
        readiness = check_readiness(store)

    assert readiness.database == "The database cannot be reached."
    assert readiness.broker == "The broker cannot be reached."
