"""Reads the address of Postgres, in libpq's forms and in SQLAlchemy's. No message quotes a password."""

import re

from psycopg import ProgrammingError, pq
from psycopg.conninfo import conninfo_to_dict
from sqlalchemy import URL, exc, make_url
from sqlalchemy.dialects.postgresql.psycopg import PGDialect_psycopg

from tandem_solver.errors import did_you_mean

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
_PARTS = re.compile(
    r"(?:postgres|postgresql|postgresql\+psycopg)://(?P<login>[^:/?]*?(?::[^@]*)?@)?(?P<hosts>[^/?]*)(?P<rest>.*)",
    re.DOTALL,
)


def parse_database_url(text: str) -> URL:
    """The address with our defaults, or a `ValueError` that says what is wrong with it."""
    parts = _PARTS.fullmatch(text)
    if not parts:
        raise ValueError("Give a Postgres address such as postgresql://user:password@host/tandem")
    if "@" in parts["hosts"]:
        raise ValueError("It has a second @ before the host. Write a password's @ as %40")
    try:
        # SQLAlchemy knows a list of hosts only in the query, and libpq is stricter about passwords.
        hosts = {
            name: str(value) for name, value in conninfo_to_dict(f"postgresql://{parts['hosts']}").items()
        }
        url = make_url(f"postgresql+psycopg://{parts['login'] or ''}{parts['rest']}")
        url = url.set(query={**_DEFAULTS, **hosts, **url.query}).difference_update_query(_NEEDLESS)
        PGDialect_psycopg().create_connect_args(url)  # type: ignore[no-untyped-call]
    except (ProgrammingError, exc.ArgumentError, ValueError):
        raise ValueError(
            "Its hosts or ports are not valid. Write several as first:5432,second:5432"
        ) from None
    known = [option.keyword.decode() for option in pq.Conninfo.parse(b"")]
    for name in url.query:
        if name not in known:
            raise ValueError(f"Postgres has no parameter {name[:40]!r}.{did_you_mean(name, known)}")
    if not str(url.query["connect_timeout"]).isdecimal():
        raise ValueError("Give 'connect_timeout' in whole seconds")
    return url
