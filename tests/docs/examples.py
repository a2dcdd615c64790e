#!/usr/bin/env python3
"""Run the examples in pages of the manual:  examples.py BUILD_FOLDER PAGE...

Each page runs in a new folder that has a copy of models/. The word after a block's opening fence decides:

    ampl first.mod    any language and then a file name: the block is saved under that name
    console           each line that begins with "$ " is run by sh, with cograd on the PATH, and must exit
                      with 0, or with N if it ends in "# exit N". The lines below it must all appear in its
                      output, in order; see `matches`
    python, pycon     if the page imports cograd: a script that must succeed; and all such blocks together,
                      a session that doctest checks
    anything else     is not run

If the page mentions pkg-config, the build is installed in a temporary folder where that finds it.
If it imports cograd, python3 is the one that --python names, with the built package. Without that option, the
page's Python is skipped.
"""
import argparse
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
DURATION = rf"(?:\d+ min )?{NUMBER} (?:[mun]?s)\b"
PIECE = re.compile(rf"(?P<any>\s*\.\.\.\s*)|(?P<time>{DURATION})|(?P<number>(?<![\w.]){NUMBER})|(?P<blank>\s+)|.")
COUNTS = re.compile(r"iterations|evaluations|seconds")


def near(shown: str, printed: str) -> bool:
    """Whether two numbers agree to the digits shown or to five digits, or are both negligible.

    >>> near("3.14", "3.14159"), near("1", "0.9999999"), near("2e-07", "-5e-11")
    (True, True, True)
    >>> near("3.15", "3.14159"), near("1", "1.2"), near("1e-3", "0")
    (False, False, False)
    """
    ours, theirs = float(shown), float(printed)
    digits = 0.0 if shown.lstrip("-").isdigit() else 0.51 * 10.0 ** int(Decimal(shown).as_tuple().exponent)
    return abs(ours - theirs) <= max(digits, 1e-5 * abs(ours)) or max(abs(ours), abs(theirs)) < 1e-5


def matches(shown: str, printed: str) -> bool:
    """Whether a printed line is the one shown. Blanks match any blanks, "..." anything, a time any time, and
    a number one that is near; on a line about iterations, evaluations or seconds, any number.

    >>> matches("x[1]  0.5 ... in 3 ms", "  x[1] 0.50000001 and so on in 812 us")
    True
    >>> matches("iterations 12", "iterations 40"), matches("x[1] 0.5", "x[2] 0.5"), matches("x", "x 1")
    (True, False, False)
    """
    patterns = {"any": ".*", "time": DURATION, "number": f"({NUMBER})", "blank": r"\s+"}
    pieces = list(PIECE.finditer(shown.strip()))
    found = re.fullmatch("".join(patterns.get(p.lastgroup or "", re.escape(p[0])) for p in pieces), printed.strip())
    numbers = [piece[0] for piece in pieces if piece.lastgroup == "number"]
    return found is not None and (bool(COUNTS.search(shown)) or all(map(near, numbers, found.groups())))


def blocks(text: str) -> Iterator[tuple[list[str], str]]:
    """The words after each opening fence, and the block without its indentation."""
    for indent, words, body in re.findall(r"^( *)```(.*?)\n(.*?)^\1```$", text, re.M | re.S):
        yield words.split(), re.sub(f"(?m)^{indent}", "", body)


def run_command(command: str, expected: list[str], folder: Path, environment: dict[str, str]) -> str:
    """What went wrong; empty if nothing did."""
    done = subprocess.run(["sh", "-c", command], cwd=folder, env=environment, stdin=subprocess.DEVNULL, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace", timeout=300)
    code = re.search(r"# exit (\d+)$", command)
    if done.returncode != (int(code[1]) if code else 0):
        return f"exit code {done.returncode}:\n{done.stdout}"
    printed = iter(done.stdout.splitlines())
    for line in expected:
        if line.strip() not in ("", "...") and not any(matches(line, other) for other in printed):
            return f"did not print\n{line}\nbut\n{done.stdout}"
    return ""


def install(build: Path, prefix: Path, link_flags: str) -> str:
    """Returns the folder of the pkg-config files. An instrumented library needs its flags to be linked."""
    subprocess.run(["cmake", "--install", build, "--prefix", prefix], check=True, stdout=subprocess.DEVNULL)
    files = list(prefix.rglob("*.pc"))
    for file in files:
        file.write_text(file.read_text().replace("Libs:", f"Libs: {link_flags}"))
    return str(files[0].parent)


def offer_package(python: str, build: Path, scratch: Path, environment: dict[str, str]) -> None:
    """A script, since a link to the Python of a virtual environment would leave that."""
    (scratch / "python3").write_text(f'#!/bin/sh\nexec {shlex.quote(python)} -B "$@"\n')
    (scratch / "python3").chmod(0o755)
    environment |= {"PATH": f"{scratch}:{environment['PATH']}", "PYTHONPATH": str(build / "python")}


def steps(text: str, folder: Path) -> Iterator[tuple[str, list[str]]]:
    """Each command with the lines that it should print. Files are saved as their blocks are reached."""
    imports_package, session = "import cograd" in text, ""
    for words, body in blocks(text):
        if len(words) > 1:
            (folder / words[1]).write_text(body)
        elif words == ["console"]:
            for command, output in re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", body, re.M):
                yield command, output.splitlines()
        elif words == ["python"] and imports_package:
            yield f"python3 -c {shlex.quote(body)}", []
        elif words == ["pycon"] and imports_package:
            session += body + "\n"
    if session:
        (folder / "session.txt").write_text(session)
        yield "python3 -m doctest -o ELLIPSIS -o NORMALIZE_WHITESPACE session.txt", []


def run_page(page: Path, build: Path, scratch: Path, link_flags: str, python: str) -> int:
    """Returns the number of faults."""
    text, folder = page.read_text(), scratch / "work"
    shutil.copytree(Path(__file__).resolve().parents[2] / "models", folder / "models")
    environment = os.environ | {"PATH": f"{build}:{os.environ['PATH']}"}
    if "pkg-config" in text:
        environment["PKG_CONFIG_PATH"] = install(build, scratch / "installed", link_flags)
    if "import cograd" in text and python:
        offer_package(python, build, scratch, environment)
    commands = faults = 0
    for command, expected in steps(text, folder):
        if "import cograd" in text and not python and command.startswith("python3 "):
            print(f"{page.name}: skipped some Python, since this build has none that can import the package")
            continue
        commands += 1
        if fault := run_command(command, expected, folder, environment):
            faults += 1
            print(f"{page.name}: $ {command}\n{fault}")
    print(f"{page.name}: {commands - faults} of {commands} commands hold")
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("build", type=Path)
    parser.add_argument("pages", type=Path, nargs="+")
    parser.add_argument("--link-flags", default="")
    parser.add_argument("--python", default="")
    arguments = parser.parse_args()
    faults = 0
    for page in arguments.pages:
        with tempfile.TemporaryDirectory() as scratch:
            faults += run_page(page, arguments.build.resolve(), Path(scratch), arguments.link_flags, arguments.python)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
