"""Reads the address of Redis, with the parameters of redis-py as well as Celery's."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from pydantic import Field, NonNegativeInt, PositiveInt, TypeAdapter, ValidationError

from tandem_solver.errors import did_you_mean

_Seconds = Annotated[float, Field(gt=0, allow_inf_nan=False)]
# Celery takes these as settings of its transport, and fails on them in an address.
_OPTIONS: dict[str, Any] = {
    "socket_timeout": _Seconds,
    "socket_connect_timeout": _Seconds,
    "socket_keepalive": bool,
    "retry_on_timeout": bool,
    "health_check_interval": NonNegativeInt,
    "max_connections": PositiveInt,
    "client_name": str,
}
_TLS = (
    "cert_reqs",
    "check_hostname",
    "ca_certs",
    "ca_path",
    "ca_data",
    "certfile",
    "keyfile",
    "password",
    "ciphers",
)
_PASSED_ON = ("credential_provider", "connect_timeout", "heartbeat", *(f"ssl_{name}" for name in _TLS))
_UNCHECKED = (
    "The broker's certificate is not checked, so another server could pose as it. "
    "Add ssl_cert_reqs=required to the query of TANDEM_BROKER_URL, "
    "and ssl_ca_certs=/path/to/ca.pem if the certificate is your own."
)


@dataclass(frozen=True)
class BrokerAddress:
    """As Celery takes it. `advice` is for the operator, at every start."""

    url: str
    options: dict[str, Any]
    advice: str | None


def parse_broker_url(text: str) -> BrokerAddress:
    """Raises a `ValueError` that says what is wrong, and quotes no password."""
    if not text.startswith(("redis://", "rediss://", "redis+socket://")):
        raise ValueError("Give a Redis address such as redis://host:6379/0 or redis+socket:///path")
    try:
        parts = urlsplit(text)
        _ = parts.port
    except ValueError:
        raise ValueError("Its host or port is not valid. Write a password's / ? # as %2F %3F %23") from None
    query = dict(parse_qsl(parts.query))
    options = {name: _value(name, query.pop(name), _OPTIONS[name]) for name in _OPTIONS if name in query}
    place, path = _with_login(parts.netloc, query), parts.path

    on_socket = parts.scheme == "redis+socket"
    named = [query.pop(name) for name in ("db", "virtual_host") if name in query]
    database = _value(
        "db", (named[0] if named else "" if on_socket else path).strip("/") or "0", NonNegativeInt
    )
    _refuse_unknown(query)
    if on_socket:
        query["virtual_host"] = str(database)
    else:
        path = f"/{database}"

    advice = None if _checks_certificate(parts.scheme, query) else _UNCHECKED
    tail = f"?{urlencode(query)}" if query else ""
    return BrokerAddress(f"{parts.scheme}://{place}{path}{tail}", options, advice)


def _with_login(place: str, query: dict[str, str]) -> str:
    """Moves a user and password from the query to their usual place. Those that stand there already win."""
    login, _, host = place.rpartition("@")
    user, _, password = login.partition(":")
    in_query = [quote(query.pop(name, ""), safe="") for name in ("username", "password")]
    user, password = user or in_query[0], password or in_query[1]
    return f"{user}:{password}@{host}" if user or password else host


def _checks_certificate(scheme: str, query: dict[str, str]) -> bool:
    """True also where there is none. Spells the choice out, or Celery would warn at each connection."""
    if scheme != "rediss":
        return True
    # With any other ssl_ parameter, redis-py's own default holds.
    default = "required" if any(name.startswith("ssl_") for name in query) else "none"
    given = query.get("ssl_cert_reqs", default).lower().removeprefix("cert_")
    query["ssl_cert_reqs"] = _value("ssl_cert_reqs", given, Literal["required", "optional", "none"])
    return given != "none"


def _refuse_unknown(query: dict[str, str]) -> None:
    for name in query:
        if name not in _PASSED_ON:
            known = ["db", "username", "password", *_OPTIONS, *_PASSED_ON]
            raise ValueError(f"The parameter {name[:40]!r} is unknown.{did_you_mean(name, known)}")


def _value(name: str, given: str, kind: Any) -> Any:
    try:
        return TypeAdapter(kind).validate_python(given)
    except ValidationError as error:
        raise ValueError(f"{name}: {error.errors()[0]['msg']}") from None
