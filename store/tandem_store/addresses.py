"""What the addresses of Postgres and Redis share: a slip can put the password in any part of one.

So no message quotes a part of an address, and a driver's words are passed on only for a plain one.
"""

import re
from collections.abc import Collection
from typing import Any
from urllib.parse import unquote

from pydantic import TypeAdapter, ValidationError

from tandem_solver.errors import did_you_mean

ESCAPING = "In a password, write @ as %40, / as %2F, ? as %3F, # as %23, & as %26 and % as %25."
JOINING = "Begin the parameters with ?, write each as name=value, and join them with &."

_WORD = r"[\w./-]*"
_PLAIN = re.compile(
    rf"[a-z+]+://(?:{_WORD}(?::(?P<password>[^@=]*))?@)?[\w.,:\[\]-]*(?:/{_WORD})?"
    rf"(?:\?(?:\w+=[\w.,:/-]*(?:&|$))*)?"
)
_PARAMETER_IN_A_VALUE = re.compile(r"\?\w+=|password\s*=", re.IGNORECASE)
_KNOWN_CAUSES = re.compile(
    "password authentication failed|no password supplied|no pg_hba.conf entry|does not exist"
    "|Connection refused|No such file or directory|Permission denied|[Tt]imeout expired|timed out"
    "|failed to resolve host|Name or service not known|invalid username-password pair|Authentication required"
    "|server does not support SSL|certificate verify failed|No space left on device|too many clients"
    "|is starting up|is shutting down|read-only"
)


def check_query(query: str, known: Collection[str]) -> None:
    """Raises a `ValueError` unless the text after the ? is a list of known parameters."""
    for number, pair in enumerate(filter(None, query.split("&")), 1):
        name, equals, value = map(unquote, pair.partition("="))
        if not equals:
            raise ValueError(f"Its parameter number {number} has no value. {JOINING} {ESCAPING}")
        if name not in known:
            raise ValueError(
                f"Its parameter number {number} is unknown.{did_you_mean(name, known)} {ESCAPING}"
            )
        if not name.endswith("password") and _PARAMETER_IN_A_VALUE.search(value):
            raise ValueError(f"The value of {name} holds another parameter. {JOINING}")


def checked_value(name: str, given: str, kind: Any) -> Any:
    """pydantic's message says what is allowed, and not what was given."""
    try:
        return TypeAdapter(kind).validate_python(given)
    except ValidationError as error:
        raise ValueError(f"{name}: {error.errors()[0]['msg']}") from None


def safe_cause(error: BaseException | None, address: str) -> str:
    """The driver's own words, for the operator. They quote the host, the user and other parts."""
    words = " ".join(str(error).split())
    if plain := _PLAIN.fullmatch(address):
        # A password is not quoted, unless it is also one of the names.
        return words.replace(f'"{unquote(plain["password"])}"', '"***"') if plain["password"] else words
    known = "".join(
        f"{cause[0].upper()}{cause[1:]}. " for cause in dict.fromkeys(_KNOWN_CAUSES.findall(words))
    )
    return f"{known}Details are left out, as they might show a part of a password. {ESCAPING}"
