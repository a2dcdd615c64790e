"""A real Dask cluster on loopback, which loses a worker midway."""

import os
import signal
from pathlib import Path

import numpy as np
import pytest
from distributed import Client, LocalCluster
from examples import BUMPS, decay, fingerprint

import cograd


@pytest.fixture
def client(tmp_path):
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0",
                      local_directory=str(tmp_path)) as cluster, Client(cluster) as connected:
        yield connected


def watch_worker(folder, doomed):
    """Notes each load in a file. One worker is killed in the middle of its fourth solve."""
    from cograd import _engine, _solving

    load, solve, solves = _engine.Engine._load, _solving.solve, []

    def noted_load(*arguments):
        with open(f"{folder}/loads", "a") as log:
            print(os.getpid(), file=log)
        return load(*arguments)

    def fatal_solve(*arguments):
        solves.append(1)
        if os.getpid() == doomed and len(solves) == 4:
            Path(folder, "killed").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return solve(*arguments)

    _engine.Engine._load, _solving.solve = noted_load, fatal_solve


def test_a_sweep_and_a_multistart_on_dask(fit, client, tmp_path):
    workers = sorted(client.run(os.getpid).values())
    client.run(watch_worker, str(tmp_path), workers[0])
    scenarios = [{"y": decay(rate)} for rate in np.linspace(0.2, 2, 80)]
    scenarios[50] = {"y": -5}
    with pytest.warns(cograd.ModelWarning, match="1 of 80 scenarios"):
        serial, spread = fit.sweep(scenarios), fit.sweep(scenarios, client.get_executor())
    assert Path("killed").exists()
    assert list(map(fingerprint, spread)) == list(map(fingerprint, serial))
    assert sum(result.success for result in spread) == 79
    assert sorted(map(int, Path("loads").read_text().split())) == workers

    model = cograd.loads(BUMPS, seed=2)
    assert fingerprint(model.solve(starts=30, executor=client)) == fingerprint(model.solve(starts=30))
    assert client.submit(cograd.Model.solve, fit).result()["half_life"] == fit.solve()["half_life"]
