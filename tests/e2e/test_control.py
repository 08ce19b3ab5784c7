import json
import os
import signal
import stat
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from harness import PROGRAM, SMALL_GEM, Connection, RefusedError, fluxrope, history, settings, solve, summary, until

ENDLESS = (*SMALL_GEM, *settings({"time.end": 1e9, "time.cfl": 1, "output.every": 0}))


def ctl(*arguments):
    return json.loads(fluxrope("ctl", *arguments).stdout)


def test_steering_without_changes_gives_the_unsteered_answer(start):
    run = start(*ENDLESS, "--paused")
    assert run.call("step", count=3)["step"] == 3
    for _ in range(10):
        assert "state_hash" not in run.call("resume")
        run.field("Az")
        paused = run.call("pause")
    assert run.call("status") == paused
    run.quit()
    assert summary()["status"] == "stopped"
    assert solve(*ENDLESS, "--steps", paused["step"], out="plain")["state_hash"] == paused["state_hash"]


def test_a_set_holds_from_the_next_step(start):
    run = start(*SMALL_GEM, "--set", "time.cfl=16", "--paused")
    run.call("step", count=2)
    assert run.call("set", {"time.cfl": 4, "space.limiter": "Barth"})["step"] == 3
    assert run.get("space.limiter") == "barth"
    run.call("step")
    assert history()["dt"] == pytest.approx([0, 0.32, 0.32, 0.08])
    with pytest.raises(RefusedError, match="must lie between"):
        run.call("set", {"time.cfl": 8, "space.limiter_k": -1})
    rows = {row["name"]: row for row in run.call("params")["params"]}
    assert (rows["time.cfl"]["value"], rows["time.cfl"]["live"], rows["mesh.shape"]["live"]) == (4, True, False)


def test_mesh_and_fields(start):
    run = start(*SMALL_GEM, "--set", "mesh.shape=tri", "--paused")
    mesh = run.call("mesh")
    assert mesh["points"][mesh["connectivity"].reshape(-1, 3)].mean(1) == pytest.approx(mesh["centres"])
    assert run.field("n_i") == pytest.approx(0.2 + np.cosh(2 * mesh["centres"][:, 1]) ** -2)
    assert np.array_equal(run.field("B")[:, 1], run.field("By"))
    with pytest.raises(RefusedError, match="the nearest is 'Bz'"):
        run.field("Bzz")


def test_a_subscriber_gets_events_and_the_last_frame(start):
    run = start(*SMALL_GEM, "--steps", 40, "--paused")
    run.call("subscribe", fields=["Bz", "u_e"], rate=0.001)
    assert run.receive()["params"]["step"] == 0
    ctl("set", "time.cfl=8")
    ctl("resume")
    messages = list(iter(run.receive, None))
    assert messages[0]["params"]["values"] == {"time.cfl": 8}
    (frame,) = [message["params"] for message in messages if message["method"] == "frame"]
    assert (frame["step"], frame["u_e"].shape) == (40, (512, 3))
    assert frame["Bz"].max() > 1e-3


def test_bad_requests_get_json_rpc_errors(start):
    run = start(*SMALL_GEM, "--paused")
    for line, code in [
        (b"{oops", -32700),
        (b"\xff\xfe\x00", -32700),
        (b"[]", -32600),
        (b'{"jsonrpc": "2.0", "id": {}, "method": "status"}', -32600),
        (b"x" * 3_000_000, -32600),
        (b'{"jsonrpc": "2.0", "id": 1, "method": "stauts"}', -32601),
        (b'{"jsonrpc": "2.0", "id": 1, "method": "step", "params": {"count": -1}}', -32602),
        (b'{"jsonrpc": "2.0", "id": 1, "method": "set", "params": {"time.cfl": [1]}}', -32602),
        (b'{"jsonrpc": "2.0", "id": 1, "method": "subscribe", "params": {"fields": [3]}}', -32602),
    ]:
        run.socket.sendall(line + b"\n")
        assert run.receive()["error"]["code"] == code
    assert run.call("step")["step"] == 1
    run.quit()


def test_a_client_that_never_reads_does_not_hold_the_run(start):
    run = start(*ENDLESS, "--paused")
    with closing(Connection(run.path)) as deaf:
        deaf.send("subscribe", {"fields": ["B", "E", "J"], "rate": 1e6})
        deaf.socket.sendall(200 * b'{"jsonrpc": "2.0", "id": 1, "method": "mesh"}\n')
        assert run.call("step", count=100)["step"] == 100
        run.quit()


