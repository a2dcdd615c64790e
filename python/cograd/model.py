"""A loaded model: its data by name, and solving it once or many times."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from ctypes import c_int
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _solving, _spreading
from ._data import Key, is_pandas, named_items
from ._engine import Engine, Source, Tunables
from ._interrupt import interruptibly
from ._library import Vector, lib
from ._solving import Callback, Case, Settings
from .declaration import Declaration, overlay
from .errors import ModelError, warn
from .functions import Functions, as_vector
from .result import Result


class Model(Functions):
    """Made by cograd.load or cograd.loads. Threads may share one and take turns; copies work side by side."""

    def __init__(self, source: Source, tunables: Tunables, start: Vector) -> None:
        self._source, self._tunables, self._start = source, tunables, start

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self._source, self._tunables, self._start)

    def copy(self) -> "Model":
        """With the same tunables and start, and code of its own."""
        recipe = self._source.recipe
        return Model(Source(recipe, Engine(recipe, recipe.backend, recipe.threads)), self._tunables, self._start.copy())

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> "Model":
        return self.copy()

    def __repr__(self) -> str:
        counts = [f"{count:,} {noun}{'' if count == 1 else 's'}"
                  for count, noun in ((self._engine.n, "variable"), (self._engine.m, "constraint"))]
        return f"<cograd.Model {self._source.recipe.paths[0]}: {', '.join(counts)}>"

    @property
    def start(self) -> Vector:
        """The point where each solve begins. A solve does not move it."""
        return self._start

    @start.setter
    def start(self, x: ArrayLike) -> None:
        self._start = self._checked_start(as_vector("the start", x, self._engine.n))

    @property
    def names(self) -> list[str]:
        """Of the sets and parameters, and then of the variables and constraints."""
        return [*self._engine.data_names, *self._source.declarations]

    @property
    def tunables(self) -> list[str]:
        return list(self._tunables)

    @property
    def variable_names(self) -> list[str]:
        """One for each place in a point, as in x[3]."""
        return self._engine.entry_names("variable", range(self._engine.n))

    @property
    def constraint_names(self) -> list[str]:
        return self._engine.entry_names("constraint", range(self._engine.m))

    def declaration(self, name: str) -> Declaration:
        return self._source.declaration(name)

    def index(self, name: str) -> list[Key]:
        """The subscripts of each entry, in the order of the flattened array."""
        return self._engine.keys(self.declaration(name))

    def diff(self) -> str:
        """The symbolic derivatives, in the model's own notation."""
        with self._engine.using(self._tunables):
            return self._engine.decode(self._engine.require(lib.cograd_diff(self._engine.handle)))

    def __contains__(self, name: str) -> bool:
        return self._source.declares(name)

    __iter__ = None  # or Python would ask for model[0]

    def __getitem__(self, name: str) -> Any:
        """A set's members, a parameter's values, or the value of anything else at the start."""
        return self._engine.look_up(name, self._tunables, self._start)

    def __setitem__(self, name: str, value: Any) -> None:
        """A tunable's values or a variable's start: all by an array or a scalar, or some by a dict or a Series."""
        self.update({name: value})

    def update(self, values: Mapping[str, Any]) -> None:
        """Sets several names. If one fails, none changes."""
        tunables, start, _ = self._case(values, "the update")
        lower, upper = (self._engine.bounds(side, tunables) for side in ("lower", "upper"))
        self._tunables, self._start = tunables, np.where(lower == upper, lower, start)

    def _checked_start(self, start: Vector) -> Vector:
        if not np.isfinite(start).all():
            place = int(np.argmin(np.isfinite(start)))
            [name] = self._engine.entry_names("variable", range(place, place + 1))
            raise ModelError(f"the start of {name} is not finite")
        return start

    def _overlay(self, declaration: Declaration, old: Vector, value: Any) -> Vector:
        return overlay(declaration, old, value, partial(self._engine.positions, declaration))

    def _moved_start(self, moves: list[tuple[Declaration, Any]], tunables: Tunables) -> Vector:
        """Fixed entries keep their values. A new value for a variable that is wholly fixed is an error."""
        lower, upper = (self._engine.bounds(side, tunables) for side in ("lower", "upper"))
        start = np.where(lower == upper, lower, self._start)
        for variable, value in moves:
            old, fixed = start[variable.span], lower[variable.span] == upper[variable.span]
            new = self._overlay(variable, old, value)
            if fixed.all() and (new != old).any():
                raise ModelError(f"'{variable.name}' is fixed, so it takes no start; make its bounds a tunable instead")
            old[~fixed] = new[~fixed]
        return start

    def _case(self, values: Any, what: str) -> Case:
        """This model with some names changed."""
        tunables, moves = self._tunables, []
        for name, value in named_items(values, what):
            declaration = self.declaration(name)
            if name in tunables:
                tunables = tunables | {name: self._overlay(declaration, tunables[name], value)}
            elif declaration.kind == "variable":
                moves.append((declaration, value))
            elif declaration.kind == "parameter":
                raise ModelError(f"'{name}' is part of the compiled code; to change it, load with tunable=['{name}']")
            else:
                raise ModelError(f"'{name}' is neither a tunable parameter nor a variable, so it cannot be set")
        return Case(tunables, self._checked_start(self._moved_start(moves, tunables) if moves else self._start))

    def _starting_at(self, start: Any) -> Case:
        if isinstance(start, Result):
            start._require_run()
            return Case(self._tunables, self._checked_start(as_vector("the start", start.x, self._engine.n)),
                        as_vector("the multipliers", start._multipliers, self._engine.m))
        if start is None or hasattr(start, "items"):
            return self._case({} if start is None else start, "the start")
        return Case(self._tunables, self._checked_start(as_vector("the start", start, self._engine.n)))

    def _adopt(self, result: Result, tunables: Tunables) -> Result:
        result._source, result._tunables = self._source, tunables
        return result

    def _pass_warnings(self) -> None:
        while self._engine.warnings:
            warn(self._engine.say(self._engine.warnings.pop(0)))

    def solve(self, method: str = "auto", tol: float = 1e-6, max_iter: int | None = None,
              time_limit: float | None = None, starts: int = 1, statistics: bool = False, *,
              start: Result | Mapping[str, Any] | ArrayLike | None = None, options: Mapping[str, object] | None = None,
              callback: Callback | None = None, executor: Executor | None = None) -> Result:
        """Solves from the model's start, which stays as it is. An unsolved run is a result too: see its status.

        starts      above 1, also solves from starts - 1 random points, on threads or on the `executor`
        statistics  adds the standard errors of a solved fit
        start       a point, values by name, or an earlier result with its multipliers
        options     the method's own settings
        callback    gets a Progress at each step, and ends the run by returning something true

        Ctrl-C raises KeyboardInterrupt, whose `result` has the best point so far.
        """
        settings = _solving.check_settings(method, options, tol, max_iter, time_limit, starts, statistics)
        if executor is not None and settings.starts == 1:
            raise ModelError("an executor runs the starts of a multistart, so it needs starts=2 or more")
        pool = None if executor is None else _spreading.as_executor(executor)
        engine, case = self._engine, self._starting_at(start)
        lost: list[Exception] = []

        def work(cancel: c_int) -> Result:
            if pool is None:
                return self._adopt(_solving.solve(engine, case, settings, cancel, callback), case.tunables)
            result, lost[:] = _spreading.multistart(engine, case, settings, cancel, callback, pool)
            return self._adopt(result, case.tunables)

        result = interruptibly(work)
        self._pass_warnings()
        if lost:
            warn(f"starts that the executor did not deliver were run here; the first cause was {lost[0]!r}")
        if result.warning:
            warn(result.warning)
        return result

    @cached_property
    def _steady_engine(self) -> Engine:
        recipe = self._source.recipe
        backend = _spreading.steady_backend(recipe)
        return self._engine if backend == recipe.backend else Engine(recipe, backend, recipe.threads)

    def _scenario(self, scenario: Any) -> Case | Exception:
        try:
            return self._case(scenario, "a scenario")
        except (ValueError, TypeError, OverflowError) as error:
            return error

    def _run_cases(self, cases: list[Case | Exception], settings: Settings, executor: Executor | None,
                   chunksize: int | None, cancel: c_int) -> list[Result]:
        """If it is interrupted, the list ends early."""
        recipe, jobs = self._source.recipe, [(case, 0) for case in cases if isinstance(case, Case)]
        if executor is None:
            answers = _spreading.run_jobs(self._steady_engine, jobs, settings, cancel)
        else:
            backend = _spreading.steady_backend(recipe)
            answers = list(_spreading.spread(executor, recipe, backend, jobs, settings, chunksize, cancel))
        results, waiting = [], iter(answers)
        for case in cases:
            answer = next(waiting, None) if isinstance(case, Case) else case
            if answer is None:
                break
            result = answer if isinstance(answer, Result) else _solving.failure(self._engine, answer)
            results.append(self._adopt(result, case.tunables if isinstance(case, Case) else {}))
        return results

    def sweep(self, scenarios: Iterable[Mapping[str, Any]], executor: Executor | None = None, *, method: str = "auto",
              tol: float = 1e-6, max_iter: int | None = None, time_limit: float | None = None, starts: int = 1,
              statistics: bool = False, options: Mapping[str, object] | None = None,
              chunksize: int | None = None) -> list[Result]:
        """Solves each scenario, which sets tunables and starts by name, and returns the results in order.

        The rows of a DataFrame are scenarios too. One that cannot be run has the status "error". The results are
        the same with any executor. `chunksize` is the number of scenarios in a task; the rest is as for `solve`.
        """
        settings = _solving.check_settings(method, options, tol, max_iter, time_limit, starts, statistics)
        if is_pandas(scenarios, "DataFrame"):
            scenarios = scenarios.to_dict("records")  # type: ignore[attr-defined]
        elif isinstance(scenarios, (Mapping, str)):
            raise TypeError("scenarios must be a list of dicts, one for each solve")
        size = None if chunksize is None else _solving.whole_number("chunksize", chunksize, 1, 2**31)
        pool = None if executor is None else _spreading.as_executor(executor)
        cases = [self._scenario(scenario) for scenario in scenarios]
        results = interruptibly(partial(self._run_cases, cases, settings, pool, size))
        _warn_of("could not be run", [result.message if result.error else "" for result in results])
        _warn_of("have a warning", [result.warning for result in results])
        return results


def _warn_of(fate: str, messages: list[str]) -> None:
    numbers = [k for k, message in enumerate(messages) if message]
    if numbers:
        first = numbers[0]
        warn(f"{len(numbers)} of {len(messages)} scenarios {fate}; the first is number {first}: {messages[first]}")
