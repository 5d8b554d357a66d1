"""Bytes to text, however the file was saved."""

import codecs
import re
from contextlib import suppress

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.roles import role_of
from tandem_solver.readers.files.east_asian import east_asian_page

# UTF-32 comes first, because its little-endian mark begins like that of UTF-16.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_WESTERN = ["äöüßé", "àâçéèêëîïôùûüœ", "áéíóúñüºª", "àèéìòù", "áàâãçéêíóôõúºª", "åäöæøéü"]
_CENTRAL = ["ąćęłńóśźż", "áäčďéěíĺľňóôřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"]
# Code pages with the accented letters of their languages, the likeliest first.
_LATIN = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1254": ["çğıöşüİ"],
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp932", "gb18030", "cp949", "big5"]
_SIGNS = set("\xa0°²³µ€£§·\xd7Ø\u2013\u2014\u2018\u2019“”«»…®")
_SAMPLE = 100_000
_STRAY = re.compile("[\udc80-\udcff]")
_ACCENTED_WORD = re.compile(r"(?<![A-Za-z])[A-Za-z]*[^\x00-\x7f][A-Za-z\x80-\U0010ffff]*")


def decode(name: str, data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the code page that had to be guessed, if one was. Unicode overrules `encoding`."""
    guessed = None
    if (form := _unicode_form(data)) is None and not encoding and (mended := _with_stray_bytes(data)):
        return mended, None
    codec = form or encoding or (guessed := _code_page(data[:_SAMPLE]))
    try:
        return data.decode(codec).lstrip("\ufeff").rstrip("\x1a\x00"), guessed
    except UnicodeDecodeError as error:
        detail = f"Byte {error.start + 1:,} is not {codec} text. Save the file again as UTF-8."
    except (LookupError, ValueError):
        detail = f"Unknown encoding {codec!r}. Name a code page such as cp1252."
    raise InputError(Problem(name, detail))


def _unicode_form(data: bytes) -> str | None:
    for mark, codec in _MARKS:
        if data.startswith(mark):
            return codec
    head = data[:400]
    zeros = [head[start::4].count(0) > len(head) / 8 for start in range(4)]
    match zeros:
        case [False, True, True, True]:
            return "utf-32-le"
        case [True, True, True, False]:
            return "utf-32-be"
        case [False, True, False, True]:
            return "utf-16-le"
        case [True, False, True, False]:
            return "utf-16-be"
    with suppress(UnicodeDecodeError):
        data.decode()
        return "utf-8"
    return None


def _with_stray_bytes(data: bytes) -> str | None:
    """UTF-8 with a few letters pasted in as single bytes. A code page would garble the others."""
    text = data.decode(errors="surrogateescape")
    strays, letters = len(_STRAY.findall(text[:_SAMPLE])), len(re.findall("[\xa0-\u017f]", text[:_SAMPLE]))
    if letters <= strays:
        return None
    return _STRAY.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def _code_page(sample: bytes) -> str:
    """Statistical detectors go wrong on a table with one umlaut, so Latin text is judged by its spelling."""
    if page := east_asian_page(sample):
        return page
    words = _ACCENTED_WORD.findall(sample.decode("latin-1"))
    if sum(bool(re.search("[\x80-\xff]{4}", word)) for word in words) > len(words) / 4:
        from charset_normalizer import from_bytes

        japanese = sample.decode("cp932", "replace")
        if re.search("[\u3041-\u30fc]{2}", japanese) and "\ufffd" not in japanese[:-1]:
            return "cp932"
        if best := from_bytes(" ".join(words).encode("latin-1"), cp_isolation=_OTHER_SCRIPTS).best():
            return best.encoding
    distinct = " ".join(list(dict.fromkeys(words))[:500]).encode("latin-1")
    return min(_LATIN, key=lambda page: _oddities(distinct.decode(page, "replace"), _LATIN[page]))


def _oddities(text: str, alphabets: list[str]) -> float:
    """How unlike the words of these languages the text is."""
    odd = 0.0
    letters = []
    for before, char, after in zip(" " + text, text, text[1:] + " ", strict=False):
        if char.isascii():
            continue
        if char == "\ufffd":
            odd += 1000
        elif char in _SIGNS:
            odd += before.isalpha() and after.isalpha() and char not in "\xa0\u2019"
        else:
            letters.append(char if char == "İ" else char.lower())
            odd += char.isupper() and (before.islower() or (before.isalpha() and after.islower()))
    foreign = [letter for letter in letters if not any(letter in alphabet for alphabet in alphabets)]
    mixed = min(sum(letter not in alphabet for letter in set(letters)) for alphabet in alphabets)
    headers = sum(role_of(word) is not None for word in text.split())
    return odd + len(foreign) + mixed / 4 - headers / 2
