"""The examples that ship: that of Almatroushi (2015) in its three variants, and a made-up P6 schedule."""

from importlib.resources import as_file, files
from importlib.resources.abc import Traversable

from levelot.formats._json import parse
from levelot.formats._project_json import project_from
from levelot.formats._read import read
from levelot.model._errors import InputError, shown
from levelot.model._project import Project

_FILES = {
    **{name: f"{name}.json" for name in ("leveling", "irlls-c", "irlls-v")},
    **{name: f"{name}.xer" for name in ("warehouse", "warehouse-update")},
}


def example(name: str) -> Project:
    """A project that ships with levelot.

    Of the thesis's, "leveling" has no material, "irlls-c" constant rates and "irlls-v" rates by unit.
    "warehouse" is a made-up P6 schedule, and "warehouse-update" the same a week later.
    """
    if (file := example_file(name)).name.endswith(".json"):
        return project_from(parse(file.read_text("utf-8")))
    with as_file(file) as path:
        return read(path)


def example_file(name: str) -> Traversable:
    if name not in _FILES:
        raise InputError(f"there is no example {shown(name)}; the examples are {', '.join(_FILES)}")
    return files("levelot.formats") / "examples" / _FILES[name]
