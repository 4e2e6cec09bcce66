"""A cached kernel is used only for the code, the constants and the processor that it was made for."""

import sys
from importlib import import_module, invalidate_caches

import numba
import pytest

from levelot._compiled import _building, _cache

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")

SOURCES = {
    "rates": "BY_NAME = 1\nBY_MODULE = 10\nUNUSED = 5\n",
    "parts": """
import numpy as np
import rates
from rates import BY_NAME
from levelot._compiled._jit import inline

TABLE = np.array([100, 0])

@inline
def part(extra):
    return BY_NAME + rates.BY_MODULE + TABLE[0] + extra
""",
    "whole": """
from levelot._compiled._jit import kernel
from parts import part

@kernel
def total() -> int:
    return part(1000)
""",
}


def is_compiled(kernel):
    """Loads it, and tells whether that needed no compiling."""
    stages = []
    _building.load(kernel, 1, lambda: stages.append("compiling"))
    return not stages


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Imports the kernel afresh, as a new process would, after an edit to its sources."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("LEVELOT_CACHE_DIR", str(tmp_path))

    def load(old="", new=""):
        for name, source in SOURCES.items():
            (tmp_path / f"{name}.py").write_text(source.replace(old, new))
            sys.modules.pop(name, None)
        invalidate_caches()
        _cache.cache_folder.cache_clear()
        return import_module("whole").total

    assert load()() == 1111
    yield load
    _cache.cache_folder.cache_clear()
    for name in SOURCES:
        del sys.modules[name]


def test_every_kind_of_edit_compiles_again_and_no_other(load):
    for old, new, total in [
        ("BY_NAME = 1", "BY_NAME = 2", 1112),
        ("BY_MODULE = 10", "BY_MODULE = 20", 1121),
        ("[100, 0]", "[200, 0]", 1211),
        ("part(1000)", "part(2000)", 2111),
        ("+ extra", "- extra", -889),
    ]:
        edited = load(old, new)
        assert not is_compiled(edited)
        assert edited() == total
    same = load("UNUSED = 5", "# A remark.\nUNUSED = 6")
    assert is_compiled(same)
    assert (same(), sum(same.stats.cache_hits.values())) == (1111, 1)


def test_another_processor_does_not_count_as_compiled(load, monkeypatch):
    monkeypatch.setattr(_cache.binding, "get_host_cpu_name", lambda: "another")
    assert not is_compiled(load())


def test_a_damaged_file_only_means_compiling_again(load, tmp_path):
    for path in tmp_path.glob("*/*.nb?"):
        path.write_bytes(b"torn")
    assert load()() == 1111
