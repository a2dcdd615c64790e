"""What a solve found. A result stays as it is, whatever happens to its model."""

import ctypes
import math
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from . import _display
from . import _library as c
from ._data import Key
from ._engine import Source, Tunables
from ._library import lib
from .declaration import Declaration, as_series, shaped
from .errors import ModelError, UnknownNameError
from .statistics import Statistics

# The fields of a CogradResult that a Result has under the same names.
FIGURES = ("objective", "optimality", "violation", "relative_optimality", "relative_violation", "iterations")
EVALUATIONS = ("objective", "gradient", "hessian")


class Minimum(NamedTuple):
    """A local minimum that a multistart found."""

    objective: float
    hits: int  # how many starts ended here
    first_start: int
    x: c.Vector
    level: int  # minima with the same objective share one


class Values(Mapping[str, Any]):
    """One number for each variable, or for each constraint: by name, and all together as `array`."""

    def __init__(self, source: Source, kind: str, array: c.Vector) -> None:
        self._source, self._kind, self.array = source, kind, array

    def _declaration(self, name: str) -> Declaration:
        declaration = self._source.declaration(name)
        if declaration.kind != self._kind:
            raise UnknownNameError(f"'{name}' is not a {self._kind}")
        return declaration

    def __getitem__(self, name: str) -> Any:
        declaration = self._declaration(name)
        return shaped(declaration, self.array[declaration.span])

    def __iter__(self) -> Iterator[str]:
        return (name for name, declaration in self._source.declarations.items() if declaration.kind == self._kind)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        return repr(dict(self))

    def to_dict(self, name: str) -> dict[Key, Any]:
        """The entries of one name, by their subscripts."""
        return _keyed(self._source, name, self[name])

    def to_pandas(self, name: str | None = None) -> Any:
        """A Series of one name's entries by their subscripts, or of all entries by their full names."""
        if name is not None:
            return _series(self._source, name, self[name])
        names: list[Any] = self._source.engine.entry_names(self._kind, range(len(self.array)))
        return as_series(Declaration("value", self._kind, (), (self._kind,), len(names), 0), names, self.array.copy())


def _keyed(source: Source, name: str, values: Any) -> dict[Key, Any]:
    return dict(zip(source.engine.keys(source.declaration(name)), np.ravel(values).tolist()))


def _series(source: Source, name: str, values: Any) -> Any:
    declaration = source.declaration(name)
    return as_series(declaration, source.engine.keys(declaration), values)


