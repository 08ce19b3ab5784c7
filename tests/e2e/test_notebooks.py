"""The live picture, in a real browser and a real Jupyter server; and the teaching notebook."""

import base64
import json
import os
import re
import secrets
import shutil
import subprocess
from pathlib import Path

import pytest
from harness import PROGRAM, PYPI_PYTHON, ROOT, journal, needs_pypi, until, with_pypi
from screen import pixels

import fluxrope as client

CELL = 'import fluxrope\nrun = fluxrope.start("gem", {"mesh.cells": [48, 24], "time.pace": 2}, out="out")\nrun'


@pytest.fixture(autouse=True)
def private_jupyter(isolated, tmp_path, monkeypatch):
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path / name.lower()))
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "python"))
    monkeypatch.setenv("FLUXROPE_PROGRAM", str(PROGRAM))
    monkeypatch.setenv("no_proxy", "127.0.0.1,localhost")


def write_notebook(name, source):
    cell = {"cell_type": "code", "id": "a", "metadata": {}, "source": source, "outputs": [], "execution_count": None}
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    Path(name).write_text(json.dumps({"cells": [cell], "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}))


def stills(name):
    cells = json.loads(Path(name).read_text())["cells"]
    outputs = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    return [base64.b64decode("".join(data["image/png"])) for data in outputs if "image/png" in data]


@pytest.fixture
def server():
    """Gives its address. It ends its kernels when it is asked to stop."""
    token = secrets.token_hex()
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", f"--IdentityProvider.token={token}"]
    options += ["--LabApp.news_url=None", "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    with subprocess.Popen([PYPI_PYTHON, "-m", "notebook", *options], stderr=subprocess.DEVNULL) as process:
        try:
            record = Path(os.environ["JUPYTER_RUNTIME_DIR"], f"jpserver-{process.pid}.json")
            port = json.loads(until(lambda: record.exists() and record.read_text(), 60))["port"]
            yield f"http://127.0.0.1:{port}/notebooks/{{}}?token={token}"
        finally:
            process.terminate()


@needs_pypi
@pytest.mark.skipif(not shutil.which("chromedriver") and not os.environ.get("CI"), reason="there is no Chromium")
def test_the_picture_steers_the_run_from_a_browser(server):
    write_notebook("live.ipynb", CELL)
    seen = with_pypi(Path(__file__).with_name("in_browser.py").read_text(), server.format("live.ipynb"), "out")
    assert seen["cfl"][0] == seen["cfl"][1] == pytest.approx(4, rel=0.2)  # 0.4 of the way from 0.1 to 1000
    assert seen["rewound"][0] == pytest.approx(seen["rewound"][1] / 2, abs=2)
    (poke,) = (entry for entry in journal() if entry["method"] == "perturb")
    assert poke["step"] == seen["rewound"][0]
    assert poke["params"]["at"] == pytest.approx([0.73, -0.46], abs=0.1)  # the picture's middle, in its axes

    assert seen["shown"] == [True, False]
    (still,) = stills("live.ipynb")
    Path("still.png").write_bytes(still)
    _, green, blue = pixels("still.png").reshape(-1, 3).T
    assert (blue > green + 40).mean() > 0.2  # the temperature's purple, and not the current's white


def execute(source, target):
    command = [PYPI_PYTHON.with_name("jupyter-execute"), source, f"--output={target}", "--timeout=300"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@needs_pypi
def test_the_teaching_notebook_runs_and_its_words_are_true():
    shutil.copy(ROOT / "notebooks/reconnection.ipynb", "lesson.ipynb")
    execute("lesson.ipynb", "done.ipynb")
    assert len(stills("done.ipynb")) == 7
    assert 0.1 < float(re.search(r"peaks at (0\.\d+)", Path("done.ipynb").read_text())[1]) < 0.3
    plain, guided = (branch.history["reconnected_flux"][-1] for branch in client.open("out/gem").branches[-2:])
    assert guided < plain


@needs_pypi
def test_a_line_a_body_and_a_volume_have_pictures_too():
    cases = '("sod", {}), ("aerofoil", {}), ("ropes", {"mesh.cells": [12, 8, 4]})'
    write_notebook(
        "cases.ipynb",
        f"import fluxrope\nfor case in {cases}:\n with fluxrope.start(*case) as run:\n  run.step(3)\n  display(run)",
    )
    execute("cases.ipynb", "done.ipynb")
    assert len(set(stills("done.ipynb"))) == 3


def test_without_the_packages_it_says_what_to_install(capsys):
    with client.start("sod") as run:
        run._ipython_display_()
    assert "pip install anywidget" in capsys.readouterr().out
