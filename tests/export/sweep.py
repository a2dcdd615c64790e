#!/usr/bin/env python3
"""Export every model in models/ as C, and try it with every compiler:  sweep.py COGRAD [--quick] [MODEL...]

The plain export must compile without a warning under gcc, clang, g++ and tcc, and agree with `cograd eval`.
With --solver --main it must compile likewise, and reach the objective that `cograd solve` reaches, or else another
local minimum: one at which `cograd solve`, started there, is solved with the same objective.
--quick takes every eighth model, and gives only the first one's solver to the slow compilers.
"""
import argparse
import ctypes
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
STRICT = ["-Wall", "-Wextra", "-pedantic", "-Werror"]
GCC = ["gcc", "-std=c99", *STRICT]
TCC = ["tcc", "-Wall", "-Werror"]
OTHERS = [["clang", "-std=c99", *STRICT, "-fsyntax-only"], ["g++", "-x", "c++", *STRICT, "-fsyntax-only"]]


class Fault(Exception):
    """What is wrong with one model's export."""


def run(folder: Path, *command: str, codes: tuple[int, ...] = (0,)) -> str:
    ran = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300, check=False)
    if ran.returncode not in codes:
        raise Fault(f"{' '.join(command)} ended with {ran.returncode}\n{ran.stderr[:1500]}")
    return ran.stdout


def require_close(what: str, actual: list[float], expected: list[float], tolerance: float) -> None:
    scale = max([1.0, *(abs(value) for value in expected)])
    for a, b in zip(actual, expected, strict=True):
        if not abs(a - b) <= tolerance * scale:
            raise Fault(f"{what}: {a!r} is not {b!r}")


def check_values(library: ctypes.CDLL, expected: dict[str, Any]) -> None:
    sizes = [ctypes.c_int() for _ in range(3)]
    library.p_sizes.restype, library.p_gradient.restype = ctypes.c_size_t, ctypes.c_double
    work = ctypes.create_string_buffer(library.p_sizes(*map(ctypes.byref, sizes)))
    x, gradient, lower, upper = ((ctypes.c_double * sizes[0].value)() for _ in range(4))
    values, least, most = ((ctypes.c_double * sizes[1].value)() for _ in range(3))
    library.p_initialize(work)
    library.p_start(x)
    library.p_bounds(lower, upper, work)
    library.p_constraint_bounds(least, most, work)
    library.p_constraints(x, values, work)
    require_close("objective", [library.p_gradient(x, gradient, work)], [expected["objective"]], 1e-10)
    free = [j for j in range(len(x)) if lower[j] != upper[j]]
    require_close("start", [x[j] for j in free], list(expected["variables"].values()), 0)
    require_close("gradient", [gradient[j] for j in free], list(expected["gradient"].values()), 1e-10)
    violations = [max(0.0, low - value, value - high) for low, value, high in zip(least, values, most)]
    require_close("violations", violations, list(expected["violations"].values()), 1e-10)


def check_problem(cograd: str, model: str, folder: Path) -> None:
    run(folder, cograd, "emit", model, "-o", "p.c")
    for compiler in [*OTHERS, [*TCC, "-c"]]:
        run(folder, *compiler, "p.c")
    run(folder, *GCC, "-O2", "-shared", "-fPIC", "-o", "p.so", "p.c", "-lm")
    check_values(ctypes.CDLL(str(folder / "p.so")), json.loads(run(folder, cograd, "eval", model, "--json")))


def is_close(objective: float, expected: float) -> bool:
    return abs(objective - expected) <= 1e-6 * max(1.0, abs(expected))


def check_solver(cograd: str, model: str, folder: Path, method: str, every_compiler: bool) -> None:
    run(folder, cograd, "emit", model, "--solver", "--main", "--method", method, "-o", "s.c")
    (folder / "s.h").unlink()
    run(folder, *TCC, "s.c", "-lm")
    if every_compiler:
        for compiler in OTHERS:
            run(folder, *compiler, "s.c")
        run(folder, *GCC, "s.c", "-lm")
    solve = [cograd, "solve", model, "--method", method, "--json", "--brief"]
    expected = json.loads(run(folder, *solve, codes=(0, 1)))
    output = run(folder, "./a.out", codes=(0, 1))
    printed = dict(re.findall(r"^(\w+) (.*)$", output, re.MULTILINE))
    objective = float(printed["objective"])
    if printed["status"] == expected["status"] == "solved" and not is_close(objective, expected["objective"]):
        point = {name: float(value) for name, value in re.findall(r"^  (.*) = (\S+)$", output, re.MULTILINE)}
        (folder / "start.json").write_text(json.dumps({"variables": point}))
        expected = json.loads(run(folder, *solve, "--start", "start.json", codes=(0, 1)))
    if printed["status"] != expected["status"]:
        raise Fault(f"the status is {printed['status']}, not {expected['status']}")
    if not is_close(objective, expected["objective"]):
        raise Fault(f"the solver's objective: {objective!r} is not {expected['objective']!r}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cograd", type=Path)
    parser.add_argument("models", nargs="*", type=Path)
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--method", default="auto")
    arguments = parser.parse_intermixed_args()
    models = arguments.models or sorted(ROOT.glob("models/**/*.mod"))[:: 8 if arguments.quick else 1]
    cograd, failures = str(arguments.cograd.resolve()), 0
    for number, model in enumerate(models):
        with tempfile.TemporaryDirectory() as folder:
            try:
                check_problem(cograd, str(model.resolve()), Path(folder))
                check_solver(cograd, str(model.resolve()), Path(folder), arguments.method,
                             not arguments.quick or number == 0)
            except (Fault, subprocess.TimeoutExpired) as fault:
                print(f"{model}: {fault}", flush=True)
                failures += 1
    print(f"{len(models) - failures} of {len(models)} pass")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
