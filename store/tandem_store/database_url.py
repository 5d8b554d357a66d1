"""Reads the address of Postgres, in libpq's forms and in SQLAlchemy's. No message quotes a password."""

import re
from typing import Annotated, Any, Literal

from psycopg import ProgrammingError, pq
from psycopg.conninfo import conninfo_to_dict
from pydantic import BeforeValidator
from sqlalchemy import URL, exc, make_url
from sqlalchemy.dialects.postgresql.psycopg import PGDialect_psycopg

from tandem_store.addresses import ESCAPING, JOINING, check_query, checked_value

_DEFAULTS = {
    "application_name": "tandem",
    "client_encoding": "utf8",
    "connect_timeout": "3",
    # A server that vanishes without closing its sockets is noticed in ten seconds, not in hours.
    "keepalives_idle": "5",
    "keepalives_interval": "2",
    "keepalives_count": "3",
    "tcp_user_timeout": "10000",
    # Passes over a server that is read-only, as the old primary is after a failover.
    "target_session_attrs": "read-write",
}
# Hosting providers add it to the address of their pooler. Every connection here suits one anyway.
_NEEDLESS = ["pgbouncer"]
_Tls = Annotated[Literal["tlsv1", "tlsv1.1", "tlsv1.2", "tlsv1.3"], BeforeValidator(str.lower)]
# libpq checks these only as it connects, where a slip would pass for an outage that is worth waiting out.
_KINDS: dict[str, Any] = {
    "sslmode": Literal["disable", "allow", "prefer", "require", "verify-ca", "verify-full"],
    "sslcertmode": Literal["disable", "allow", "require"],
    "sslnegotiation": Literal["postgres", "direct"],
    "gssencmode": Literal["disable", "prefer", "require"],
    "channel_binding": Literal["disable", "prefer", "require"],
    "load_balance_hosts": Literal["disable", "random"],
    "target_session_attrs": Literal["any", "read-write", "read-only", "primary", "standby", "prefer-standby"],
    **dict.fromkeys(("ssl_min_protocol_version", "ssl_max_protocol_version"), _Tls),
    **dict.fromkeys(("keepalives", "keepalives_idle", "keepalives_interval", "keepalives_count"), int),
    "tcp_user_timeout": int,
}
_PARTS = re.compile(
    r"(?:postgres|postgresql|postgresql\+psycopg)://"
    # A password may hold / and ?, but host:5432/name?user=me@site has no login.
    r"(?P<login>(?![^/?@]*:\d+(?:/[^?@]*)?\?\w+=)[^:/?]*?(?::[^@]*)?@)?"
    r"(?P<hosts>[^/?]*)(?P<path>[^?]*)(?:\?(?P<query>.*))?",
    re.DOTALL,
)


def parse_database_url(text: str) -> URL:
    """The address with our defaults, or a `ValueError` that says what is wrong with it."""
    parts = _PARTS.fullmatch(text)
    if not parts:
        raise ValueError("Give a Postgres address such as postgresql://user:password@host/tandem")
    login, path, query = parts["login"] or "", parts["path"], parts["query"] or ""
    if "@" in parts["hosts"] + path:
        raise ValueError(f"It has an @ that does not stand before the host. {ESCAPING}")
    if "=" in parts["hosts"] + path:
        raise ValueError(f"It has a parameter in the name of its host or database. {JOINING}")
    check_query(query, [*(option.keyword.decode() for option in pq.Conninfo.parse(b"")), *_NEEDLESS])
    try:
        # SQLAlchemy knows a list of hosts only in the query, and libpq is stricter about passwords.
        hosts = {
            name: str(value) for name, value in conninfo_to_dict(f"postgresql://{parts['hosts']}").items()
        }
        url = make_url(f"postgresql+psycopg://{login}{path}?{query.replace('@', '%40')}")
        url = url.set(query={**_DEFAULTS, **hosts, **url.query}).difference_update_query(_NEEDLESS)
        _, arguments = PGDialect_psycopg().create_connect_args(url)  # type: ignore[no-untyped-call]
        for host in str(arguments.get("host", "")).split(","):
            if not host.startswith("/"):
                host.encode("idna")
    except (ProgrammingError, exc.ArgumentError, ValueError):
        raise ValueError(
            f"Its hosts or ports are not valid. Write several as first:5432,second:5432. {ESCAPING}"
        ) from None
    _check_values(url)
    return url


def _check_values(url: URL) -> None:
    if not str(url.query["connect_timeout"]).isdecimal():
        raise ValueError("Give 'connect_timeout' in whole seconds")
    # What the address leaves out, libpq takes from variables such as PGSSLMODE.
    defaults = {one.keyword.decode(): one.val.decode() for one in pq.Conninfo.get_defaults() if one.val}
    for name, value in {**defaults, **url.query}.items():
        if name in _KINDS:
            checked_value(name, str(value), _KINDS[name])
