"""Solves, their results, and faults."""

import copy
import pickle
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from examples import BUMPS, COMMAND, DECAY, HS71, ROOT, TIMES, command_json, decay, fingerprint
from scipy.optimize import curve_fit

import cograd
from cograd import ModelError


def test_a_result_is_the_commands():
    Path("m.mod").write_text(HS71)
    result, theirs = cograd.load("m.mod").solve(), command_json("solve", "m.mod")
    assert result.success and result.objective == pytest.approx(17.0140173)
    for key in "status", "message", "method", "backend", "objective", "optimality", "iterations", "evaluations":
        assert getattr(result, key) == theirs[key]
    assert result.to_pandas().to_dict() == theirs["variables"]
    assert dict(result.multipliers) == theirs["multipliers"]
    assert result.bound_multipliers["x"] == pytest.approx([1.0878712, 0, 0, 0], abs=1e-5)
    assert (result["sphere"], result["f"]) == pytest.approx((40, result.objective))
    assert "x[4]" in result and "x[5]" not in result
    assert result.history[-1, 1] == pytest.approx(result.objective)


def test_multipliers_are_shaped_and_skip_dropped_constraints():
    result = cograd.loads("""set S := {'a', 'b', 'c'}; var x {S}; minimize f: sum {s in S} x[s]^2;
                             s.t. least {s in S}: x[s] >= if s = 'a' then 1 else 2; drop least['b'];""").solve()
    assert result.multipliers.to_dict("least") == pytest.approx({"a": 2, "c": 4}, abs=1e-5)
    assert result.multipliers["least['c']"] == pytest.approx(4, abs=1e-5)
    assert "x" not in result.multipliers and "x" in result.variables


def test_a_solve_leaves_the_model_as_it_was(fit):
    first = fit.solve()
    assert fit.start.tolist() == [1, 1]
    assert fingerprint(fit.solve()) == fingerprint(first)
    for start in first, first.x, first.variables, {"a": first["a"], "k": first["k"]}:
        assert fit.solve(start=start).iterations <= 1


def test_a_result_outlives_changes_to_its_model():
    model = cograd.loads("param p := 1; var x; var w = p * x; minimize f: (x - p)^2;", tunable="p")
    result = model.solve()
    model["p"] = 3
    assert model.solve()["w"] == pytest.approx(9)
    assert (result["w"], result["p"]) == pytest.approx((1, 1))
    assert model.objective([0]) == 9


@pytest.mark.parametrize(("text", "settings", "status"), [
    ("var x; minimize f: x;", {}, "unbounded"),
    ("var x; s.t. c: x^2 = -1;", {}, "infeasible"),
    ("var x := -1; minimize f: log(x);", {}, "evaluation_error"),
    (HS71, {"max_iter": 0}, "iteration_limit"),
    (HS71, {"time_limit": 1e-12}, "time_limit")])
def test_an_unsolved_run_is_a_result(text, settings, status):
    result = cograd.loads(text).solve(statistics=True, **settings)
    assert (result.status, result.success, result.statistics) == (status, False, None)
    assert str(result).startswith(status) and "<html" in result.report()


def test_methods_and_their_options(fit):
    assert cograd.methods()["hz"]["accepts"] == "unconstrained"
    assert fit.solve("hz", options={"linesearch": "strong-wolfe"}).method == "hz"


@pytest.mark.parametrize(("settings", "complaint"), [
    ({"method": "simplex"}, "no method 'simplex'"), ({"method": "hz", "options": {"zeal": 1}}, "zeal"),
    ({"tol": 0}, "tol must be positive"), ({"tol": np.nan}, "tol must"), ({"tol": np.inf}, "tolerance must"),
    ({"max_iter": -1}, "max_iter must"), ({"max_iter": 1.5}, "whole"), ({"time_limit": 0}, "time_limit must"),
    ({"starts": 0}, "starts must"), ({"start": [1]}, "shape"), ({"start": [1, np.nan]}, "k is not finite"),
    ({"executor": object()}, "needs starts")])
