"""libcograd.so through ctypes: the structs and functions of cograd.h, which says what each means."""

import ctypes
import sys
from collections.abc import Callable, Iterator
from ctypes import CFUNCTYPE, POINTER, Structure, c_char, c_char_p, c_double, c_int, c_long, c_size_t, c_void_p
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Vector: TypeAlias = NDArray[np.float64]

OK, BAD_INPUT, NOT_FINITE, FAILED, NO_MEMORY = range(5)
STATUSES = ("solved", "unbounded", "infeasible", "evaluation_error", "stalled", "iteration_limit", "time_limit",
            "interrupted", "invalid", "out_of_memory")
BACKENDS = ("auto", "tcc", "native")
KINDS = ("variable", "defined", "constraint", "parameter", "set")

# A pointer to a writable, contiguous array, which it keeps alive. It is several times as quick as array.ctypes.
pointer_to: Callable[[Any], Any] = (c_char * 0).from_buffer
_pointer_at, _OBJECT_HEAD = c_void_p.from_address, object.__basicsize__


def data_of(array: Vector) -> c_void_p:
    """Quicker still, for inner loops, but the caller keeps the array alive. It reads what PyArray_DATA does."""
    return _pointer_at(id(array) + _OBJECT_HEAD)


if sys.implementation.name != "cpython" or data_of(_probe := np.empty(1)).value != _probe.ctypes.data:
    raise ImportError("cograd needs CPython, with NumPy's arrays laid out as in its versions 1 and 2")


def _fields(**groups: Any) -> list[tuple[str, Any]]:
    return list(groups.items())


class Array(Structure):
    _fields_ = _fields(dimensions=c_int, shape=POINTER(c_int), numbers=c_void_p, texts=c_void_p)


class Declaration(Structure):
    _fields_ = _fields(name=c_char_p, kind=c_int, count=c_int, first=c_int, subscripts=c_int,
                       subscript_names=POINTER(c_char_p), shape=POINTER(c_int))


class LoadOptions(Structure):
    _fields_ = _fields(size=c_size_t, backend=c_int, threads=c_int, relax=c_int, seed=ctypes.c_ulonglong,
                       context=c_void_p, warn=c_void_p, print=c_void_p, at_solve=c_void_p, write_file=c_void_p,
                       time_limit=c_double, progress=c_void_p)


class Pattern(Structure):
    _fields_ = _fields(count=c_int, rows=POINTER(c_int), columns=POINTER(c_int), work=c_double)


class Problem(Structure):
    _fields_ = _fields(
        size=c_size_t, context=c_void_p, variables=c_int, constraints=c_int, maximize=c_int,
        lower=c_void_p, upper=c_void_p, constraint_lower=c_void_p, constraint_upper=c_void_p,
        objective=c_void_p,
        constraint_values=CFUNCTYPE(None, c_void_p, c_void_p, c_void_p),
        jacobian_pattern=CFUNCTYPE(c_int, c_void_p, POINTER(Pattern)),
        jacobian=CFUNCTYPE(None, c_void_p, c_void_p, c_void_p),
        hessian_pattern=CFUNCTYPE(c_int, c_void_p, c_long, POINTER(Pattern)),
        hessian=CFUNCTYPE(None, c_void_p, c_void_p, c_double, c_void_p, c_void_p),
        hessian_product=CFUNCTYPE(None, c_void_p, c_void_p, c_double, c_void_p, c_void_p, c_void_p))


class Progress(Structure):
    _fields_ = _fields(iteration=c_long, objective=c_double, optimality=c_double, violation=c_double, step=c_double,
                       evaluations=c_long, seconds=c_double, x=c_void_p, phase=c_char_p)


class Options(Structure):
    _fields_ = _fields(size=c_size_t, method=c_char_p, settings=POINTER(c_char_p), setting_count=c_int,
                       tolerance=c_double, max_iterations=c_long, time_limit=c_double, threads=c_int,
                       progress=c_void_p, progress_context=c_void_p, start_multipliers=c_void_p,
                       cancel=POINTER(c_int), skip_review=c_int, warm=c_int)


class Result(Structure):
    _fields_ = _fields(size=c_size_t, multipliers=c_void_p, bound_multipliers=c_void_p, status=c_int,
                       message=c_char * 512, method=c_char_p, objective=c_double, optimality=c_double,
                       violation=c_double, iterations=c_long, objective_evaluations=c_long,
                       gradient_evaluations=c_long, hessian_evaluations=c_long, seconds=c_double,
                       relative_optimality=c_double, relative_violation=c_double, warning=c_char * 256)


class Minimum(Structure):
    _fields_ = _fields(objective=c_double, hits=c_int, first_start=c_int, x=c_void_p, level=c_int)


class Estimate(Structure):
    _fields_ = _fields(name=c_char_p, variable=c_int, value=c_double, standard_error=c_double, lower=c_double,
                       upper=c_double)


class Statistics(Structure):
    _fields_ = _fields(kind=c_int, parameters=c_int, count=c_int, estimates=POINTER(Estimate), covariance=c_void_p,
                       quantile=c_double, observations=c_long, degrees_of_freedom=c_long,
                       residual_standard_deviation=c_double)


class History(Structure):
    _fields_ = _fields(steps=c_void_p, capacity=c_int, count=c_int, seen=c_long, stride=c_long)


class ReportOptions(Structure):
    _fields_ = _fields(size=c_size_t, title=c_char_p, history=c_void_p, steps=c_int, statistics=c_int,
                       figure_only=c_int)


class MethodInfo(Structure):
    _fields_ = _fields(name=c_char_p, family=c_char_p, summary=c_char_p, accepts=c_char_p, settings=c_char_p)


