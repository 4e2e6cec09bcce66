"""What writing a plan back into MS Project XML costs, beside reading the file. It needs Linux.

python benchmarks/write_back.py
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from common import print_row


def measured(*arguments: str | Path) -> tuple[float, float]:
    """A command's seconds on the processor, and its peak memory in MB."""
    command = [sys.executable, "-m", "levelot", *arguments]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"levelot {arguments[0]} failed.")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", default="12000")
    size = parser.parse_args().size

    search = ("--time-limit", "1", "--jobs", "1")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "project.xml")
        # Compiling happens once after an install, and is no part of any figure.
        measured("generate", "20", "--out", path)
        measured("solve", path, *search)
        measured("generate", size, "--out", path)
        figures = {
            "cpm": measured("cpm", path),
            "solve": measured("solve", path, *search),
            "solve --write-back": measured("solve", path, *search, "--write-back", Path(folder, "out.xml")),
        }

    print_row("Command", "Processor time", "Of reading", "Peak memory", "Of reading", header=True)
    for name, (seconds, megabytes) in figures.items():
        times, sizes = seconds / figures["cpm"][0], megabytes / figures["cpm"][1]
        print_row(f"`{name}`", f"{seconds:.1f} s", f"{times:.2f}", f"{megabytes:.0f} MB", f"{sizes:.2f}")


if __name__ == "__main__":
    main()
