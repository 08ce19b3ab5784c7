"""Pipelines in a process of their own, and the subscriptions that feed them."""

import json
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest
from harness import (
    PROGRAM,
    SMALL_GEM,
    Connection,
    RefusedError,
    fluxrope,
    history,
    journal,
    needs,
    solve,
    summary,
    until,
)
from screen import xdotool
from test_catalyst import INTEGRATE, seen

LIVE_CLIENT = """import json, os, sys, time
from paraview import live, servermanager, simple
simple.LoadPlugin(sys.argv[1], remote=False)
link = live.ConnectToCatalyst("127.0.0.1", int(sys.argv[2]))

def until(condition):
    while not condition():
        live.ProcessServerNotifications()
        time.sleep(0.01)

def cells():
    extract.SMProxy.MarkModified(extract.SMProxy)
    extract.UpdatePipeline()
    return extract.GetDataInformation().GetNumberOfCells()

def waits_for(name):
    until(lambda: os.path.exists(name))

until(lambda: link.GetInsituProxyManager().GetProxy("sources", "grid"))
extract = live.ExtractCatalystData(link, "grid")
until(cells)
live.PauseCatalyst(link, True)
waits_for("paused")
steering = link.GetInsituProxyManager().GetProxy("sources", "steering")
steering.GetProperty("time_cfl").SetElement(0, 5)
steering.UpdateVTKObjects()
link.PushUpdatedStates()
waits_for("steered")
json.dump([cells(), extract.FieldData["step"].GetRange()[0], extract.CellData["E"].GetRange(2)], open("got.json", "w"))
live.PauseCatalyst(link, False)
waits_for("resumed")
"""


def frames(connection):
    return [message["params"] for message in connection.notifications if message["method"] == "frame"]


def test_a_client_may_have_every_step(start):
    run = start(*SMALL_GEM, "--paused", "--hold")
    run.call("subscribe", fields=["Ez"], every_step=True, rate=1)
    run.call("step", count=30)
    assert [frame["step"] for frame in frames(run)] == list(range(31))


def test_a_client_that_stalls_is_let_go_of_and_told(start):
    run = start(*SMALL_GEM, "--paused", "--hold")
    stalled = Connection(run.path)
    stalled.call("subscribe", every_step=True, ack=True, timeout=0.5)
    began = time.monotonic()
    assert run.call("step", count=5)["step"] == 5
    assert time.monotonic() > began + 0.5
    stalled.call("ack")
    until(lambda: stalled.call("status") and len(frames(stalled)) == 2)
    assert [(frame["step"], frame.get("lagged")) for frame in frames(stalled)] == [(0, None), (5, True)]
    assert sum("newest step" in message["params"].get("message", "") for message in stalled.notifications) == 1
    stalled.close()


@pytest.mark.parametrize("options", [("--catalyst-every", 5), ("--every-step", "--rate", 2)])
def test_an_option_of_the_other_mode_is_not_dropped_in_silence(options):
    assert "has no effect" in fluxrope("insitu", "--catalyst", "slices", *options, status=2).stderr


@needs("paraview")
def test_an_attached_process_joins_late_and_sees_every_step(start, spawn):
    Path("integrate.py").write_text(INTEGRATE)
    run = start(*SMALL_GEM, "--paused", "--set", "time.end=4")
    run.call("step", count=3)
    attached = spawn(PROGRAM, "insitu", "out", "--catalyst", "integrate.py", "--every-step")
    until(Path("seen.jsonl").exists)
    run.call("resume")
    assert (run.process.wait(60), attached.wait(60)) == (0, 0)
    assert seen()["step"] == list(history()["step"][3:])
    assert seen()["magnetic"] == pytest.approx(history()["energy_magnetic"][3:], rel=1e-12)
    assert summary()["insitu_share"] > 0
    assert summary()["state_hash"] == solve(*SMALL_GEM, "--set", "time.end=4", out="plain")["state_hash"]


@needs("paraview")
def test_a_run_attaches_a_pipeline_from_its_start(start):
    Path("integrate.py").write_text(INTEGRATE)
    assert "attached twice" in fluxrope("run", "gem", *("--attach", "integrate.py") * 2, status=2).stderr
    assert "absent" in fluxrope("run", "gem", "--attach", "absent.py", status=2).stderr
    assert not Path("out").exists()

    run = start(*SMALL_GEM, "--paused", "--set", "time.end=2", "--attach", "integrate.py")
    assert [(entry["state"], entry["every_step"]) for entry in run.call("catalyst")["pipelines"]] == [
        ("running", False)
    ]
    until(Path("seen.jsonl").exists)
    run.call("resume")
    assert run.process.wait(60) == 0
    assert (seen()["step"][0], seen()["step"][-1]) == (0, summary()["steps"])
    assert seen()["magnetic"][-1] == pytest.approx(history()["energy_magnetic"][-1], rel=1e-12)


@needs("paraview")
@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGSTOP, signal.SIGINT])
def test_the_run_outlives_an_attached_process(start, spawn, blow):
    Path("integrate.py").write_text(INTEGRATE)
    run = start(*SMALL_GEM, "--paused")
    attached = spawn(PROGRAM, "insitu", "--catalyst", "integrate.py", "--every-step", "--timeout", 1)
    until(lambda: Path("seen.jsonl").exists() and Path("seen.jsonl").read_text().endswith("\n"))
    attached.send_signal(blow)
    assert run.call("step", count=20)["step"] == 20
    if blow == signal.SIGINT:
        assert attached.wait(60) == 0
    if blow == signal.SIGSTOP:
        attached.send_signal(signal.SIGCONT)
        until(lambda: seen()["step"][-1] == 20)
        assert seen()["magnetic"][-1] == pytest.approx(history()["energy_magnetic"][20], rel=1e-12)


