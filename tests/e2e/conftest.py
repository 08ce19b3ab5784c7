import os
import shutil
import subprocess
import tempfile

import pytest
from harness import PROGRAM, Run


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """Each test has a folder and a list of runs of its own, and no display."""
    runtime = tempfile.mkdtemp()
    monkeypatch.setenv("XDG_RUNTIME_DIR", runtime)
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    monkeypatch.chdir(tmp_path)
    yield
    shutil.rmtree(runtime)


@pytest.fixture
def spawn():
    """Starts processes, and ends those that are left."""
    processes = []

    def launch(*command, **options):
        processes.append(subprocess.Popen([str(word) for word in command], **options))
        return processes[-1]

    yield launch
    for process in reversed(processes):
        process.kill()
        process.communicate()


@pytest.fixture
def start(spawn):
    """Starts a run, and connects to it."""
    runs = []

    def launch(*arguments, out="out", program=(PROGRAM, "run")):
        runs.append(Run(spawn(*program, *arguments, "--out", out), out))
        return runs[-1]

    yield launch
    for run in runs:
        run.close()


@pytest.fixture
def display(monkeypatch):
    reader, writer = os.pipe()
    command = ["Xvfb", "-displayfd", str(writer), "-noreset", "-nolisten", "tcp", "-screen", "0", "2560x1440x24"]
    with subprocess.Popen(command, pass_fds=[writer], stderr=subprocess.DEVNULL) as server:
        os.close(writer)
        with open(reader) as number:
            monkeypatch.setenv("DISPLAY", ":" + number.readline().strip())
        yield
        server.terminate()
