"""Models and helpers that the tests share."""

import json
import subprocess
from pathlib import Path

import numpy as np

import cograd

ROOT = Path(__file__).resolve().parents[2]
COMMAND = Path(cograd.__file__).resolve().parents[2] / "cograd"

DECAY = """set ROWS; param t {ROWS}; param y {ROWS} > -1;
var a := 1; var k := 1; var half_life = log(2) / k;
minimize misfit: sum {i in ROWS} (a * exp(-k * t[i]) - y[i])^2;"""
TIMES = np.linspace(0, 4, 40)

# Hock and Schittkowski's problem 71.
HS71 = """var x {i in 1..4} >= 1, <= 5, := if i = 1 or i = 4 then 1 else 5;
minimize f: x[1] * x[4] * (x[1] + x[2] + x[3]) + x[3];
s.t. product: x[1] * x[2] * x[3] * x[4] >= 25;
s.t. sphere: sum {i in 1..4} x[i]^2 = 40;"""

BUMPS = """param tilt default 0.1; var x {1..2} >= -6, <= 6, := 5;
minimize f: sum {i in 1..2} (sin(3 * x[i]) + tilt * (x[i] - i)^2);
s.t. apart: x[1] + x[2] <= 3;"""

# Large enough for a gradient to use threads.
LARGE = """var x {1..400000} := 2; minimize f: sum {i in 1..400000} (exp(x[i] - 1) - x[i] + cos(x[i])^2 / 9);"""

# With ENDLESS_RUN, a solve that only an interruption ends.
ENDLESS = """var x {1..5000} := -1; minimize f: sum {i in 1..4999} (1e4 * (x[i + 1] - x[i]^2)^2 + (x[i] - 1)^2);"""
ENDLESS_RUN = {"method": "sd", "max_iter": 10**12, "tol": 1e-300, "time_limit": 100}


def decay(rate):
    return 5 * np.exp(-rate * TIMES) + 0.01 * np.sin(9 * TIMES)


def command_json(*arguments):
    return json.loads(subprocess.run([COMMAND, *arguments, "--json"], capture_output=True, check=True).stdout)


def fingerprint(result):
    """All that must not depend on where a solve ran, to the bit."""
    minima = [(at.objective, at.hits, at.first_start, at.x.tobytes()) for at in result.minima or []]
    return (result.status, result.message, result.method, repr(result.objective), result.iterations,
            result.evaluations, result.x.tobytes(), result.multipliers.array.tobytes(),
            result.bound_multipliers.array.tobytes(), minima)
