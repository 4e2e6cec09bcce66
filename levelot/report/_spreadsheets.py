"""A result as a workbook, or as three CSV files."""

from pathlib import Path
from typing import Any

from levelot.formats._files import write_together
from levelot.formats._tables._writing import csv_content, write_workbook
from levelot.formats._tables._writing._files import Heading
from levelot.results import _buying
from levelot.results._gains import real_gains
from levelot.results._outlook import outlook
from levelot.results._plan_view import PlanView
from levelot.results._result import Result
from levelot.results._risk_summary import risk_tables
from levelot.results._spending import has_spending
from levelot.results._summary import cost_header, findings, overload_account, scope
from levelot.results._tables import (
    Table,
    crew_rows,
    hiring_rows,
    move_rows,
    order_rows,
    resource_rows,
    schedule_rows,
    spending_rows,
    wide_profile_rows,
)
from levelot.results._words import labelled

_TABLES = {"Schedule": schedule_rows, "Orders": order_rows, "Profiles": wide_profile_rows}


def write_result_workbook(result: Result, path: Path) -> None:
    view = PlanView(result)
    lists = {title: rows(view) for title, rows in _TABLES.items()}
    lists["Schedule"] = _with_reasons(view, lists["Schedule"])
    extras = {"Resources": resource_rows(view), "Crews": crew_rows(view), "Moves": move_rows(view)}
    extras["Hiring"] = hiring_rows(view)
    if has_spending(result.project):
        extras["Cumulative cost"] = spending_rows(view)
    for title, (header, *rows) in (risk_tables(result.project, result.risk) if result.risk else {}).items():
        extras[title] = Table(header, rows)
    lists |= {title: table for title, table in extras.items() if table.rows}
    buyer = {"Buyer": page} if (page := _buyer_rows(view)).rows else {}
    write_workbook(path, {"Summary": _summary_rows(view)} | lists | buyer, filtered=lists, printed=buyer)


def csv_files(path: Path) -> list[Path]:
    """The files for the schedule, the orders and the profiles."""
    return [path, path.with_stem(f"{path.stem}-orders"), path.with_stem(f"{path.stem}-profiles")]


def write_result_csv(result: Result, path: Path) -> list[str]:
    schedule, orders, profiles = files = csv_files(path)
    view = PlanView(result)
    write_together(
        {file: csv_content(*rows(view)) for file, rows in zip(files, _TABLES.values(), strict=True)}
    )
    return [f"{schedule} holds the schedule. The orders are in {orders}, and the profiles in {profiles}."]


def _with_reasons(view: PlanView, schedule: Table) -> Table:
    reasons = (view.reasons.get(one.activity.id) for one in view.placed)
    rows = [[*row, reason.why if reason else ""] for row, reason in zip(schedule.rows, reasons, strict=True)]
    return Table([*schedule.header, "why"], rows)


def _buyer_rows(view: PlanView) -> Table:
    """The buyer's page. Every list is under the one header."""
    if not (accounts := _buying.accounts(view)):
        return Table([], [])
    title, due = _buying.this_week(view)
    rows: list[list[Any]] = [[line] for line in _buying.warnings(view)]
    rows += [Heading([title]), *(map(list, due) if due else [[_buying.next_to_place(view)]])]
    rows += [[line] for line in _buying.assumptions(view)]
    if changes := _buying.order_change_lines(view):
        rows += [[], Heading(["Since the earlier plan"]), *([line] for line in changes)]
    for account in accounts:
        material = account.profile.material
        rows += [
            [],
            Heading([labelled(material.id, material.name)]),
            [account.facts],
            *map(list, account.rows),
        ]
    return Table(_buying.header(view.dates), rows)


def _summary_rows(view: PlanView) -> Table:
    result, project = view.result, view.project
    header = cost_header(result)
    costs: list[list[Any]] = [[*line, line.saving][: len(header)] for line in view.costs.rows]
    gains, verdicts = [(gain.label, gain.sentence) for gain in real_gains(view)], findings(view)
    overloads = [("Overloaded", line) for line in overload_account(result)]
    notes = _lines([("Note", note) for note in (*project.notes, *result.notes)])
    size = ("Size", scope(project))
    if project.default_costs:
        lines = _lines([size, *outlook(view), *gains, *verdicts, *overloads])
        return Table(["Summary"], [[f"Project: {project.name}"], *lines, [], header, *costs, [], *notes])
    return Table(
        header,
        [
            *costs,
            [],
            *_lines([("Project", project.name), size, *outlook(view), *verdicts, *overloads, *gains]),
            *notes,
        ],
    )


def _lines(sentences: list[tuple[str, str]]) -> list[list[Any]]:
    """In one cell each, so that they run on over the empty cells beside them."""
    return [[f"{label}: {text}"] for label, text in sentences]
