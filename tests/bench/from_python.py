#!/usr/bin/env python3
"""What Python adds to a gradient, and the time to a first gradient beside JAX's, as Markdown tables:

    micromamba create -y -p build-jax -c conda-forge jax
    build-jax/bin/python tests/bench/from_python.py [BUILD_FOLDER]

The first table sets model.gradient(x) against a loop in C over the compiled function itself, on one thread with
libtcc. Their batches take turns, and the best of each counts.

The second times cograd.loads with the first gradient against the first call of jax.jit(jax.grad(f)), in double
precision and by the clock. Both libraries are imported and have compiled another function before. The best of five
counts, and the gradients must agree.

It exits with 1 if a call costs over 3 microseconds more, or if a ratio is below 10.
"""
import ctypes
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
from measuring import ROOT, print_heading, print_row

BUILD = Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else ROOT / "build"
sys.path.insert(0, str(BUILD / "python"))
import cograd  # noqa: E402

MOST_EXTRA, LEAST_RATIO = 3e-6, 10

LOOP = """
#include <cograd.h>
void *open_model(const char *text)
{
    CogradModel *model = cograd_create();
    cograd_add_text(model, "m.mod", text);
    return cograd_load(model, &(CogradLoadOptions){sizeof(CogradLoadOptions), COGRAD_BACKEND_TCC, 1}) ? 0 : model;
}
void gradients(CogradModel *model, const double *x, double *gradient, long count)
{
    const CogradProblem *problem = cograd_problem(model);
    while (count--)
        problem->objective(problem->context, x, gradient);
}
"""


def bdqrtic(x):
    squares = x**2
    weighted = squares[:-4] + 2 * squares[1:-3] + 3 * squares[2:-2] + 4 * squares[3:-1] + 5 * squares[-1]
    return jnp.sum((3 - 4 * x[:-4]) ** 2 + weighted**2)


FUNCTIONS = {
    "rosenbrock": ("sum {i in 1..n - 1} (100 * (x[i + 1] - x[i]^2)^2 + (1 - x[i])^2)",
                   lambda x: jnp.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2)),
    "bdqrtic": ("sum {i in 1..n - 4} ((3 - 4 * x[i])^2"
                " + (x[i]^2 + 2 * x[i + 1]^2 + 3 * x[i + 2]^2 + 4 * x[i + 3]^2 + 5 * x[n]^2)^2)", bdqrtic),
    "cosine": ("sum {i in 1..n - 1} cos(x[i]^2 - x[i + 1] / 2)", lambda x: jnp.sum(jnp.cos(x[:-1] ** 2 - x[1:] / 2))),
    "engval1": ("sum {i in 1..n - 1} ((x[i]^2 + x[i + 1]^2)^2 - 4 * x[i] + 3)",
                lambda x: jnp.sum((x[:-1] ** 2 + x[1:] ** 2) ** 2 - 4 * x[:-1] + 3)),
    "log-sum-exp": ("log(sum {i in 1..n} exp(x[i]))", lambda x: jnp.log(jnp.sum(jnp.exp(x)))),
}


def model_text(name, n):
    return f"param n := {n}; var x {{1..n}}; minimize f: {FUNCTIONS[name][0]};"


def timed(work):
    began = time.perf_counter()
    returned = work()
    return time.perf_counter() - began, returned


def compile_loop(folder):
    subprocess.run(["cc", "-O2", "-shared", "-fPIC", "-x", "c", "-", f"-I{ROOT}/library", f"-I{ROOT}/runtime",
                    f"-L{BUILD}", f"-Wl,-rpath,{BUILD}", "-lcograd", "-o", f"{folder}/loop.so"],
                   input=LOOP, text=True, check=True)
    loop = ctypes.CDLL(f"{folder}/loop.so")
    loop.open_model.restype, loop.gradients.argtypes = ctypes.c_void_p, [ctypes.c_void_p] * 3 + [ctypes.c_long]
    return loop


def call_costs(loop, n, calls=200):
    """Seconds for a gradient from C, and from Python."""
    text, x, gradient = model_text("rosenbrock", n), np.linspace(-1, 1, n), np.empty(n)
    model, handle = cograd.loads(text, backend="tcc", threads=1), loop.open_model(text.encode())

    def from_python():
        for _ in range(calls):
            model.gradient(x)

    from_c = partial(loop.gradients, handle, x.ctypes.data, gradient.ctypes.data, calls)
    batches = [(timed(from_c)[0], timed(from_python)[0]) for _ in range(300)]
    assert np.array_equal(gradient, model.gradient(x))
    return np.min(batches, axis=0) / calls


def first_gradients(name, n):
    """Seconds with cograd, and with JAX."""
    text, x, runs = model_text(name, n), np.linspace(-1, 1, n), []
    for _ in range(5):
        # JAX remembers a function that it has compiled, so each run gets a new one.
        theirs = timed(lambda: np.asarray(jax.jit(jax.grad(lambda point: FUNCTIONS[name][1](point)))(x)))
        ours = timed(lambda: cograd.loads(text).gradient(x))
        np.testing.assert_allclose(ours[1], theirs[1], rtol=1e-9, atol=1e-9)
        runs.append((ours[0], theirs[0]))
    return np.min(runs, axis=0)


def main():
    jax.config.update("jax_enable_x64", True)
    extras, ratios = [], []
    print_heading("Variables", "From C", "From Python", "Extra")
    with tempfile.TemporaryDirectory() as folder:
        loop = compile_loop(folder)
        for n in 2, 100, 1000, 10000:
            in_c, in_python = call_costs(loop, n)
            extras.append(in_python - in_c)
            print_row(f"{n:,}", *(f"{1e6 * seconds:.2f} µs" for seconds in (in_c, in_python, extras[-1])))
    print()
    jax.jit(jax.grad(jnp.sin))(1.0).block_until_ready()
    print_heading("Function", "Variables", "cograd", f"JAX {jax.__version__}", "Ratio")
    for name in FUNCTIONS:
        for n in 100, 10000:
            ours, theirs = first_gradients(name, n)
            ratios.append(theirs / ours)
            print_row(name, f"{n:,}", f"{1e3 * ours:.2f} ms", f"{1e3 * theirs:.1f} ms", f"{ratios[-1]:.0f}")
    print(f"\nA call costs at most {1e6 * max(extras):.2f} µs more. The first gradient is at least {min(ratios):.0f} "
          f"times as fast, and {np.exp(np.mean(np.log(ratios))):.0f} as a geometric mean.")
    return max(extras) > MOST_EXTRA or min(ratios) < LEAST_RATIO


if __name__ == "__main__":
    sys.exit(int(main()))
