#!/usr/bin/env python3
"""Solve every .nl or .nl.gz file of a folder as `SOLVER STUB -AMPL`, with cograd and with Ipopt.

    tests/bench/nl_files.py FOLDER [--models FOLDER] [--ipopt COMMAND] [--cograd COMMAND]

Whole processes on one thread and to a tolerance of 1e-6, the best of three. Fails unless cograd solves every file and
is 3 times as fast by the clock, as a geometric mean over those that both solve. The files' values and derivatives must
be those of the AMPL Solver Library, which takes the build's tests/test_ampl_judged. With --models, the objective must
also be that of solving NAME.mod in that folder.
"""
import argparse
import gzip
import json
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from measuring import ROOT, Cost, print_heading, print_row, run_once

RUNS, LEAST_RATIO, TOLERANCE = 3, 3, 1e-6
OPTIONS = ["-AMPL", f"tol={TOLERANCE}", "print_level=0", "max_cpu_time=60"]


class Outcome(NamedTuple):
    cost: Cost
    answer: str  # the .sol file

    def elapsed(self) -> float:
        return self.cost.elapsed

    def is_solved(self) -> bool:
        return re.search(r"^objno \d+ \d\d?$", self.answer, re.MULTILINE) is not None


def solve(solver: str, path: Path, *options: str) -> Outcome:
    sol = path.with_suffix(".sol")
    sol.unlink(missing_ok=True)
    cost = run_once([solver, str(path), *OPTIONS, *options])
    return Outcome(cost, sol.read_text(errors="replace") if sol.exists() else "")


def race(cograd: str, ipopt: str, path: Path) -> tuple[Outcome, Outcome]:
    """They take turns, so that a busy moment falls on both."""
    turns = [(solve(cograd, path, "threads=1"), solve(ipopt, path)) for _ in range(RUNS)]
    ours, theirs = (min((turn[side] for turn in turns), key=Outcome.elapsed) for side in (0, 1))
    return ours, theirs


def has_objective_of_model(cograd: str, outcome: Outcome, model: Path) -> bool:
    found = re.search(r"; objective (\S+)", outcome.answer)
    expected = json.loads(run_once([cograd, "solve", str(model), "--json", "--brief"]).output)["objective"]
    return bool(abs(float(found[1] if found else 0) - expected) <= TOLERANCE * max(1, abs(expected)))


def unpack(source: Path, folder: Path) -> Path:
    path = folder / source.name.removesuffix(".gz")
    path.write_bytes(gzip.decompress(source.read_bytes()) if source.suffix == ".gz" else source.read_bytes())
    return path


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--models", type=Path)
    parser.add_argument("--ipopt", default=os.environ.get("IPOPT", "ipopt"))
    parser.add_argument("--cograd", default=str(ROOT / "build" / "cograd"))
    arguments = parser.parse_args()
    arguments.judge = str(Path(arguments.cograd).parent / "tests" / "test_ampl_judged")
    for command in (arguments.cograd, arguments.judge, arguments.ipopt):
        if not shutil.which(command):
            parser.error(f"there is no {command}")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    os.environ |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    ratios: list[tuple[float, float]] = []
    faults = 0
    print_heading("File", "cograd, ms", "Ipopt, ms", "Times as fast", "In processor time", "Faults")
    for source in sorted([*arguments.folder.glob("*.nl"), *arguments.folder.glob("*.nl.gz")]):
        with tempfile.TemporaryDirectory() as folder:
            path = unpack(source, Path(folder))
            ours, theirs = race(arguments.cograd, arguments.ipopt, path)
            checks = {"unsolved": ours.is_solved(), "values": not run_once([arguments.judge, str(path)]).code,
                      "objective": not arguments.models or has_objective_of_model(
                          arguments.cograd, ours, arguments.models / f"{path.stem}.mod")}
        failed = [name for name, holds in checks.items() if not holds]
        faults += len(failed)
        shown = ["", ""]
        if ours.is_solved() and theirs.is_solved():
            ratios.append((theirs.cost.elapsed / ours.cost.elapsed, theirs.cost.seconds / ours.cost.seconds))
            shown = [f"{ratio:.1f}" for ratio in ratios[-1]]
        print_row(path.stem, f"{1e3 * ours.cost.elapsed:.1f}",
                  f"{1e3 * theirs.cost.elapsed:.0f}" if theirs.is_solved() else "failed", *shown, ", ".join(failed))
    if not ratios:
        print("No file was solved by both.")
        return 1
    means = [geometric_mean(column) for column in zip(*ratios)]
    print_row(f"geometric mean of {len(ratios)}", "", "", *(f"{mean:.1f}" for mean in means), faults)
    return int(faults > 0 or means[0] < LEAST_RATIO)


if __name__ == "__main__":
    sys.exit(main())
