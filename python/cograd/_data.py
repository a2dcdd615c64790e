"""From scalars, arrays, dicts and pandas objects to arrays for the library, and back. pandas is never imported."""

import ctypes
import numbers
import sys
from collections.abc import Iterator, Mapping
from collections.abc import Set as AbstractSet
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _library as c
from .errors import ModelError

# Either all float64, or objects of which some are strings.
Cells: TypeAlias = NDArray[Any]
Key: TypeAlias = int | float | str | tuple[int | float | str, ...]

_EXACT_INTEGERS = 2**53


class Datum(NamedTuple):
    """One call that gives the library data: to cograd_set_array, cograd_set_entries or cograd_set_members."""

    name: str
    values: Cells
    keys: Cells | None = None
    are_members: bool = False


def is_pandas(value: Any, kind: str) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, getattr(pandas, kind))


def _has_labels(index: Any) -> bool:
    """pandas counts rows from 0 when nobody has named them, and that says nothing about the model's set."""
    return index.name is not None or index.dtype.kind != "i" or not np.array_equal(index, np.arange(len(index)))


def _cell(name: str, value: Any) -> float | str:
    if isinstance(value, str):
        return str(value)
    if value is None or type(value).__name__ == "NAType":
        return np.nan
    if isinstance(value, (list, tuple, np.ndarray)):
        raise ModelError(f"the rows or the keys given for '{name}' differ in length")
    if not isinstance(value, (numbers.Number, np.bool_)) or isinstance(value, (complex, np.timedelta64)):
        raise TypeError(f"'{name}' takes real numbers or strings, not {type(value).__name__}")
    return float(value)  # type: ignore[arg-type]


def _as_array(value: Any) -> NDArray[Any]:
    if isinstance(value, AbstractSet):  # has no order of its own that would be the same in the next run
        value = list(value) if isinstance(value, type({}.keys())) else sorted(value, key=_rank)
    elif isinstance(value, Iterator) or is_pandas(value, "MultiIndex"):
        value = list(value)
    elif hasattr(value, "toarray"):
        value = value.toarray()
    elif isinstance(value, np.ma.MaskedArray):
        value = np.ma.filled(value.astype(np.float64), np.nan)  # type: ignore[no-untyped-call]
    try:
        array = np.asarray(value)
    except ValueError:
        return np.array(value, dtype=object)
    # NumPy turns the numbers of a mixed list into strings.
    return np.array(value, dtype=object) if array.dtype.kind == "U" else array


def _rank(member: Any) -> list[tuple[bool, Any]]:
    return [(isinstance(part, str), part) for part in _as_tuple(member)]


def as_cells(name: str, value: Any) -> Cells:
    """A checked copy."""
    array = _as_array(value)
    if array.dtype.kind not in "biufO":
        raise TypeError(f"'{name}' takes real numbers or strings, not {array.dtype}")
    if array.dtype.kind in "iu" and array.size and max(int(array.max()), -int(array.min())) > _EXACT_INTEGERS:
        raise ModelError(f"'{name}' is given whole numbers beyond 2^53, which would be rounded; give floats or strings")
    if array.dtype.kind != "O":
        cells = np.array(array, dtype=np.float64, order="C")
    else:
        flat = [_cell(name, cell) for cell in array.ravel()]
        has_text = any(isinstance(cell, str) for cell in flat)
        cells = np.array(flat, dtype=object if has_text else np.float64).reshape(array.shape)
    missing = cells != cells
    if np.any(missing):
        place = f" at position {np.argwhere(missing)[0].tolist()}" if cells.ndim else ""
        raise ModelError(f"'{name}' is given a missing value or NaN{place}")
    return cells


def _as_tuple(key: Any) -> tuple[Any, ...]:
    return key if isinstance(key, tuple) else (key,)


