"""`levelot solve`: what it passes on, saves, prints and refuses."""

import io
import shutil
from pathlib import Path

import pytest
from rich.console import Console

import levelot
from levelot.cli._progress import Watcher
from levelot.results._record import Progress
from tests.sample_results import DEPOT_SCHEDULE, depot, result_of

QUICK = "--method sa --iterations 20000 --jobs 1"


@pytest.fixture
def search(monkeypatch):
    """Replaces the search by `search.answer`, and keeps the arguments of each call in `search.calls`."""

    def solve(project, **arguments):
        solve.calls.append(arguments)
        return solve.answer()

    solve.calls, solve.answer = [], lambda: result_of(depot(), DEPOT_SCHEDULE, notes=["It was quick."])
    monkeypatch.setitem(vars(levelot), "solve", solve)
    return solve


def test_it_saves_every_format_and_the_plan_passes_its_check(cli):
    names = ["p.json", "p.html", "p.xlsx", "p.csv", "p.xml"]
    code, out, _ = cli(f"solve depot.json {QUICK} " + " ".join(f"--out {name}" for name in names))
    assert code == 0
    assert "total 125 85 40" in " ".join(out.split())
    assert all(Path(name).stat().st_size for name in [*names, "p-orders.csv", "p-profiles.csv"])
    assert cli("check depot.json p.json").code == 0


def test_notes_on_reading_are_counted_and_warnings_printed(cli):
    shutil.copy(Path(__file__).parents[1] / "faults" / "live" / "actuals-at-zero.xml", "site.xml")
    notes = levelot.read("site.xml").notes
    warnings = [note for note in notes if note.startswith("Warning: ")]
    brief = cli("solve site.xml --iterations 10 --out plan.html").err
    assert warnings and [note for note in notes if note in brief] == warnings
    assert f"{len(notes) - len(warnings)} notes tell what was read and assumed; --notes prints them" in brief
    assert all(note in cli("solve site.xml --iterations 10 --notes").err for note in notes)
    assert Path("plan.html").read_text("utf-8").count("<li>") >= len(notes)


def test_every_flag_reaches_the_search(cli, search):
    levelot.write(result_of(depot()), "old.json")
    cli(
        "solve depot.json --method ga --time-limit 2.5 --iterations 9 --seed 4 --jobs 3 --deadline +10% "
        "--no-split --sequential --capacities --set crew.capacity=3 --start-from old.json "
        "--param size=40 --param rate=0.5 --quiet --objective peak --keep-float 5% --target 7 "
        "--stagnation 9it --replan old.json --freeze 3 --move-penalty 2 --spread file --max-slip 4 "
        "--max-shift 5 --only crew --until 4 --pin A=1 --crew-range 0.7,1.5 --mobilisation 3"
    )
    assert search.calls == [
        {"method": "ga", "time_limit": 2.5, "iterations": 9, "seed": 4, "jobs": 3, "deadline": "+10%"}
        | {"no_split": True, "sequential": True, "capacities": True, "set": {"crew.capacity": "3"}}
        | {"start_from": levelot.read_plan("old.json"), "parameters": {"size": 40, "rate": 0.5}}
        | {"on_progress": None, "on_stage": None}
        | {"max_shift": "5", "only": ["crew"], "until": "4", "pin": {"A": "1"}, "limit": {}}
        | {"crew_range": "0.7,1.5", "mobilisation": "3"}
        | {"objective": "peak", "keep_float": "5%", "target": 7, "stagnation": "9it", "spread": "file"}
        | {"replan": levelot.read_plan("old.json"), "freeze": "3", "move_penalty": 2, "max_slip": "4"}
    ]


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("--out nowhere/p.json", "there is no folder nowhere"),
        ("--out p.pdf", ".html"),
        ("--out ./depot.json", "would overwrite the input"),
        ("--out p.csv --costs p-orders.csv", "would overwrite the input"),
        ("--out q.csv --out q-orders.csv", "two of the outputs"),
        ("--param size=big", "'big'; it must be a number"),
        ("--param size", "NAME=VALUE"),
        ("--column duration", "FIELD=HEADER"),
        ("--start-from missing.json", "missing.json: cannot be read"),
        ("--seed many", "--seed"),
    ],
)
def test_bad_input_is_refused_before_the_search(cli, search, flags, reason):
    Path("p-orders.csv").touch()
    code, out, err = cli(f"solve depot.json {flags}")
    assert (code, out, search.calls) == (2, "", [])
    assert reason in err


def test_notes_go_to_standard_error_unless_quiet(cli, search):
    loud, quiet = cli("solve depot.json --out p.json"), cli("solve depot.json --out p.json --quiet")
    assert "It was quick." in loud.err and "Saved p.json" in loud.err
    assert (quiet.out, quiet.err) == (loud.out, "")


def test_an_overloaded_plan_is_saved_and_explained(cli):
    code, out, err = cli(f"solve depot.json {QUICK} --set crew.capacity=2 --out p.json --quiet")
    assert code == 3
    assert "Status: overloaded" in out
    assert all(words in err for words in ("'crew'", "3..4", "'B'", "proven"))
    assert levelot.read_plan("p.json").status == "overloaded"
    assert cli("check depot.json p.json").code == 1


