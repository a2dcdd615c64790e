"""Scenarios and starts as tasks for any concurrent.futures executor. The scheduling is the executor's."""

import concurrent.futures
import contextlib
import ctypes
import math
import pickle
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, Future
from ctypes import c_int
from typing import Any

from . import _library as c
from . import _solving
from ._engine import Engine, kept_engine
from ._interrupt import interruptibly
from ._library import lib
from ._recipe import Recipe
from ._solving import Callback, Case, Settings
from .result import Result, write_result

# A task costs a scheduler about a millisecond, so long lists go in chunks.
_MOST_TASKS = 256
_POLL_SECONDS = 0.05

Job = tuple[Case, int]  # a whole solve for 0, and else that start of a multistart
Answer = Result | Exception


def as_executor(executor: Any) -> Executor:
    """Dask's Client is not an Executor, but provides one."""
    found: Executor = executor.get_executor() if hasattr(executor, "get_executor") else executor
    if not hasattr(found, "submit"):
        raise TypeError(f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}")
    if isinstance(found, concurrent.futures.ProcessPoolExecutor):
        # It may fork at its first task, which is safest before our own thread has started.
        with contextlib.suppress(concurrent.futures.BrokenExecutor):
            found.submit(int)
    return found


def steady_backend(recipe: Recipe) -> str:
    """The code of `auto`, and so the last bits of a result, depend on what an engine has run before."""
    return "native" if recipe.backend == "native" else "tcc"


def run_jobs(engine: Engine, jobs: Sequence[Job], settings: Settings, cancel: c_int) -> list[Answer]:
    answers: list[Answer] = []
    for case, start in jobs:
        if cancel.value:
            break
        try:
            answers.append(_solving.run_start(engine, case, settings, start, cancel) if start
                           else _solving.solve(engine, case, settings, cancel))
        except Exception as error:
            answers.append(error.with_traceback(None))
    return answers


def run_task(recipe: bytes, task: bytes) -> list[Answer]:
    """What a worker runs. It gets bytes, which no scheduler looks into."""
    token, backend, threads, settings, jobs = pickle.loads(task)
    engine = kept_engine(token, recipe, backend, threads)
    return interruptibly(lambda cancel: run_jobs(engine, jobs, settings, cancel))


def _submit(executor: Executor, recipe: Recipe, task: bytes) -> Future[list[Answer]]:
    try:
        return executor.submit(run_task, recipe.pickled, task)
    except concurrent.futures.BrokenExecutor as error:
        lost: Future[list[Answer]] = Future()
        lost.set_exception(error)
        return lost


def _outcome(future: Future[list[Answer]], count: int, cancel: c_int, deadline: float) -> Sequence[Answer]:
    """Empty if the wait is called off. A task that is lost fails its own jobs alone."""
    while not cancel.value and time.monotonic() < deadline:
        try:
            error = future.exception(_POLL_SECONDS)
        except TimeoutError:
            continue
        except concurrent.futures.CancelledError as cancelled:
            error = cancelled
        if error is None:
            return future.result()
        return [error if isinstance(error, Exception) else RuntimeError(f"the worker ended: {error!r}")] * count
    return []


def spread(executor: Executor, recipe: Recipe, backend: str, jobs: Sequence[Job], settings: Settings,
           chunksize: int | None, cancel: c_int, deadline: float = math.inf) -> Iterator[Answer]:
    """The answers in order, until the flag is set or the deadline passes. Close it to cancel the rest."""
    size = chunksize or max(1, math.ceil(len(jobs) / _MOST_TASKS))
    chunks = [jobs[first : first + size] for first in range(0, len(jobs), size)]
    futures: list[Future[list[Answer]]] = []
    try:
        for chunk in chunks:
            # The workers are the parallelism, so each uses one thread unless the model asks for more.
            task = pickle.dumps((recipe.token, backend, recipe.threads or 1, settings, chunk))
            futures.append(_submit(executor, recipe, task))
        for chunk, future in zip(chunks, futures):
            answers = _outcome(future, len(chunk), cancel, deadline)
            if not answers:
                return
            yield from answers
    finally:
        for future in reversed(futures):
            future.cancel()


def multistart(engine: Engine, case: Case, settings: Settings, cancel: c_int, callback: Callback | None,
               executor: Executor) -> tuple[Result, list[Exception]]:
    """The library runs the first start and gathers the others, as it does for its own threads.

    It also runs any that the executor fails to deliver; the reasons are returned.
    """
    deadline = time.monotonic() + (settings.time_limit or math.inf)
    jobs = [(case, start) for start in range(1, settings.starts)]
    answers: Any = None
    latest: list[Any] = []  # owns the name of the method, which the library reads after the call
    lost: list[Exception] = []

    def deliver(_: int, start: int, backend: int, x: int, target: Any) -> bool:
        nonlocal answers
        if answers is None:
            answers = spread(executor, engine.recipe, c.BACKENDS[backend], jobs, settings, None, cancel, deadline)
        try:
            answer = next(answers, None)
        except Exception as error:
            answer = error
        if not isinstance(answer, Result):
            lost.extend([answer] if answer else [])
            return False
        latest[:] = [filled := target.contents]
        write_result(answer, filled)
        c.write_numbers(x, answer.x)
        c.write_numbers(filled.multipliers, answer._multipliers)
        c.write_numbers(filled.bound_multipliers, answer._bound_multipliers)
        return True

    delegate = c.Delegate(deliver)
    with engine.using():
        lib.cograd_delegate_starts(engine.handle, ctypes.cast(delegate, ctypes.c_void_p), None)
        try:
            return _solving.solve(engine, case, settings, cancel, callback), lost
        finally:
            lib.cograd_delegate_starts(engine.handle, None, None)
            if answers:
                answers.close()
