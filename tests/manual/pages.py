"""Follow a page of the manual in the current folder, in this process."""

import json
import re
import shlex
from pathlib import Path

from levelot.cli._app import run

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

# A block that follows "... as `NAME`:" is a file to save.
_BLOCK = re.compile(r"(?:as `(?P<file>[\w.]+)`:\n\n)?```(?P<kind>\w*)\n(?P<code>.*?)```", re.DOTALL)
# Output; and the terminals of a Dask cluster, which tests/experiments starts for itself.
_NOT_RUN = ("text", "console")


def follow(page):
    names = {"__name__": "__main__"}
    for block in _BLOCK.finditer(page.read_text("utf-8")):
        file, kind, code = block.groups()
        if file:
            Path(file).write_text(code, "utf-8")
        elif kind == "python":
            exec(compile(code, page.name, "exec"), names)
        elif kind == "sh":
            for line in code.replace("\\\n", " ").splitlines():
                _run_command(line)
        elif kind == "json":
            json.loads(code)
        else:
            assert kind in _NOT_RUN, f"nothing runs this block:\n{block[0]}"


def _run_command(line):
    program, *arguments = shlex.split(line, comments=True)
    expected = re.search(r"# exits with (\d)", line)
    assert program == "levelot", line
    assert run(arguments) == (int(expected[1]) if expected else 0), line
