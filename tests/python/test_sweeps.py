"""Many solves, here and on executors."""

import multiprocessing
import os
import pickle
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from examples import BUMPS, ENDLESS, decay, fingerprint

import cograd
from cograd import _engine

SCENARIOS = [{"y": decay(rate), "k": rate / 2} for rate in np.linspace(0.2, 2, 12)]


def processes(way):
    return ProcessPoolExecutor(2, multiprocessing.get_context(way))


@pytest.fixture(params=["threads", "fork", "spawn"])
def executor(request):
    with ThreadPoolExecutor(2) if request.param == "threads" else processes(request.param) as pool:
        yield pool


def test_a_sweep_is_a_loop_of_solves_that_leaves_the_model_alone(fit):
    results = fit.sweep(iter([*SCENARIOS, {}]))
    assert fingerprint(results[-1]) == fingerprint(fit.solve())
    for scenario, result in zip(SCENARIOS, results):
        fit.update(scenario)
        assert fingerprint(result) == fingerprint(fit.solve())
        assert result["y"].tolist() == scenario["y"].tolist()
    assert fit.sweep([]) == []


def test_an_executor_gives_the_same_results_and_a_bad_scenario_fails_alone(fit, executor):
    scenarios = [*SCENARIOS[:3], {"y": [1, 2]}, {"y": -5}, {"t": 1}, 7, {"k": -1000}, *SCENARIOS[3:]]
    sweeps = []
    for settings in {}, {"executor": executor}, {"executor": executor, "chunksize": 5}:
        with pytest.warns(cograd.ModelWarning, match="4 of 17 scenarios could not be run; the first is number 3"):
            sweeps.append(fit.sweep(scenarios, statistics=True, **settings))
        assert list(map(fingerprint, sweeps[-1])) == list(map(fingerprint, sweeps[0]))
    results = sweeps[1]
    statuses = [result.status for result in results]
    assert statuses == ["solved"] * 3 + ["error"] * 4 + ["evaluation_error"] + ["solved"] * 9
    assert isinstance(results[4].error, cograd.ModelError) and "declared '> -1'" in str(results[4])
    assert np.isnan(results[4]["k"])
    with pytest.raises(cograd.ModelError, match="no solution"):
        results[4].report()
    assert results[0].statistics.standard_errors == sweeps[0][0].statistics.standard_errors
    assert results[-1]["half_life"] == pytest.approx(np.log(2) / 2, rel=1e-2)

    model = cograd.loads(BUMPS, seed=5, tunable="tilt")
    model["tilt"] = 0.05
    assert fingerprint(model.solve(starts=40, executor=executor)) == fingerprint(model.solve(starts=40))


def test_the_rows_of_a_frame_are_scenarios_and_each_may_be_a_multistart():
    model = cograd.loads(BUMPS, tunable="tilt")
    results = model.sweep(pd.DataFrame({"tilt": [0.1, 5]}), starts=10)
    assert [result["tilt"] for result in results] == [0.1, 5]
    assert fingerprint(results[0]) == fingerprint(model.solve(starts=10))
    with pytest.raises(TypeError, match="list of dicts"):
        model.sweep({"tilt": 1})
    with pytest.raises(TypeError, match="Executor"):
        model.sweep([{}], 4)


def test_a_worker_compiles_a_model_once(fit, monkeypatch):
    loads, load = [], _engine.Engine._load
    monkeypatch.setattr(_engine.Engine, "_load", lambda *arguments: loads.append(1) or load(*arguments))
    with ThreadPoolExecutor(1) as pool:
        fit.sweep(SCENARIOS, pool)
        fit["y"] = decay(3)
        fit.sweep(SCENARIOS, pool)
        fit.solve(starts=9, executor=pool)
        assert len(loads) == 1
        # So does one that gets the model in a task of the user's own.
        assert all(pool.map(lambda sent: pickle.loads(sent).solve().success, [pickle.dumps(fit)] * 5))
        assert len(loads) == 2


