"""Run with the built package on the path:  PYTHONPATH=build/python python3 -m pytest"""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from examples import DECAY, TIMES, decay

import cograd


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", f"{Path(cograd.__file__).parents[1]}:{Path(__file__).parent}")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def fit():
    return cograd.loads(DECAY, data={"t": TIMES, "y": decay(0.7)}, tunable=["y"])


@pytest.fixture
def run_python():
    """Runs a script in a process of its own, and returns what it prints."""

    def run(script, **environment):
        done = subprocess.run([sys.executable, "-B", "-c", textwrap.dedent(script)], env=os.environ | environment,
                              capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
