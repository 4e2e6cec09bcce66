"""A full disk or an early Ctrl-C spoils no file, and the planner is told where things stand."""

import errno
import gc
import signal
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest

import levelot
from levelot.cli._app import run
from levelot.formats._tables._writing import write_workbook

SITE = Path(__file__).parents[1] / "released" / "files" / "weather.xer"
OLD = ("plan.json", "plan.xlsx", "plan.csv", "plan-orders.csv", "plan-profiles.csv", "back.xer")
SOLVE = [
    *("solve", str(SITE), "--iterations", "100", "--jobs", "1", "--write-back", "back.xer"),
    *("--out", "plan.json", "--out", "plan.xlsx", "--out", "plan.csv"),
]


@pytest.fixture
def untouched(tmp_path, monkeypatch):
    """Puts old files in the folder, and tells which of its files still hold that."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    for name in OLD:
        Path(name).write_bytes(b"old")
    return lambda: {path.name for path in tmp_path.iterdir() if path.read_bytes() == b"old"}


@contextmanager
def files_limited_to(size):
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def test_one_message_tells_what_was_saved_and_what_is_stale(untouched, monkeypatch, capsys):
    write_bytes = Path.write_bytes

    def fill_up(path, content):
        if path.suffix in (".xlsx", ".xer") or bytes(content).startswith(b"period,"):
            raise OSError(errno.ENOSPC, "No space left on device")
        return write_bytes(path, content)

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    assert run([*SOLVE, "--quiet"]) == 2
    _, message = capsys.readouterr().err.split("Error: ")
    for name in ("plan.xlsx", "plan.csv", "back.xer"):
        assert f"No space left on device. The {name} that is there does not hold this plan." in message
    assert message.endswith("Saved: plan.json.\n")
    # Only the last of the three CSV files failed, and the others must still match it.
    assert untouched() == set(OLD) - {"plan.json"}
    assert not list(Path().glob(".levelot*"))


@pytest.mark.parametrize(("columns", "rows"), [(1, 1), (3, 2000), (600, 1)])
@pytest.mark.parametrize("room", [0, 2000])
def test_a_workbook_that_finds_no_room_fails_just_once(untouched, monkeypatch, columns, rows, room):
    late_errors = []
    monkeypatch.setattr(sys, "unraisablehook", late_errors.append)
    table = [f"column {n}" for n in range(columns)], [range(columns)] * rows
    with files_limited_to(room):
        with pytest.raises(levelot.InputError, match=r"plan\.xlsx: cannot be written: File too large"):
            write_workbook(Path("plan.xlsx"), {"One": table, "Two": table})
        gc.collect()
    assert not late_errors and untouched() == set(OLD)


@pytest.mark.parametrize("options", ["", "--method exact --param warm_start=0", "--spread 0.9,1.2"])
def test_ctrl_c_while_compiling_leaves_every_file_alone(untouched, monkeypatch, capsys, options):
    is_over = threading.Event()

    def compile_until_interrupted(*_):
        signal.raise_signal(signal.SIGINT)
        is_over.wait()

    monkeypatch.setattr("levelot._compiled._building.load", compile_until_interrupted)
    code = run([*SOLVE, *options.split()])
    is_over.set()
    assert code == 130 and untouched() == set(OLD)
    assert capsys.readouterr().err.endswith("Interrupted.\n")