def test_bad_settings_are_refused(fit, settings, complaint):
    with pytest.raises(ModelError, match=complaint):
        fit.solve(**settings)


def test_a_fault_shows_its_place():
    with pytest.raises(ModelError) as caught:
        cograd.loads("var x;\nminimize f: (y - 1)^2; # --set", name="m.mod")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.line, error.column) == ("m.mod", 2, 14)
    assert str(error).splitlines()[1:] == ["    2 | minimize f: (y - 1)^2; # --set", "      |              ^"]


def test_bad_ways_to_load():
    for arguments, settings, complaint in [(["none.mod"], {}, "cannot read none.mod"), (["var x;"], {}, "use loads"),
                                           (["m.mod"], {"backend": "gcc"}, "backend must"),
                                           (["m.mod"], {"threads": 0}, "threads must")]:
        with pytest.raises(ModelError, match=complaint):
            cograd.load(*arguments, **settings)
    with pytest.raises(TypeError, match="data="):
        cograd.loads("param a;", {"a": 1})
    with pytest.raises(ValueError, match="NUL"):
        cograd.loads("var x;\0 nonsense")


def test_integers_need_relaxing():
    with pytest.raises(ModelError, match="relax=True"):
        cograd.loads("var n integer; minimize f: (n - 0.5)^2;")
    with pytest.warns(cograd.ModelWarning, match="continuous"):
        assert cograd.loads("var n integer; minimize f: (n - 0.5)^2;", relax=True).solve()["n"] == pytest.approx(0.5)


def test_statistics_are_scipys(fit):
    estimates, covariance = curve_fit(lambda t, a, k: a * np.exp(-k * t), TIMES, decay(0.7), xtol=1e-14)
    statistics = fit.solve(statistics=True).statistics
    assert (statistics["kind"], statistics.degrees_of_freedom) == ("least_squares", 38)
    assert dict(statistics)["parameters"] == ["a", "k"] and "intervals" in statistics
    assert statistics.covariance == pytest.approx(covariance, rel=1e-4)
    errors = np.sqrt(np.diag(covariance))
    assert statistics.standard_errors == pytest.approx(
        {"a": errors[0], "k": errors[1], "half_life": np.log(2) / estimates[1] ** 2 * errors[1]}, rel=1e-4)
    assert statistics.correlations["a"] == pytest.approx({"a": 1, "k": covariance[0, 1] / errors.prod()}, rel=1e-4)
    assert statistics.intervals["k"] == pytest.approx(estimates[1] + 2.024394 * errors[1] * np.array([-1, 1]))


def test_undetermined_parameters_warn_and_kinks_have_no_statistics():
    model = cograd.loads("param y {1..3}; var a; var b; minimize f: sum {i in 1..3} (a + b - y[i])^2;",
                         data={"y": [1, 2, 4]})
    with pytest.warns(cograd.ModelWarning, match="do not determine a, b"):
        assert model.solve(statistics=True).statistics.undetermined == ["a", "b"]
    with pytest.raises(ModelError, match="kinks"):
        cograd.loads("var x; minimize f: abs(x - 1);").solve(statistics=True)


def pictures(page):
    return [part.partition("</svg>")[0] for part in page.split("<svg")[1:]]


@pytest.mark.parametrize("starts", [1, 5])
def test_the_report_is_the_commands_even_later_and_elsewhere(starts):
    files = [ROOT / "models/curve_fit.mod", ROOT / "models/curve_fit.csv"]
    subprocess.run([COMMAND, "solve", *files, "--report=theirs.html", *["--starts=5"] * (starts > 1)], check=True)
    model = cograd.load(*files, tunable="celsius")
    result = model.solve(starts=starts)
    model["celsius"] = 2 * model["celsius"]
    model.solve()
    page = result.report("ours.html")
    assert pictures(page)[0] == pictures(Path("theirs.html").read_text())[0]
    assert pickle.loads(pickle.dumps(result)).report() == page == Path("ours.html").read_text()
    assert "<svg" in result.report("fit.svg") and "<html" not in Path("fit.svg").read_text()


