"""Tell the XML formats apart, and have MPXJ, a Java library, turn other programs' files into MSPDI."""

import os
import re
import shutil
import subprocess
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from levelot.formats._mspdi._reader import read_tree
from levelot.formats._schedule._convert import project_from
from levelot.formats._source import Source
from levelot.formats._xer import P6_ROOTS, p6_schedule
from levelot.formats._xml import parse_xml
from levelot.model._errors import InputError
from levelot.model._project import Project

_MOST_SECONDS = 600
# MPXJ tells a format by so many bytes, and gives up on a shorter file.
_LEAST_BYTES = 512
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
# By extension: the programs whose files only MPXJ reads.
CONVERTED = {".mpp": "MS Project", ".mpx": "MS Project", ".gan": "GanttProject", ".pod": "ProjectLibre"}


def as_text(source: Source) -> Source:
    """The source itself if it is XML or XER, and otherwise as MS Project XML."""
    extension, is_compound = source.path.suffix.lower(), source.data.startswith(_COMPOUND_FILE)
    if extension == ".mpp" and not is_compound:
        raise InputError("this is not an MS Project file; if it is XML or XER, give it that extension")
    if is_compound and extension != ".xer":
        extension = ".mpp"
    if extension not in CONVERTED:
        return source
    converted = _convert(source.data, extension, f"save it from {CONVERTED[extension]} as XML")
    return replace(source, path=source.path.with_suffix(".xml"), data=converted, encoding=None)


def read_project(source: Source) -> Project:
    """MS Project and P6 both name their exports .xml."""
    source = as_text(source)
    root = parse_xml(source)
    if root.tag not in P6_ROOTS:
        return read_tree(root, source)
    return project_from(p6_schedule(root, source), source)


def converter_command(instead: str = "export the project as XER or MS Project XML") -> list[str]:
    """The command that runs MPXJ's converter. It runs apart from Python, so no bridge to Java is needed."""
    package = find_spec("mpxj")
    home = os.environ.get("JAVA_HOME")
    java = (home and shutil.which("java", path=Path(home, "bin"))) or shutil.which("java")
    missing = [] if package else ['MPXJ (in the levelot folder: pip install ".[mpxj]")']
    missing += [] if java else ["Java (a runtime such as OpenJDK 17, on the PATH or in JAVA_HOME)"]
    if not package or not package.origin or not java:
        raise InputError(f"to read this kind of file, install {' and '.join(missing)}, or {instead}")
    jars = Path(package.origin).with_name("lib") / "*"
    # A run is too short to repay Java's slower compiler.
    options = [
        "-XX:TieredStopAtLevel=1",
        "-Djava.awt.headless=true",
        "-Duser.language=en",
        "-Duser.country=US",
    ]
    return [java, *options, "-cp", str(jars), "org.mpxj.sample.MpxjConvert"]


def _convert(data: bytes, suffix: str, instead: str) -> bytes:
    command = converter_command(instead)
    try:
        with TemporaryDirectory(prefix="levelot-") as folder:
            given, made = Path(folder, f"given{suffix}"), Path(folder, "made.xml")
            given.write_bytes(data.ljust(_LEAST_BYTES, b"\n"))
            run = subprocess.run(
                [*command, given.name, made.name],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=_MOST_SECONDS,
                check=False,
            )
            if not run.returncode and made.exists():
                return made.read_bytes()
    except subprocess.TimeoutExpired:
        raise InputError(f"MPXJ took more than the limit of {_MOST_SECONDS} seconds; {instead}") from None
    except OSError as error:
        raise InputError(f"MPXJ could not be run: {error.strerror}; {instead}") from None
    raise InputError(f"MPXJ could not read it ({_cause(run.stdout + run.stderr)}); {instead}")


def _cause(output: bytes) -> str:
    """MPXJ's own message, without its stack trace."""
    text = output.decode("utf-8", "replace").split("Conversion Error:")[-1].strip() or "it gave no reason"
    return re.sub(r"^([\w.]+(Exception|Error): )+", "", text.splitlines()[0])[:200]
