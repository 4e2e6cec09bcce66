"""Level crews, split activities and size material orders in one optimisation.

The public API is the names in `__all__` here and in the packages `encodings`, `evaluation`, `heuristics`
and `experiments`. Every module whose name starts with an underscore is private.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from levelot.model._calendar import Calendar
from levelot.model._costs import Cost
from levelot.model._errors import InputError
from levelot.model._items import Activity, Hammock, Link, Material, Mode, Resource
from levelot.model._plan import Order, Plan
from levelot.model._project import Project
from levelot.model._version import VERSION as _VERSION

if _TYPE_CHECKING:
    from levelot._solving._solve import solve
    from levelot.checking._check import check
    from levelot.encodings._activation import Encoding
    from levelot.evaluation._evaluator import Evaluator
    from levelot.evaluation._lot_sizing import wagner_whitin
    from levelot.formats._examples import example
    from levelot.formats._plan_json import read_plan
    from levelot.formats._read import read
    from levelot.formats._write_back import write_back
    from levelot.report._write import write
    from levelot.results._result import Result
    from levelot.results._risk import Risk
    from levelot.risk._simulate import simulate

__version__ = _VERSION

__all__ = [
    "Activity",
    "Calendar",
    "Cost",
    "Encoding",
    "Evaluator",
    "Hammock",
    "InputError",
    "Link",
    "Material",
    "Mode",
    "Order",
    "Plan",
    "Project",
    "Resource",
    "Result",
    "Risk",
    "check",
    "example",
    "read",
    "read_plan",
    "simulate",
    "solve",
    "wagner_whitin",
    "write",
    "write_back",
]

# These load on first use, so that `levelot --help` does not wait for NumPy and Numba.
_HOMES = {
    "Encoding": "levelot.encodings._activation",
    "Evaluator": "levelot.evaluation._evaluator",
    "Result": "levelot.results._result",
    "Risk": "levelot.results._risk",
    "check": "levelot.checking._check",
    "example": "levelot.formats._examples",
    "read": "levelot.formats._read",
    "read_plan": "levelot.formats._plan_json",
    "simulate": "levelot.risk._simulate",
    "solve": "levelot._solving._solve",
    "wagner_whitin": "levelot.evaluation._lot_sizing",
    "write": "levelot.report._write",
    "write_back": "levelot.formats._write_back",
}


def __getattr__(name: str) -> object:
    if name in ("encodings", "evaluation", "experiments", "heuristics"):
        return _import_module(f"levelot.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'levelot' has no attribute {name!r}")
    return getattr(_import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted(__all__)
