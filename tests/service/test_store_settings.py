"""Settings from the environment."""

import re
from pathlib import Path

import pytest

from tandem_solver.errors import InputError
from tandem_store.settings import Settings, load_settings


@pytest.fixture(autouse=True)
def _addresses(monkeypatch):
    for name in Settings.model_fields:
        monkeypatch.delenv(f"TANDEM_{name.upper()}", raising=False)
    monkeypatch.setenv("TANDEM_DATABASE_URL", "postgresql://tandem:hunter2@db/tandem")
    monkeypatch.setenv("TANDEM_BROKER_URL", "redis://:hunter2@redis")


def test_lists_are_split_and_empty_variables_count_as_unset(monkeypatch):
    monkeypatch.setenv("TANDEM_API_KEYS", "hunter2, second,")
    monkeypatch.setenv("TANDEM_KEEP_DAYS", "")
    monkeypatch.setenv("TANDEM_LOG_LEVEL", "DEBUG")

    settings = load_settings()

    assert (settings.api_keys, settings.keep_days, settings.log_level) == (
        ("hunter2", "second"),
        None,
        "debug",
    )
    assert settings.webhook_hosts == ()
    assert "hunter2" not in repr(settings)


@pytest.mark.parametrize(
    ("name", "value", "expected"),
    [
        ("DATABASE_URL", "", "TANDEM_DATABASE_URL: This variable must be set."),
        ("DATABASE_URL", "mysql://a:hunter2@b/c", "TANDEM_DATABASE_URL: Give a Postgres address"),
        ("BROKER_URL", "amqp://a:hunter2@b", "TANDEM_BROKER_URL: Give a Redis address"),
        ("BROKER_URL", "redis://:hunter2/x@b", "TANDEM_BROKER_URL: Its host or port is not valid"),
        ("DATABASE_URL", "postgresql://a:p@hunter2@b/c", "In a password, write @ as %40"),
        ("DATABASE_URL", "postgresql://a:hunter2@b:port/c", "Its hosts or ports are not valid"),
        ("DATABASE_URL", "postgresql://a:hunter2@b/c?ssl_mode=require", "Did you mean 'sslmode'?"),
        ("DATABASE_URL", "postgresql://a:hunter2@b/c?connect_timeout=soon", "in whole seconds"),
        ("BROKER_URL", "redis://:hunter2@b?socket_timeout=soon", "socket_timeout: Input should be a valid"),
        ("BROKER_URL", "redis://:hunter2@b/first", "db: Input should be a valid integer"),
        ("BROKER_URL", "redis://b?pasword=hunter2", "number 1 is unknown. Did you mean 'password'?"),
        ("BROKER_URL", "rediss://b?ssl_cert_reqs=yes", "ssl_cert_reqs: Input should be 'required'"),
        ("DATABASE_URL", "postgresql://b/c?sslmode=disable?password=hunter2", "join them with &"),
        ("DATABASE_URL", "postgresql://a:p@ss?hunter2=1@b/c", "write @ as %40"),
        ("DATABASE_URL", "postgresql://a:hunter2@b/c?sslmode=on", "sslmode: Input should be 'disable'"),
        ("BROKER_URL", "redis://:p@hunter2?x@b", "write @ as %40"),
        ("LEASE_SECONDS", "soon", "TANDEM_LEASE_SECONDS: Input should be a valid number"),
        ("WEBHOOK_HOSTS", "mes,https://a:hunter2@mes", "TANDEM_WEBHOOK_HOSTS: Entry 2 is not a host"),
        ("WEBHOOK_HOSTS", "mes", "needs TANDEM_WEBHOOK_SECRET"),
        ("WEBHOOK_SECRET", "hunter2", "TANDEM_WEBHOOK_SECRET: Give at least 24 bytes"),
        ("WEBHOOK_SECRET", "\u00e9" * 40, "TANDEM_WEBHOOK_SECRET: Give at least 24 bytes"),
    ],
)
def test_a_bad_setting_is_named_and_no_secret_is_shown(monkeypatch, name, value, expected):
    monkeypatch.setenv(f"TANDEM_{name}", value)

    with pytest.raises(InputError, match=re.escape(expected)) as raised:
        load_settings()
    assert "hunter2" not in str(raised.value)


def test_the_operations_page_lists_every_setting():
    page = (Path(__file__).parents[2] / "docs" / "operations.md").read_text()

    assert [name for name in Settings.model_fields if f"`TANDEM_{name.upper()}`" not in page] == []
