"""Tells the Japanese, Korean and Chinese code pages apart, on as little as a few names.

Each of them decodes most text of the others, but into characters that are seldom used. The standards list
their common characters first, so a range of codes tells them.
"""

import codecs
import re

# Punctuation, kana and the first level of each standard.
_COMMON = {
    "cp932": [(0x8140, 0x8396), (0x8740, 0x875D), (0x889F, 0x9872)],
    "cp949": [(0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE)],
    "gbk": [(0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9)],
    "cp950": [(0xA140, 0xA3BF), (0xA440, 0xC67E)],
}
_LEAST_SHARE = 0.8
_RUN = re.compile(r"[^\x00-\x7f]+")
_FIRST_SYLLABLE = 0xAC00
_TENSE_INITIALS = {1, 4, 8, 10, 13}
_USUAL_FINALS = {0, 1, 4, 8, 16, 17, 21}


def east_asian_page(sample: bytes) -> str | None:
    shares = {page: _common_share(sample, page) for page in _COMMON}
    best = max(shares, key=shares.__getitem__)
    if shares[best] < _LEAST_SHARE:
        return None
    return "gb18030" if best == "gbk" else best  # which holds all of GBK


def _common_share(sample: bytes, page: str) -> float:
    try:
        text = codecs.getincrementaldecoder(page)().decode(sample)  # the sample may end inside a character
    except UnicodeDecodeError:
        return 0.0
    runs = set(_RUN.findall(text))
    # An accented letter and the one after it also decode as a character, but seldom twice in a row.
    in_words = re.findall(r"[A-Za-z][^\x00-\x7f](?![^\x00-\x7f])|(?<![^\x00-\x7f])[^\x00-\x7f][a-z]", text)
    if sum(len(run) > 1 for run in runs) <= len(set(in_words)):
        return 0.0
    chars = set("".join(runs))
    share = sum(_is_common(char, page) for char in chars) / len(chars)
    # Chinese read as Korean gives syllables of every shape, where Korean keeps to a few.
    if page == "cp949" and sum(map(_is_odd_syllable, chars)) > len(chars) / 5:
        return min(share, _LEAST_SHARE)
    return share


def _is_common(char: str, page: str) -> bool:
    code = int.from_bytes(char.encode(page, "replace"))
    is_extension = page in ("cp949", "gbk") and code & 0xFF < 0xA1
    return not is_extension and any(first <= code <= last for first, last in _COMMON[page])


def _is_odd_syllable(char: str) -> bool:
    number = ord(char) - _FIRST_SYLLABLE
    return 0 <= number < 11_172 and (number // 588 in _TENSE_INITIALS or number % 28 not in _USUAL_FINALS)
