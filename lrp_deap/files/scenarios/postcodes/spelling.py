"""How countries and their postcodes are written, and which shorter code may stand for a longer."""

import gettext
import re
from collections.abc import Iterator
from functools import cache

from lrp_deap.files.tables.headers import plain_words

ANYWHERE = ""  # the country of a table of codes that names none
_LANGUAGES = ("de", "fr", "es", "it", "nl", "pt", "pl", "sv", "da", "nb")
_BRITAIN = ("uk", "great britain", "britain", "england", "scotland", "wales", "northern ireland")
_LETTERS = {"DE": "D", "AT": "A", "FR": "F", "LU": "L", "BE": "B", "IT": "I", "ES": "E", "SE": "S"}
# The countries of a rule, the form of a whole code, and the shorter code that it then has.
_SHORTER = (
    ("GB GG JE IM", r"([A-Z]{1,2}\d[A-Z\d]?) ?(\d)[A-Z]{2}", r"\1 \2"),
    ("GB GG JE IM", r"([A-Z]{1,2}\d[A-Z\d]?)(?: ?\d[A-Z]{2}| \d)", r"\1"),
    ("GB", r"([A-Z]{1,2}\d)[A-Z](?: ?\d[A-Z]{2}| \d)?", r"\1"),
    ("US PR", r"(\d{3,5}) ?\d{4}", r"\1"),
    ("CA", r"([A-Z]\d[A-Z]) ?\d[A-Z]\d", r"\1"),
    ("NL", r"(\d{4}) ?[A-Z]{2}", r"\1"),
    ("IE", r"([A-Z]\d[\dW]) ?[A-Z\d]{4}", r"\1"),
    ("MT", r"([A-Z]{3}) ?\d{4}", r"\1"),
    ("AR", r"[A-Z](\d{4})(?: ?[A-Z]{3})?", r"\1"),
    ("BR", r"(\d{4,5}) ?\d{3}", r"\g<1>000"),
)


def country_code(name: str) -> str:
    """Give a country's two letters. A name that is not known stays, in capitals."""
    if len(plain := _plain(name)) == 2 and plain != "uk":
        return plain.upper()
    return _codes().get(plain, name.upper())


def _plain(name: str) -> str:
    return plain_words(name.lower()).removeprefix("the ").replace(" ", "")


@cache
def _codes() -> dict[str, str]:
    import pycountry

    codes = dict.fromkeys(map(_plain, _BRITAIN), "GB") | {"holland": "NL"}
    names = {
        name: country.alpha_2
        for country in pycountry.countries
        for key in ("alpha_3", "name", "official_name", "common_name")
        if (name := getattr(country, key, None))
    }
    for language in _LANGUAGES:
        own = gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language], fallback=True)
        codes |= {_plain(own.gettext(name)): code for name, code in names.items()}
    return codes | {_plain(name): code for name, code in names.items()}


def listed_form(code: str, country: str) -> str:
    """Give the form in which codes are compared: without spaces, and without leading zeros."""
    return code.lstrip("0") if code.isdigit() else _compact(_tidy(code, country))


def forms_of(code: str, country: str) -> Iterator[str]:
    """Give the `listed_form` of a code, and then of each shorter one that its country allows."""
    yield _compact(code := _tidy(code, country))
    for countries, whole, shorter in _SHORTER:
        # Without a country, eight digits could be anything.
        is_plain = country == ANYWHERE and not code.isdigit() and countries != "BR"
        if (is_plain or country in countries.split()) and (match := re.fullmatch(whole, code)):
            yield _compact(match.expand(shorter))


def _tidy(code: str, country: str) -> str:
    code = re.sub(r"(?<=\d)\.0+$", "", code.upper())
    if country:  # as in CH-8001
        code = re.sub(rf"^({re.escape(country)}|{_LETTERS.get(country, '$')}) ?- ?(?=\d)", "", code)
    return " ".join(re.findall(r"[^\W_]+", code))


def _compact(code: str) -> str:
    """A British sector keeps its space, as M1 1 is far from M11."""
    if re.fullmatch(r"[A-Z]{1,2}\d[A-Z\d]? \d", code):
        return code
    return own.lstrip("0") if (own := code.replace(" ", "")).isdigit() else own