def test_a_file_that_fails_after_the_search_loses_nothing_else(cli, search):
    def answer():
        Path("p.html").mkdir()
        return result_of(depot(), DEPOT_SCHEDULE)

    search.answer = answer
    code, out, err = cli("solve depot.json --out p.html --out p.csv")
    assert code == 2
    assert "p.html: cannot be written" in err and "Saving: 40" in out
    assert Path("p.csv").exists()


def test_ctrl_c_outside_the_search_is_a_short_message(cli, search):
    def answer():
        raise KeyboardInterrupt

    search.answer = answer
    code, _, err = cli("solve depot.json --quiet")
    assert (code, err.strip()) == (130, "Interrupted.")


def test_a_log_gets_few_plain_lines():
    log = io.StringIO()
    watcher = Watcher(Console(file=log, force_terminal=False), 10)
    with watcher.showing():
        for stage in ("compiling", "compiling", "searching"):
            watcher.on_stage(stage)
        for step in range(1000):
            watcher.on_progress(Progress(step / 100, step, 5000 - step))
    first, second, *costs = log.getvalue().splitlines()
    assert "Compiling" in first and "10 s" in second
    assert costs == [f"{seconds}.0 s: best cost {5000 - 100 * seconds:,}" for seconds in (1, 2, 4, 8)]


def test_a_terminal_gets_a_live_line_and_its_cursor_back():
    screen = io.StringIO()
    watcher = Watcher(Console(file=screen, force_terminal=True, _environ={"TERM": "xterm"}), 10)
    with watcher.showing():
        watcher.on_stage("searching")
        watcher.on_progress(Progress(0.1, 5, 1234))
    assert "1,234" in screen.getvalue() and "\x1b[?25h" in screen.getvalue()


def test_an_output_that_turns_out_locked_is_saved_under_another_name(cli, monkeypatch):
    replace = Path.replace

    def refuse_the_open_file(scratch, target):
        if target.name == "plan.json":
            raise PermissionError(13, "The file is open in another program")
        return replace(scratch, target)

    monkeypatch.setattr(Path, "replace", refuse_the_open_file)
    Path("plan-2.json").write_text("someone's")
    code, _, err = cli("solve depot.json --iterations 100 --jobs 1 --out plan.json")
    assert code == 2 and "open in another program; saved as plan-3.json instead" in err
    assert Path("plan-2.json").read_text() == "someone's"
    assert cli("check depot.json plan-3.json").code == 0


def test_a_replan_names_the_options_that_it_does_not_repeat(cli):
    cli("solve depot.json --iterations 100 --jobs 1 --keep-float 1 --objective peak --out plan.json")
    checked = cli("check depot.json plan.json")
    assert "--keep-float 1 --objective peak" in checked.err and "peak" in checked.out
    code, _, err = cli("solve depot.json --iterations 100 --jobs 1 --replan plan.json --objective peak")
    assert code == 0 and "was made with --keep-float 1, and this one is not" in err


def test_a_size_that_outlasts_the_limit_is_told_before_any_work(cli, monkeypatch):
    def stop(*_):
        raise levelot.InputError("the run has begun")

    monkeypatch.setattr("levelot._solving._run.Run.result", stop)
    _, _, err = cli("solve depot.json --time-limit 1 --deadline 900000 --method sa --param inertia=1")
    assert "Warning: The time limit of 1 s binds only the search" in err
    assert "Warning: The parameter inertia does not apply" in err and "UserWarning" not in err
    assert "binds only" not in cli("solve depot.json --time-limit 1").err


def test_last_weeks_plan_is_taken_to_a_file_with_a_longer_duration(cli):
    for name in ("week1.xer", "week2.xer"):
        Path(name).write_bytes((Path(__file__).parent / "data" / name).read_bytes())
    cli(f"solve week1.xer {QUICK} --out 1.json")
    assert "use --replan" in cli(f"solve week2.xer {QUICK} --start-from 1.json").err
    assert cli(f"solve week2.xer {QUICK} --replan 1.json --out 2.json --write-back back.xer").code == 0
    assert cli("check week2.xer 2.json").code == 0
    before, after = (levelot.read_plan(name).segments for name in ("1.json", "2.json"))
    # The crew still does the drains, now of four days, and the digging in one run.
    expected = ((1, 3), (4, 7)) if before["B"] == ((1, 3),) else ((5, 7), (1, 4))
    assert (*after["B"], *after["C"]) == expected
    assert levelot.read("back.xer") == levelot.read("week2.xer")


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (
            '"start": "9999-12-20", "activities": [{"id": "a", "duration": 30}]',
            "start: .* after the year 9999",
        ),
        (
            '"materials": [{"id": "m"}], "activities": [{"id": "a", "duration": 1, "uses": {"m": 1e15}}, '
            '{"id": "b", "duration": 1, "uses": {"m": 1e15}}]',
            "material 'm': with activity 'b'",
        ),
    ],
)
def test_what_no_plan_could_state_is_refused_on_reading(tmp_path, document, message):
    (tmp_path / "p.json").write_text(f"{{{document}}}")
    with pytest.raises(levelot.InputError, match=message):
        levelot.read(tmp_path / "p.json")
