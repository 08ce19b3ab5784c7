"""Steps that time.tolerance chooses, and who is in charge of them."""

import json
from pathlib import Path

import numpy as np
import pytest
from harness import SMALL_GEM, fluxrope, history, last_fields, settings, solve, summary, warned

GEM = ("gem", *settings({"mesh.cells": [64, 32], "time.end": 20, "output.every": 20}))


def test_the_shipped_steps_give_the_answer_of_short_ones_for_a_third_of_the_work():
    shipped = solve(*GEM)
    short = solve(*GEM, *settings({"time.dt": 0.05, "solver.reduction": 0.01}), out="short")
    current, truth = (last_fields(out)["J"][:, 2] for out in ("out", "short"))

    assert shipped["diagnostics"]["reconnected_flux"] == pytest.approx(short["diagnostics"]["reconnected_flux"], 0.01)
    assert np.linalg.norm(current - truth) < 0.03 * np.linalg.norm(truth)
    assert shipped["residual_evaluations"] < short["residual_evaluations"] / 3
    assert warned(shipped) == []


def test_ripples_of_b_do_not_stall_long_steps_on_fine_cells():
    small_box = {"mesh.cells": [64, 64], "mesh.min": [-3.2, -3.2], "mesh.max": [3.2, 3.2], "constants.k": "pi/3.2"}
    line = {"diagnostics.reconnected_flux.flux_across": [[-3.2, 0], [3.2, 0]]}
    result = solve("gem", *settings({**small_box, **line, "time.min_dt": 0.28, "time.end": 20, "output.every": 20}))

    assert (result["rejected_steps"], result["linear_iterations"]) == (0, 0)
    assert result["residual_evaluations"] < 15 * result["steps"]


def test_a_small_wave_is_followed_as_well_as_a_large_one():
    results = [solve("alfven-si", *settings({"constants.a": a, "time.tolerance": 1e-4})) for a in (1e-2, 1e-6)]
    assert results[0]["steps"] == pytest.approx(results[1]["steps"], rel=0.15)
    assert all(result["errors"]["By"] < 0.03 for result in results)


def test_the_cfl_number_takes_over_at_once_and_hands_back(start):
    run = start(*SMALL_GEM, "--paused")
    assert run.call("step", count=3)["dt_from"] == "time.tolerance"

    run.call("set", {"time.cfl": 2})
    status = run.call("step")
    assert (status["dt_from"], status["cfl"], run.get("time.tolerance")) == ("time.cfl", pytest.approx(2), 0)
    run.call("set", {"time.tolerance": 0.01})
    run.call("set", {"time.dt": "auto"})
    assert run.call("step", count=3)["dt_from"] == "time.tolerance"
    run.call("set", {"time.tolerance": 0.02, "time.dt": 0.01})
    assert run.call("step")["dt_from"] == "time.tolerance"
    run.call("set", {"time.dt": 0.01})
    status = run.call("step")
    assert (status["dt_from"], status["dt"]) == ("time.dt", 0.01)

    assert run.call("rewind", step=6)["dt_from"] == "time.tolerance"
    assert run.call("rewind", step=9)["state_hash"] == status["state_hash"]
    run.quit()
    fluxrope("replay", "out")


@pytest.mark.parametrize(
    ("values", "rule"),
    [
        ({}, "time.tolerance"),
        ({"time.cfl": 16}, "time.cfl"),
        ({"Time.DT": 0.1}, "time.dt"),
        ({"time.dt": "auto"}, "time.tolerance"),
        ({"time.tolerance": 1e-3, "time.cfl": 4}, "time.tolerance"),
        ({"time.cfl": 4, "time.tolerance": 1e-3}, "time.tolerance"),
        ({"time.scheme": "rk3"}, "time.cfl"),
    ],
)
def test_a_step_on_the_command_line_takes_over_from_the_file(values, rule):
    assert json.loads(fluxrope("check", *SMALL_GEM, *settings(values), "--json").stdout)["dt_from"] == rule


def test_a_resume_keeps_the_tolerance_unless_it_is_given_a_step():
    whole = solve(*SMALL_GEM, "--steps", 30, out="whole")
    solve(*SMALL_GEM, "--steps", 20)
    fluxrope("run", "out", "--resume", "--steps", 30)
    assert summary()["state_hash"] == whole["state_hash"]
    assert solve(Path("out/case.yaml"), "--steps", 30, out="copy")["state_hash"] == whole["state_hash"]

    fluxrope("run", "out", "--resume", "--steps", 32, "--set", "time.cfl=16")
    assert history()["dt"][-1] == pytest.approx(16 * 0.8 / 40)


def test_a_tolerance_that_the_shortest_step_cannot_meet_is_warned_of():
    result = solve(*SMALL_GEM, "--steps", 60, "--set", "time.tolerance=1e-7")
    assert warned(result) == ["step"]
    assert set(history()["dt"][1:]) == {0.08}
