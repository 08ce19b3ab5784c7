"""Pipelines in a real ParaView."""

import json
import signal
import subprocess
from pathlib import Path

import pytest
from harness import ROOT, SMALL_GEM, fluxrope, history, needs, solve, summary, until
from screen import blueness, pixels

pytestmark = needs("paraview")
RECONNECTION = ROOT / "pipelines/reconnection.py"

INTEGRATE = """# script-version: 2.0
import json
from paraview import catalyst, servermanager, simple
options = catalyst.Options()
grid = simple.TrivialProducer(registrationName="grid")
total = simple.IntegrateVariables(Input=grid)

def catalyst_execute(info):
    total.UpdatePipeline(info.time)
    sums = servermanager.Fetch(total).GetCellData()
    with open("seen.jsonl", "a") as file:
        print(json.dumps([info.cycle, info.time, sums.GetArray("rho_i").GetValue(0), grid.CellData["E"].GetRange(2)]),
              file=file)
"""


def test_the_demo_without_a_display_writes_pictures():
    command = [ROOT / "scripts/demo", "--set", "time.end=2", "--out", "out"]
    said = subprocess.run(command, capture_output=True, text=True, check=True, timeout=600).stdout
    assert "out/catalyst" in said
    pictures = sorted(Path("out/catalyst").iterdir())
    assert [path.name for path in pictures] == [f"reconnection_000{i}.png" for i in range(3)]
    first, last = pixels(pictures[0]), pixels(pictures[2])
    assert first.shape == (784, 1200, 3)
    assert blueness(last[362:370, 100:1100]).mean() > 60  # the sheet's current is negative
    assert abs(blueness(last[100:250, 100:1100]).mean()) < 25
    assert 0.02 < (last[100:250, 600].sum(1) < 500).mean() < 0.4  # field lines
    assert abs(first - last)[100:600].max() > 50
    assert summary()["state_hash"] == solve("gem", "--set", "time.end=2", out="plain")["state_hash"]


def test_every_step_is_offered_with_fresh_data(start):
    Path("integrate.py").write_text(INTEGRATE)
    run = start(*SMALL_GEM, "--set", "mesh.shape=mixed", "--paused", "--catalyst", "integrate.py")
    ranges = []
    for _ in range(4):
        ranges.append([run.field("Ez").min(), run.field("Ez").max()])
        run.call("step")
    run.process.send_signal(signal.SIGINT)  # ParaView takes this signal's handler for itself
    assert run.process.wait(60) == 0
    steps, times, masses, seen = zip(*map(json.loads, Path("seen.jsonl").read_text().splitlines()), strict=True)
    assert (list(steps), list(times)) == ([0, 1, 2, 3, 4], list(history()["time"]))
    assert masses == pytest.approx(history()["mass_i"], rel=1e-12)
    assert list(seen[:4]) == ranges
    assert summary()["status"] == "stopped"


def test_a_failing_pipeline_is_reported_once_and_the_run_goes_on():
    Path("faulty.py").write_text("# script-version: 2.0\ndef catalyst_execute(info):\n    1 / 0\n")
    done = fluxrope("run", *SMALL_GEM, "--steps", 3, "--catalyst", "faulty.py", "--out", "out")
    assert done.stderr.count("faulty.py failed") == 1
    assert "line 3" in done.stderr
    assert summary()["steps"] == 3


def test_a_dead_display_does_not_abort_the_run(monkeypatch, start):
    monkeypatch.setenv("DISPLAY", ":no-such-display")
    run = start(*SMALL_GEM, "--set", "time.end=1", "--hold", "--catalyst", RECONNECTION)
    until(lambda: run.state() == "finished")
    run.quit()
    assert not list(Path("out/catalyst").iterdir())


def test_pipelines_follow_a_load(start):
    run = start(*SMALL_GEM, "--paused", "--catalyst", RECONNECTION)
    run.call("load", case="gem-double", set={"mesh.cells": [32, 32]}, out="next")
    run.quit()
    picture = blueness(pixels("next/catalyst/reconnection_0000.png"))
    assert picture.shape[0] > 1200
    assert picture[250:450, 600].min() < -60 < 60 < picture[850:1050, 600].max()
