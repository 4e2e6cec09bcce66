"""Naming the columns that were not used, with a warning for those that would change a plan."""

import re
from collections.abc import Iterator, Sequence

from levelot.formats._tables._cells._sheet import Table
from levelot.formats._tables._cells._typed import is_no, key
from levelot.model._errors import shown, some

MOST_NAMED = 100

_CONSEQUENCES = {
    r"moq|min\w*(order|purchase|lot)|order(min|mult)|(lot|batch|pack)size|discount|pricebreak|storage": (
        "a supplier's terms are read in a list of materials or a cost sheet, under headers such as "
        "min_order, pack, price_breaks and max_stock"
    ),
    r"cost(per)?use|perusecost": "a cost for each use is not modelled",
    r"(min|safety|buffer)\w*(stock|inventory)|reorder|maxorder": (
        "a safety stock and a largest order are not modelled"
    ),
    r"leadtime|shelflife": "lead times and shelf lives are read in a list of materials, or a cost sheet",
    r"waste|wastage|scrap": "waste is not added to the quantities",
    r"overtime|^ovt": "overtime is not modelled",
    r"contour|curve": "work is spread evenly",
    r"calendar|holiday|shift|leave|availab\w*(from|to|until)|effectivedate": (
        "working time comes only from the Project and Calendars sheets"
    ),
    r"level+ingdelay|assignmentdelay|^delay|lag$|^lead$|overlap": "that wait or overlap is not in the plan",
    r"^(resume|suspend|stop)|expectedfinish|constraint|^(target|due|required|need)\w*(date|by)$": (
        "those dates do not bind"
    ),
    r"priority": "priorities are read as words such as High and Low, or as numbers from 0 to 1000",
    r"taskmode|manual": "manually scheduled work may move like any other",
}
_NOTHING_SET = re.compile(r"\W*0+([.,]0+)?\D*|flat|linear|standard|auto.*", re.IGNORECASE)


def unused_columns(table: Table, columns: Sequence[int], advice: str = "") -> Iterator[str]:
    """Without `advice` the table is one beside the activities, and its place is given."""
    if not columns:
        return
    titles = some((shown(table.title(column)) for column in sorted(columns)), MOST_NAMED)
    place = f"On the sheet {table.sheet.title!r}" if table.sheet.title else "In the list"
    yield (
        f"Columns not used: {titles}. {advice}"
        if advice
        else f"{place}, these columns were not used: {titles}."
    )
    for column in sorted(columns):
        title = key(re.split(r"(?<=\w)\s*\(", table.title(column))[0])
        consequence = next((c for words, c in _CONSEQUENCES.items() if re.search(words, title)), None)
        if consequence and any(not (is_no(c) or _NOTHING_SET.fullmatch(c)) for c in table.distinct(column)):
            yield f"Warning: the column {shown(table.title(column))} was not used: {consequence}."
