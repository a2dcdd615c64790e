#!/usr/bin/env python3
"""A control loop with today's export, beside the export of the first release.

    tests/bench/control.py [--cograd COGRAD] [--model MODEL --loop LOOP.c --tunable NAME] [--flag=CC_FLAG]...
                           [--least RATIO]

The release is built from git history, once, in build-released/. Its export has no mpc_solve_with, so the loop calls
mpc_solve there. Fails unless today's loop is as many times as fast as --least says.
Times are of the processor, for the whole program with its first, cold solve; the best of nine.
"""
import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import ROOT, print_heading, print_row, run_once

RELEASE, RUNS = "b898d6c", 9
WITHOUT_OPTIONS = """typedef struct { double tolerance; long max_iterations; double time_limit; int warm; } mpc_options;
#define mpc_solve_with(point, multipliers, options, result, work) mpc_solve(point, multipliers, result, work)
"""


def build_release() -> Path:
    source = ROOT / "build-released"
    if not (source / "build" / "cograd").exists():
        source.mkdir(exist_ok=True)
        archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE], capture_output=True, check=True).stdout
        subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
        for step in ["-S", ".", "-B", "build"], ["--build", "build", "--parallel", "2", "--target", "cograd"]:
            subprocess.run(["cmake", *step], cwd=source, stdout=subprocess.DEVNULL, check=True)
    return source / "build" / "cograd"


def build_loop(cograd: Path, folder: Path, arguments: argparse.Namespace, additions: str) -> tuple[int, float]:
    """Makes folder/a.out. Returns the lines of the export, and the seconds that compiling it took."""
    folder.mkdir()
    subprocess.run([cograd.resolve(), "emit", arguments.model.resolve(), "--solver", "--tunable", arguments.tunable,
                    "-o", "mpc.c"], cwd=folder, check=True)
    seconds = run_once(["cc", "-O2", "-c", "mpc.c"], folder).seconds
    (folder / "additions.h").write_text(additions)
    subprocess.run(["cc", "-O2", "-I.", "-include", "additions.h", arguments.loop.resolve(), "mpc.o", "-lm",
                    *arguments.flag], cwd=folder, check=True)
    return len((folder / "mpc.c").read_text().splitlines()), seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cograd", type=Path, default=ROOT / "build" / "cograd")
    parser.add_argument("--model", type=Path, default=ROOT / "models" / "mpc.mod")
    parser.add_argument("--loop", type=Path, default=ROOT / "models" / "mpc_loop.c")
    parser.add_argument("--tunable", default="now")
    parser.add_argument("--flag", action="append", default=[])
    parser.add_argument("--least", type=float, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        today, released = Path(name) / "today", Path(name) / RELEASE
        built = {today: build_loop(arguments.cograd, today, arguments, "")}
        layout = [line for line in (today / "mpc.h").read_text().splitlines(keepends=True)
                  if line.startswith(("#define MPC_OFFSET_", "#define MPC_COUNT_"))]
        built[released] = build_loop(build_release(), released, arguments, "".join(layout) + WITHOUT_OPTIONS)
        rounds = [{folder: run_once(["./a.out"], folder) for folder in built} for _ in range(RUNS)]
    best = {folder: min(costs[folder] for costs in rounds) for folder in built}
    print_heading("Export", "Lines", "Compiling, s", "Loop, ms", "Its last line")
    for folder, (lines, seconds) in built.items():
        cost = best[folder]
        print_row(folder.name, lines, f"{seconds:.1f}", f"{1e3 * cost.seconds:.1f}", cost.output.splitlines()[-1])
    ratio = best[released].seconds / best[today].seconds
    print(f"\nToday's is {ratio:.1f} times as fast.")
    return 0 if ratio >= arguments.least and best[today].code == 0 else 1


if __name__ == "__main__":
    sys.exit(main())
