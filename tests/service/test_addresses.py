"""The forms of the database's and the broker's addresses, with real servers on loopback."""

import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import psycopg
import pytest
import redis

from tandem_cli.main import main
from tandem_cli.stack.account import Account
from tandem_cli.stack.api import free_port
from tandem_cli.stack.part import Part
from tandem_cli.stack.postgres import Postgres
from tandem_cli.stack.run_folder import run_folder
from tandem_cli.stack.valkey import Valkey
from tandem_migrations.upgrade import upgrade
from tandem_store.broker import QUEUE, Broker
from tandem_store.broker_url import parse_broker_url
from tandem_store.errors import UnavailableError
from tandem_store.jobs import get_job
from tandem_store.readiness import check_readiness
from tests.processes import Deployment, wait_for
from tests.service.stores import finish_all, log_lines, open_store, sql, submit

PASSWORD = "hunter2/?#"
PGBOUNCER = shutil.which("pgbouncer", path=os.pathsep.join([*os.get_exec_path(), "/usr/sbin"]))


@pytest.fixture(scope="module")
def port(tmp_path_factory):
    """Of a migrated Postgres that asks for a password."""
    with run_folder() as run, ExitStack() as stack:
        postgres = Postgres(tmp_path_factory.mktemp("tcp"), run, durable=False)
        postgres.settings |= {"listen_addresses": "127.0.0.1", "port": free_port()}
        stack.callback(postgres.stop)
        postgres.start()
        with psycopg.connect(postgres.url()) as connection:
            connection.execute(f"ALTER USER tandem PASSWORD '{PASSWORD}'")
        upgrade(postgres.url())
        yield postgres.settings["port"]


@pytest.mark.parametrize(
    "form",
    [
        "postgresql://{login}@127.0.0.1:{dead},127.0.0.1:{port}/postgres?target_session_attrs=primary",
        "postgres://{login}@localhost:{port}/postgres?pgbouncer=true&options=-c+work_mem=5MB",
        "postgresql+psycopg://{login}@/postgres?host=127.0.0.1:{dead}&host=127.0.0.1:{port}",
        "postgresql://127.0.0.1:{port}/postgres?user=tandem&password=hunter2%2F%3F%23",
        "postgresql://127.0.0.1:{port}/postgres?application_name=a@b&user=tandem&password=hunter2/?#",
    ],
)
def test_each_form_of_a_database_s_address_connects(port, broker_url, form):
    url = form.format(login=f"tandem:{PASSWORD}", dead=free_port(), port=port)
    with open_store(url, broker_url) as store:
        assert check_readiness(store).ready


@pytest.mark.parametrize(
    ("form", "cause"),
    [
        ("tandem:hunter2@127.0.0.1:{port}/postgres", "password authentication failed"),
        ("{login}@127.0.0.1:{port}/other", 'database "other" does not exist'),
        ("{login}@127.0.0.1:{port}/postgres?sslmode=require", "SSL"),
        ("{login}@127.0.0.1:{port}/postgres?user=me@site", "Password authentication failed"),
        ("{login}@127.0.0.1:{dead}/postgres", "Connection refused"),
    ],
)
def test_migrate_gives_the_cause_without_the_password(port, monkeypatch, capsys, form, cause):
    address = form.format(login=f"tandem:{PASSWORD}", dead=free_port(), port=port)
    monkeypatch.setenv("TANDEM_DATABASE_URL", f"postgresql://{address}")
    with pytest.raises(SystemExit, match="1"):
        main(["migrate"])
    said = " ".join(capsys.readouterr().err.split())
    assert cause in said
    assert "hunter2" not in said


@pytest.mark.skipif(not PGBOUNCER, reason="pgbouncer is not installed")
def test_jobs_run_behind_pgbouncer_in_transaction_mode_and_leave_its_connections_clean(port, broker_url):
    account, pooled = Account.for_postgres(), free_port()
    with run_folder() as run, ExitStack() as stack:
        (run / "pgbouncer.ini").write_text(
            "[databases]\n"
            f"pooled = host=127.0.0.1 port={port} dbname=postgres user=tandem password={PASSWORD}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {pooled}\nunix_socket_dir =\n"
            "auth_type = any\npool_mode = transaction\ndefault_pool_size = 2\nserver_round_robin = 1\n"
        )
        (run / "pgbouncer.ini").chmod(0o644)
        as_other = [] if account.is_current else ["--user=nobody"]
        pooler = Part("PgBouncer", [PGBOUNCER, *as_other, run / "pgbouncer.ini"], log=run / "log")
        stack.callback(pooler.kill)
        pooler.start()
        url = f"postgresql://tandem@127.0.0.1:{pooled}/pooled"
        store = stack.enter_context(open_store(url, broker_url))
        wait_for(lambda: check_readiness(store).ready)
        upgrade(url)

        with ThreadPoolExecutor(4) as pool:
            ids = list(pool.map(lambda _: submit(store), range(24)))
            list(pool.map(finish_all, [store] * 4))

        assert {get_job(store, job_id).status for job_id in ids} == {"succeeded"}
        for _ in range(2):
            assert sql(store, "SHOW idle_in_transaction_session_timeout") == [("0",)]


