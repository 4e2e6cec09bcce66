from pathlib import Path

import pandas as pd
import pytest

import levelot
from levelot import experiments


def test_compare_prints_a_summary_and_fills_a_folder(command):
    code, output, _ = command(
        "compare v.json --method sa,ga --iterations 500 --jobs 1 --reference v=998 --out all"
    )
    assert (code, "given value" in output, "wilcoxon" in output) == (0, True, True)
    tables = {f"{name}.{kind}" for name in ("summary", "runs", "tests") for kind in ("csv", "md", "tex")}
    figures = {
        f"{name}.{kind}"
        for name in ("gaps", "convergence", "convergence_by_iterations")
        for kind in ("png", "svg", "pdf")
    }
    assert {path.name for path in Path("all").iterdir()} == tables | figures | {"runs.json"}
    assert Path("all/gaps.pdf").read_bytes().startswith(b"%PDF")
    assert len(pd.read_csv("all/runs.csv")) == 6


def test_a_failed_run_shows_in_the_exit_code_and_the_summary(command):
    Path("mine.py").write_text("def search(project, **limits):\n    raise ValueError('[red]no luck')\n")
    code, _, messages = command(
        "compare v.json --method sa,mine.py:search --iterations 9 --jobs 1 --out t.csv"
    )
    assert code == 1
    assert "Failed 3 times: ValueError: [red]no luck" in messages
    assert "6 runs: 0 taken from levelot-runs, 3 failed" in messages
    assert list(pd.read_csv("t.csv")["failed"]) == [0, 3]


def test_a_sweep_in_which_nothing_fits_exits_with_3(command):
    code, output, _ = command("sweep v.json --vary R1.capacity=1,2 --iterations 100 --jobs 1 --out f.svg")
    assert (code, output.count("overloaded")) == (3, 2)
    assert "no plan that fits" in Path("f.svg").read_text("utf-8")


def test_sweep_draws_cost_against_the_deadline(command):
    code, _, _ = command("sweep v.json --deadline 15..17 --iterations 500 --jobs 1 --out t.csv --out f.svg")
    assert (code, list(pd.read_csv("t.csv")["deadline"])) == (0, [15, 16, 17])
    assert ">deadline<" in Path("f.svg").read_text("utf-8")


def test_generate_writes_what_the_function_gives(command):
    Path("printed.json").write_text(command("generate 25 --seed 4")[1])
    assert levelot.read("printed.json") == experiments.generate(25, seed=4)
    command("generate v.json --materials 1 --out more.json")
    assert levelot.read("more.json") == experiments.generate(levelot.read("v.json"), materials=1)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("compare v.json --out table.xls", "must be one of .csv"),
        ("compare v.json --store v.json", "it is a file"),
        ("compare v.json --method missing.py:search", "no such file"),
        ("compare v.json --reference 998", "NAME=COST"),
        ("sweep v.json", "nothing to sweep"),
        ("sweep v.json --set R3.holding_cost=1,2", "--vary"),
        ("sweep v.json --deadline 20..15", "must go upwards"),
        ("generate ten", "whole number of activities"),
        ("generate v.json --out v.json", "overwrite the input"),
        ("reproduce --method sa+no-split", "sets no-split and sequential itself"),
    ],
)
def test_bad_input_exits_with_2_and_says_why(command, line, message):
    code, output, messages = command(line)
    assert (code, output) == (2, "")
    assert message in messages
