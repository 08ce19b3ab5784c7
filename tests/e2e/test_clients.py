"""The Python package, and clients that come through ssh. The sshd is the test's own, on loopback."""

import getpass
import json
import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from harness import PROGRAM, ROOT, SMALL_GEM, needs, summary, until
from harness import fluxrope as command
from screen import blueness

import fluxrope

SSHD = shutil.which("sshd", path=os.environ["PATH"] + ":/usr/sbin")


@pytest.fixture(autouse=True)
def program(monkeypatch):
    monkeypatch.setenv("FLUXROPE_PROGRAM", str(PROGRAM))


def test_python_starts_steers_and_reads_a_run():
    with fluxrope.start("gem", {"mesh.cells": np.array([32, 16]), "time.end": 3, "title": "é: 1"}, out="out") as run:
        assert run.info()["title"] == "é: 1"
        assert run.set({"time.cfl": np.float32(8)}) == 1
        assert run.step(4)["time"] == pytest.approx(0.64)
        run.perturb("heat", (0, 0), amplitude=0.3)
        mass = run.field("rho_i") @ run.mesh()["volumes"]
        assert mass == pytest.approx(run.history()["mass_i"][-1], rel=1e-12)
        with pytest.raises(fluxrope.RefusedError, match="nearest"):
            run.field("Bw")
        for name in ("out", "gem", ""):
            with fluxrope.attach(name) as other:
                assert other.probe((1, 1), ["B"])["B"] == run.probe((1, 1), ["B"])["B"]
        run.set({"time.pace": 5})
        frames = list(run.frames(["Bz"], rate=100))
        assert len(frames) > 2
        assert (frames[-1].time, frames[-1].fields["Bz"].shape) == (3, (512,))
    assert summary()["status"] == "finished"
    with pytest.raises(fluxrope.FluxropeError, match=r"the nearest is 'time\.cfl'"):
        fluxrope.start("gem", {"time.clf": 1})
    with pytest.raises(fluxrope.FluxropeError, match="no run is up"):
        fluxrope.attach()


@pytest.mark.parametrize("options", [["--socket", Path("own.sock")], ["--socket=own.sock"], ["--sock", "own.sock"]])
def test_python_starts_a_run_on_the_users_own_socket(options):
    with fluxrope.start("gem", {"mesh.cells": [8, 4]}, options=options) as run:
        assert Path("own.sock").is_socket()
        with pytest.raises(fluxrope.FluxropeError, match="another run is at"):
            fluxrope.start("wave", options=options)
        assert run.step()["step"] == 1


@pytest.mark.parametrize(
    ("options", "words"), [(["--socket", "absent/own.sock"], "cannot listen"), (["--help"], "before it started")]
)
def test_python_explains_options_that_start_no_run(options, words):
    with pytest.raises(fluxrope.FluxropeError, match=words):
        fluxrope.start("gem", {"mesh.cells": [8, 4]}, options=options)


def test_roles_say_what_a_models_names_mean():
    def marked(info, member):
        return {field["name"]: field[member] for field in info["fields"] if member in field}

    with fluxrope.start("gem", {"mesh.cells": [16, 8]}) as run:
        info = run.info()
        assert marked(info, "role") == {
            "B": "magnetic_field",
            "Az": "flux_function",
            "rho_e": "mass_density",
            "rho_i": "mass_density",
            "u_i": "flow",
            "limiter": "limiter",
            "level": "level",
        }
        assert marked(info, "rank") == {"Jz": 1, "Bz": 2, "n_i": 3, "T_e": 4}
        assert info["roles"]["magnetic_energy"] == "energy_magnetic"
        assert set(info["roles"].values()) <= set(info["columns"])

    with fluxrope.start("plate") as run:  # it is steady and turbulent, and has walls, so it has all of a gas's names
        info = run.info()
        live = [param["name"] for param in run.call("params")["params"] if param["live"]]
        assert (marked(info, "role")["u"], marked(info, "rank")["mach"], info["roles"]["lift"]) == ("flow", 1, "CL")
        assert set(info["roles"].values()) <= {*info["columns"], *info["wall_fields"], *live}


