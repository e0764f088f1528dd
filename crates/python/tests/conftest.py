import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")


@pytest.fixture
def root():
    return Path(__file__).resolve().parents[3]


@pytest.fixture
def command():
    return lambda *words: subprocess.run(["paretolab", *map(str, words)], capture_output=True, text=True, check=False)
