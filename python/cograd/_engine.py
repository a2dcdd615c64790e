"""One loaded CogradModel. Each use passes the values of its tunables, so models and results can share it."""

import contextlib
import ctypes
import os
import pickle
import threading
import weakref
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from . import _library as c
from ._data import Cells, Datum, Key, as_keys, from_library, to_library
from ._library import lib, listed
from ._recipe import Recipe
from .declaration import Declaration, read_declaration, shaped
from .errors import ModelError, UnknownNameError, reword
from .sparse import Layout

# Flat, in the model's order. Neither the dict nor its arrays ever change, so identity tells what is new.
Tunables: TypeAlias = dict[str, c.Vector]

_MOST_HESSIAN_ENTRIES = 10**8
_MOST_KEPT = 4


class Engine:
    def __init__(self, recipe: Recipe, backend: str, threads: int, *, first: bool = False,
                 cancel: ctypes.c_int | None = None) -> None:
        """The first reads the real files, and stops if `cancel` is set. The others read copies."""
        self.recipe, self.backend = recipe, backend
        self.lock = threading.RLock()
        self.calling_back = 0  # the thread that is in a callback of the caller's
        self.warnings: list[bytes] = []
        self.seconds_charged = 0.0  # of compiling, to the solves so far
        self._prefixes: list[str] = []
        self._positions: dict[str, dict[Key, int]] = {}
        self.handle = ctypes.c_void_p(lib.cograd_create())
        # At exit a thread may still be solving.
        weakref.finalize(self, lib.cograd_destroy, self.handle).atexit = False
        if first:
            recipe.keep_files(self._load(recipe.paths, threads, cancel))
        elif recipe.files:
            self._load_copy(threads)
        else:
            self._load(recipe.paths, threads)
        if not first:
            self.warnings.clear()

        self.problem: c.Problem = lib.cograd_problem(self.handle).contents
        self.n: int = self.problem.variables
        self.shape = (self.n,)
        self.m: int = self.problem.constraints
        self.context = ctypes.c_void_p(self.problem.context)
        # Without a list of argument types, ctypes takes half the time.
        self.objective: Callable[[Any, Any, Any], float] = ctypes.CFUNCTYPE(ctypes.c_double)(self.problem.objective)
        self.start = c.numbers_at(lib.cograd_point(self.handle), self.n)
        names = sorted(set(recipe.tunables), key=self.data_names.index)
        self.tuned: Tunables = {name: self.values(name).ravel() for name in names}

    def _load_copy(self, threads: int) -> None:
        recipe = self.recipe
        with recipe.mirrored() as mirror:
            self._prefixes = [recipe.place_in(mirror, ""), mirror]
            recipe.check_files(mirror, self._load([recipe.place_in(mirror, path) for path in recipe.paths], threads))

    def _load(self, paths: list[str], threads: int, cancel: ctypes.c_int | None = None) -> list[str]:
        """Returns the paths that were read. cograd_load reports what fails before it."""
        recipe, handle = self.recipe, self.handle
        for k, path in enumerate(paths):
            if k == 0 and recipe.text is not None:
                lib.cograd_add_text(handle, c.encode(path), c.encode(recipe.text))
            elif path.lower().endswith((".csv", ".tsv")) or (k and path.lower().endswith(".txt")):
                lib.cograd_add_csv(handle, os.fsencode(path))
            else:
                lib.cograd_add_file(handle, os.fsencode(path))
        if recipe.columns is not None:
            lib.cograd_set_columns(handle, c.encode(recipe.columns))
        if recipe.skip_missing:
            lib.cograd_skip_missing(handle)
        for name in recipe.tunables:
            lib.cograd_keep_tunable(handle, c.encode(name))
        for datum in recipe.data:
            self._give(datum)
        collected = self.warnings
        self._warn = c.Warn(lambda _, lines: collected.append(lines))
        options = c.LoadOptions(ctypes.sizeof(c.LoadOptions), c.BACKENDS.index(self.backend), threads, recipe.relax,
                                recipe.seed, warn=c.address_of(self._warn))
        reading = c.Reading(lambda *_: cancel is not None and cancel.value)
        options.progress = c.address_of(reading)
        self.call(lib.cograd_load, options)
        return [os.fsdecode(path) for path in listed(lambda k: lib.cograd_input_path(handle, k))]

    def _give(self, datum: Datum) -> None:
        name, values = c.encode(datum.name), datum.values
        if datum.keys is not None:
            give = lib.cograd_set_members if datum.are_members else lib.cograd_set_entries
            give(self.handle, name, to_library(datum.keys), to_library(values))
        elif values.ndim:
            lib.cograd_set_array(self.handle, name, to_library(values))
        elif values.dtype == object:
            lib.cograd_set_text(self.handle, name, c.encode(f"'{values.item()}'"))
        else:
            lib.cograd_set_value(self.handle, name, values.item())

    def decode(self, given: bytes) -> str:
        """With the original paths of the files, in place of their copies'."""
        text = c.decode(given)
        for prefix in self._prefixes:
            text = text.replace(prefix, "")
        return text

    def say(self, lines: bytes) -> str:
        return reword(self.decode(lines))

    def require(self, done: Any, fault: type[ModelError] = ModelError) -> Any:
        """Returns what is true, and else raises the library's latest failure."""
        if done:
            return done
        kind = {c.NO_MEMORY: MemoryError, c.FAILED: RuntimeError}.get(lib.cograd_last_error(self.handle), fault)
        raise kind(self.say(lib.cograd_message(self.handle)))

    def call(self, function: Any, *arguments: Any) -> None:
        """For a function that takes the model first, and returns a CogradError."""
        self.require(function(self.handle, *arguments) == c.OK)

    def require_code(self) -> None:
        """After a NaN, which may mean that the code could not be made."""
        self.call(lib.cograd_evaluate, None, None, None, None)

    def refuse_callback(self) -> None:
        if self.calling_back == threading.get_ident():
            raise RuntimeError("a callback cannot use the model that is being solved; give it model.copy()")

    @contextlib.contextmanager
    def using(self, tunables: Tunables | None = None) -> Iterator[None]:
        self.refuse_callback()
        with self.lock:
            if tunables is not None and tunables is not self.tuned:
                self.tune(tunables)
            yield

    def tune(self, tunables: Tunables) -> None:
        """Every tunable after a changed one is set again, because its restrictions may refer to it."""
        known, self.tuned, changed = self.tuned, {}, False
        for name, values in tunables.items():
            changed = changed or known.get(name) is not values
            if changed:
                self.call(lib.cograd_set_values, c.encode(name), values.ctypes.data, len(values))
        self.tuned = tunables

    def move_to(self, x: c.Vector) -> None:
        c.write_numbers(lib.cograd_point(self.handle), x)

    @cached_property
    def data_names(self) -> list[str]:
        with self.using():
            return [c.decode(name) for name in listed(lambda k: lib.cograd_data_name(self.handle, k))]

    @cached_property
    def declarations(self) -> dict[str, Declaration]:
        """Of the variables, defined variables and constraints."""
        with self.using():
            self.require(lib.cograd_declaration_count(self.handle) >= 0)
            found = listed(lambda k: lib.cograd_declaration(self.handle, k))
            return {c.decode(item[0].name): read_declaration(item[0]) for item in found}

    def declaration(self, name: str) -> Declaration:
        """An entry of a variable or a constraint, such as x[3], counts as a scalar."""
        if name in self.declarations:
            return self.declarations[name]
        with self.using():
            spelled = c.encode(name)
            if spelled and spelled == lib.cograd_objective_name(self.handle):
                return Declaration(name, "objective", (), (), 1, -1)
            for kind in ("variable", "constraint") if "[" in name else ():
                if (number := getattr(lib, f"cograd_{kind}_number")(self.handle, spelled)) >= 0:
                    return Declaration(name, kind, (), (), 1, number)
            fault = ModelError if name in self.data_names else UnknownNameError
            return read_declaration(self.require(lib.cograd_find_declaration(self.handle, spelled), fault)[0])

    def entry_names(self, kind: str, numbers: range) -> list[str]:
        spell = lib.cograd_variable_name if kind == "variable" else lib.cograd_constraint_name
        with self.using():
            return [c.decode(self.require(spell(self.handle, number))) for number in numbers]

    def keys(self, declaration: Declaration) -> list[Key]:
        if not declaration.subscripts:
            return [()]
        with self.using():
            return as_keys(from_library(self.require(lib.cograd_get_keys(self.handle, c.encode(declaration.name)))[0]))

    def positions(self, declaration: Declaration) -> dict[Key, int]:
        if declaration.name not in self._positions:
            self._positions[declaration.name] = {key: k for k, key in enumerate(self.keys(declaration))}
        return self._positions[declaration.name]

    def values(self, name: str) -> Cells:
        return from_library(self.require(lib.cograd_get_values(self.handle, c.encode(name)))[0])

    def _members(self, name: str, entry: int) -> list[Key]:
        return as_keys(from_library(self.require(lib.cograd_get_members(self.handle, c.encode(name), entry))[0]))

    def look_up(self, name: str, tunables: Tunables, x: c.Vector) -> Any:
        """What a name stands for at a point."""
        declaration = self.declaration(name)
        if declaration.kind == "variable":
            return shaped(declaration, x[declaration.span])
        with self.using(tunables):
            if declaration.kind == "set":
                members = {key: self._members(name, k) for k, key in enumerate(self.keys(declaration))}
                return members if declaration.subscripts else members[()]
            if declaration.kind == "parameter":
                return shaped(declaration, tunables[name] if name in tunables else self.values(name))
            if declaration.kind == "objective":
                return self.checked(np.array([self.objective(self.context, c.pointer_to(x), None)])).item()
            if declaration.kind == "constraint":
                return shaped(declaration, self.constraints(x)[declaration.span])
            values = np.empty(declaration.count)
            self.move_to(x)
            index = list(self.declarations).index(name)
            self.call(lib.cograd_defined_values, index, c.pointer_to(values))
            return shaped(declaration, values)

    def bounds(self, side: str, tunables: Tunables) -> c.Vector:
        with self.using(tunables):
            return c.numbers_at(getattr(self.problem, side), self.m if side.startswith("constraint") else self.n,
                                -np.inf if side.endswith("lower") else np.inf)

    def constraints(self, x: c.Vector) -> c.Vector:
        values = np.empty(self.m)
        if self.m:
            self.problem.constraint_values(self.context, c.pointer_to(x), c.pointer_to(values))
        return self.checked(values)

    def checked(self, values: c.Vector) -> c.Vector:
        if len(values) and values[0] != values[0]:
            self.require_code()
        return values

    @cached_property
    def jacobian_layout(self) -> Layout:
        pattern = c.Pattern()
        if self.m and not self.problem.jacobian_pattern(self.context, pattern):
            self.require_code()
            raise MemoryError("the Jacobian has too many entries")
        return Layout(pattern, (self.m, self.n), symmetric=False)

    @cached_property
    def hessian_layout(self) -> Layout:
        pattern = c.Pattern()
        if not self.problem.hessian_pattern(self.context, _MOST_HESSIAN_ENTRIES, pattern):
            self.require_code()
            raise MemoryError(f"the Hessian has over {_MOST_HESSIAN_ENTRIES:,} entries; use hessian_product")
        return Layout(pattern, (self.n, self.n), symmetric=True)


