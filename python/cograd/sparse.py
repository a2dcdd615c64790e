"""Jacobians and Hessians as matrices in compressed rows: SciPy's if it is installed."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library as c


@dataclass(frozen=True, eq=False)
class SparseMatrix:
    """What stands in for scipy.sparse.csr_matrix without SciPy. The names are the same."""

    data: c.Vector
    indices: NDArray[np.int32]
    indptr: NDArray[np.int32]
    shape: tuple[int, int]

    @property
    def nnz(self) -> int:
        return len(self.data)

    def _rows(self) -> NDArray[np.intp]:
        return np.repeat(np.arange(self.shape[0]), np.diff(self.indptr))

    def toarray(self) -> c.Vector:
        dense = np.zeros(self.shape)
        dense[self._rows(), self.indices] = self.data
        return dense

    def __matmul__(self, vector: ArrayLike) -> c.Vector:
        vector = np.asarray(vector, dtype=np.float64)
        if vector.shape != self.shape[1:]:
            raise ValueError(f"a matrix of shape {self.shape} cannot multiply an array of shape {vector.shape}")
        return _add_up(self._rows(), self.data * vector[self.indices], self.shape[0])


def _add_up(places: NDArray[np.intp], terms: c.Vector, count: int) -> c.Vector:
    return np.bincount(places, terms, count).astype(np.float64, copy=False)


@functools.cache
def _scipy_matrix() -> Any:
    try:
        from scipy.sparse import csr_matrix  # type: ignore[import]
    except ImportError:
        return None
    return csr_matrix


class Layout:
    """Where the library's entries go. They come in any order, add up, and of a symmetric matrix are a triangle."""

    def __init__(self, pattern: c.Pattern, shape: tuple[int, int], symmetric: bool) -> None:
        self.count: int = pattern.count
        rows, columns = (np.ctypeslib.as_array(side, (self.count,)).astype(np.int64) if self.count
                         else np.empty(0, np.int64) for side in (pattern.rows, pattern.columns))
        mirrored = np.flatnonzero((rows != columns) & symmetric)
        width = max(shape[1], 1)
        cells = np.concatenate([rows * width + columns, columns[mirrored] * width + rows[mirrored]])
        cells, self._places = np.unique(cells, return_inverse=True)
        self._sources = np.concatenate([np.arange(self.count), mirrored])
        self._indices = (cells % width).astype(np.int32)
        self._indptr = np.searchsorted(cells, np.arange(shape[0] + 1) * width).astype(np.int32)
        self._shape = shape

    def matrix(self, entries: c.Vector, dense: bool) -> Any:
        data = _add_up(self._places, entries[self._sources], len(self._indices))
        parts = data, self._indices.copy(), self._indptr.copy()
        if dense:
            return SparseMatrix(*parts, self._shape).toarray()
        return _scipy_matrix()(parts, self._shape) if _scipy_matrix() else SparseMatrix(*parts, self._shape)
