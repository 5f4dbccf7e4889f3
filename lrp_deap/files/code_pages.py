"""Guessing the code page of text that is not Unicode.

charset-normalizer alone misreads some short tables of East Asian names, and a misread id would pass
unnoticed. A file that an earlier release read right must also read the same today.
"""

import math
import unicodedata
from itertools import pairwise

_LATIN_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257", "mac_roman", "cp850")
_OTHER_PAGES = ("cp1251", "cp1253", "cp1255", "cp1256")
# East Asian standards put their signs and everyday characters first. For each page: those ranges
# of codes, how many characters they hold, and the least second byte that the standard had.
_EAST_ASIAN = {
    "gb18030": ([(0xA1A1, 0xA1FE), (0xA3A1, 0xA3FE), (0xB0A1, 0xD7F9)], 3755, 0xA1),
    "cp949": ([(0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE)], 1100, 0xA1),
    "cp950": ([(0xA140, 0xA2FE), (0xA440, 0xC67E)], 5401, 0x40),
    "cp932": ([(0x8140, 0x8396), (0x889F, 0x9872)], 2965, 0x40),
    "euc_jp": ([(0xA1A1, 0xA5F6), (0xB0A1, 0xCFD3)], 2965, 0xA1),
}
_RARE = 100_000  # one in so many characters is a given rare one
_KANA = 200  # likewise for kana, which are few and frequent
# A Hangul syllable is an initial, a vowel and a final. Names seldom have these, in Unicode's order.
_RARE_INITIALS, _RARE_VOWELS = {1, 4, 8, 10, 13}, {3, 10, 15}
_USUAL_FINALS = {0, 1, 4, 8, 16, 17, 19, 21}


def best_page(sample: bytes) -> str | None:
    """The page in which `sample`, a file's words that are not ASCII, looks most like words.

    A table has too few words for charset-normalizer's statistics to tell Latin pages apart, or
    Chinese from Korean. So spelling decides first, then the commonest page, and the statistics rank
    the other alphabets.
    """
    from charset_normalizer import from_bytes

    likely = [match.encoding for match in from_bytes(sample, cp_isolation=list(_OTHER_PAGES))]
    readings = {
        page: text
        for page in (*_LATIN_PAGES, *likely, *_OTHER_PAGES, *_EAST_ASIAN)
        if "\ufffd" not in (text := sample.decode(page, errors="replace"))
    }
    odds = {
        page: [_odds(c, page) for c in readings.pop(page) if not c.isascii()]
        for page in _EAST_ASIAN
        if page in readings
    }
    oddness = {page: sum(map(_oddness, text.split())) for page, text in readings.items()}
    if odds:
        page = min(odds, key=lambda page: sum(map(math.log, odds[page])))
        oddness[page] = odds[page].count(_RARE)
    return min(oddness, key=oddness.__getitem__, default=None)


def _odds(character: str, page: str) -> int:
    """One in how many characters of that language's text would be this one, roughly."""
    ranges, size, least_second = _EAST_ASIAN[page]
    code = int.from_bytes(character.encode(page, errors="replace"))
    if code & 0xFF < least_second or not any(low <= code <= high for low, high in ranges):
        return _RARE
    if "가" <= character <= "힣":
        syllable, final = divmod(ord(character) - ord("가"), 28)
        initial, vowel = divmod(syllable, 21)
        rare = initial in _RARE_INITIALS or vowel in _RARE_VOWELS or final not in _USUAL_FINALS
        return _RARE // 4 if rare else size
    return _KANA if "ぁ" <= character <= "ー" else size


def _oddness(word: str) -> int:
    scripts = [unicodedata.name(c, "?").split()[0] for c in word if c.isalpha()]
    odd = int("LATIN" in scripts and len(set(scripts)) > 1)
    accented = [c for c in word if c.isalpha() and not c.isascii()]
    odd += 2 * (set(scripts) == {"LATIN"} and len(accented) > max(1, 0.75 * len(scripts)))
    for left, right in pairwise(word):
        if not (left + right).isascii():
            symbol = not (left + right).isalpha() and not {left, right} & set("’´–—°\xa0“”„«»²³")
            odd += left.islower() and right.isupper()
            odd += symbol and (left.isalpha() or right.isalpha() or min(left, right) > "~")
    return odd + sum(not c.isprintable() and c != "\xa0" for c in word)
