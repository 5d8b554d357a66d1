"""Who may call: the holder of an API key, or without keys only this machine's own programs and page."""

import base64
import hashlib
import hmac
import ipaddress
from collections.abc import Iterable
from functools import lru_cache
from urllib.parse import urlsplit

from starlette.requests import Request

from tandem_api.problems import ApiError

_OPEN_PATHS = {"/", "/docs/style.css", "/healthz", "/readyz"}
_NEEDS_KEYS = "Set TANDEM_API_KEYS to serve other machines."


def is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host.lower() == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


class Access:
    """Refuses a request before its body is read."""

    def __init__(self, api_keys: Iterable[str]) -> None:
        self._digests = [_digest(key.encode()) for key in api_keys]

    def check(self, request: Request) -> None:
        path = request.scope["path"]
        is_open = path in _OPEN_PATHS or path.startswith("/static/")
        if not self._digests:
            _check_local(request)
        elif not is_open:
            # A browser cannot add a bearer token to a page's address, but it can ask for a password.
            self._check_key(request.headers.get("authorization", ""), allow_password=path == "/docs")

    def _check_key(self, authorization: str, *, allow_password: bool) -> None:
        scheme, _, token = authorization.partition(" ")
        key = b""
        if scheme.lower() == "bearer":
            key = token.strip().encode("latin-1")
        elif scheme.lower() == "basic" and allow_password:
            key = _password(token)
        # Digests have one length and every key is compared, so the time taken tells nothing.
        given = _digest(key)
        if key and sum(hmac.compare_digest(given, known) for known in self._digests):
            return
        detail = "The API key is wrong." if key else "Send an API key, as 'Authorization: Bearer KEY'."
        challenge = 'Basic realm="Tandem: give an API key as the password"' if allow_password else "Bearer"
        raise ApiError(401, "unauthorized", detail, headers={"WWW-Authenticate": challenge})


def _digest(key: bytes) -> bytes:
    return hashlib.sha256(key).digest()


def _password(token: str) -> bytes:
    try:
        return base64.b64decode(token).partition(b":")[2]
    except ValueError:
        return b""


def _check_local(request: Request) -> None:
    """A foreign page gets here by pointing its own name at loopback, or by having the browser call us."""
    headers = request.headers
    host = headers.get("host", "")
    if not _names_this_machine(host):
        raise ApiError(403, "foreign_host", f"Call this service as localhost or 127.0.0.1. {_NEEDS_KEYS}")
    own_origins = (None, f"http://{host}", f"https://{host}")
    # Images and scripts are fetched without an Origin. A link to one of our pages is harmless.
    embedded = headers.get("sec-fetch-site") in ("cross-site", "same-site")
    is_link_to_page = request.scope["path"] in ("/", "/docs")
    if headers.get("origin") not in own_origins or (embedded and not is_link_to_page):
        raise ApiError(403, "foreign_origin", f"Another site's page may not call this service. {_NEEDS_KEYS}")


@lru_cache(16)
def _names_this_machine(host: str) -> bool:
    try:
        parts = urlsplit(f"//{host}")
    except ValueError:
        return False
    return parts.netloc == host and "@" not in host and is_loopback(parts.hostname or "")