@needs("paraview")
def test_the_catalyst_method_adds_reloads_and_drops(start):
    Path("mine.py").write_text(INTEGRATE)
    run = start(*SMALL_GEM, "--paused", "--hold")
    run.call("subscribe")
    with pytest.raises(RefusedError, match="cannot read the pipeline"):
        run.call("catalyst", add="absent.py")
    run.call("catalyst", add="mine.py", every_step=True)
    run.call("step", count=2)
    assert seen()["step"] == [0, 1, 2]
    run.call("load", case="gem", set={"mesh.cells": [16, 8]}, out="next")
    until(lambda: seen()["cells"][-1] == 128)

    Path("mine.py").write_text(INTEGRATE + "    raise ValueError('edited')\n")
    run.call("catalyst", reload="mine.py")
    until(lambda: [entry["state"] for entry in run.call("catalyst")["pipelines"]] == ["failed"])
    assert sum("ValueError: edited" in message["params"].get("message", "") for message in run.notifications) == 1

    Path("mine.py").write_text(INTEGRATE)
    (entry,) = run.call("catalyst", reload="mine", every_step=False)["pipelines"]
    process = entry["pid"]
    assert not entry["every_step"]
    with pytest.raises(RefusedError, match="add and reload may take"):
        run.call("catalyst", drop="mine.py", timeout=5)
    assert run.call("catalyst", drop="mine.py")["pipelines"] == []
    until(lambda: not os.path.exists(f"/proc/{process}"))
    run.quit()


WATCH_STEERING = """# script-version: 2.0
# fields:
from fluxrope_insitu import write_rows
from paraview import catalyst, simple

options = catalyst.Options()
grid, steering = simple.TrivialProducer(registrationName="grid"), simple.FindSource("steering")

def catalyst_execute(info):
    grid.UpdatePipeline(info.time)
    row = (info.timestep, steering.time_cfl[0], "barth" in str(steering.space_limiter), len(grid.CellData))
    write_rows("steering.csv", ("step", "cfl", "barth", "fields"), [row], append=True)
    if info.timestep == 2:
        steering.time_cfl = 4
"""


@needs("paraview")
@pytest.mark.parametrize("is_inline", [True, False])
def test_the_steering_proxy_follows_other_clients(start, is_inline):
    Path("watch.py").write_text(WATCH_STEERING)
    run = start(*SMALL_GEM, "--set", "time.cfl=4", "--paused", *["--catalyst", "watch.py"] * is_inline)
    if not is_inline:
        run.call("catalyst", add="watch.py", every_step=True)
    run.call("step")
    run.call("set", {"time.cfl": 7, "space.limiter": "barth"})
    run.call("step", count=2)
    run.quit()
    rows = Path("out/catalyst/steering.csv").read_text().split()[1:]
    assert rows == ["0,4.0,False,0", "1,4.0,False,0", "2,7.0,True,0", "3,4.0,True,0"]
    assert [entry["params"] for entry in journal() if entry["method"] == "set"][1:] == [{"time.cfl": 4}]


@needs("paraview")
def test_a_live_client_gets_data_pauses_and_steers(start, spawn):
    run = start(*SMALL_GEM, "--hold", "--set", "time.pace=1", "--set", "time.end=1e3")
    port = 20000 + os.getpid() % 10000
    attached = spawn(PROGRAM, "paraview", "--no-gui", "--port", port, stdout=subprocess.PIPE, text=True)
    Path("client.py").write_text(LIVE_CLIENT)
    client = spawn("pvpython", "client.py", attached.stdout.readline().split()[-1], port)
    until(lambda: run.state() == "paused", 60)
    time.sleep(1)
    run.call("set", {"space.limiter": "barth"})  # the client still has the old one, and sends it with its change
    time.sleep(0.5)
    Path("paused").touch()
    until(lambda: run.get("time.cfl") == 5)
    step, field = run.call("status")["step"], run.field("Ez")
    Path("steered").touch()
    until(lambda: run.state() == "running")
    Path("resumed").touch()
    client.wait(60)
    assert json.loads(Path("got.json").read_text()) == [512, step, [field.min(), field.max()]]
    assert [(entry["step"], entry["params"]) for entry in journal()] == [
        (step, {"space.limiter": "barth"}),
        (step, {"time.cfl": 5}),
    ]
    run.quit()
    assert attached.wait(60) == 0


@needs("paraview")
@pytest.mark.usefixtures("display")
def test_the_window_opens_on_the_run_and_its_menu_resumes_it(start, spawn, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    run = start(*SMALL_GEM, "--hold", "--paused")
    with Path("said.txt").open("w") as said:
        attached = spawn(PROGRAM, "paraview", stderr=said)

    def choose_continue():
        xdotool("mousemove", 700, 400, "key", "Escape", "key", "Escape", "sleep", 0.5, "key", "alt+c", "sleep", 0.5)
        xdotool("mousemove", 450, 84, "click", 1, "sleep", 1)
        return run.state() != "paused"

    until(lambda: xdotool("search", "--name", "^Welcome"), 90)
    time.sleep(5)
    for cfl in (3, 4, 5):  # the panel copies each, and must not send an old one back
        run.call("set", {"time.cfl": cfl})
        time.sleep(0.3)
    until(choose_continue, 90)
    edits = [entry["params"] for entry in journal() if entry["method"] != "stop"]  # the run may have reached its end
    assert edits == [{"time.cfl": cfl} for cfl in (3, 4, 5)]
    assert "Traceback" not in Path("said.txt").read_text()
    attached.terminate()
    assert attached.wait(60) == 0
