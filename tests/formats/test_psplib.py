"""PSPLIB and Patterson files, and the faults in them that the psplib package lets through."""

import pytest

from levelot import InputError
from tests.formats.samples import PATTERSON, SINGLE_MODE
from tests.formats.tables.typed import account, network, read_text, uses


@pytest.mark.parametrize(("name", "text"), [("a.sm", SINGLE_MODE), ("a.rcp", PATTERSON)])
@pytest.mark.parametrize("saved_as", ["utf-8", "utf-16"])
def test_both_formats_give_the_network(tmp_path, name, text, saved_as):
    project = read_text(tmp_path, text, name=name, saved_as=saved_as)
    assert network(project) == "1:0 2:3<1 3:5<1 4:0<2,3"
    assert uses(project) == {"2": {"R1": 2}, "3": {"R1": 1, "R2": 4}}
    assert [(r.capacity, r.stated_capacity) for r in project.resources] == [(None, 2), (None, 6)]
    assert "Default costs" in account(project)
    assert "Warning" not in account(project)


def test_a_different_mpm_time_is_a_warning(tmp_path):
    project = read_text(tmp_path, SINGLE_MODE.replace("9 1 5", "9 1 7"), name="a.sm")
    assert "the CPM length is 5, but the file's MPM-Time is 7" in account(project)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("a.sm", "2 1 1 4", "2 1 1 9", "activity 2: unknown successor 9"),
        ("a.sm", "2 1 1 4", "2 1 1 1", "cycle"),
        ("a.sm", "2 1 1 4", "2 1 2 4", "should have 2 successors, but lists 1"),
        ("a.sm", "2 1 1 4", "2 3 1 4", "must hold mode 2 of job 2"),
        ("a.sm", "2 1 3 2 0", "2 1 3 2", "line 17: it must hold job 2"),
        ("a.sm", "2 1 3 2 0", "2 1 -3 2 0", "'-3' must be a whole number"),
        ("a.sm", "4 1 0 0 0\n", "", "durations for 3"),
        ("a.sm", "RESOURCEAVAILABILITIES", "", "no AVAILABILITIES section"),
        ("a.rcp", "4 2\n", "5 2\n", "ends before"),
        ("a.rcp", "4 2\n", "3 2\n", "4 numbers are left"),
        ("a.rcp", "2 6\n", "2\n", "must hold 2 capacities"),
        ("a.rcp", "3 2 0 1 4", "3 2 0 1 0", "unknown successor 0"),
    ],
)
def test_a_faulty_file_is_refused(tmp_path, name, old, new, message):
    text = SINGLE_MODE if name == "a.sm" else PATTERSON
    with pytest.raises(InputError, match=message):
        read_text(tmp_path, text.replace(old, new), name=name)
