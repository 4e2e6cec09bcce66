"""Wording for the account of an import."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from levelot.model._errors import InputError, shown, some, suggestion
from levelot.results._words import counted


def note_on(notes: list[str], sentence: str, names: Iterable[str], noun: str = "activity") -> None:
    """Add `sentence`, with the count and the first few of `names` in place of {}, unless there are none."""
    if distinct := list(dict.fromkeys(names)):
        notes.append(sentence.replace("{}", f"{counted(len(distinct), noun)} ({some(distinct, 4)})", 1))


def chosen_projects(
    names: Mapping[str, Sequence[str]], main: Collection[str], wanted: str | None
) -> list[str]:
    """The keys of the projects to read. `names` has each one's id first, then whatever else it is called.

    `main` are those that count when the user names none, or "all": a baseline, say, does not.
    """
    listing = some((shown(names[key][0]) for key in main), 20)
    if wanted is None:
        if len(main) > 1:
            raise InputError(
                f"the file holds {len(main)} projects: {listing}; choose one with --project, or 'all'"
            )
        return list(main)
    matches = [key for key in names if wanted.strip().casefold() in map(str.casefold, (*names[key], key))]
    matches = [key for key in matches if key in main] or matches
    if len(matches) > 1:
        raise InputError(
            f"several projects are called {shown(wanted)}; give --project one of {some(matches)}"
        )
    if not matches and wanted.strip().casefold() == "all":
        return list(main)
    if not matches:
        known = [called[0] for called in names.values()]
        raise InputError(
            f"there is no project {shown(wanted)}; the file holds {listing}{suggestion(wanted, known)}"
        )
    return matches