def test_tables_for_people(fit):
    result = cograd.loads("set S; var x {S} >= 1; minimize f: sum {s in S} x[s];",
                          data={"S": ["<b>", *range(29)]}).solve()
    page = result._repr_html_()
    assert "<td>x[&#x27;&lt;b&gt;&#x27;]</td><td>1</td>" in page and "10 more" in page and page.count("<tr>") == 23
    assert "<th>standard error</th>" in fit.solve(statistics=True)._repr_html_()
    assert "half_life" in str(fit.solve(statistics=True))
    assert repr(fit) == "<cograd.Model <text>: 2 variables, 0 constraints>"


def test_a_multistart_lists_its_minima():
    result = cograd.loads(BUMPS, seed=3).solve(starts=60)
    assert len(result.minima) > 3 and result.minima[0].x.tolist() == result.x.tolist()
    assert [at.objective for at in result.minima] == sorted(at.objective for at in result.minima)
    assert "several minima" in result.report()


def test_a_callback_sees_each_step_and_may_stop(fit):
    seen = []
    result = fit.solve(callback=lambda step: seen.append(step) or step.iteration == 2)
    assert result.status == "interrupted" and [step.iteration for step in seen] == [0, 1, 2]
    assert seen[2].objective == pytest.approx(fit.objective(seen[2].x))


@pytest.mark.parametrize("starts", [1, 8])
def test_a_callback_that_fails_or_uses_its_model_raises(fit, starts):
    with pytest.raises(ZeroDivisionError):
        fit.solve(starts=starts, callback=lambda step: 1 / 0)
    with pytest.raises(RuntimeError, match="model.copy"):
        fit.solve(starts=starts, callback=lambda step: step.iteration > 2 and fit.objective(step.x) < 0)
    assert fit.solve().success


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))])
def test_a_copy_has_the_tunables_and_the_start_and_goes_its_own_way(fit, duplicate):
    fit.update({"y": decay(2), "k": 3})
    other, third = duplicate(fit), duplicate(fit)
    assert fingerprint(other.solve()) == fingerprint(fit.solve())
    other["y"] = decay(0.3)
    other.start[0] = 4
    assert fingerprint(third.solve()) == fingerprint(fit.solve()) != fingerprint(other.solve())


def test_a_pickle_carries_every_file(run_python):
    Path("home/parts").mkdir(parents=True)
    Path("home/parts/main.mod").write_text("include ../sets.mod; include from_here.mod; param y {ROWS} > 0;\n"
                                           "var x; minimize f: sum {i in ROWS} (x - w * y[i])^2;")
    Path("home/sets.mod").write_text("set ROWS;")
    Path("from_here.mod").write_text("param w := 2;")
    Path("home/y.csv").write_text("y\n1\n2\n")
    model = cograd.load("home/parts/main.mod", Path("home/y.csv").resolve(), tunable="y")
    shutil.rmtree("home")
    Path("from_here.mod").write_text("param w := 100;")
    Path("both").write_bytes(pickle.dumps((model, model.solve())))
    assert run_python("""
        import pickle
        model, result = pickle.load(open("both", "rb"))
        print(round(model.solve()["x"], 6), round(result["x"], 6), result["y"].tolist())
        try:
            model["y"] = 0
        except ValueError as error:
            print(error.file)
    """) == "3.0 3.0 [1.0, 2.0]\nhome/parts/main.mod\n"


def test_a_file_with_an_absolute_name_must_not_have_changed():
    Path("part.mod").write_text(DECAY)
    model = cograd.loads(f"include '{Path('part.mod').resolve()}';", data={"t": TIMES, "y": decay(1)})
    assert model.copy().solve().success
    Path("part.mod").write_text(DECAY.replace("-k", "k"))
    with pytest.raises(ModelError, match="not the file"):
        model.copy()
