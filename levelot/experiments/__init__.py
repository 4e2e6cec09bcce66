"""Compare methods, sweep values, generate projects and rerun the thesis's study."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from levelot._solving._own_heuristic import Heuristic
    from levelot.experiments._compare import compare
    from levelot.experiments._generate import generate
    from levelot.experiments._plots import plot_convergence, plot_gaps, plot_sweep
    from levelot.experiments._proven import proven
    from levelot.experiments._saving import load, save
    from levelot.experiments._statistics import paired_tests, summary
    from levelot.experiments._sweep import sweep
    from levelot.experiments._thesis._reproduce import reproduce

__all__ = [
    "Heuristic",
    "compare",
    "generate",
    "load",
    "paired_tests",
    "plot_convergence",
    "plot_gaps",
    "plot_sweep",
    "proven",
    "reproduce",
    "save",
    "summary",
    "sweep",
]

# These load on first use, so that a worker starts without pandas and matplotlib.
_HOMES = {
    "Heuristic": "_methods",
    "compare": "_compare",
    "generate": "_generate",
    "load": "_saving",
    "paired_tests": "_statistics",
    "plot_convergence": "_plots",
    "plot_gaps": "_plots",
    "plot_sweep": "_plots",
    "proven": "_proven",
    "reproduce": "_thesis._reproduce",
    "save": "_saving",
    "summary": "_statistics",
    "sweep": "_sweep",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
