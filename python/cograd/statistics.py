"""The uncertainty of a fit."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from . import _display
from . import _library as c


@dataclass(frozen=True, eq=False)
class Statistics:
    """The dicts go by the names of the free variables, and then of the scalar defined variables.

    statistics["kind"] is statistics.kind, and so on, as in the command's JSON.
    """

    kind: str  # "least_squares" or "likelihood"
    estimates: dict[str, float]
    standard_errors: dict[str, float]  # 0 if a bound or a constraint holds it; infinite if the data do not
    intervals: dict[str, tuple[float, float]]  # of 95%
    parameters: list[str]  # the free variables, in the order of the covariance
    covariance: c.Vector | None  # None for over 2,000 parameters
    # None but for least squares.
    observations: int | None
    degrees_of_freedom: int | None
    residual_standard_deviation: float | None

    @cached_property
    def correlations(self) -> dict[str, dict[str, float]] | None:
        """NaN where either has no error, or an infinite one."""
        if self.covariance is None:
            return None
        errors = np.array([self.standard_errors[name] for name in self.parameters])
        errors[~((errors > 0) & np.isfinite(errors))] = np.nan
        matrix = np.clip(self.covariance / np.outer(errors, errors), -1, 1)
        np.fill_diagonal(matrix, errors / errors)
        return {name: dict(zip(self.parameters, row)) for name, row in zip(self.parameters, matrix.tolist())}

    @property
    def undetermined(self) -> list[str]:
        return [name for name, error in self.standard_errors.items() if math.isinf(error)]

    def keys(self) -> list[str]:
        return [*(field.name for field in fields(self)), "correlations", "undetermined"]

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __getitem__(self, name: str) -> Any:
        if name not in self.keys():
            raise KeyError(name)
        return getattr(self, name)

    def _summary(self) -> str:
        if self.kind == "likelihood":
            return "Likelihood: the errors are from the curvature of the objective."
        return (f"Least squares: {self.observations} observations, {self.degrees_of_freedom} degrees of freedom, "
                f"residual standard deviation {self.residual_standard_deviation:.6g}.")

    def _rows(self) -> _display.Rows:
        rows = [[name, f"{value:.7g}", f"{self.standard_errors[name]:.5g}",
                 "{:.6g} to {:.6g}".format(*self.intervals[name])]
                for name, value in itertools.islice(self.estimates.items(), _display.MOST_ROWS)]
        return [["parameter", "estimate", "standard error", "95% interval"], *rows,
                *_display.omitted(len(self.estimates), 4)]

    def __str__(self) -> str:
        return f"{self._summary()}\n{_display.as_text(self._rows())}"

    def _repr_html_(self) -> str:
        return f"{_display.paragraph(self._summary())}\n{_display.as_html(self._rows())}"


def read_statistics(given: c.Statistics) -> Statistics:
    estimates = {c.decode(estimate.name): estimate for estimate in given.estimates[: given.count]}
    count, squares = given.parameters, given.kind == 0
    return Statistics(
        kind="least_squares" if squares else "likelihood",
        estimates={name: estimate.value for name, estimate in estimates.items()},
        standard_errors={name: estimate.standard_error for name, estimate in estimates.items()},
        intervals={name: (estimate.lower, estimate.upper) for name, estimate in estimates.items()},
        parameters=list(estimates)[:count],
        covariance=c.numbers_at(given.covariance, count**2).reshape(count, count) if given.covariance else None,
        observations=given.observations if squares else None,
        degrees_of_freedom=given.degrees_of_freedom if squares else None,
        residual_standard_deviation=given.residual_standard_deviation if squares else None)
