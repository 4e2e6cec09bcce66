import pytest

from levelot import InputError, read
from levelot.formats import _mpxj
from tests.planning_files import needs_mpxj

NOT_REALLY_MPP = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)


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
