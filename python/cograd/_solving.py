"""One solve on an engine, from checked settings to a result."""

import ctypes
import math
import numbers
import threading
from collections.abc import Callable, Mapping
from ctypes import c_int
from typing import Any, NamedTuple

import numpy as np

from . import _library as c
from ._data import named_items
from ._engine import Engine, Tunables
from ._library import lib, listed
from .errors import ModelError, reword_sentence
from .result import EVALUATIONS, FIGURES, Minimum, Result
from .statistics import read_statistics

_MOST_STEPS = 1025
_RECORD_STEP = c.address_of(lib.cograd_record_step)


class Progress(NamedTuple):
    """One step of a run. In a multistart, `iteration` counts the finished starts, and the rest is the best so far."""

    iteration: int
    objective: float
    optimality: float
    violation: float
    seconds: float
    phase: str
    x: c.Vector


Callback = Callable[[Progress], object]


class Settings(NamedTuple):
    method: bytes
    options: tuple[bytes, ...]
    tolerance: float
    max_iterations: int  # as the library takes it
    time_limit: float
    starts: int
    statistics: bool


class Case(NamedTuple):
    """What may differ between the solves of one model."""

    tunables: Tunables
    start: c.Vector
    multipliers: c.Vector | None = None


def whole_number(name: str, value: Any, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if not least <= value <= most or value != math.floor(value):  # type: ignore[operator]
        raise ModelError(f"{name} must be a whole number from {least} to {most}, not {value!r}")
    return math.floor(value)


def _positive(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not float(value) > 0:
        raise ModelError(f"{name} must be positive, not {value!r}")
    return float(value)


def check_settings(method: str, options: Mapping[str, object] | None, tol: float, max_iter: int | None,
                   time_limit: float | None, starts: int, statistics: bool) -> Settings:
    own = named_items({} if options is None else options, "options")
    return Settings(c.encode(method), tuple(c.encode(f"{key}={value}") for key, value in own), _positive("tol", tol),
                    0 if max_iter is None else whole_number("max_iter", max_iter, 0, 2**63 - 1) or -1,
                    0.0 if time_limit in (None, math.inf) else _positive("time_limit", time_limit),
                    whole_number("starts", starts, 1, 10**6), bool(statistics))


def _options(settings: Settings, cancel: c_int) -> c.Options:
    return c.Options(ctypes.sizeof(c.Options), settings.method,
                     (ctypes.c_char_p * len(settings.options))(*settings.options), len(settings.options),
                     settings.tolerance, settings.max_iterations, settings.time_limit, cancel=ctypes.pointer(cancel))


def _run(engine: Engine, call: Callable[[c.Result], c.Vector]) -> Result:
    """The call fills the struct and returns the point."""
    multipliers, bound_multipliers = np.zeros(engine.m), np.zeros(engine.n)
    filled = c.Result(ctypes.sizeof(c.Result), ctypes.addressof(c.pointer_to(multipliers)),
                      ctypes.addressof(c.pointer_to(bound_multipliers)))
    x = call(filled)
    status = c.STATUSES[filled.status]
    engine.require(status not in ("invalid", "out_of_memory"))
    if status == "evaluation_error":
        engine.require_code()
    charged, engine.seconds_charged = engine.seconds_charged, lib.cograd_compile_seconds(engine.handle)
    return Result(status, reword_sentence(engine.decode(filled.message)), x, multipliers, bound_multipliers,
                  c.decode(filled.method), c.decode(lib.cograd_backend_name(engine.handle)),
                  **{name: getattr(filled, name) for name in FIGURES},
                  evaluations={name: getattr(filled, f"{name}_evaluations") for name in EVALUATIONS},
                  seconds={"compile": engine.seconds_charged - charged, "solve": filled.seconds},
                  warning=reword_sentence(engine.decode(filled.warning)))


def _watcher(engine: Engine, callback: Callback, raised: list[BaseException]) -> Any:
    """An exception cannot pass through C, so it ends the run and is raised afterwards."""

    def watch(history: int, given: Any) -> bool:
        lib.cograd_record_step(history, given)
        step = given.contents
        engine.calling_back = threading.get_ident()
        try:
            return bool(raised or callback(Progress(step.iteration, step.objective, step.optimality, step.violation,
                                                    step.seconds, c.decode(step.phase),
                                                    c.numbers_at(step.x, engine.n, math.nan))))
        except BaseException as error:
            raised.append(error)
            return True
        finally:
            engine.calling_back = 0

    return c.Watch(watch)


def _minima(engine: Engine) -> list[Minimum]:
    found = (pointer.contents for pointer in listed(lambda k: lib.cograd_minimum(engine.handle, k)))
    return [Minimum(at.objective, at.hits, at.first_start, c.numbers_at(at.x, engine.n), at.level) for at in found]


def solve(engine: Engine, case: Case, settings: Settings, cancel: c_int, callback: Callback | None = None) -> Result:
    steps = np.empty((_MOST_STEPS, 4))
    history = c.History(ctypes.addressof(c.pointer_to(steps)), _MOST_STEPS)
    raised: list[BaseException] = []
    watcher = _watcher(engine, callback, raised) if callback is not None else None
    options = _options(settings, cancel)
    options.progress = c.address_of(watcher) if watcher else _RECORD_STEP
    options.progress_context = ctypes.addressof(history)
    options.start_multipliers = None if case.multipliers is None else case.multipliers.ctypes.data
    options.warm = case.multipliers is not None

    def call(filled: c.Result) -> c.Vector:
        engine.move_to(case.start)
        if settings.starts > 1:
            lib.cograd_multistart(engine.handle, options, settings.starts, filled)
        else:
            lib.cograd_solve(engine.handle, options, filled)
        if raised:
            raise raised.pop()
        return c.numbers_at(lib.cograd_point(engine.handle), engine.n)

    with engine.using(case.tunables):
        result = _run(engine, call)
        result.history = steps[: history.count].copy()
        result.minima = _minima(engine) if settings.starts > 1 else None
        if settings.statistics and result.success:
            result.statistics = read_statistics(engine.require(lib.cograd_statistics(engine.handle)).contents)
    return result


def run_start(engine: Engine, case: Case, settings: Settings, start: int, cancel: c_int) -> Result:
    """One start of a multistart, which may be another process's."""

    def call(filled: c.Result) -> c.Vector:
        x = np.empty(engine.n)
        engine.move_to(case.start)
        options = _options(settings, cancel)
        engine.call(lib.cograd_run_start, options, start, c.pointer_to(x), filled)
        return x

    with engine.using(case.tunables):
        return _run(engine, call)


def failure(engine: Engine, error: BaseException) -> Result:
    """The result of a scenario that could not be run."""
    message = str(error) if isinstance(error, ModelError) else f"{type(error).__name__}: {error}"
    x = np.full(engine.n, np.nan)
    return Result("error", message, x, np.full(engine.m, np.nan), x.copy(), error=error)