def certificate(folder, name, host="localhost"):
    """A self-signed one, with its key beside it."""
    make = ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"]
    names = ["-subj", f"/CN={host}", "-addext", f"subjectAltName=DNS:{host}"]
    files = ["-keyout", folder / f"{name}.key", "-out", folder / f"{name}.pem"]
    subprocess.run([*make, *names, *files], check=True, capture_output=True)
    return folder / f"{name}.pem"


@pytest.fixture
def listening(tmp_path):
    """Starts a broker that has these flags too."""
    with run_folder() as run, ExitStack() as stack:

        def start(*flags):
            broker = Valkey(tmp_path, run)
            broker.command = [*broker.command, "--bind", "127.0.0.1", *map(str, flags)]
            stack.callback(broker.stop)
            broker.start()
            return broker

        yield start


def test_each_form_of_a_broker_s_address_reaches_its_database(listening):
    port = free_port()
    socket = listening("--port", port, "--user", "mes", "on", f">{PASSWORD}", ">a;b", "~*", "+@all").socket
    forms = [
        f"redis://127.0.0.1:{port}/3",
        f"redis://127.0.0.1:{port}?db=3&socket_timeout=5&health_check_interval=10&retry_on_timeout=true",
        f"redis://127.0.0.1:{port}/0?db=3&username=mes&password=hunter2%2F%3F%23&client_name=tandem",
        f"redis://mes:a;b@127.0.0.1:{port}/3",
        f"redis+socket://{socket}?db=3&socket_timeout=0.5&socket_connect_timeout=1",
        f"redis+socket://mes:hunter2%2F%3F%23@{socket}?virtual_host=3",
    ]
    for url in forms:
        with closing(Broker(url)) as broker:
            broker.publish(1)
    with redis.Redis(unix_socket_path=str(socket), db=3) as client:
        assert client.llen(QUEUE) == len(forms)
    with closing(Broker(forms[2].replace("hunter2", "wrong"))) as broker, pytest.raises(UnavailableError):
        broker.depth()


@pytest.fixture
def tls_port(listening, tmp_path):
    """Of a broker whose certificate is own.pem, for localhost."""
    if not shutil.which("openssl"):
        pytest.skip("openssl is not installed")
    own, port = certificate(tmp_path, "own"), free_port()
    files = ("--tls-cert-file", own, "--tls-key-file", own.with_suffix(".key"))
    try:
        listening("--tls-port", port, "--tls-auth-clients", "no", *files)
    except Exception as error:
        if "Bad directive" not in str(error):
            raise
        pytest.skip("this build of the broker has no TLS: install conda-forge's or Debian's")
    return port


def test_the_manual_s_form_of_rediss_refuses_a_wrong_certificate(tls_port, tmp_path):
    def outcome(host, query):
        url = f"rediss://{host}:{tls_port}/0?{query}"
        with closing(Broker(url)) as broker:
            try:
                broker.depth()
            except UnavailableError as error:
                return "refused" if "CERTIFICATE_VERIFY_FAILED" in error.cause else error.cause
        return "warned" if parse_broker_url(url).advice else "trusted"

    checking = "ssl_cert_reqs=required"
    own, other = (f"ssl_ca_certs={path}" for path in (tmp_path / "own.pem", certificate(tmp_path, "other")))
    assert outcome("localhost", f"{checking}&{own}") == outcome("localhost", own) == "trusted"
    assert outcome("localhost", checking) == outcome("localhost", f"{checking}&{other}") == "refused"
    assert outcome("127.0.0.1", f"{checking}&{own}") == "refused"
    assert outcome("localhost", "") == outcome("localhost", "ssl_cert_reqs=CERT_NONE") == "warned"


def test_an_unchecked_certificate_is_warned_of_once_at_each_start(servers, kernels, tmp_path):
    with Deployment(servers, tmp_path, broker_url=f"rediss://127.0.0.1:{free_port()}") as deployed:
        worker = deployed.start_worker()
        deployed.start_api()
        wait_for(worker.output)
        for part in deployed.parts:
            (warning,) = [line for line in log_lines(part) if "certificate" in line["message"]]
            assert "Add ssl_cert_reqs=required" in warning["message"]
