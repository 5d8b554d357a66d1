"""Reads the address of Redis, with the parameters of redis-py as well as Celery's."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from pydantic import Field, NonNegativeInt, PositiveInt

from tandem_store.addresses import ESCAPING, check_query, checked_value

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
_PASSED_ON: dict[str, Any] = {
    "credential_provider": Annotated[str, Field(pattern=r"^[\w.:]+$")],
    "connect_timeout": float,
    "heartbeat": float,
    **{f"ssl_{name}": str for name in _TLS},
}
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
        _ = parts.port, (parts.hostname or "").encode("idna")
    except ValueError:
        raise ValueError(f"Its host or port is not valid. {ESCAPING}") from None
    on_socket = parts.scheme == "redis+socket"
    if ";" in (parts.hostname or "") + parts.path:
        raise ValueError("It has a ; in its host or path. Give one address")
    if parts.fragment or ("@" in parts.path and (parts.netloc or not on_socket)):
        raise ValueError(f"It has a # or an @ after its host. {ESCAPING}")
    check_query(parts.query, ["db", "virtual_host", "username", "password", *_OPTIONS, *_PASSED_ON])
    query = dict(parse_qsl(parts.query))
    options = {
        name: checked_value(name, query.pop(name), _OPTIONS[name]) for name in _OPTIONS if name in query
    }
    place, path = _with_login(parts.netloc, query), parts.path

    named = [query.pop(name) for name in ("db", "virtual_host") if name in query]
    database = checked_value(
        "db", (named[0] if named else "" if on_socket else path).strip("/") or "0", NonNegativeInt
    )
    for name, value in query.items():
        checked_value(name, value, _PASSED_ON[name])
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
    # Celery takes a semicolon for the start of a second address.
    user, password = (part.replace(";", "%3B") for part in (user or in_query[0], password or in_query[1]))
    return f"{user}:{password}@{host}" if user or password else host


def _checks_certificate(scheme: str, query: dict[str, str]) -> bool:
    """True also where there is none. Spells the choice out, or Celery would warn at each connection."""
    if scheme != "rediss":
        return True
    # With any other ssl_ parameter, redis-py's own default holds.
    default = "required" if any(name.startswith("ssl_") for name in query) else "none"
    given = query.get("ssl_cert_reqs", default).lower().removeprefix("cert_")
    query["ssl_cert_reqs"] = checked_value("ssl_cert_reqs", given, Literal["required", "optional", "none"])
    return given != "none"
