"""From files, texts and data to a model."""

import os
from collections.abc import Iterable
from typing import Any, TypeAlias

from . import _library as c
from ._data import convert, named_items
from ._engine import Engine, Source
from ._interrupt import interruptibly
from ._recipe import Recipe
from ._solving import whole_number
from .errors import ModelError
from .model import Model

Path: TypeAlias = str | os.PathLike[str]


def load(path: Path, *paths: Path, data: Any = None, tunable: str | Iterable[str] = (), backend: str = "auto",
         threads: int | None = None, relax: bool = False, seed: int = 0, columns: str | Iterable[str] | None = None,
         skip_missing: bool = False) -> Model:
    """Reads a model, and then any further files: .dat is data, and .csv, .tsv and .txt are tables.

    data     sets and parameters by name, as scalars, arrays, dicts or pandas objects; or a DataFrame of columns
    tunable  the parameters that may change later, without compiling

    The others are the command's flags of the same names. Reading stops at the first `solve` statement.
    """
    if isinstance(path, str) and ";" in path and not os.path.exists(path):
        raise ModelError("load takes the path of a file; use loads for the text of a model")
    return _load(None, [path, *paths], data, tunable, backend, threads, relax, seed, columns, skip_missing)


def loads(text: str, *paths: Path, name: str = "<text>", data: Any = None, tunable: str | Iterable[str] = (),
          backend: str = "auto", threads: int | None = None, relax: bool = False, seed: int = 0,
          columns: str | Iterable[str] | None = None, skip_missing: bool = False) -> Model:
    """Like load, for the text of a model. Messages call it `name`."""
    c.encode(text)
    return _load(text, [name, *paths], data, tunable, backend, threads, relax, seed, columns, skip_missing)


def _path_text(path: Path) -> str:
    if not isinstance(path, (str, os.PathLike)):
        raise TypeError("files are given by their paths, and values as data={name: values}")
    c.encode(os.fspath(path))
    return os.fspath(path)


def _load(text: str | None, paths: list[Path], data: Any, tunable: str | Iterable[str], backend: str,
          threads: int | None, relax: bool, seed: int, columns: str | Iterable[str] | None,
          skip_missing: bool) -> Model:
    if backend not in c.BACKENDS:
        raise ModelError(f"backend must be one of {', '.join(c.BACKENDS)}, not {backend!r}")
    recipe = Recipe(
        text, [_path_text(path) for path in paths],
        [datum for item in named_items({} if data is None else data, "data") for datum in convert(*item)],
        [tunable] if isinstance(tunable, str) else list(tunable), backend,
        0 if threads is None else whole_number("threads", threads, 1, 1024), bool(relax),
        whole_number("seed", seed, 0, 2**64 - 1),
        columns if columns is None or isinstance(columns, str) else ",".join(columns), bool(skip_missing))
    engine = interruptibly(lambda cancel: Engine(recipe, backend, recipe.threads, first=True, cancel=cancel))
    model = Model(Source(recipe, engine), engine.tuned, engine.start.copy())
    model._pass_warnings()
    return model
