"""The PSPLIB and MMLIB (.sm, .mm) and Patterson (.rcp) files of the research literature.

The psplib package takes columns by position and checks nothing, so what it returns is held against the text.
"""

import re
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import psplib

from levelot.formats._default_costs import SPLIT_COST
from levelot.formats._source import Source
from levelot.formats._text import decode
from levelot.model._errors import InputError, shown
from levelot.model._items import Activity, Link, Material, Resource
from levelot.model._project import Project

# The lines that hold anything, each with its number in the file.
_Lines = list[tuple[int, str]]
_SECTIONS = ("PRECEDENCE RELATIONS", "REQUESTS/DURATIONS", "AVAILABILITIES")


def read_project(source: Source) -> Project:
    text = decode(source.data, source.encoding, source.notes)
    lines = [(n, " ".join(line.upper().split())) for n, line in enumerate(text.splitlines(), 1)]
    lines = [(number, line) for number, line in lines if line]
    if source.path.suffix.lower() == ".rcp":
        return _project(_patterson(lines), source)
    project = _project(_psplib(lines), source)
    stated = _mpm_time(lines)
    if stated not in (None, project.cpm.length):
        source.notes.append(
            f"Warning: the CPM length is {project.cpm.length}, but the file's MPM-Time is {stated}."
        )
    return project


def _parsed(parser: Callable[[Path], psplib.ProjectInstance], lines: _Lines) -> psplib.ProjectInstance:
    """The package opens a path in the locale's encoding, so it is given a copy in plain ASCII."""
    with TemporaryDirectory() as folder:
        copy = Path(folder) / "instance"
        copy.write_bytes("\n".join(line for _, line in lines).encode("ascii", "replace"))
        return parser(copy)


def _numbers(number: int, line: str) -> list[int]:
    for word in line.split():
        if not re.fullmatch(r"[0-9]{1,9}", word):
            raise InputError(f"line {number}: {shown(word)} must be a whole number of at least 0")
    return [int(word) for word in line.split()]


def _patterson(lines: _Lines) -> psplib.ProjectInstance:
    rows = [_numbers(*line) for line in lines]
    if not rows or len(rows[0]) != 2:
        raise InputError("a Patterson file begins with a line of two numbers: its activities and resources")
    activities, resources = rows[0]
    if resources and (len(rows) < 2 or len(rows[1]) != resources):
        raise InputError(f"the line after line {lines[0][0]} must hold {resources} capacities")
    try:
        instance = _parsed(psplib.parse_patterson, lines)
    except StopIteration:
        raise InputError(f"the file ends before all of its {activities} activities are listed") from None
    used = 2 + resources + sum(2 + resources + len(a.successors) for a in instance.activities)
    if spare := sum(map(len, rows)) - used:
        raise InputError(
            f"{spare} numbers are left after the last of the {activities} activities; "
            "the count of activities, or of one activity's successors, is wrong"
        )
    return instance


def _psplib(lines: _Lines) -> psplib.ProjectInstance:
    links, requests, limits = (_section(lines, title) for title in _SECTIONS)
    if not links < requests < limits < len(lines) - 2:
        raise InputError(f"the sections must be whole, and in the order {', '.join(_SECTIONS)}")
    kinds = [word for word in lines[limits + 1][1].split() if word in ("R", "N")]
    if len(_numbers(*lines[limits + 2])) != len(kinds):
        raise InputError(f"line {lines[limits + 2][0]}: it must hold one capacity for each resource above it")
    link_lines, request_lines = lines[links + 2 : requests - 1], lines[requests + 3 : limits - 1]
    counts = [_checked_modes(job, *line) for job, line in enumerate(link_lines, 1)]
    wanted = ((job, mode) for job, count in enumerate(counts, 1) for mode in range(1, count + 1))
    for (job, mode), (number, text) in zip(wanted, request_lines, strict=False):
        values, what = (
            _numbers(number, text),
            f"job {job}, its mode," if mode == 1 else f"mode {mode} of job {job}, its",
        )
        if values[0] != (job if mode == 1 else mode) or len(values) != 2 + (mode == 1) + len(kinds):
            raise InputError(f"line {number}: it must hold {what} duration and {len(kinds)} requests")
    stated = re.search(r"^JOBS.*: ?([0-9]{1,9})$", "\n".join(text for _, text in lines[:links]), re.MULTILINE)
    if len(request_lines) != sum(counts) or (stated and int(stated[1]) != len(link_lines)):
        raise InputError(
            f"the file has links for {len(link_lines)} jobs"
            + f" with {sum(counts)} modes" * (sum(counts) != len(counts))
            + f" and durations for {len(request_lines)}"
            + (f", but says that there are {stated[1]}" if stated else "")
        )
    return _parsed(psplib.parse_psplib, lines)


def _section(lines: _Lines, title: str) -> int:
    for place, (_, line) in enumerate(lines):
        if title in line:
            return place
    raise InputError(f"there is no {title} section; the file is cut short, or is not a PSPLIB file")


def _checked_modes(job: int, number: int, line: str) -> int:
    """The count of modes on a line of links."""
    values = _numbers(number, line)
    if len(values) < 3 or values[0] != job:
        raise InputError(f"line {number}: it must hold job {job}, its modes and its count of successors")
    if not values[1]:
        raise InputError(f"line {number}: job {job} has 0 modes; it must have at least 1")
    if values[2] != (listed := sum(map(bool, values[3:]))):
        raise InputError(f"line {number}: job {job} should have {values[2]} successors, but lists {listed}")
    return values[1]


def _mpm_time(lines: _Lines) -> int | None:
    for (_, titles), (_, values) in pairwise(lines):
        if titles.endswith("MPM-TIME") and re.fullmatch(r"[0-9]{1,9}", last := values.split()[-1]):
            return int(last)
    return None


def _project(instance: psplib.ProjectInstance, source: Source) -> Project:
    resources: list[Resource] = []
    materials: list[Material] = []
    names = []
    for resource in instance.resources:
        if resource.renewable:
            names.append(f"R{len(resources) + 1}")
            resources.append(Resource(names[-1], stated_capacity=resource.capacity))
        else:
            names.append(f"N{len(materials) + 1}")
            materials.append(Material(names[-1], total_limit=resource.capacity))
    activities = []
    for job, (activity, links) in enumerate(zip(instance.activities, _links(instance), strict=True), 1):
        first, *others = (
            {
                "duration": mode.duration,
                "uses": {
                    name: demand if resource.renewable else demand / mode.duration
                    for name, resource, demand in zip(names, instance.resources, mode.demands, strict=False)
                    if demand and mode.duration
                },
            }
            for mode in activity.modes
        )
        # Some files give their dummy jobs several modes, all alike.
        keys: dict[str, Any] = first | {"modes": others if any(m.duration for m in activity.modes) else ()}
        activities.append(Activity(str(job), predecessors=links, split_cost=SPLIT_COST, **keys))
    project = Project(activities, resources=resources, materials=materials, name=source.path.stem)
    source.notes.append(f"Read {len(activities):,} activities and {len(resources):,} resources.")
    if materials:
        source.notes.append("Nonrenewable resources were read as materials, each with its total_limit.")
    return project


def _links(instance: psplib.ProjectInstance) -> list[list[Link]]:
    links: list[list[Link]] = [[] for _ in instance.activities]
    for job, activity in enumerate(instance.activities, 1):
        link = Link(str(job))
        for successor in activity.successors:
            if not 0 <= successor < len(links):
                raise InputError(
                    f"activity {job}: unknown successor {successor + 1}; they run from 1 to {len(links)}"
                )
            links[successor].append(link)
    return links
