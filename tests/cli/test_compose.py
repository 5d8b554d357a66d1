"""docker-compose.yml and the Dockerfile, as far as they can be tested without a container engine."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from contextlib import ExitStack
from pathlib import Path

import httpx
import psycopg
import pytest
import yaml
from psycopg import sql

from tandem_cli.stack.api import free_port
from tandem_cli.stack.part import Part
from tandem_cli.stack.postgres import Postgres
from tandem_cli.stack.programs import find_broker
from tandem_cli.stack.run_folder import run_folder
from tandem_cli.stack.wheels import postgres_programs
from tandem_store.settings import Settings
from tests.cli.test_docs import ROOT
from tests.plants import EXAMPLE
from tests.processes import environment, wait_for

COMPOSE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]
DOT_ENV = {"POSTGRES_PASSWORD": "p@ss/word:#1", "TANDEM_API_KEYS": "a-key-for-this-test"}


def test_the_file_follows_the_compose_schema():
    checker = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE]
    done = subprocess.run(checker, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_only_the_api_is_published_and_no_secret_has_a_default():
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]
    secrets = [
        value
        for service in SERVICES.values()
        for name, value in service.get("environment", {}).items()
        if re.search("PASSWORD|KEYS|SECRET", name)
    ]
    assert secrets
    assert all(re.fullmatch(r"\$\{\w+(:\?.*|:-)}", value) for value in secrets)


def test_each_setting_is_one_that_the_service_reads():
    named = {name for service in SERVICES.values() for name in service.get("environment", {})}
    known = {f"TANDEM_{name.upper()}" for name in Settings.model_fields}
    assert {name for name in named if name.startswith("TANDEM_")} <= known


def test_the_image_gets_all_that_the_wheel_needs_and_does_not_run_as_root():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    needed = {
        Path(package).parts[0]
        for package in project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    }
    let_in = set(re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE))
    assert let_in == needed | {"pyproject.toml", "constraints.txt", project["project"]["readme"]}
    assert re.findall(r"^USER (.*)", (ROOT / "Dockerfile").read_text(), re.MULTILINE) == ["10001"]


class PlainCompose(ExitStack):
    """Runs the file's own commands, settings and health checks, with addresses moved to loopback."""

    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        self.ports = {inside: str(free_port()) for inside in ("5432", "6379", "8000")}
        self.dead_proxy = f"http://127.0.0.1:{free_port()}"  # Docker hands a host's proxy on to containers

    def local(self, text):
        text = re.sub(r"\$\{(\w+):[-?](.*?)}", lambda found: DOT_ENV.get(found[1], found[2]), str(text))
        text = re.sub(r"\b(postgres|redis)(?=:\d)|0\.0\.0\.0", "127.0.0.1", text)
        text = re.sub("|".join(self.ports), lambda found: self.ports[found[0]], text)
        return text.replace("/tmp/", f"{self.folder}/").replace("$$", "$")

    def command(self, service):
        return [self.local(word) for word in SERVICES[service]["command"]]

    def environment(self, service):
        path = os.pathsep.join(
            [str(Path(sys.executable).parent), str(postgres_programs()), os.environ["PATH"]]
        )
        settings = {
            name: self.local(value) for name, value in SERVICES[service].get("environment", {}).items()
        }
        return (
            environment()
            | {"PATH": path, "http_proxy": self.dead_proxy, "no_proxy": "", "NO_PROXY": ""}
            | settings
        )

    def healthy(self, service):
        kind, *check = map(self.local, SERVICES[service]["healthcheck"]["test"])
        command = {"CMD": check, "CMD-SHELL": ["sh", "-c", *check]}[kind]
        return not subprocess.run(command, env=self.environment(service), capture_output=True).returncode

    def start(self, service, command=None):
        log = self.folder / f"{service}.log"
        part = Part(service, command or self.command(service), env=self.environment(service), log=log)
        self.callback(part.kill)
        part.start()
        return part

    def start_postgres(self):
        """Does what the image's entry point does with its settings."""
        postgres = Postgres(self.folder, self.enter_context(run_folder()), durable=False)
        postgres.settings |= dict(word.split("=") for word in self.command("postgres") if "=" in word)
        postgres.settings |= {"listen_addresses": "127.0.0.1", "port": self.ports["5432"]}
        self.callback(postgres.stop)
        postgres.start()
        settings = self.environment("postgres")
        user, database = (sql.Identifier(settings[name]) for name in ("POSTGRES_USER", "POSTGRES_DB"))
        with psycopg.connect(postgres.url(), autocommit=True) as connection:
            connection.execute(
                sql.SQL("ALTER USER {} PASSWORD {}").format(user, settings["POSTGRES_PASSWORD"])
            )
            connection.execute(sql.SQL("CREATE DATABASE {}").format(database))


@pytest.mark.usefixtures("kernels")
def test_the_files_commands_and_settings_make_a_working_service(tmp_path):
    with PlainCompose(tmp_path) as compose:
        compose.start_postgres()
        assert compose.healthy("postgres")
        address = ["--bind", "127.0.0.1", "--port", compose.ports["6379"], "--dir", tmp_path]
        compose.start("redis", [find_broker().path, *compose.command("redis")[1:], *address])
        if shutil.which("redis-cli"):
            wait_for(lambda: compose.healthy("redis"))
        migrate = compose.start("migrate")
        wait_for(lambda: not migrate.running)
        assert migrate.exit_status == 0, migrate.output()
        assert not compose.healthy("worker")
        compose.start("api")
        compose.start("worker")
        wait_for(lambda: compose.healthy("worker") and compose.healthy("api"), every=0.3)

        key = {"Authorization": f"Bearer {DOT_ENV['TANDEM_API_KEYS']}"}
        with httpx.Client(
            base_url=f"http://127.0.0.1:{compose.ports['8000']}", trust_env=False, timeout=60
        ) as http:
            assert http.get("/v1/jobs").status_code == 401
            job = http.post("/v1/jobs", json={"instance": EXAMPLE, "options": {"effort": 0.05}}, headers=key)
            wait_for(lambda: http.get(job.headers["Location"], headers=key).json()["status"] == "succeeded")