_this_thread = threading.local()


def kept_engine(token: str, recipe: Recipe | bytes, backend: str, threads: int) -> Engine:
    """Each thread keeps the copies that it has used last, so a worker compiles a model once."""
    kept: dict[tuple[str, str, int], Engine] = vars(_this_thread).setdefault("engines", {})
    key = token, backend, threads
    engine = kept.pop(key, None)
    if engine is None:
        engine = Engine(pickle.loads(recipe) if isinstance(recipe, bytes) else recipe, backend, threads)
    kept[key] = engine
    if len(kept) > _MOST_KEPT:
        del kept[next(iter(kept))]
    return engine


class Source:
    """The way from a model or a result to an engine. After unpickling, that is made when it is first needed."""

    def __init__(self, recipe: Recipe, engine: Engine | None, declared: dict[str, Declaration] | None = None) -> None:
        self.recipe = recipe
        if engine:
            self.engine = engine
        if declared:
            self.declarations = declared

    @cached_property
    def engine(self) -> Engine:
        return kept_engine(self.recipe.token, self.recipe, self.recipe.backend, self.recipe.threads)

    @cached_property
    def declarations(self) -> dict[str, Declaration]:
        return self.engine.declarations

    def declaration(self, name: str) -> Declaration:
        return self.declarations.get(name) or self.engine.declaration(name)

    def declares(self, name: str) -> bool:
        try:
            self.declaration(name)
        except ModelError as error:
            return not isinstance(error, UnknownNameError)
        return True

    def __reduce__(self) -> tuple[Any, ...]:
        return Source, (self.recipe, None, self.declarations)
