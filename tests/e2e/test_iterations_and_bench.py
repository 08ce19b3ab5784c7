"""What the speed rests on, in counts of iterations, and the benchmark's reports. Nothing here is timed."""

import json
import math

import pytest
from harness import fluxrope, settings, solve

LONG_STEPS = {"time.dt": 1, "time.end": 6, "output.every": 0}


def bench(part):
    return json.loads(fluxrope("bench", "--only", part, "--quick", "--json").stdout)


@pytest.mark.parametrize(
    "values",
    [
        {"mesh.cells": [44, 22], "mesh.shape": "tri"},
        {"mesh.cells": [44, 22], "mesh.shape": "mixed", "mesh.jitter": 0.3},
        {"mesh.cells": [24, 64]},
        {"mesh.cells": [44, 22], "mesh.shape": "tri", "model.c": 100},
        {"mesh.cells": [64, 32], "model.c": 3000},
    ],
)
def test_long_steps_need_few_iterations_on_any_cells_and_at_any_speed_of_light(values):
    """The preconditioner's work, for the same reduction in each step. The safeguards ask for more."""
    result = solve("gem", *settings(values | LONG_STEPS | {"solver.safeguards": "no"}))
    assert (result["steps"], result["linear_iterations"]) == (6, 0)
    assert result["residual_evaluations"] < 6 * 25


def test_the_safeguards_give_long_steps_a_tight_solves_answer_for_half_its_work():
    case = ("gem", *settings(LONG_STEPS | {"mesh.cells": [44, 22], "mesh.shape": "tri"}))
    usual, tight = solve(*case), solve(*case, "--set", "solver.tolerance=1e-9")
    assert usual["diagnostics"]["reconnected_flux"] == pytest.approx(tight["diagnostics"]["reconnected_flux"], rel=2e-3)
    assert usual["residual_evaluations"] < tight["residual_evaluations"] / 2


def test_the_benchmark_gives_errors_targets_and_origins():
    figures = bench("gem") | bench("wave")
    assert figures["gem_stiff.one_thread"]["error"] < 0.05
    stiff = solve("gem", *settings(LONG_STEPS | {"mesh.cells": [64, 32], "model.c": 100, "time.end": 25}))
    noted = float(figures["gem_stiff.one_thread"]["note"].split("flux ")[1][:5])
    assert noted == pytest.approx(stiff["diagnostics"]["reconnected_flux"], abs=1e-3)
    assert figures["wave_b.rdg"]["error"] <= 0.01
    for label, own, ratio in [("gem_stiff", "one_thread", ""), ("wave_b", "rdg", ".rdg")]:
        ours, peer, speedup = (figures[label + end] for end in (f".{own}", ".gkeyll", f"{ratio}.speedup_over_gkeyll"))
        assert (ours["origin"], ours["repeats"], peer["origin"]) == ("measured", 3, "recorded and scaled")
        assert speedup["value"] == pytest.approx(peer["value"] / ours["value"])
        assert speedup["met"] == (speedup["value"] >= speedup["at_least"])


def test_the_benchmark_prints_a_table():
    lines = fluxrope("bench", "--only", "roofline", "--quick").stdout.splitlines()[4:]
    assert [line.split()[0] for line in lines] == [f"roofline.{x}" for x in ("bandwidth", "peak", "residual", "share")]
    assert ">= 60" in lines[-1]
    assert all(0 < figure["value"] < math.inf for figure in bench("scaling").values())
