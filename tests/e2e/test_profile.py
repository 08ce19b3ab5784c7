"""fluxrope run --profile. Only counts and sums are checked, never a speed."""

import subprocess

import pytest
from harness import PROGRAM, SMALL_GEM, fluxrope, history, solve, summary


def timers(timer):
    yield timer
    for part in timer["parts"]:
        yield from timers(part)


def calls_of(name):
    return sum(timer["calls"] for timer in timers(summary()["profile"]) if timer["name"] == name)


@pytest.mark.parametrize(("program", "backend"), [("fluxrope", "cpu"), ("fluxrope-on-stand-in", "cuda")])
def test_the_profile_counts_what_the_run_did_and_changes_no_bit(program, backend):
    run = [PROGRAM.with_name(program), "run", *SMALL_GEM, "--steps", "5", "--backend", backend]
    subprocess.run([*run, "--out", "plain"], check=True, capture_output=True)
    printed = subprocess.run([*run, "--out", "out", "--profile"], check=True, capture_output=True, text=True).stdout
    assert "profile" not in summary("plain")
    assert summary()["state_hash"] == summary("plain")["state_hash"]

    assert calls_of("step") == 5
    assert calls_of("residual") == summary()["residual_evaluations"]
    assert calls_of("preconditioner") == history()["iterations"].sum()
    assert all(calls_of(kernel) >= calls_of("residual") for kernel in ("slopes", "fluxes", "defect"))
    for timer in timers(summary()["profile"]):
        assert sum(part["seconds"] for part in timer["parts"]) <= timer["seconds"] + 1e-9, timer["name"]

    table = printed[printed.index("phase or kernel") :].splitlines()[1:]
    assert table[0].split()[0:3:2] == ["run", "100.0"]
    shares = [float(line[40:].split()[1]) for line in table if line[2] not in " (" and line.startswith("  ")]
    assert len(shares) > 2
    assert shares == sorted(shares, reverse=True)


def test_a_gas_shows_its_matrix_and_a_remesh_its_transfer():
    fluxrope("run", "aerofoil", "--steps", 4, "--out", "out", "--profile")
    assert calls_of("factorisation") == summary()["factorisations"] > 0
    assert calls_of("matrix_forward") > calls_of("GMRES") > 0

    solve(*SMALL_GEM, "--steps", 2, "--profile", "--set", "schedule=[{time: 0.05, remesh: {how: refine}}]")
    assert (calls_of("remesh"), calls_of("transfer"), calls_of("domain")) == (1, 1, 2)
