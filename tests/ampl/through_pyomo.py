"""Solving through Pyomo's SolverFactory("asl:cograd"), with cograd on the PATH. tests/ampl/with-pyomo runs this."""
import logging
import math
import re
import subprocess
import sys
import tempfile
import unittest
from importlib import import_module
from pathlib import Path
from typing import Any

pyo: Any = import_module("pyomo.environ")
ROOT = Path(__file__).resolve().parents[2]


def solve(model: Any, options: dict[str, object] | None = None, **keywords: object) -> Any:
    return pyo.SolverFactory("asl:cograd").solve(model, options=options or {}, **keywords)


def hock_schittkowski_71(sense: int = 1) -> Any:
    model = pyo.ConcreteModel()
    x = model.x = pyo.Var(range(4), bounds=(1, 5), initialize=dict(enumerate([1, 5, 5, 1])))
    model.least, model.total = pyo.Param(initialize=25, mutable=True), pyo.Param(initialize=40, mutable=True)
    model.cost = pyo.Objective(expr=sense * (x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2]),
                               sense=pyo.minimize if sense > 0 else pyo.maximize)
    model.product = pyo.Constraint(expr=x[0] * x[1] * x[2] * x[3] >= model.least)
    model.squares = pyo.Constraint(expr=sum(x[i]**2 for i in x) == model.total)
    for name in ("dual", "ipopt_zL_out", "ipopt_zU_out", "rc"):
        setattr(model, name, pyo.Suffix(direction=pyo.Suffix.IMPORT))
    return model


