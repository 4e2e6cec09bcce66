"""Take an earlier plan out of a file again. What the planner has edited since is theirs, and stays."""

from collections.abc import Container
from dataclasses import replace

from levelot.formats._marks import DELAY, FIELD_NAME, Mark, parse_mark
from levelot.formats._mpxj import as_text
from levelot.formats._schedule._account import note_on
from levelot.formats._source import Source
from levelot.formats._write_back._ms_file import MsFile
from levelot.formats._write_back._p6_file import P6File
from levelot.formats._write_back._p6_xml_text import P6XmlText
from levelot.formats._write_back._planning_file import PlanningFile
from levelot.formats._write_back._resizing import lift_resizings
from levelot.formats._write_back._xer_text import XerText
from levelot.formats._write_back._xml_text import XmlText
from levelot.formats._xer import P6_ROOTS
from levelot.model._errors import located, shown
from levelot.results._words import counted

_FIELD_NAMES = [FIELD_NAME.encode(codec).rstrip(b"\0") for codec in ("ascii", "utf-16-le", "utf-32-le")]


def lifted(source: Source) -> Source:
    """The source without our holds and crew links. What only MPXJ reads becomes MS Project XML."""
    source = as_text(source)
    if not any(name in source.data for name in _FIELD_NAMES):
        return source
    file = open_file(replace(source, notes=[]))
    if not lift(file, source, source.notes):
        return source
    return replace(source, data=file.content(keep_lines=True), holds_lifted=True)


def open_file(source: Source) -> PlanningFile:
    if source.path.suffix.lower() == ".xer":
        return P6File(XerText(source))
    document = XmlText(source)
    return P6File(P6XmlText(document)) if document.root.tag in P6_ROOTS else MsFile(document)


def lift(
    file: PlanningFile, source: Source, notes: list[str], only: Container[str] | None = None
) -> set[str]:
    """Returns the keys of the activities that the earlier plan had changed."""
    marks = {key: text for key, text in file.marks().items() if only is None or key in only}
    holds, links, edited, resizings = 0, 0, [], {}
    for key, text in marks.items():
        with located(f"activity {shown(file.shown_id(key))}"):
            mark = parse_mark(text)
            links += sum(file.unlink(name, key) for name in mark.follows)
            if hold := mark.hold:
                if (held := file.hold_in(key, hold.slot)) == hold.value:
                    file.set_hold(key, hold.slot, mark.replaced)
                    holds += 1
                elif held and hold.slot != DELAY:
                    edited.append(file.shown_id(key))
            _restore_dates(file, key, mark)
            if mark.length and file.length(key) == mark.length[1]:
                file.set_length(key, mark.length[0])
            if mark.resizing:
                resizings[key] = mark.resizing
            file.set_mark(key, "")
    staying = lift_resizings(file, replace(source, notes=[]), resizings)
    if marks:
        others = {"crew link": links, "crew size": len(resizings) - len(staying)}
        also = "".join(f" and {counted(count, noun)}" for noun, count in others.items() if count)
        notes.append(f"The file has an earlier plan in it: {counted(holds, 'hold')}{also} lifted.")
    note_on(notes, "Holds on {} were edited since, and stay as the planner's constraints.", edited)
    sentence = "The durations and crews that a plan chose for {} stay, as that work has begun or was edited."
    note_on(notes, sentence, map(file.shown_id, staying))
    return set(marks)


def _restore_dates(file: PlanningFile, key: str, mark: Mark) -> None:
    """The readers take some limits from the file's dates, which must not be those of our own plan."""
    start, finish = file.dates(key)
    if mark.was and mark.now and start == mark.now[0]:
        file.set_dates(key, (mark.was[0], mark.was[1] if finish == mark.now[1] else finish))