Warn = CFUNCTYPE(None, c_void_p, c_char_p)
Reading = CFUNCTYPE(c_int, c_void_p, c_double, c_char_p)
Watch = CFUNCTYPE(c_int, c_void_p, POINTER(Progress))
Delegate = CFUNCTYPE(c_int, c_void_p, c_int, c_int, c_void_p, POINTER(Result))

_MODEL = c_void_p
# Each function's result, and then its arguments.
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "version": (c_char_p,),
    "create": (_MODEL,),
    "destroy": (None, _MODEL),
    "message": (c_char_p, _MODEL),
    "last_error": (c_int, _MODEL),
    "add_file": (c_int, _MODEL, c_char_p),
    "add_text": (c_int, _MODEL, c_char_p, c_char_p),
    "add_csv": (c_int, _MODEL, c_char_p),
    "set_columns": (c_int, _MODEL, c_char_p),
    "skip_missing": (c_int, _MODEL),
    "keep_tunable": (c_int, _MODEL, c_char_p),
    "set_text": (c_int, _MODEL, c_char_p, c_char_p),
    "set_value": (c_int, _MODEL, c_char_p, c_double),
    "set_values": (c_int, _MODEL, c_char_p, c_void_p, c_int),
    "set_array": (c_int, _MODEL, c_char_p, POINTER(Array)),
    "set_entries": (c_int, _MODEL, c_char_p, POINTER(Array), POINTER(Array)),
    "set_members": (c_int, _MODEL, c_char_p, POINTER(Array), POINTER(Array)),
    "load": (c_int, _MODEL, POINTER(LoadOptions)),
    "point": (c_void_p, _MODEL),
    "problem": (POINTER(Problem), _MODEL),
    "input_path": (c_char_p, _MODEL, c_int),
    "variable_name": (c_char_p, _MODEL, c_int),
    "constraint_name": (c_char_p, _MODEL, c_int),
    "objective_name": (c_char_p, _MODEL),
    "variable_number": (c_int, _MODEL, c_char_p),
    "constraint_number": (c_int, _MODEL, c_char_p),
    "declaration_count": (c_int, _MODEL),
    "declaration": (POINTER(Declaration), _MODEL, c_int),
    "defined_values": (c_int, _MODEL, c_int, c_void_p),
    "data_name": (c_char_p, _MODEL, c_int),
    "find_declaration": (POINTER(Declaration), _MODEL, c_char_p),
    "get_keys": (POINTER(Array), _MODEL, c_char_p),
    "get_values": (POINTER(Array), _MODEL, c_char_p),
    "get_members": (POINTER(Array), _MODEL, c_char_p, c_int),
    "evaluate": (c_int, _MODEL, c_void_p, c_void_p, c_void_p, c_void_p),
    "check_point": (c_int, _MODEL, c_void_p),
    "solve": (c_int, _MODEL, POINTER(Options), POINTER(Result)),
    "multistart": (c_int, _MODEL, POINTER(Options), c_int, POINTER(Result)),
    "minimum": (POINTER(Minimum), _MODEL, c_int),
    "delegate_starts": (None, _MODEL, c_void_p, c_void_p),
    "run_start": (c_int, _MODEL, POINTER(Options), c_int, c_void_p, POINTER(Result)),
    "restore_result": (c_int, _MODEL, c_void_p, POINTER(Result), POINTER(Minimum), c_int),
    "statistics": (POINTER(Statistics), _MODEL),
    "record_step": (c_int, c_void_p, POINTER(Progress)),
    "report_page": (c_char_p, _MODEL, POINTER(ReportOptions)),
    "diff": (c_char_p, _MODEL),
    "backend_name": (c_char_p, _MODEL),
    "compile_seconds": (c_double, _MODEL),
    "method_info": (POINTER(MethodInfo), c_int),
}


def _open(folder: Path) -> ctypes.CDLL:
    """The process's or the system's OpenMP is preferred, so that NumPy and the like share it with us."""
    library, openmp = folder / "libcograd.so", next(folder.glob("lib*omp.so.*"), None)
    if not library.exists():
        raise ImportError(f"{library} is missing; install cograd with pip, or import it from build/python")
    try:
        return ctypes.CDLL(str(library))
    except OSError as error:
        if openmp is None or openmp.name not in str(error):
            raise ImportError(f"cograd's library cannot be loaded: {error}") from None
    ctypes.CDLL(str(openmp))
    return ctypes.CDLL(str(library))


lib = _open(Path(__file__).parent)
for _name, _signature in SIGNATURES.items():
    _function = getattr(lib, f"cograd_{_name}")
    _function.restype, _function.argtypes = _signature[0], _signature[1:]


def listed(item: Callable[[int], Any]) -> Iterator[Any]:
    """One of the library's lists that end in NULL."""
    index = 0
    while found := item(index):
        yield found
        index += 1


def address_of(function: Any) -> int | None:
    return ctypes.cast(function, c_void_p).value


def numbers_at(address: int | None, count: int, otherwise: float = 0.0) -> Vector:
    """A copy of the library's doubles."""
    if not address:
        return np.full(count, otherwise)
    numbers = np.empty(count)
    ctypes.memmove(pointer_to(numbers), address, numbers.nbytes)
    return numbers


def write_numbers(address: int | None, numbers: Vector) -> None:
    if address:
        ctypes.memmove(address, numbers.tobytes(), numbers.nbytes)


def encode(text: str) -> bytes:
    if not isinstance(text, str):
        raise TypeError(f"a name or a text must be a string, not {type(text).__name__}")
    if "\0" in text:
        raise ValueError("a name or a text may not hold a NUL character")
    return text.encode(errors="surrogateescape")


def decode(text: bytes | None) -> str:
    return (text or b"").decode(errors="surrogateescape")