def test_runs_are_found_by_name_folder_and_socket(start):
    first = start(*SMALL_GEM, "--paused", out="first")
    assert ctl("step", "count=2")["step"] == 2
    second = start("wave", "--paused", "--socket", "mine.sock", out="second")
    listed = json.loads(fluxrope("ls", "--json").stdout)
    assert [(run["name"], run["step"]) for run in listed] == [
        (f"gem-{first.process.pid}", 2),
        (f"wave-{second.process.pid}", 0),
    ]
    assert "several runs" in fluxrope("ctl", "status", status=2).stderr
    for name, case in [("first", "gem"), (listed[0]["name"], "gem"), ("wave", "wave"), ("mine.sock", "wave")]:
        assert ctl("--run", name, "info")["case"] == case
    assert stat.S_IMODE(os.stat("mine.sock").st_mode) == 0o600
    assert ctl("--run", "wave", "get", "name=time.cfl")["value"] == 0.94
    assert ctl("--run", "wave", "field", "name=T_i")["arrays"][0]["values"] == pytest.approx([0.025] * 2048)
    assert "is there already" in fluxrope("run", "wave", "--socket", "mine.sock", status=2).stderr
    assert "another run is writing" in fluxrope("run", "wave", "--out", "first", "--overwrite", status=2).stderr


def test_a_killed_run_blocks_nothing(spawn):
    socket = Path("long" * 40, "control")
    socket.parent.mkdir()
    for _ in range(2):
        process = spawn(PROGRAM, "run", *SMALL_GEM, "--paused", "--socket", socket, stdout=subprocess.PIPE)
        process.stdout.readline()
        assert ctl("--run", socket, "status")["state"] == "paused"
        process.kill()
        process.wait()
    assert json.loads(fluxrope("ls", "--json").stdout) == []


def test_hold_lets_a_finished_run_go_further(start):
    run = start(*SMALL_GEM, "--set", "time.end=1", "--hold")
    until(lambda: run.state() == "finished")
    assert summary()["status"] == "finished"
    with pytest.raises(RefusedError, match="later time"):
        run.call("resume")
    run.call("set", {"time.end": 2})
    assert run.call("step", count=1000)["time"] == 2
    run.quit()
    assert (summary()["status"], summary()["time"]) == ("finished", 2)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_the_run_in_good_order(start, stop):
    run = start(*ENDLESS)
    until(lambda: run.call("status")["step"] > 5)
    run.process.send_signal(stop)
    assert run.process.wait(60) == 0
    assert (summary()["status"], summary()["steps"]) == ("stopped", history()["step"][-1])
    assert not run.path.is_symlink()


def test_unruly_clients_change_nothing(start):
    run = start(*ENDLESS)
    descriptors = Path(f"/proc/{run.process.pid}/fd")
    run.call("status")
    before = len(list(descriptors.iterdir()))
    for visit in range(500):
        with closing(Connection(run.path)) as visitor:
            if visit % 3 == 0:
                visitor.send("subscribe", {"fields": ["B", "E", "J"], "rate": 1e3})
                visitor.stream.read(2000)  # and gone, in mid-frame
            elif visit % 3 == 1:
                visitor.socket.sendall(b'\x00garbage\n{"jsonrpc": "2.0", "id": 1, "meth')
            else:
                visitor.send("history")
    paused = run.call("pause")
    until(lambda: len(list(descriptors.iterdir())) <= before)
    run.quit()
    assert solve(*ENDLESS, "--steps", paused["step"], out="plain")["state_hash"] == paused["state_hash"]


def test_status_get_and_pause_answer_during_a_long_step(start):
    slow = {"solver.sweeps": 1000, "solver.tolerance": 1e-14, "time.cfl": 400, "mesh.cells": [48, 24]}
    run = start("gem", *settings(slow), "--paused")
    at_start = run.call("status")["state_hash"]
    run.call("resume")
    assert (run.call("status")["step"], run.get("time.cfl"), run.state()) == (0, 400, "running")
    assert run.call("pause")["state_hash"] == at_start


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as another user")
def test_another_user_cannot_connect(start):
    def first_answer_as_nobody():
        script = "import socket; s = socket.socket(socket.AF_UNIX); s.connect('open/run.sock'); print(s.recv(999))"
        return subprocess.run([sys.executable, "-c", script], user=65534, capture_output=True, text=True, timeout=60)

    os.chmod(".", 0o755)
    os.mkdir("open", 0o755)
    start(*SMALL_GEM, "--paused", "--socket", "open/run.sock")
    assert "PermissionError" in first_answer_as_nobody().stderr
    os.chmod("open/run.sock", 0o666)
    assert "this run is not yours" in first_answer_as_nobody().stdout
