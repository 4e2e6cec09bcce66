"""Every command and snippet of the README and the manual runs. Only their searches are cut short."""

import re
import sys

import joblib
import pytest

from levelot import experiments
from levelot._solving._options import Options
from levelot.experiments._thesis import _study
from tests.manual.pages import PAGES, ROOT, follow

_MOVES, _EVALUATIONS, _PROOF_SECONDS = 10_000, 100, 0.5


@pytest.fixture(scope="module")
def few():
    return {
        name: each for name, each in experiments.proven().items() if name.endswith("tight-cheap-steady-1")
    }


@pytest.fixture
def short_searches(monkeypatch, few):
    new_control, reproduce = Options.new_control, experiments.reproduce
    cases = _study.published_cases().head(1)

    def short_control(options, project):
        control = new_control(options, project)
        is_tuned = options.kind in ("auto", "sa", "ga", "pso-sa", "exact")
        control.iterations, control.jobs = min(control.iterations, _MOVES if is_tuned else _EVALUATIONS), 1
        control.time_limit = _PROOF_SECONDS if options.kind == "exact" else 60
        return control

    monkeypatch.setattr(Options, "new_control", short_control)
    monkeypatch.setattr(joblib, "cpu_count", lambda: 1)
    monkeypatch.setattr(experiments, "proven", lambda: few)
    # tests/experiments runs the whole study, and writes its files.
    monkeypatch.setattr(_study, "published_cases", cases.copy)
    monkeypatch.setattr(experiments, "reproduce", lambda out, **options: reproduce(**options))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_page_can_be_followed(page, short_searches, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    follow(page)


def test_the_links_of_the_readme_lead_somewhere():
    """MkDocs checks those of the manual."""
    for file, anchor in re.findall(r"\]\(([\w/.-]+)#?([\w-]*)\)", (ROOT / "README.md").read_text("utf-8")):
        assert (ROOT / file).is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", (ROOT / file).read_text("utf-8"), re.MULTILINE)
            assert anchor in ["-".join(re.findall(r"\w+", heading.lower())) for heading in headings]
