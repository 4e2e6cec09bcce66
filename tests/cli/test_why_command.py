import json
from dataclasses import replace
from pathlib import Path

import pytest

import levelot
from tests.sample_results import DEPOT_SCHEDULE, depot, result_of


@pytest.fixture
def plan(cli):
    """The fence comes last, which saves taking on and releasing two of the crew."""
    found = result_of(depot(), DEPOT_SCHEDULE).plan
    levelot.write(found, "plan.json")
    return found


def test_json_has_a_row_for_each_moved_activity(cli, plan):
    assert json.loads(cli("why depot.json plan.json --json").out)["activities"] == [
        {"id": "D", "reason": "cost", "because": "crew", "amount": 40},
        {"id": "M", "reason": "link", "because": "D", "amount": None},
    ]


def test_the_ids_that_are_asked_for_get_a_sentence(cli, plan):
    assert cli("why depot.json plan.json D A").out.splitlines() == [
        "D: Fence",
        "  Waits 4 working days, to take over crew (2) from Pour (B); "
        "without the wait, the plan would cost 40 more.",
        "A: Dig",
        "  Is at its early start.",
    ]


def test_recorded_options_and_holds_are_repeated(cli, plan):
    levelot.write(replace(plan, options={"set": {"crew.capacity": 3}}), "tight.json")
    assert "to keep crew within its limit" in cli("why depot.json tight.json D").out
    levelot.write(replace(plan, kept={"D": "earlier plan"}), "kept.json")
    assert "to stay where the earlier plan had it" in cli("why depot.json kept.json D").out
    Path("kept.json").write_text(Path("kept.json").read_text().replace("earlier plan", "glue"))
    assert "activity 'D': kept is 'glue'" in cli("why depot.json kept.json").err


def test_an_unknown_id_and_a_broken_plan_are_refused(cli, plan):
    code, _, err = cli("why depot.json plan.json d")
    assert code == 2 and "has no activity 'd'; did you mean 'D'?" in err
    levelot.write(replace(plan, segments={**plan.segments, "B": [(1, 2)]}), "broken.json")
    code, out, err = cli("why depot.json broken.json")
    assert (code, out) == (1, "") and "'A' -> 'B' is broken" in err