class Solving(unittest.TestCase):
    def test_it_is_available_with_its_version(self) -> None:
        solver = pyo.SolverFactory("asl:cograd")
        self.assertTrue(solver.available())
        shown = subprocess.run(["cograd", "--version"], capture_output=True, text=True, check=True).stdout
        self.assertEqual(f"cograd {'.'.join(map(str, solver.version()[:3]))}\n", shown)

    def test_duals_are_the_slopes_of_the_optimum(self) -> None:
        step = 1e-5
        for sense in (1, -1):
            model = hock_schittkowski_71(sense)
            self.assertTrue(pyo.check_optimal_termination(solve(model, {"tol": 1e-10})))
            optimum = pyo.value(model.cost)
            self.assertAlmostEqual(optimum, sense * 17.0140173, 6)
            self.assertAlmostEqual(model.ipopt_zU_out[model.x[0]], 0, 7)
            moved = [hock_schittkowski_71(sense) for _ in range(3)]
            moved[0].least, moved[1].total = 25 + step, 40 + step
            moved[2].x[0].setlb(1 + step)
            duals = model.dual[model.product], model.dual[model.squares], model.ipopt_zL_out[model.x[0]]
            for other, dual in zip(moved, duals):
                solve(other, {"tol": 1e-10})
                self.assertAlmostEqual((pyo.value(other.cost) - optimum) / step, dual, 3)
            solve(model, {"bound_suffix": "rc"})
            self.assertAlmostEqual(model.rc[model.x[0]], duals[2], 4)

    def test_termination_conditions(self) -> None:
        infeasible, unbounded = hock_schittkowski_71(), pyo.ConcreteModel()
        infeasible.total = 3
        unbounded.x, unbounded.y = pyo.Var(bounds=(0, None)), pyo.Var()
        unbounded.gain = pyo.Objective(expr=unbounded.x + unbounded.y, sense=pyo.maximize)
        unbounded.limit = pyo.Constraint(expr=unbounded.y <= 2 * unbounded.x)
        cases: list[tuple[Any, dict[str, object], str]] = [
            (infeasible, {}, "infeasible"), (unbounded, {}, "unbounded"),
            (hock_schittkowski_71(), {"max_iter": 1, "print_level": 0}, "maxIterations"),
            (hock_schittkowski_71(), {"max_cpu_time": 0}, "maxIterations")]
        for model, options, condition in cases:
            self.assertEqual(str(solve(model, options).solver.termination_condition), condition)

    def test_a_failure_names_the_term(self) -> None:
        model = hock_schittkowski_71()
        model.flow = pyo.Var(["in pipe"], initialize=-2)
        model.balance = pyo.Constraint(expr=pyo.log(model.flow["in pipe"]) <= 1)
        result = solve(model, load_solutions=False, symbolic_solver_labels=True)
        self.assertEqual(str(result.solver.status), "error")
        self.assertIn("in the constraint balance, log(flow[in pipe]) is log(-2)", result.solver.message)

    def test_every_function_and_named_expressions(self) -> None:
        names = "exp log log10 sqrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh".split()
        model = pyo.ConcreteModel()
        roots = {name: 1.5 if name == "acosh" else 0.5 for name in names}
        model.x = pyo.Var(names, initialize={name: root + 0.1 for name, root in roots.items()})
        model.half = pyo.Expression(names, rule=lambda m, name: getattr(pyo, name)(m.x[name]) / 2 + 1e-3 * m.x[name])
        model.root = pyo.Constraint(names, rule=lambda m, name: 2 * m.half[name] == getattr(math, name)(roots[name])
                                    + 2e-3 * roots[name])
        self.assertTrue(pyo.check_optimal_termination(solve(model)))
        for name, root in roots.items():
            self.assertAlmostEqual(model.x[name].value, root, 5)

    def test_kinks_and_conditions(self) -> None:
        model = pyo.ConcreteModel()
        x, y = model.x, model.y = pyo.Var(initialize=0), pyo.Var(initialize=3)
        model.cost = pyo.Objective(expr=sum(abs(x - value) for value in (1, 2, 9))
                                   + pyo.Expr_if(y >= 0, (y - 1)**2, 1 - 2 * y))
        self.assertTrue(pyo.check_optimal_termination(solve(model)))
        self.assertAlmostEqual(x.value, 2, 5)
        self.assertAlmostEqual(y.value, 1, 5)

    def test_a_long_model_and_its_warm_start(self) -> None:
        steps, model = 3000, pyo.ConcreteModel()
        x, u = model.x, model.u = pyo.Var(range(steps + 1), initialize=0), pyo.Var(range(steps), initialize=0)
        x[0].fix(1)
        model.motion = pyo.Constraint(range(steps), rule=lambda _, t: x[t + 1] == x[t] + u[t] / steps)
        model.cost = pyo.Objective(expr=sum(((x[t] + x[t + 1]) / 2)**2 + u[t]**2 for t in range(steps)) / steps)
        model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT_EXPORT)
        solve(model)
        self.assertAlmostEqual(pyo.value(model.cost), math.tanh(1), 6)
        self.assertIn("; 0 iterations", solve(model).solver.message)

    def refusal(self, model: Any) -> str:
        with self.assertLogs("pyomo", logging.ERROR) as log, self.assertRaisesRegex(Exception, "did not exit normally"):
            solve(model, symbolic_solver_labels=True)
        return "".join(log.output)

    def test_what_it_cannot_solve_is_refused_by_name(self) -> None:
        models = [hock_schittkowski_71() for _ in range(4)]
        models[0].x[2].domain = pyo.Integers
        models[1].order = pyo.SOSConstraint(var=models[1].x, sos=1)
        mpec = import_module("pyomo.mpec")
        models[2].z = pyo.Var()
        models[2].pair = mpec.Complementarity(expr=mpec.complements(models[2].z >= 0, models[2].x[1] >= 2))
        models[3].steam = pyo.ExternalFunction(library="steam.so", function="enthalpy")
        models[3].hot = pyo.Constraint(expr=models[3].steam(models[3].x[0]) <= 9)
        for model, cause in zip(models, ("x[2] is declared integer", "x[0] in a special ordered set",
                                         "pair.c complements ", "enthalpy is an imported function")):
            self.assertIn(cause, self.refusal(model))
        self.assertTrue(pyo.check_optimal_termination(solve(models[0], {"relax": 1})))

    def test_the_example_of_the_manual(self) -> None:
        page = (ROOT / "docs/solver.md").read_text(encoding="utf-8")
        [(program, output)] = re.findall(r"^```python\n(.*?)^```\n\n```text\n(.*?)^```", page, re.M | re.S)
        with tempfile.TemporaryDirectory() as folder:
            ran = subprocess.run([sys.executable, "-c", program], cwd=folder, capture_output=True, text=True, check=True)
        self.assertEqual(ran.stdout, output)


if __name__ == "__main__":
    logging.getLogger("pyomo").setLevel(logging.ERROR)
    outcome = unittest.main(exit=False).result
    failed = len(outcome.failures) + len(outcome.errors)
    print(f"Pyomo: {outcome.testsRun - failed} passed, {failed} failed")
    sys.exit(1 if failed else 0)
