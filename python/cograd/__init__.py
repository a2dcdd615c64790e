"""From a formula to a verified minimum: models in AMPL's language, with exact derivatives and a solver.

    model = cograd.loads("param a; var x; minimize f: (x - a)^2;", data={"a": 3})
    model.solve()["x"]
"""

from . import _library
from ._solving import Progress
from .declaration import Declaration
from .errors import ModelError, ModelWarning, UnknownNameError
from .loading import load, loads
from .model import Model
from .result import Minimum, Result, Values
from .sparse import SparseMatrix
from .statistics import Statistics

__all__ = ["Declaration", "Minimum", "Model", "ModelError", "ModelWarning", "Progress", "Result", "SparseMatrix",
           "Statistics", "UnknownNameError", "Values", "load", "loads", "methods"]
__version__ = _library.decode(_library.lib.cograd_version())


def methods() -> dict[str, dict[str, str]]:
    """For each method: its family, a summary, the problems that it accepts, and its settings with their defaults."""
    facts = "family", "summary", "accepts", "settings"
    return {_library.decode(info[0].name): {fact: _library.decode(getattr(info[0], fact)) for fact in facts}
            for info in _library.listed(_library.lib.cograd_method_info)}