def _flatten(mapping: Mapping[Any, Any], outer: tuple[Any, ...] = ()) -> Iterator[tuple[tuple[Any, ...], Any]]:
    for key, value in mapping.items():
        if isinstance(value, Mapping):
            yield from _flatten(value, outer + _as_tuple(key))
        else:
            yield outer + _as_tuple(key), value


def _rows(name: str, keys: Any) -> Cells:
    cells = as_cells(name, keys)
    return cells.reshape(-1, 1) if cells.ndim == 1 else cells


def _from_mapping(name: str, mapping: Mapping[Any, Any]) -> list[Datum]:
    pairs = list(_flatten(mapping))
    if pairs and all(hasattr(value, "__len__") and not isinstance(value, str) for _, value in pairs):
        return [Datum(name, as_cells(name, members), as_cells(name, key), are_members=True) for key, members in pairs]
    return [Datum(name, as_cells(name, [value for _, value in pairs]), _rows(name, [key for key, _ in pairs]))]


def _from_frame(name: str, frame: Any) -> Datum:
    values = as_cells(name, frame.to_numpy())
    if not any(map(_has_labels, frame.axes)):
        return Datum(name, values)
    rows, columns = (_rows(name, axis if _has_labels(axis) else range(1, len(axis) + 1)) for axis in frame.axes)
    keys = np.hstack([np.repeat(rows, len(columns), axis=0), np.tile(columns, (len(rows), 1))])
    return Datum(name, values.ravel(), keys)


def convert(name: str, value: Any) -> list[Datum]:
    """One datum, but for an indexed set, which has one for each entry."""
    c.encode(name)
    if isinstance(value, Mapping):
        return _from_mapping(name, value)
    if is_pandas(value, "DataFrame"):
        return [_from_frame(name, value)]
    keyed = is_pandas(value, "Series") and _has_labels(value.index)
    return [Datum(name, as_cells(name, value), _rows(name, value.index) if keyed else None)]


def named_items(values: Any, what: str) -> list[tuple[str, Any]]:
    """Of a dict, of a frame by its columns, or of a NumPy record array by its fields."""
    if isinstance(values, np.ndarray) and values.dtype.names:
        return [(name, values[name]) for name in values.dtype.names]
    if not hasattr(values, "items"):
        raise TypeError(f"{what} must map names to values, as a dict or a DataFrame does; "
                        f"this is of type {type(values).__name__}")
    items = list(values.items())
    if len({name for name, _ in items}) < len(items):
        raise ModelError(f"{what} has a name twice")
    return items


def to_library(cells: Cells) -> c.Array:
    array = c.Array(cells.ndim, (ctypes.c_int * cells.ndim)(*cells.shape))
    texts = None
    if cells.dtype == object:
        flat = cells.ravel().tolist()
        texts = (ctypes.c_char_p * len(flat))(*[c.encode(cell) if isinstance(cell, str) else None for cell in flat])
        cells = np.array([0.0 if isinstance(cell, str) else cell for cell in flat])
        array.texts = ctypes.addressof(texts)
    cells = np.ascontiguousarray(cells)
    array.numbers = cells.ctypes.data
    array.owners = cells, texts
    return array


def from_library(array: c.Array) -> Cells:
    shape = tuple(array.shape[: array.dimensions])
    count = int(np.prod(shape))
    cells: Cells = c.numbers_at(array.numbers, count)
    if array.texts:
        cells = cells.astype(object)
        for k, text in enumerate(ctypes.cast(array.texts, ctypes.POINTER(ctypes.c_char_p))[:count]):
            if text is not None:
                cells[k] = c.decode(text)
    return cells.reshape(shape)


def as_keys(rows: Cells) -> list[Key]:
    """Whole numbers become ints, and a row of several a tuple."""
    columns = [[int(cell) if isinstance(cell, float) and cell.is_integer() else cell for cell in column]
               for column in rows.T.tolist()]
    return columns[0] if len(columns) == 1 else list(zip(*columns)) if columns else [()] * len(rows)
