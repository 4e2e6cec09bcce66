from pathlib import Path

import pytest

from levelot import InputError, read, solve, write_back
from levelot.cli._app import run
from levelot.formats import _mpxj
from tests.planning_files import march, ms_link, ms_task, mspdi, needs_mpxj

NOT_REALLY_MPP = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)
MPX = """MPX,Microsoft Project for Windows,4.0,ANSI
12,1,0,480,/,:,am,pm,0,20
30,Demo,,,Standard,01/03/2027
61,90,98,1,40,50,51,70
70,1,1,Dig,3d,01/03/2027,03/03/2027,
70,2,2,Drains,2d,04/03/2027,05/03/2027,1
"""
# ProjectLibre saves its own Java objects, and after them the project as MS Project XML.
POD = b"\xac\xed\x00\x05".ljust(1000) + b"@@@@@@@@@@ProjectLibreSeparator_MSXML@@@@@@@@@@"
POD += mspdi([ms_task(1, 24, Name="Dig"), ms_task(2, 16, ms_link(1, Type=1), Name="Drains")]).encode()
GAN = (Path(__file__).parents[1] / "faults/live/two-tasks.gan").read_bytes()


@needs_mpxj
@pytest.mark.parametrize(
    ("name", "data"), [("a.mpx", MPX.encode()), ("a.pod", POD), ("a.gan", GAN)], ids=["mpx", "pod", "gan"]
)
def test_other_programs_files_are_read_and_come_back_as_xml(tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    project = read(tmp_path / name)
    assert [(a.name, len(a.predecessors)) for a in project.activities] == [("Dig", 0), ("Drains", 1)]
    assert march(project) == {"1": (1, 3), "2": (4, 5)}
    if name == "a.gan":
        result = solve(project, set={"2.earliest_start": 6}, iterations=1, jobs=1)
        write_back(tmp_path / name, result, tmp_path / "out.xml")
        assert "<ConstraintDate>2027-03-08T" in (tmp_path / "out.xml").read_text()


@needs_mpxj
def test_an_mpp_goes_through_mpxj_and_back_as_xml(tmp_path, monkeypatch):
    """Only MS Project writes an .mpp. MPXJ goes by a file's contents, so MPX text stands in for them."""
    monkeypatch.setattr(_mpxj, "_COMPOUND_FILE", b"MPX,")
    site, out = tmp_path / "site.mpp", tmp_path / "out.xml"
    site.write_text(MPX)
    options = ["--set", "2.earliest_start=6", "--iterations", "1", "--jobs", "1"]
    assert run(["solve", str(site), *options, "--write-back", str(out)]) == 0
    assert "<ConstraintDate>2027-03-08T" in out.read_text()
    assert march(read(out)) == {"1": (1, 3), "2": (4, 5)}


def test_an_mpp_that_is_really_xml_is_told_so(tmp_path):
    (tmp_path / "site.mpp").write_text(mspdi([ms_task(1, 8)]))
    with pytest.raises(InputError, match="if it is XML or XER, give it that extension"):
        read(tmp_path / "site.mpp")


@needs_mpxj
def test_a_broken_mpp_gets_one_line_and_no_stack_trace(tmp_path):
    (tmp_path / "site.mpp").write_bytes(NOT_REALLY_MPP)
    with pytest.raises(
        InputError, match=r"MPXJ could not read it \([^\n]+\); save it from MS Project as XML$"
    ):
        read(tmp_path / "site.mpp")


def test_without_mpxj_the_message_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setattr(_mpxj, "find_spec", lambda name: None)
    (tmp_path / "site.mpp").write_bytes(NOT_REALLY_MPP)
    with pytest.raises(InputError, match=r'pip install "\.\[mpxj\]".*save it from MS Project as XML'):
        read(tmp_path / "site.mpp")


def test_without_java_the_message_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("JAVA_HOME", raising=False)
    (tmp_path / "site.mpp").write_bytes(NOT_REALLY_MPP)
    with pytest.raises(InputError, match=r"install .*Java"):
        read(tmp_path / "site.mpp")
