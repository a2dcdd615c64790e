#!/usr/bin/env python3
"""Run a release's command lines with today's command:  replay.py COGRAD RELEASE_FOLDER"""
import json
import math
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

# What a command answers. The rest, such as counts, times and messages, may change in all but its type.
ANSWERS = {"objective", "variables", "multipliers", "bound_multipliers", "gradient", "violations", "largest_gradient",
           "class", "sense", "fixed", "constraints", "equalities", "verdict", "problems", "solved", "accepts", "options"}
EFFORT = {"evaluations", "seconds"}


def kind_of(value: Any) -> type:
    kind: type = type(value)
    return float if value is None or kind is int else kind


def differences(then: Any, now: Any, path: str, answered: bool, exact: bool = False) -> Iterator[str]:
    """How `now` breaks what `then` promised. Values count under a key of ANSWERS, if the run had an answer.

    >>> list(differences({"objective": 1, "iterations": 2}, {"objective": 1.0, "iterations": 9, "new": 0}, "", True))
    []
    >>> list(differences({"variables": {"x": 1, "y": 2}, "status": "a"}, {"variables": {"x": 2}, "status": 1}, "", True))
    ['/variables/x is 2, not 1', '/variables/y is missing', '/status has another type']
    """
    if kind_of(then) is not kind_of(now):
        yield f"{path} has another type"
    elif isinstance(then, list):
        named = all(isinstance(item, dict) and "name" in item for item in then + now)
        old, new = ({item["name"] if named else k: item for k, item in enumerate(items)} for items in (then, now))
        yield from differences(old, new, path, answered, exact)
    elif isinstance(then, dict):
        for key, value in then.items():
            if key not in now:
                yield f"{path}/{key} is missing"
            else:
                counts = answered and key not in EFFORT
                yield from differences(value, now[key], f"{path}/{key}", counts,
                                       exact or key == "status" or (counts and key in ANSWERS))
    elif exact and then != now and not (kind_of(then) is float and None not in (then, now) and
                                        math.isclose(then, now, rel_tol=1e-5, abs_tol=1e-5)):
        yield f"{path} is {now!r}, not {then!r}"


def replay(cograd: Path, folder: Path, record: dict[str, Any]) -> Iterator[str]:
    ran = subprocess.run([cograd, *record["command"].split()], cwd=folder, capture_output=True, text=True, check=False)
    if ran.returncode != record["code"]:
        yield f"it exits with {ran.returncode}, not {record['code']}: {ran.stderr}"
        return
    if "json" in record:
        yield from differences(record["json"], json.loads(ran.stdout), "", ran.returncode == 0)
    for name, content in record.get("files", {}).items():
        text = (folder / name).read_text() if (folder / name).exists() else ""
        if not text:
            yield f"{name} is missing or empty"
        elif name.endswith(".json"):
            yield from differences(content, json.loads(text), name, True)
        elif name.endswith(".csv") and not (text.splitlines()[0] + ",").startswith(content + ","):
            yield f"{name} has the columns {text.splitlines()[0]}, not {content}"


def main() -> int:
    cograd, release = (Path(argument).resolve() for argument in sys.argv[1:])
    records, failures = json.loads((release / "commands.json").read_text()), 0
    for record in records:
        with tempfile.TemporaryDirectory() as folder:
            shutil.copytree(release, folder, dirs_exist_ok=True)
            faults = list(replay(cograd, Path(folder), record))
        for fault in faults:
            print(f"cograd {record['command']}: {fault}")
        failures += bool(faults)
    print(f"{len(records) - failures} of {len(records)} commands work as they did")
    return 1 if failures or not records else 0


if __name__ == "__main__":
    sys.exit(main())