def test_the_examples_run_from_an_installed_package():
    source = shutil.copytree(ROOT / "python", "source")
    install = ["install", "--no-index", "--no-deps", "--no-build-isolation", "--target", "site", f"./{source}"]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True, capture_output=True)
    assert Path("site/fluxrope/py.typed").exists()

    def lines_of(example):
        script = [sys.executable, ROOT / "python/examples" / example]
        return subprocess.check_output(script, env=os.environ | {"PYTHONPATH": "site"}, text=True).splitlines()

    numbers = [float(line.split()[-1]) for line in lines_of("closed_loop.py")[:-1]]
    assert min(numbers) < max(numbers) == 64
    assert len({line.split()[1] for line in lines_of("sweep.py")[1:]}) == 3


@pytest.fixture
def far(spawn, monkeypatch, tmp_path):
    """The name of a host that the user's ssh can reach."""
    if not SSHD and not os.environ.get("CI"):
        pytest.skip("openssh-server is not installed")
    for key in ("host", "user"):
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", key], check=True)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    Path("sshd_config").write_text(
        f"ListenAddress 127.0.0.1:{port}\nHostKey {tmp_path}/host\nAuthorizedKeysFile {tmp_path}/user.pub\n"
        "PidFile none\nStrictModes no\nUsePAM no\nPasswordAuthentication no\n"
        f"SetEnv XDG_RUNTIME_DIR={os.environ['XDG_RUNTIME_DIR']}\n"
    )
    Path("known").write_text(f"[127.0.0.1]:{port} {Path('host.pub').read_text()}")
    Path("ssh_config").write_text(
        f"HostName 127.0.0.1\nPort {port}\nUser {getpass.getuser()}\nIdentityFile {tmp_path}/user\nIdentitiesOnly yes\n"
        f"UserKnownHostsFile {tmp_path}/known\nBatchMode yes\n"
    )
    wrapper = Path("bin/ssh")
    wrapper.parent.mkdir()
    wrapper.write_text(f'#!/bin/sh\nexec {shutil.which("ssh")} -F {tmp_path}/ssh_config "$@"\n')
    wrapper.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}/bin:{os.environ['PATH']}")
    monkeypatch.setenv("FLUXROPE_REMOTE_PROGRAM", str(PROGRAM))
    if os.geteuid() == 0:
        os.makedirs("/run/sshd", exist_ok=True)
    server = spawn(SSHD, "-D", "-e", "-f", tmp_path / "sshd_config", stderr=subprocess.PIPE)
    assert b"listening" in server.stderr.readline()
    return "far"


def test_ctl_and_python_go_through_ssh(start, far, monkeypatch):
    run = start(*SMALL_GEM, "--paused", out="a b; $(touch owned)")
    folder = Path("a b; $(touch owned)").resolve()
    assert json.loads(command("ctl", "--run", f"{far}:{folder}", "step", "count=2").stdout)["step"] == 2
    answer = json.loads(command("ctl", "--run", f"{far}:", "field", "name=T_i").stdout)
    assert answer["arrays"][0]["values"] == list(run.field("T_i"))
    assert answer["bytes"] < 0.8 * answer["unpacked_bytes"]
    with fluxrope.attach(f"{far}:gem") as remote:
        assert np.array_equal(remote.mesh()["types"], run.call("mesh")["types"])
    assert "no run is up at 'other'" in command("ctl", "--run", f"{far}:other", "status", status=2).stderr
    assert "does not start with a host" in command("ctl", "--run=-oX=y:z", "status", status=2).stderr
    monkeypatch.setenv("FLUXROPE_REMOTE_PROGRAM", "no-such-program")
    assert "cannot reach fluxrope on far" in command("ctl", "--run", f"{far}:", "status", status=1).stderr


@needs("viewer")
def test_the_viewer_goes_through_ssh(start, far, view):
    run = start(*SMALL_GEM, "--paused")
    run.call("step", count=20)
    run.call("rewind", step=15)
    window = view(f"{far}:gem")
    assert blueness(window.picture()).max() > 60
    window.key("s")
    until(lambda: run.call("status")["step"] == 16 and window.says("A new branch"))
    window.click("branches")
    window.click("beside 0")
    assert blueness(window.picture(1)).max() > 60

    run.quit()
    command("view", f"{far}:{Path('out').resolve()}", "--figure", "stored.svg")
    assert "<image" in Path("stored.svg").read_text()
