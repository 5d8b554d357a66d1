"""No error and no log line holds a piece of a password or a key, however its address was mistyped."""

import random
import socket
import traceback
from contextlib import closing
from urllib.parse import quote

import pytest

from tandem_cli.client import Client, ServiceError
from tandem_cli.main import main
from tandem_cli.stack.api import free_port
from tandem_solver.errors import InputError
from tandem_store.broker import Broker
from tandem_store.database import open_engine, transaction
from tandem_store.database_url import parse_database_url
from tandem_store.errors import UnavailableError
from tandem_store.settings import load_settings

PIECE = "zqx"  # in every word of a password, and in no message
MARKS = [*"@@@??//#&=:%;, []\"'\\\n", "%40", "%zz", "..", "\u2100", "?user=", "?options=", "?client_name="]
DATABASE_FORMS = [
    "postgresql://tandem:{password}@127.0.0.1:{port}/postgres",
    "postgresql://tandem:{password}@/postgres?{socket}",
    "postgresql://tandem;{password}@/postgres?{socket}",
    "postgresql://tandem@/postgres?{socket}&sslmode=disable?password={password}",
    "postgresql://tandem@/postgres?{socket}&user=me password={password}",
    "postgresql://tandem@/postgres&password={password}",
    "postgresql://127.0.0.1:{port}/postgres?password={password}",
    "host=127.0.0.1 password={password}",
]
BROKER_FORMS = [
    "redis://:{password}@127.0.0.1:{port}/0",
    "rediss://me:{password}@127.0.0.1:{port}?ssl_cert_reqs=required",
    "redis://127.0.0.1:{port}?password={password}",
    "redis://127.0.0.1:{port}?heartbeat=5?password={password}",
    "redis://127.0.0.1:{port}/0&password={password}",
    "redis+socket://:{password}@{folder}/none",
]


def passwords(count):
    rng = random.Random(0)
    for _ in range(count):
        yield PIECE + "".join(
            f"{mark}{PIECE}{n}" for n, mark in enumerate(rng.choices(MARKS, k=rng.randint(1, 3)))
        )


@pytest.fixture
def port(monkeypatch, tmp_path):
    """A closed one, which is all that a mistyped address can reach. No name is looked up."""
    closed, look_up = free_port(), socket.getaddrinfo

    def only_ours(host, port, *more, **named):
        if (host, str(port)) != ("127.0.0.1", str(closed)):
            raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")
        return look_up(host, port, *more, **named)

    monkeypatch.setattr(socket, "getaddrinfo", only_ours)
    monkeypatch.setenv("PGHOST", str(tmp_path))
    monkeypatch.setenv("PGPORT", str(closed))
    return closed


def all_that_is_said(use, address):
    try:
        use(address)
    except (InputError, UnavailableError, ServiceError) as error:
        return "".join(traceback.format_exception(error)) + getattr(error, "cause", "")
    return ""


def use_database(address):
    engine = open_engine(load_settings(database_url=address, broker_url="redis://unused").database_url)
    with transaction(engine):
        pass
    engine.dispose()


def use_broker(address):
    settings = load_settings(database_url="postgresql://unused", broker_url=address)
    with closing(Broker(settings.broker_url)) as broker:
        broker.depth()


def use_service(address):
    with Client(address) as client:
        client.job("1")


@pytest.mark.parametrize(
    ("use", "forms", "count"),
    [
        (use_database, DATABASE_FORMS, 25),
        (use_broker, BROKER_FORMS, 40),
        (use_service, ["http://me:{password}@127.0.0.1:{port}"], 20),
    ],
)
def test_no_piece_of_a_password_is_quoted(servers, port, tmp_path, caplog, use, forms, count):
    caplog.set_level("DEBUG", "kombu")
    places = {"port": port, "folder": tmp_path, "socket": servers.database_url.partition("?")[2]}
    addresses = [form.format(password=password, **places) for form in forms for password in passwords(count)]
    said = {address: all_that_is_said(use, address) for address in addresses}
    assert {address: words[-300:] for address, words in said.items() if PIECE in words.lower()} == {}
    assert PIECE not in caplog.text
    assert any("write @ as %40" in words for words in said.values())


def test_a_password_that_is_escaped_as_advised_arrives_whole():
    for password in passwords(200):
        address = f"postgresql://tandem:{quote(password, safe='')}@db/tandem"
        assert parse_database_url(address).password == password


def test_a_key_that_no_header_can_hold_is_not_quoted(port):
    said = all_that_is_said(lambda address: Client(address, f"{PIECE}\n{PIECE}"), f"http://127.0.0.1:{port}")
    assert "The API key holds a line break" in said
    assert PIECE not in said


@pytest.mark.parametrize("command", ["worker", "api", "migrate"])
@pytest.mark.parametrize(("query", "variable"), [("?sslmode=on", "prefer"), ("", "on")])
def test_a_bad_sslmode_stops_the_start(port, monkeypatch, capsys, command, query, variable):
    monkeypatch.setenv("TANDEM_DATABASE_URL", f"postgresql://127.0.0.1:{port}/tandem{query}")
    monkeypatch.setenv("TANDEM_BROKER_URL", f"redis://127.0.0.1:{port}")
    monkeypatch.setenv("PGSSLMODE", variable)
    with pytest.raises(SystemExit, match="2"):
        main([command])
    assert "sslmode: Input should be 'disable'" in capsys.readouterr().err
