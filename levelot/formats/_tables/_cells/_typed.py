"""Numbers, lists and words as people type them."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable
from functools import cached_property, lru_cache

from levelot.model._errors import InputError, shown
from levelot.model._values import Series, amount, whole


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


# Spreadsheet errors, and our own mark for a formula that was never calculated.
UNCALCULATED = "#UNCALCULATED!"
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A")

_INVISIBLE = " \t\r\n\u00a0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\ufeff"
_PLAIN_SIGNS = str.maketrans("−–—‐‑’“”、", '-----\'"",')
_NOTHING = word_set(
    "none na nan nil null no nothing ninguno ninguna nenhum nenhuma keine keiner aucun aucune nessuno "
    "nessuna geen brak yok tidakada нет 无 無 なし 없음"
)
_YES = word_set("yes y true 1 x ja j oui si sim tak evet да 是 はい wahr vrai verdadero vero waar")
_NO = word_set("no n false 0 nein nee non nao nie hayir нет 否 いいえ falsch faux falso onwaar")

_CURRENCY = re.compile(r"^(?:[A-Z]{0,2}[$€£¥₹]|EUR|USD|GBP|CHF) ?| ?(?:[$€£¥₹]|EUR|USD|GBP|CHF)$")
_PLAIN = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?")
_GROUPED = re.compile(r"([+-]?[1-9][0-9]{0,2}([ '.,])(?:[0-9]{2,3}\2)*[0-9]{3})(?:(?!\2)[.,]([0-9]*))?")
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_LEADING_NUMBER = re.compile(r"\W{0,2}([0-9][0-9.,]*[.,][0-9]+|[0-9][.,][0-9]+)[^0-9]*")


def trimmed(text: str) -> str:
    return text.strip(_INVISIBLE)


def plain(text: str) -> str:
    """Typographic dashes, quotes and spaces, and full-width letters, as their keyboard forms."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_PLAIN_SIGNS)


def folded(text: str) -> str:
    """Without case and accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """What is left of a word without case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", folded(text))


def is_blank(text: str) -> bool:
    """Empty, or a dash or a word that says so."""
    return len(text) < 12 and not text.startswith("#") and (not key(text) or key(text) in _NOTHING)


def is_number(text: str) -> bool:
    bare = _CURRENCY.sub("", plain(text).removesuffix("%").strip())
    return bool(_PLAIN.fullmatch(bare) or _GROUPED.fullmatch(bare))


def is_error(text: str) -> bool:
    return bool(_ERROR.fullmatch(text))


def refusal(text: str, wanted: str) -> InputError:
    if text == UNCALCULATED:
        return InputError(
            "the formula has no saved result; open the file in a spreadsheet program and save it"
        )
    return InputError(f"{shown(text)} is not {wanted}")


def is_yes(text: str) -> bool:
    return key(text) in _YES or text in ("✓", "✔")


def is_no(text: str) -> bool:
    return key(text) in _NO


def yes_or_no(text: str) -> bool | None:
    if is_yes(text) or is_no(text):
        return is_yes(text)
    if is_blank(text):
        return None
    raise refusal(text, "yes or no")


def pieces(text: str, separators: str) -> list[str]:
    """Cut at the separators that are outside brackets and double quotes."""
    found, start, depth, quoted = [], 0, 0, False
    for mark in re.finditer(f'[][()"{re.escape(separators)}]', text):
        if mark[0] == '"':
            quoted = not quoted and text.find('"', mark.end()) > 0
        elif quoted:
            continue
        elif mark[0] in "[]()":
            depth = depth + 1 if mark[0] in "[(" else max(0, depth - 1)
        elif not depth:
            found.append(text[start : mark.start()])
            start = mark.end()
    return [piece for piece in map(trimmed, [*found, text[start:]]) if piece]


def unwrapped(text: str) -> str:
    """A list as a program prints it, without its brackets."""
    return trimmed(text[1:-1]) if text[:1] + text[-1:] in ("[]", "{}", "()") else text


def unquoted(text: str) -> str:
    if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'":
        return text[1:-1].replace('""', '"')
    return text


class Numbers:
    """Reads one table's numbers. Whether 1,234 is above a thousand is settled by the table's other cells.

    Those `stored` as numbers in a workbook have a decimal point, and say nothing of how the rest was typed.
    """

    def __init__(
        self, samples: Callable[[], Iterable[str]], separator: str, stored: Collection[str] = ()
    ) -> None:
        self._stored = stored
        self._samples = samples
        self._separator = separator

    def number(self, text: str) -> float:
        bare = _CURRENCY.sub("", plain(text).removeprefix("'"))
        if bare.endswith("%"):
            return self._unmarked(bare[:-1].strip(), text) / 100
        return self._unmarked(bare, text)

    def amount(self, text: str) -> float:
        return amount(_tidy(self.number(text)), "the value")

    def whole(self, text: str) -> int:
        return whole(_tidy(self.number(text)), "the value")

    def series(self, text: str) -> Series:
        """An amount, or a list such as [3; 1] or 3/1, in which 2x5 is five twos."""
        inner = unwrapped(text)
        separator = next((mark for mark in (";", "/", ", ") if mark in inner), None)
        if is_error(text) or (separator is None and inner == text):
            return self.amount(text)
        values: list[float] = []
        for item in filter(None, map(trimmed, inner.split(separator or ","))):
            value, _, times = item.partition("x")
            count = self.whole(trimmed(times)) if times else 1
            if not 0 < count <= 1_000_000 - len(values):
                raise refusal(text, "a list of up to 1,000,000 numbers")
            values += [self.amount(trimmed(value))] * count
        return tuple(values)

    def _unmarked(self, bare: str, text: str) -> float:
        if found := _EITHER_WAY.fullmatch(bare):
            if self._is_decimal(bare, found[1], text):
                return float(bare.replace(",", "."))
        elif _PLAIN.fullmatch(bare):
            return float(bare.replace(",", "."))
        if found := _GROUPED.fullmatch(bare):
            return float(f"{found[1].replace(found[2], '')}.{found[3] or 0}")
        raise refusal(text, "a number")

    def _is_decimal(self, bare: str, mark: str, text: str) -> bool:
        if bare.lstrip("+-") in self._stored:
            return True
        if len(self._marks) == 1:
            return mark in self._marks
        if self._separator == ",":
            return mark == "."
        # Programs write fractions into a workbook's text, as in Crew[1.125], but seldom end them in 0.
        if not self._separator and mark == "." and not bare.endswith("0"):
            return True
        raise InputError(
            f"in {shown(text)}, {mark!r} may be a decimal mark or set off the thousands; "
            "leave it out for thousands, or add a 0 at the end for decimals"
        )

    @cached_property
    def _marks(self) -> set[str]:
        cells = (_CURRENCY.sub("", plain(cell).strip()) for cell in set(self._samples()) if len(cell) < 40)
        typed = (found[1] for found in map(_LEADING_NUMBER.fullmatch, cells) if found)
        numbers = [n for n in typed if n not in self._stored and not _EITHER_WAY.fullmatch(n)]
        decimals = [n for n in numbers if is_number(n) and n.count(max(".,", key=n.rfind)) == 1]
        return {max(".,", key=number.rfind) for number in decimals}


def _tidy(number: float) -> float:
    return int(number) if abs(number) < 1e15 and number.is_integer() else number