def test_a_long_sweep_keeps_to_one_back_end():
    model = cograd.loads(ENDLESS)
    settings = {"method": "hz", "max_iter": 3000}
    results = model.sweep([{}] * 4, **settings)
    assert len({result.x.tobytes() for result in results}) == 1
    assert {result.backend for result in results} == {"tcc"}


class Fatal:
    """Ends the process that unpickles it."""

    def __reduce__(self):
        return os._exit, (1,)


class Breaking:
    """A pool whose fourth task kills its worker, once those before it are done."""

    def __init__(self, pool):
        self.pool, self.futures = pool, []

    def submit(self, function, *arguments):
        if len(self.futures) == 3:
            self.futures[-1].result()
            arguments = (Fatal(),)
        self.futures.append(self.pool.submit(function, *arguments))
        self.futures[-1].exception()
        return self.futures[-1]


def test_a_broken_pool_keeps_what_was_done(fit):
    with processes("fork") as pool, pytest.warns(cograd.ModelWarning, match="9 of 12 .* BrokenProcessPool"):
        results = fit.sweep(SCENARIOS, Breaking(pool))
    assert [result.status for result in results] == ["solved"] * 3 + ["error"] * 9


def test_a_multistart_runs_lost_starts_itself():
    model = cograd.loads(BUMPS)
    with processes("fork") as pool, pytest.warns(cograd.ModelWarning, match="run here.*BrokenProcessPool"):
        assert fingerprint(model.solve(starts=20, executor=Breaking(pool))) == fingerprint(model.solve(starts=20))


class Idle:
    """Never runs anything."""

    def __init__(self):
        self.futures = []

    def submit(self, *_):
        self.futures.append(Future())
        return self.futures[-1]


def test_the_time_limit_ends_the_wait_for_starts_and_cancels_them():
    idle = Idle()
    result = cograd.loads(BUMPS).solve(starts=10, time_limit=1, executor=idle)
    assert "all that the time limit allowed" in result.message
    assert len(idle.futures) == 9 and all(future.cancelled() for future in idle.futures)


@pytest.mark.parametrize("work", [
    "model.solve(**ENDLESS_RUN)", "model.solve(starts=4, **ENDLESS_RUN)", "model.sweep([{}] * 3, **ENDLESS_RUN)"])
def test_ctrl_c_ends_a_solve_while_other_threads_run(run_python, work):
    """The second thread needs the GIL while the solve is in C, and sends the signal only then."""
    assert run_python(f"""
        import os, signal, threading, time
        import cograd
        from examples import ENDLESS, ENDLESS_RUN
        signal.signal(signal.SIGINT, signal.default_int_handler)
        model = cograd.loads(ENDLESS, backend="tcc")

        def interrupt():
            began = time.process_time()
            while time.process_time() < began + 0.2:
                time.sleep(0.01)
            os.kill(os.getpid(), signal.SIGINT)

        threading.Thread(target=interrupt).start()
        try:
            {work}
        except KeyboardInterrupt as interruption:
            [result] = interruption.result if isinstance(interruption.result, list) else [interruption.result]
            print(result.status, result.objective < model.objective(model.start), model.solve("sd", max_iter=1).status)
    """) == "interrupted True iteration_limit\n"


def test_ctrl_c_ends_a_long_load(run_python):
    assert run_python("""
        import os, signal, threading
        import cograd
        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
            cograd.loads("param p := sum {i in 1..1e9} sum {j in 1..15} sin(i * j); var x; minimize f: (x - p)^2;")
        except KeyboardInterrupt as interruption:
            print(interruption.result, threading.active_count() <= 2)
    """) == "None True\n"


def test_threads_may_share_a_model(fit):
    points = np.random.default_rng(0).uniform(0.5, 2, (200, 2))
    expected, solved = [fit.gradient(x).tolist() for x in points], fingerprint(fit.solve())
    with ThreadPoolExecutor(4) as pool:
        solves = [pool.submit(fit.solve) for _ in range(20)]
        assert [gradient.tolist() for gradient in pool.map(fit.gradient, points)] == expected
    assert all(fingerprint(future.result()) == solved for future in solves)
