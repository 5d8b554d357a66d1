"""CSV has no types, so only an apostrophe keeps a spreadsheet from running a name as a formula."""

import re

# Where a formula could begin. Many countries' Excel starts a cell after each semicolon, even within quotes.
_START = r"(?:^|(?<=;))"
# A name's own apostrophes are passed over, or '=A and =A would be written alike.
_FORMULA = r"""(?=[\s"']*[=+\-@\uff1d\uff0b\uff0d\uff20])"""
_UNGUARDED, _GUARD = re.compile(_START + _FORMULA), re.compile(f"{_START}'{_FORMULA}")


def guarded(text: str) -> str:
    return _UNGUARDED.sub("'", text)


def unguarded(text: str) -> str:
    """Undoes `guarded`."""
    return _GUARD.sub("", text)
