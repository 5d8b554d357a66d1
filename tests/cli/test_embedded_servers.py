"""The embedded Postgres and Valkey, and the supervisor."""

import signal
import stat
import subprocess
import sys

import psutil
import psycopg
import pytest

from tandem_cli.failure import CommandError
from tandem_cli.stack.account import Account
from tandem_cli.stack.data_folder import DataFolder, Tenant, start_times
from tandem_cli.stack.part import Part
from tandem_cli.stack.postgres import Postgres
from tandem_cli.stack.programs import Program, find_broker, find_postgres
from tandem_cli.stack.run_folder import run_folder
from tandem_cli.stack.supervisor import Supervisor
from tandem_cli.stack.wheels import POSTGRES_MAJOR, copy_postgres
from tandem_solver.errors import InputError
from tests.processes import alive, wait_for


def test_a_copy_of_postgres_keeps_data_under_a_private_folder_through_a_kill(tmp_path):
    home = tmp_path / "private home"
    home.mkdir(mode=0o700)
    with run_folder() as run:
        postgres = Postgres(
            home, run, program=Program(copy_postgres(run / "programs") / "postgres"), durable=False
        )
        try:
            postgres.start()
            with psycopg.connect(postgres.url()) as connection:
                connection.execute("CREATE TABLE kept AS SELECT 42 AS answer")
            postgres.kill()
            postgres.start()
            with psycopg.connect(postgres.url()) as connection:
                assert connection.execute("SELECT answer FROM kept").fetchone() == (42,)
                assert connection.execute("SHOW listen_addresses").fetchone() == ("",)
            assert psutil.Process(postgres.pid).uids().effective != 0
            assert stat.S_IMODE((run / "postgres").stat().st_mode) == 0o700
        finally:
            postgres.stop()
    assert (home / "postgres" / "PG_VERSION").read_text().strip() == POSTGRES_MAJOR
    assert stat.S_IMODE(home.stat().st_mode) == 0o700
    assert not run.exists()


def test_sockets_avoid_a_temporary_folder_whose_path_is_too_long(tmp_path, monkeypatch):
    long = tmp_path / ("x" * 120)
    long.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(long))
    with run_folder() as run:
        assert len(str(run / "postgres" / ".s.PGSQL.5432")) < 100


def test_a_server_that_cannot_start_shows_its_log(tmp_path):
    (tmp_path / "postgres").mkdir()
    (tmp_path / "postgres" / "PG_VERSION").write_text("9.6\n")
    (tmp_path / "postgres" / "postgresql.conf").touch()
    with run_folder() as run, pytest.raises(CommandError, match=r"(?s)Postgres ended.*incompatible"):
        Postgres(tmp_path, run).start()


def test_a_part_that_keeps_ending_is_started_again_and_stopped_with_the_rest():
    said = []

    def say(message):
        said.append(message)
        if len(said) == 3:
            raise KeyboardInterrupt

    steady = Part("Steady", ["sleep", "600"])
    with pytest.raises(KeyboardInterrupt), Supervisor(say, lambda _: None) as supervisor:
        supervisor.add(steady)
        pid = steady.pid
        supervisor.add(Part("Shaky", ["sh", "-c", "exit 7"]))
        supervisor.watch()
    assert said == ["Shaky ended with status 7, and starts again."] * 3
    assert not psutil.pid_exists(pid)


def test_the_next_tenant_ends_the_parts_of_a_killed_one_and_spares_strangers(tmp_path):
    left, stranger = (subprocess.Popen(["sleep", "600"], start_new_session=True) for _ in range(2))
    try:
        folder = DataFolder(tmp_path)
        same_id_started_earlier = {stranger.pid: start_times([stranger.pid])[stranger.pid] - 60}
        folder.note(Tenant(pid=1, parts=start_times([left.pid]) | same_id_started_earlier))
        with folder.occupy():
            assert left.wait(60) == -signal.SIGKILL
            assert stranger.poll() is None
    finally:
        for process in (left, stranger):
            process.kill()
            process.wait()


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux signals an orphan.")
def test_a_part_ends_when_its_supervisor_is_killed():
    program = (
        "from tandem_cli.stack.part import Part\n"
        "part = Part('Sleeper', ['sleep', '600'])\n"
        "part.start(); print(part.pid, flush=True); input()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", program], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as parent:
        part = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    wait_for(lambda: not alive(part))


@pytest.fixture
def install(monkeypatch):
    """Makes folders of programs that only tell their version, on a machine that has no other servers."""
    with run_folder() as run:
        monkeypatch.setattr(sys, "prefix", str(run))
        monkeypatch.setenv("PATH", f"{run}/on-path/bin")
        for setting in ("CONDA_PREFIX", "TANDEM_SERVERS_DIR"):
            monkeypatch.delenv(setting, raising=False)

        def folder_with(place, version, *names):
            folder = run / place / "bin"
            folder.mkdir(parents=True)
            for name in names:
                (folder / name).write_text(f"#!/bin/sh\necho '{name} {version}'")
            for path in (folder.parent, folder, *folder.iterdir()):
                path.chmod(0o755)
            return folder

        yield folder_with


def found():
    return find_postgres(Account.for_postgres()), find_broker()


def test_a_named_folder_comes_first_then_the_machine_and_last_the_wheels(install, monkeypatch):
    on_path = install("on-path", "18.1", "postgres", "initdb", "redis-server")
    assert [program.path for program in found()] == [on_path / "postgres", on_path / "redis-server"]
    by_make = install("servers", "18.2", "postgres", "initdb", "valkey-server")
    assert [program.path.parent for program in found()] == [by_make, by_make]
    named = install("named", "18.0", "postgres", "initdb")
    monkeypatch.setenv("TANDEM_SERVERS_DIR", str(named.parent))
    assert [program.path.parent for program in found()] == [named, by_make]
    monkeypatch.setenv("TANDEM_SERVERS_DIR", "wheels")
    assert all(program.wheel for program in found())


def test_another_major_version_is_passed_over_and_refused_where_it_was_named(install, monkeypatch):
    old = install("on-path", "15.8", "postgres", "initdb")
    assert found()[0].path.parent != old
    monkeypatch.setenv("TANDEM_SERVERS_DIR", str(old))
    with pytest.raises(InputError, match=r"TANDEM_SERVERS_DIR: .* is version 15, and the data needs 18"):
        found()
    monkeypatch.setenv("TANDEM_SERVERS_DIR", str(old / "none"))
    with pytest.raises(InputError, match="has none of postgres, valkey-server and redis-server"):
        found()
