"""A full disk is named wherever someone looks, and work goes on when there is room again."""

from contextlib import ExitStack, suppress

import psycopg
import pytest
import redis

from tandem_cli.client import Client
from tandem_cli.stack.data_folder import DataFolder
from tandem_cli.stack.part import TANDEM, Part
from tandem_cli.stack.postgres import Postgres
from tandem_cli.stack.run_folder import run_folder
from tandem_cli.stack.valkey import Valkey
from tandem_migrations.upgrade import upgrade
from tandem_store.errors import UnavailableError
from tandem_store.readiness import check_readiness
from tests.plants import DATA, EXAMPLE
from tests.processes import Serve, environment, fill, run_tandem, wait_for
from tests.service.calls import Caller, faults_of, problem
from tests.service.stores import open_store, sql, submit


def test_serve_names_its_folder_and_recovers_even_where_postgres_dies(small_disk, tmp_path, kernels):
    with Serve(small_disk, lease_seconds=2, reconcile_seconds=0.3) as serve, ExitStack() as stack:
        serve.log = tmp_path / "serve.log"
        serve.start()
        http = stack.enter_context(Caller(str(serve.http.base_url)))
        full = f"The database's disk is full. Make room on the disk that holds {serve.data}"

        def assert_is_named():
            assert problem(http.submit(), 503)["detail"].startswith(full)
            assert faults_of(http.get("/readyz"), 503)["database"].startswith(full)

        ballast = fill(small_disk)
        assert_is_named()
        assert '"message": "The database\'s disk is full.' in serve.output()

        # Without room for the next file of its log, Postgres dies, and cannot start again.
        with (
            suppress(psycopg.OperationalError),
            psycopg.connect(DataFolder(serve.data).tenant().database_url) as database,
        ):
            for _ in range(10):
                database.execute("SELECT pg_logical_emit_message(false, '', ''), pg_switch_wal()")
        wait_for(lambda: serve.output().count(f"\n{full}") > 1)
        assert_is_named()

        plant = DATA / "instances" / "shop-24-1.json"
        command = [
            *TANDEM,
            "submit",
            plant,
            f"--url={http.url}",
            "--loops=9",
            "--effort=0.01",
            "--no-transit",
        ]
        waiting = Part("submit", command, env=environment(), log=tmp_path / "submit.log")
        stack.callback(waiting.kill)
        waiting.start()
        wait_for(lambda: f"Waiting for the service. {full}" in waiting.output())

        ballast.unlink()
        wait_for(lambda: not waiting.running)
        assert [job["status"] for job in http.get("/v1/jobs").json()["items"]] == ["succeeded"]
        assert waiting.output().count(full) == 1
        assert http.get("/readyz").status_code == 200


def test_serve_does_not_start_on_a_full_disk_and_says_why(small_disk):
    fill(small_disk)
    run = run_tandem("serve", "--port=0", f"--data-dir={small_disk}")
    assert run.returncode == 1
    assert f"The disk that holds {small_disk} is full." in run.stderr


def test_readiness_finds_the_full_disk_of_a_postgres_elsewhere(small_disk, broker_url):
    with run_folder() as run, ExitStack() as stack:
        postgres = Postgres(small_disk, run, durable=False)
        stack.callback(postgres.kill)
        postgres.start()
        upgrade(postgres.url())
        store = stack.enter_context(open_store(postgres.url(), broker_url))
        assert check_readiness(store).ready
        ballast = fill(small_disk)
        assert "the disk that holds Postgres's data folder" in check_readiness(store).database
        ballast.unlink()
        assert check_readiness(store).ready


def test_postgres_s_own_refusal_is_named_with_its_cause(database_url, broker_url, tmp_path):
    with open_store(database_url, broker_url, database_folder=tmp_path) as store:
        refusal = "RAISE disk_full USING MESSAGE = 'could not extend file'"
        sql(store, f"CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN {refusal}; END $$")
        sql(store, "CREATE TRIGGER refuse BEFORE INSERT ON jobs EXECUTE FUNCTION refuse()")
        with pytest.raises(UnavailableError, match=f"disk is full. .* holds {tmp_path}") as raised:
            submit(store)
        assert raised.value.cause.startswith("could not extend file")


def test_a_broker_that_cannot_save_is_named_and_recovers(database_url, tmp_path):
    with run_folder() as run, ExitStack() as stack:
        broker = Valkey(tmp_path, run)
        broker.command = [*broker.command, "--save", "3600 1"]
        stack.callback(broker.kill)
        broker.start()
        store = stack.enter_context(open_store(database_url, broker.url()))
        client = stack.enter_context(redis.Redis(unix_socket_path=str(broker.socket)))
        (in_the_way := broker.socket.with_name("dump.rdb")).mkdir()
        client.bgsave()
        wait_for(lambda: "The broker cannot write to its disk" in check_readiness(store).broker)
        in_the_way.rmdir()
        client.bgsave()
        wait_for(lambda: check_readiness(store).ready)


def test_a_client_that_waits_hears_once_why_its_job_stands_still(deployment, small_disk, monkeypatch):
    monkeypatch.setattr("tandem_cli.client._READINESS_SECONDS", 0)
    reasons = []
    with Client(deployment.start_api(database_folder=small_disk).url, on_outage=reasons.append) as client:
        job = client.submit(EXAMPLE)
        fill(small_disk)
        with pytest.raises(TimeoutError):
            client.wait(job.id, timeout=0.5)
    (reason,) = reasons
    assert f"Make room on the disk that holds {small_disk}" in reason
