"""A model as plain functions of a point, for other solvers."""

from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy import empty, ndarray  # saves a look-up in the inner loops
from numpy.typing import ArrayLike

from ._engine import Engine, Source, Tunables
from ._library import Vector, data_of, lib, pointer_to
from .errors import ModelError

_FLOAT = np.dtype(np.float64)

# What each of SciPy's methods takes beyond the gradient: its form of the Hessian, bounds, constraints.
_SCIPY_METHODS = {
    "cg": "", "bfgs": "", "l-bfgs-b": "bounds", "tnc": "bounds", "slsqp": "bounds constraints",
    "newton-cg": "hessp", "trust-ncg": "hessp", "trust-krylov": "hessp", "dogleg": "dense", "trust-exact": "dense",
    "trust-constr": "sparse bounds constraints",
}


def as_vector(what: str, value: ArrayLike, count: int) -> Vector:
    """A contiguous copy."""
    array = np.asarray(value)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{what} must be real numbers, not {array.dtype}")
    if array.shape != (count,) and not (count == 1 and array.shape == ()):
        raise ModelError(f"{what} must have the shape ({count},), not {array.shape}")
    return np.array(array, dtype=np.float64, ndmin=1)


class Functions:
    """A point has every variable, fixed ones too, in order of declaration. Outside the domain, values are NaN."""

    _source: Source
    _tunables: Tunables
    _start: Vector

    @cached_property
    def _engine(self) -> Engine:
        return self._source.engine

    def _evaluate(self, x: Any, gradient: Any) -> float:
        """Other solvers call this in their inner loops, so it spells out what Engine.using and as_vector do."""
        engine = self._engine
        if not (type(x) is ndarray and x.dtype is _FLOAT and x.shape == engine.shape and x.strides == (8,)):
            x = as_vector("x", x, engine.n)
        if engine.calling_back:
            engine.refuse_callback()
        with engine.lock:
            if engine.tuned is not self._tunables:
                engine.tune(self._tunables)
            value = engine.objective(engine.context, data_of(x), gradient)
            if value != value:
                engine.require_code()
        return value

    def objective(self, x: ArrayLike) -> float:
        """In the model's own sense: one that is maximised is not negated."""
        return self._evaluate(x, None)

    def gradient(self, x: ArrayLike) -> Vector:
        gradient = empty(self._engine.n)
        self._evaluate(x, data_of(gradient))
        return gradient

    def objective_and_gradient(self, x: ArrayLike) -> tuple[float, Vector]:
        """Both for the cost of the gradient, as SciPy takes them with jac=True."""
        gradient = empty(self._engine.n)
        return self._evaluate(x, data_of(gradient)), gradient

    def constraints(self, x: ArrayLike) -> Vector:
        """The bodies, which belong between constraint_lower and constraint_upper."""
        engine = self._engine
        with engine.using(self._tunables):
            return engine.constraints(as_vector("x", x, engine.n))

    def jacobian(self, x: ArrayLike, *, dense: bool = False) -> Any:
        """A row for each constraint. Sparse matrices have the same pattern at every point."""
        engine = self._engine
        point = pointer_to(as_vector("x", x, engine.n))
        with engine.using(self._tunables):
            entries = np.empty(engine.jacobian_layout.count)
            if len(entries):
                engine.problem.jacobian(engine.context, point, pointer_to(entries))
            return engine.jacobian_layout.matrix(engine.checked(entries), dense)

    def _lagrangian(self, x: ArrayLike, multipliers: ArrayLike | None, weight: float) -> tuple[Any, ...]:
        engine = self._engine
        factors = np.zeros(engine.m) if multipliers is None else as_vector("multipliers", multipliers, engine.m)
        return engine.context, pointer_to(as_vector("x", x, engine.n)), float(weight), pointer_to(factors)

    def hessian(self, x: ArrayLike, multipliers: ArrayLike | None = None, weight: float = 1.0, *,
                dense: bool = False) -> Any:
        """Of weight * objective + multipliers @ constraints, with both triangles."""
        engine, arguments = self._engine, self._lagrangian(x, multipliers, weight)
        with engine.using(self._tunables):
            entries = np.empty(engine.hessian_layout.count)
            if len(entries):
                engine.problem.hessian(*arguments, pointer_to(entries))
            return engine.hessian_layout.matrix(engine.checked(entries), dense)

    def hessian_product(self, x: ArrayLike, direction: ArrayLike, multipliers: ArrayLike | None = None,
                        weight: float = 1.0) -> Vector:
        """That matrix times a vector, for the cost of a few gradients."""
        engine, arguments = self._engine, self._lagrangian(x, multipliers, weight)
        vector, product = as_vector("the direction", direction, engine.n), np.empty(engine.n)
        with engine.using(self._tunables):
            engine.problem.hessian_product(*arguments, pointer_to(vector), pointer_to(product))
            return engine.checked(product)

    def check(self, x: ArrayLike | None = None) -> None:
        """Raises ModelError, which names the term, if a value or a first derivative is not finite at x or the start."""
        engine = self._engine
        point = pointer_to(as_vector("x", self._start if x is None else x, engine.n))
        with engine.using(self._tunables):
            engine.call(lib.cograd_check_point, point)

    @property
    def maximize(self) -> bool:
        return bool(self._engine.problem.maximize)

    def _bounds(self, side: str) -> Vector:
        bounds = self._engine.bounds(side, self._tunables)
        bounds.flags.writeable = False  # a change would not reach the model
        return bounds

    @property
    def lower(self) -> Vector:
        return self._bounds("lower")

    @property
    def upper(self) -> Vector:
        return self._bounds("upper")

    @property
    def constraint_lower(self) -> Vector:
        return self._bounds("constraint_lower")

    @property
    def constraint_upper(self) -> Vector:
        return self._bounds("constraint_upper")

    @property
    def bounds(self) -> list[tuple[float, float]]:
        """A pair for each variable, as SciPy takes them."""
        return list(zip(self.lower.tolist(), self.upper.tolist()))

    def scipy_constraints(self, method: str = "trust-constr") -> list[Any]:
        """For scipy.optimize.minimize with this method. Only trust-constr takes sparse and second derivatives."""
        from scipy.optimize import NonlinearConstraint  # type: ignore[import]

        lower, upper = self.constraint_lower.copy(), self.constraint_upper.copy()
        if not len(lower):
            return []
        if method.lower() == "trust-constr":
            return [NonlinearConstraint(self.constraints, lower, upper, self.jacobian, partial(self.hessian, weight=0))]

        def part(rows: Any) -> Any:
            return NonlinearConstraint(lambda x: self.constraints(x)[rows], lower[rows], upper[rows],
                                       lambda x: self.jacobian(x, dense=True)[rows])

        # The others want equations apart from inequalities.
        return [part(rows) for rows in (lower == upper, lower != upper) if rows.any()]

    def for_scipy(self, method: str | None = None) -> dict[str, Any]:
        """The arguments of scipy.optimize.minimize, with every derivative that the method takes.

        A maximum is negated. A method that would ignore the model's bounds or constraints is refused.
        """
        needs = {"bounds": bool(np.isfinite([self.lower, self.upper]).any()), "constraints": self._engine.m > 0}
        method = method or ("trust-constr" if needs["constraints"] else "L-BFGS-B")
        if method.lower() not in _SCIPY_METHODS:
            raise ModelError(f"'{method}' is none of SciPy's methods that take a gradient: {', '.join(_SCIPY_METHODS)}")
        takes, sign = _SCIPY_METHODS[method.lower()].split(), -1.0 if self.maximize else 1.0
        for need, needed in needs.items():
            if needed and need not in takes:
                raise ModelError(f"the model has {need}, which {method} would ignore")

        def negated(x: Vector) -> tuple[float, Vector]:
            value, gradient = self.objective_and_gradient(x)
            return -value, -gradient

        arguments = {"fun": negated if self.maximize else self.objective_and_gradient, "jac": True, "method": method,
                     "x0": np.clip(self._start, self.lower, self.upper)}
        if "hessp" in takes:
            arguments["hessp"] = lambda x, direction: self.hessian_product(x, direction, weight=sign)
        if "sparse" in takes or "dense" in takes:
            arguments["hess"] = lambda x: self.hessian(x, weight=sign, dense="dense" in takes)
        if needs["bounds"]:
            arguments["bounds"] = self.bounds
        if needs["constraints"]:
            arguments["constraints"] = self.scipy_constraints(method)
        return arguments
