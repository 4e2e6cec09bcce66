"""The HTML report: one file that needs no network.

The figures are written here, so that they show even where scripts do not run, as in a mail preview. The
scripts in `page/` draw the charts and lists from the data that the page carries.
"""

import base64
import hashlib
import json
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from string import Template

from levelot.formats._files import write_text
from levelot.report import _page_summary
from levelot.report._markup import bullets, prose, text
from levelot.report._page_buyer import LINK, buyer_section
from levelot.report._page_data import page_data
from levelot.report._page_money import money_sections
from levelot.report._page_risk import risk_section
from levelot.results._plan_view import PlanView
from levelot.results._result import Result
from levelot.results._summary import overload_account, scope

# Each list is joined into one, in this order.
_SCRIPTS = "elements time outline names bars gantt details steps charts lists view controls keyboard start"
_STYLES = "summary charts phone paper buyer"


def write_html(result: Result, path: Path) -> None:
    view = PlanView(result)
    script = "\n".join(['"use strict";', *(_asset(f"{name}.js") for name in _SCRIPTS.split())])
    data = json.dumps(page_data(view), separators=(",", ":"), allow_nan=False)
    page = Template(_asset("report.html")).substitute(
        title=text(result.project.name),
        scope=prose(scope(result.project)),
        overloads=_list_section("alert", "This plan breaks its limits", overload_account(result)),
        tiles=_page_summary.tiles(view),
        findings=_page_summary.findings(view),
        figures=_page_summary.figures(view),
        buyer=(buyer := buyer_section(view)),
        to_buyer=buyer and LINK,
        risk=risk_section(view),
        money=money_sections(view),
        notes=_list_section(
            "notes", "Notes on the import and the run", [*result.project.notes, *result.notes]
        ),
        style="\n".join(_asset(f"{name}.css") for name in _STYLES.split()),
        # With no "<" in it, no name can end the element that holds the data.
        data=data.replace("<", "\\u003c"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    write_text(path, page)


def _asset(name: str) -> str:
    return (files("levelot.report") / "page" / name).read_text("utf-8")


def _list_section(id_: str, heading: str, lines: Sequence[str]) -> str:
    return f'<section id="{id_}"><h2>{heading}</h2>{bullets(lines)}</section>' if lines else ""
