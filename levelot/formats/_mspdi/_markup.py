"""MSPDI elements as text. The schema fixes the order of the fields, so callers keep to it."""

import re
from datetime import datetime
from functools import lru_cache
from xml.sax.saxutils import escape

from levelot.formats._marks import datetime_of
from levelot.formats._schedule._work_time import Moment

# XML 1.0 has no way to write these at all.
NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

LONGEST_NAME = 512

Value = str | float | datetime


def fields(**values: Value | None) -> str:
    """One element for each value that is not None."""
    return "".join(
        f"<{name}>{escape(plain(value))}</{name}>" for name, value in values.items() if value is not None
    )


def element(tag: str, *parts: str) -> str:
    return f"<{tag}>{''.join(parts)}</{tag}>\n"


def shortened(name: str, most: int = LONGEST_NAME) -> str:
    return name[:most]


@lru_cache(maxsize=16_384)
def moment_text(moment: Moment) -> str:
    return plain(datetime_of(moment))


@lru_cache(maxsize=16_384)
def duration(hours: float) -> str:
    minutes, milliseconds = divmod(round(hours * 3_600_000), 60_000)
    return f"PT{minutes // 60}H{minutes % 60}M{milliseconds / 1000:g}S"


def plain(value: Value) -> str:
    if isinstance(value, str):
        return NOT_XML.sub("\ufffd", value)
    if isinstance(value, datetime):
        return value.isoformat(timespec="seconds")
    return f"{value:.9f}".rstrip("0").rstrip(".")
