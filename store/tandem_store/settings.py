"""The service's settings, read from `TANDEM_*` environment variables."""

import base64
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationError, field_validator, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from tandem_solver.errors import InputError, Problem
from tandem_store.broker_url import parse_broker_url
from tandem_store.database_url import parse_database_url

MIN_SECRET_BYTES = 24  # the least that Standard Webhooks allows


def _split(given: Any) -> Any:
    return given.replace(",", " ").split() if isinstance(given, str) else given


Words = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_split)]
Seconds = Annotated[float, Field(gt=0, le=86_400)]


class Settings(BaseSettings):
    """The API and the workers of one service should have the same settings."""

    model_config = SettingsConfigDict(
        env_prefix="TANDEM_", env_ignore_empty=True, frozen=True, hide_input_in_errors=True
    )

    database_url: str = Field(repr=False)
    database_folder: Path | None = None
    broker_url: str = Field(repr=False)
    api_keys: Words = Field((), repr=False)
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    max_body_bytes: int = Field(64 * 2**20, ge=1024)
    max_queued_jobs: int = Field(1000, ge=1)
    keep_days: float | None = Field(None, gt=0, le=36_500)

    lease_seconds: Annotated[Seconds, Field(ge=1)] = 15
    reconcile_seconds: Seconds = 2
    max_attempts: int = Field(8, ge=1)
    worker_health_file: Path | None = None

    webhook_hosts: Words = ()
    webhook_secret: str | None = Field(None, repr=False)
    webhook_timeout_seconds: Seconds = 15
    webhook_retry_seconds: Seconds = 5
    webhook_max_attempts: int = Field(16, ge=1, le=1000)

    @field_validator("log_level", mode="before")
    @classmethod
    def _any_case(cls, given: Any) -> Any:
        return given.lower() if isinstance(given, str) else given

    @field_validator("database_url")
    @classmethod
    def _check_database_url(cls, url: str) -> str:
        parse_database_url(url)
        return url

    @field_validator("broker_url")
    @classmethod
    def _check_broker_url(cls, url: str) -> str:
        parse_broker_url(url)
        return url

    @field_validator("webhook_hosts")
    @classmethod
    def _check_hosts(cls, hosts: tuple[str, ...]) -> tuple[str, ...]:
        for number, host in enumerate(hosts, 1):
            if set(host) & set("/*@"):  # not quoted, as a whole address may hold a password or a token
                raise ValueError(
                    f"Entry {number} is not a host. Give a name or address, with or without a port"
                )
        return tuple(host.lower() for host in hosts)

    @field_validator("webhook_secret")
    @classmethod
    def _check_secret(cls, secret: str | None) -> str | None:
        if secret is not None and len(_decoded(secret)) < MIN_SECRET_BYTES:
            raise ValueError(f"Give at least {MIN_SECRET_BYTES} bytes in base64: `openssl rand -base64 32`")
        return secret

    @model_validator(mode="after")
    def _check_webhooks(self) -> Self:
        if self.webhook_hosts and not self.webhook_secret:
            raise ValueError(
                "TANDEM_WEBHOOK_HOSTS needs TANDEM_WEBHOOK_SECRET, since every webhook is signed"
            )
        return self


def _decoded(secret: str) -> bytes:
    try:
        return base64.b64decode(secret.removeprefix("whsec_"), validate=True)
    except ValueError:
        return b""


def _sentence(text: str) -> str:
    return text if text.endswith((".", "?")) else f"{text}."


def load_settings(**overrides: Any) -> Settings:
    """The settings of the environment, or an `InputError` that names each variable at fault."""
    try:
        return Settings(**overrides)
    except ValidationError as error:
        problems = (
            Problem(
                f"TANDEM_{fault['loc'][0]}".upper() if fault["loc"] else "",
                "This variable must be set."
                if fault["type"] == "missing"
                else _sentence(fault["msg"].removeprefix("Value error, ")),
            )
            for fault in error.errors()
        )
        raise InputError(*problems) from None
