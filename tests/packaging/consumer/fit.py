"""Fits a curve to NumPy arrays, with an installed cograd."""

import importlib.metadata
import importlib.util
import sys
from pathlib import Path

import numpy as np

import cograd

package = Path(cograd.__file__).parent
assert package.is_relative_to(sys.prefix) and (package / "py.typed").exists()
assert importlib.metadata.version("cograd") == cograd.__version__
assert not importlib.util.find_spec("scipy"), "this environment should have NumPy alone"

t = np.linspace(0, 4, 50)
for backend in "tcc", "native":
    model = cograd.loads("""set ROWS; param t {ROWS}; param y {ROWS}; var a := 1; var k := 1;
                            minimize misfit: sum {i in ROWS} (a * exp(-k * t[i]) - y[i])^2;""",
                         data={"t": t, "y": 5 * np.exp(-0.7 * t)}, backend=backend)
    result = model.solve()
    assert result.success and np.allclose(result.x, [5, 0.7]), result
print(f"{package}: a = {result['a']:.3f}, k = {result['k']:.3f}")
