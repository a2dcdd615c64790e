"""The callables, against derivatives worked out by hand, and in SciPy's solvers."""

import numpy as np
import pytest
import scipy.sparse
from examples import HS71, ROOT
from scipy.optimize import minimize, rosen, rosen_der, rosen_hess

import cograd
from cograd import ModelError

ROSENBROCK = "var x {1..5}; minimize f: sum {i in 1..4} (100 * (x[i + 1] - x[i]^2)^2 + (1 - x[i])^2);"
POINT = np.array([0.5, -1, 2, 0.25, 3])


@pytest.mark.parametrize("backend", ["tcc", "native"])
def test_derivatives_are_exact(backend):
    model = cograd.loads(ROSENBROCK, backend=backend)
    assert model.objective(POINT) == pytest.approx(rosen(POINT), rel=1e-14)
    assert model.gradient(POINT) == pytest.approx(rosen_der(POINT), rel=1e-14)
    hessian = model.hessian(POINT)
    assert scipy.sparse.isspmatrix_csr(hessian) and hessian.nnz == 13 and hessian.has_canonical_format
    assert hessian.toarray() == pytest.approx(rosen_hess(POINT), rel=1e-14)
    assert model.hessian_product(POINT, POINT) == pytest.approx(rosen_hess(POINT) @ POINT, rel=1e-14)
    assert model.constraints(POINT).shape == (0,) and model.jacobian(POINT).shape == (0, 5)


def test_constraints_and_the_lagrangian():
    model = cograd.loads("var x; var y; minimize f: x^2 * y; s.t. c: x * y^3 <= 1; s.t. d: y = 2;")
    assert model.constraints([2, 3]).tolist() == [54, 3]
    assert model.jacobian([2, 3], dense=True).tolist() == [[27, 54], [0, 1]]
    assert model.hessian([2, 3], [10, 1], 2, dense=True).tolist() == [[12, 278], [278, 360]]
    assert model.hessian_product([2, 3], [0, 1], [10, 1], 2).tolist() == [278, 360]
    assert (model.constraint_lower.tolist(), model.constraint_upper.tolist()) == ([-np.inf, 2], [1, 2])
    assert "d c / d x = y^3" in model.diff()


def test_a_linear_model_and_an_empty_one():
    assert cograd.loads("var x; minimize f: 2 * x;").hessian(1).nnz == 0
    empty = cograd.loads("param a := 1;")
    assert empty.objective([]) == 0 and empty.gradient(empty.start).shape == (0,) and empty.hessian([]).shape == (0, 0)
    assert empty.solve().success


def test_points_of_any_layout():
    model, expected = cograd.loads(ROSENBROCK), rosen_der(POINT)
    frozen = POINT.copy()
    frozen.flags.writeable = False
    for x in POINT.tolist(), np.repeat(POINT, 2)[::2], frozen, POINT.astype(np.float32), POINT.astype(">f8"):
        assert model.gradient(x) == pytest.approx(expected)
    assert model.gradient(np.append(9, POINT)[1:]) == pytest.approx(expected)
    assert model.gradient(POINT[::-1].copy()[::-1]) == pytest.approx(expected)
    first = model.gradient(POINT)
    model.gradient(2 * POINT)
    assert first == pytest.approx(expected)


@pytest.mark.parametrize("x", [POINT[:4], np.zeros(6), POINT.reshape(5, 1), 1.0])
def test_a_point_of_another_shape_is_refused(x):
    model = cograd.loads(ROSENBROCK)
    for function in model.objective, model.gradient, model.constraints, model.jacobian, model.hessian, model.check:
        with pytest.raises(ModelError, match=r"shape \(5,\)"):
            function(x)


def test_outside_the_domain_is_nan_and_check_says_why():
    model = cograd.loads("var x := 1;\nminimize f: log(x);")
    assert np.isnan(model.objective([-1]))
    model.check()
    with pytest.raises(ModelError, match=r"(?s)<text>:2:13: .*log.*\^"):
        model.check([-1])


def test_code_that_cannot_be_made_is_an_error_and_not_nan(monkeypatch):
    monkeypatch.setenv("CC", "false")
    for use in "objective", "constraints", "jacobian", "hessian":
        with pytest.raises(RuntimeError, match="C compiler failed"):
            getattr(cograd.loads(HS71, backend="native"), use)([1, 1, 1, 1])
    with pytest.raises(RuntimeError, match="C compiler failed"):
        cograd.loads(HS71, backend="native").solve()


def test_scipy_takes_the_callables_as_they_are():
    model = cograd.load(ROOT / "models/rosenbrock.mod")
    for method, second in ("trust-constr", {"hess": model.hessian}), ("trust-ncg", {"hessp": model.hessian_product}):
        found = minimize(model.objective, model.start, method=method, jac=model.gradient, **second)
        assert found.x == pytest.approx([1, 1], abs=1e-3)


@pytest.mark.parametrize("method", [None, "CG", "BFGS", "TNC", "SLSQP", "Newton-CG", "trust-ncg", "trust-krylov",
                                    "dogleg", "trust-exact", "trust-constr"])
def test_scipy_finds_a_maximum_with_each_method(method):
    model = cograd.loads("var x; var y; maximize f: -cosh(x - 1) - (y - x)^2;")
    assert minimize(**model.for_scipy(method)).x == pytest.approx([1, 1], abs=1e-3)


@pytest.mark.parametrize("method", [None, "SLSQP"])
def test_scipy_keeps_bounds_and_constraints(method):
    assert minimize(**cograd.loads(HS71).for_scipy(method)).fun == pytest.approx(17.0140173, abs=1e-3)


def test_a_method_that_would_ignore_something_is_refused():
    for method, complaint in ("BFGS", "has bounds"), ("TNC", "has constraints"), ("Powell", "none of"):
        with pytest.raises(ModelError, match=complaint):
            cograd.loads(HS71).for_scipy(method)


def test_numpy_is_enough(run_python):
    assert run_python("""
        import sys
        sys.modules["scipy"] = sys.modules["pandas"] = None
        import cograd
        model = cograd.loads("param c {1..2}; var x; var y; minimize f: c[1] * x^2 * y;", data={"c": {1: 1}})
        hessian = model.hessian([2, 3])
        print(type(hessian).__name__, hessian.nnz, hessian.toarray().tolist(), (hessian @ [1, 1]).tolist())
    """) == "SparseMatrix 3 [[6.0, 4.0], [4.0, 0.0]] [10.0, 4.0]\n"