@dataclass(eq=False, repr=False)
class Result:
    """result["u"] is a float, or an array shaped by the index sets."""

    status: str  # as in the command's JSON, or "error" for a scenario that could not be run
    message: str
    x: c.Vector  # the best point found
    _multipliers: c.Vector
    _bound_multipliers: c.Vector
    method: str = ""
    backend: str = ""
    objective: float = math.nan  # in the model's own sense
    optimality: float = math.nan
    violation: float = math.nan
    relative_optimality: float = math.nan
    relative_violation: float = math.nan
    iterations: int = 0
    evaluations: dict[str, int] = field(default_factory=lambda: dict.fromkeys(EVALUATIONS, 0))
    seconds: dict[str, float] = field(default_factory=lambda: {"compile": 0.0, "solve": 0.0})
    warning: str = ""
    history: c.Vector = field(default_factory=lambda: np.empty((0, 4)))  # iteration, objective, optimality, violation
    minima: list[Minimum] | None = None  # of a multistart, best first
    statistics: Statistics | None = None
    error: BaseException | None = None  # behind the status "error"
    # Set by the model. A worker leaves them out of what it sends back.
    _source: Source = field(init=False)
    _tunables: Tunables = field(init=False)

    @property
    def success(self) -> bool:
        return self.status == "solved"

    @property
    def variables(self) -> Values:
        return Values(self._source, "variable", self.x)

    @property
    def multipliers(self) -> Values:
        """The change of the optimal objective per unit of each constraint's right-hand side."""
        return Values(self._source, "constraint", self._multipliers)

    @property
    def bound_multipliers(self) -> Values:
        return Values(self._source, "variable", self._bound_multipliers)

    def _require_run(self) -> None:
        if self.error:
            raise ModelError(f"this scenario has no solution: {self.message}") from self.error

    def __getitem__(self, name: str) -> Any:
        """A variable, a defined variable, the objective, a constraint's body, or the data that the solve had."""
        declaration = self._source.declaration(name)
        if declaration.kind == "variable":
            return shaped(declaration, self.x[declaration.span])
        self._require_run()
        return self._source.engine.look_up(name, self._tunables, self.x)

    def __contains__(self, name: str) -> bool:
        return self._source.declares(name)

    __iter__ = None  # or Python would ask for result[0]

    def _numbers(self, convert: Callable[[Source, str, Any], Any], name: str) -> Any:
        if self._source.declaration(name).kind == "set":
            raise ModelError(f"'{name}' is a set, so it has members and no values")
        return convert(self._source, name, self[name])

    def to_dict(self, name: str) -> dict[Key, Any]:
        """The entries of result[name], by their subscripts."""
        return dict(self._numbers(_keyed, name))

    def to_pandas(self, name: str | None = None) -> Any:
        """A Series of result[name] by its subscripts, or of the whole point by full names."""
        return self.variables.to_pandas() if name is None else self._numbers(_series, name)

    def report(self, path: str | os.PathLike[str] | None = None, *, title: str | None = None,
               figure_only: bool = False) -> str:
        """The solution as a page of HTML, or its first figure as SVG. A path gets it too, by its extension."""
        self._require_run()
        engine, history = self._source.engine, np.array(self.history, dtype=np.float64, order="C")
        figure_only = figure_only or (path is not None and Path(path).suffix.lower() == ".svg")
        options = c.ReportOptions(ctypes.sizeof(c.ReportOptions), None if title is None else c.encode(title),
                                  history.ctypes.data, history.size // 4, self.statistics is not None, figure_only)
        solve = c.Result(ctypes.sizeof(c.Result), self._multipliers.ctypes.data, self._bound_multipliers.ctypes.data)
        write_result(self, solve)
        found = [c.Minimum(at.objective, at.hits, at.first_start, at.x.ctypes.data, at.level)
                 for at in self.minima or []]
        minima = None if self.minima is None else (c.Minimum * (len(found) + 1))(*found)
        with engine.using(self._tunables):
            engine.call(lib.cograd_restore_result, self.x.ctypes.data, solve, minima, len(found))
            page = engine.decode(engine.require(lib.cograd_report_page(engine.handle, options)))
        if path is not None:
            Path(path).write_bytes(c.encode(page))
        return page

    def _rows(self) -> _display.Rows:
        rows = [["name", "value"], ["objective", f"{self.objective:.10g}"]]
        if self.statistics:
            return rows
        shown = range(min(len(self.x), _display.MOST_ROWS))
        names = self._source.engine.entry_names("variable", shown)
        rows += [[name, f"{value:.7g}"] for name, value in zip(names, self.x)]
        return rows + _display.omitted(len(self.x), 2)

    def _headlines(self) -> list[str]:
        return [f"{self.status}: {self.message}", *([f"warning: {self.warning}"] if self.warning else [])]

    def __str__(self) -> str:
        tables = [] if self.error else [_display.as_text(self._rows()[1:])]
        return "\n".join([*self._headlines(), *tables, *([str(self.statistics)] if self.statistics else [])])

    def _repr_html_(self) -> str:
        tables = [] if self.error else [_display.as_html(self._rows())]
        tables += [self.statistics._repr_html_()] if self.statistics else []
        return "\n".join([*map(_display.paragraph, self._headlines()), *tables])

    def __repr__(self) -> str:
        facts = self.message.partition("\n")[0] if self.error else f"objective {self.objective:.10g}"
        return f"<cograd.Result {self.status}: {facts}>"


def write_result(result: Result, target: c.Result) -> None:
    """All but its arrays."""
    for name in FIGURES:
        setattr(target, name, getattr(result, name))
    for name in EVALUATIONS:
        setattr(target, f"{name}_evaluations", result.evaluations[name])
    target.status, target.method = c.STATUSES.index(result.status), c.encode(result.method)
    target.message = c.encode(result.message)[: c.Result.message.size - 1]
    target.warning = c.encode(result.warning)[: c.Result.warning.size - 1]
    target.seconds = result.seconds["solve"]
