"""Seconds from the command to its answer for a ten-activity example, with an empty cache and a full one.

Run it on an otherwise idle machine: python benchmarks/first_answer.py
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import print_row

import levelot


def seconds_to_solve(project: Path, cache: Path) -> str:
    environment = os.environ | {"LEVELOT_CACHE_DIR": str(cache)}
    began = time.perf_counter()
    command = [sys.executable, "-m", "levelot", "solve", str(project), "--time-limit", "1"]
    subprocess.run(command, env=environment, check=True, capture_output=True)
    return f"{time.perf_counter() - began:.1f}"


def main() -> None:
    print_row("Run, with 1 s of search", "Seconds", header=True)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        levelot.write(levelot.example("irlls-v"), project := Path(folder, "example.json"))
        for run in ("First", "Later"):
            print_row(run, seconds_to_solve(project, Path(folder, "cache")))


if __name__ == "__main__":
    main()
