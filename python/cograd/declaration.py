"""A name of the model with its shape, and values laid out by it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _library as c
from ._data import Cells, Key, as_keys, convert
from .errors import ModelError


@dataclass(frozen=True)
class Declaration:
    name: str
    kind: str  # "variable", "defined", "objective", "constraint", "parameter" or "set"
    shape: tuple[int, ...]  # () for a scalar, and flat if the entries fill no array
    subscripts: tuple[str, ...]  # the name of each: its dummy index, or else its set, or else ""
    count: int
    first: int  # its place among the variables or the constraints; -1 for the other kinds

    @property
    def span(self) -> slice:
        """Of a variable in a point, or of a constraint in the rows."""
        if self.first < 0:
            raise ModelError(f"'{self.name}' is neither a variable nor a constraint")
        return slice(self.first, self.first + self.count)


def read_declaration(given: c.Declaration) -> Declaration:
    shape = tuple(given.shape[: given.subscripts]) if given.shape else (given.count,)
    names = tuple(map(c.decode, given.subscript_names[: given.subscripts]))
    return Declaration(c.decode(given.name), c.KINDS[given.kind], shape if given.subscripts else (), names,
                       given.count, given.first)


def shaped(declaration: Declaration, flat: Cells) -> Any:
    """A float or a string for a scalar, and else a new array."""
    return flat.reshape(declaration.shape).copy() if declaration.subscripts else flat.item()


def overlay(declaration: Declaration, old: c.Vector, value: Any, positions: Callable[[], dict[Key, int]]) -> c.Vector:
    """A copy of the flat values with all of them replaced by an array or a scalar, or some by keys."""
    name, (datum, *_) = declaration.name, convert(declaration.name, value)
    if datum.are_members or datum.values.dtype == object:
        raise ModelError(f"'{name}' takes one number for each entry")
    new = old.copy()
    if datum.keys is None:
        if datum.values.shape not in ((), declaration.shape, (declaration.count,)):
            raise ModelError(f"'{name}' has the shape {declaration.shape}, not {datum.values.shape}")
        new[:] = datum.values.ravel()
        return new
    keys, known = as_keys(datum.keys), positions()
    for key in keys:
        if key not in known:
            raise ModelError(f"'{name}' has no entry with the subscripts {key!r}")
    if len(set(keys)) < len(keys):
        raise ModelError(f"'{name}' is given an entry twice")
    new[[known[key] for key in keys]] = datum.values
    return new


def as_series(declaration: Declaration, keys: list[Key], values: Any) -> Any:
    import pandas  # type: ignore[import]

    names = [name or None for name in declaration.subscripts]
    if len(names) > 1:
        index = pandas.MultiIndex.from_tuples(keys, names=names)
    else:
        index = pandas.Index(keys, name=names[0]) if names else None
    return pandas.Series(np.ravel(values), index, name=declaration.name)
