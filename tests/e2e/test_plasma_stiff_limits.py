"""The plasma where cells and steps are far larger than its small scales, at the default settings."""

import os
from pathlib import Path

import numpy as np
import pytest
from harness import CASES, ROOT, history, last_fields, settings, solve, warned

REFERENCES = Path(os.environ.get("FLUXROPE_REFERENCES", ROOT.parent / "shared/reference"))
BUMP = CASES / "drifting-bump.yaml"
SEPARATION = {"diagnostics.separation": "{max: abs(n_e/n_i - 1)}"}


def ideal_mhd(name):
    if not (REFERENCES / name).exists():
        pytest.skip(f"{name} is not in FLUXROPE_REFERENCES")
    return np.genfromtxt(REFERENCES / name, delimiter=",", names=True)["rho"]


def density():
    fields = last_fields()
    return fields["rho_e"] + fields["rho_i"]


@pytest.mark.parametrize("q", [10, 1e3, 1e6])
@pytest.mark.parametrize(
    "choice", ["solver.method=auto", "solver.method=newton", "solver.method=assembled", "space.method=rdg"]
)
def test_a_bump_drifts_across_the_field(q, choice):
    result = solve(BUMP, "--set", f"constants.q={q}", "--set", choice)
    assert result["errors"]["n_i"] < 0.005
    assert not warned(result)
    mass = history()["mass_e"]
    assert abs(mass / mass[0] - 1).max() < 1e-13


def test_an_explicit_scheme_keeps_the_bump_too():
    assert solve(BUMP, "--set", "constants.q=30", "--set", "time={scheme: rk3, end: 0.3}")["errors"]["n_i"] < 0.002


def test_the_published_scheme_loses_the_bump_and_says_so():
    result = solve(BUMP, "--set", "model.gauss=potential")
    assert result["errors"]["n_i"] > 0.5
    assert "gauss" in warned(result)


def test_each_of_two_electron_populations_may_be_scarce_where_the_other_is_not():
    """With a negative ion, a doubly charged one and a neutral, which all drift together."""
    masses = {"e": "1/25", "f": "1/25", "i": 1, "j": 4, "k": 2, "n": 1}
    charges = {"e": "-q", "f": "-q", "i": "q", "j": "2*q", "k": "-q", "n": 0}
    species = ", ".join(f"{name}: {{mass: {masses[name]}, charge: {charges[name]}}}" for name in masses)
    densities = "n_i: 1 + 0.5*sin(2*pi*x), n_j: 0.2, n_k: 0.3, n_n: 1"
    densities += ", n_e: (n_i + 0.1)*(0.5 + 0.499*cos(2*pi*x)), n_f: n_i + 0.1 - n_e"
    rest = ", ".join(f"T_{name}: 0.1/n_{name}, ux_{name}: 1" for name in "ijkn")
    rest += ", T_e: 0.1/(n_i + 0.1), T_f: T_e, ux_e: 1, ux_f: 1, Bz: 1, Ey: 1"
    result = solve(BUMP, *settings({"model.species": f"{{{species}}}", "initial": f"{{{densities}, {rest}}}"}))
    assert result["errors"]["n_i"] < 0.01
    assert not warned(result)


def test_light_crosses_a_near_vacuum_and_meets_a_plasma():
    thin = "1e-8 + (1 + tanh(8*x))/2"
    pulse = f"{{n_e: {thin}, n_i: n_e, T_e: 0.01, T_i: 0.01, Ey: 0.1*exp(-4*(x + 3)^2), Bz: Ey/100}}"
    mesh = "{cells: [120, 3], min: [-6, 0], max: [2, 0.2], shape: tri, jitter: 0.2, periodic: [y]}"
    values = {"constants.q": 30, "mesh": mesh, "initial": pulse, "exact": "", "boundaries.default": "open"}
    result = solve(BUMP, *settings(values | {"time": "{cfl: 2, end: 0.04}"}))
    fields = last_fields()
    assert result["rejected_steps"] == 0
    assert fields["E"][:, 1].min() == pytest.approx(-0.1, rel=0.25)  # a conductor turns it over
    assert fields["n_e"].min() > 0.5e-8


def test_a_sheet_at_the_true_mass_ratio_stays_neutral():
    assert solve(CASES / "harris-true-mass.yaml")["diagnostics"]["charge_separation"] < 1e-3


def test_gem_at_the_true_mass_ratio_stays_neutral():
    true_mass = {"model.species.e.mass": "1/1836", "model.c": 100, "time": "{dt: 0.025, end: 25}"}
    result = solve("gem", *settings({"mesh.cells": [64, 32], "output.every": 0} | true_mass | SEPARATION))
    assert history()["separation"].max() < 0.01
    assert result["rejected_steps"] == 0


def errors_and_iterations(case, error):
    found = []
    for q in (1e3, 1e6):
        result = solve(case, "--set", f"constants.q={q}")
        found.append((error(density()), result["residual_evaluations"]))
        assert not warned(result)
    return np.transpose(found)


def test_a_shock_tube_has_the_limit_of_ideal_mhd():
    wanted = ideal_mhd("mhd_brio_wu.csv")
    errors, iterations = errors_and_iterations(CASES / "brio-wu-mhd.yaml", lambda rho: abs(rho - wanted).mean())
    assert errors[1] <= errors[0] < 0.004
    assert iterations[1] < 1.5 * iterations[0]


def test_the_vortex_has_the_limit_of_ideal_mhd():
    wanted = ideal_mhd("mhd_orszag_tang.csv")
    errors, iterations = errors_and_iterations("orszag-tang-mhd", lambda rho: abs(rho - wanted).mean() / wanted.mean())
    assert errors[0] < 0.06
    assert errors[1] == pytest.approx(errors[0], rel=0.01)
    assert iterations[1] < 1.5 * iterations[0]


@pytest.mark.parametrize("wavelength", [1e4, 1e5, 1e6, 1e7])
def test_an_alfven_wave_in_si(wavelength):
    assert solve("alfven-si", "--set", f"constants.L={wavelength}")["errors"]["By"] < 0.004


@pytest.mark.parametrize("cells", [384, 512, 1024])
def test_a_finer_mesh_at_the_same_step_is_solved_by_default(cells):
    """Ripples of B from cell to cell, which the corrections hardly show, would otherwise grow from step to step."""
    assert solve("alfven-si", "--set", f"mesh.cells=[{cells}]")["errors"]["By"] < 0.004


def test_a_wave_that_whistlers_outrun_is_solved_or_is_not_accepted():
    """In the solar wind, at twice the ions' skin depth. The shortest whistlers cross 40 cells in a step."""
    wind = settings({"constants.B0": 1e-8, "constants.n0": 5e6, "constants.L": 2e5})
    assert solve("alfven-si", *wind, "--steps", 40)["errors"]["By"] < 0.004


def mode_at(times):
    rows = history()
    return np.interp(times, rows["time"], rows["mode"]) / rows["mode"][0]


def test_the_tearing_mode_grows_at_its_rate():
    solve("tearing")
    early, late = mode_at([30, 55])
    assert np.log(late / early) / 25 == pytest.approx(0.0085, rel=0.2)
    current = last_fields()["J"][:, 2]
    assert -1 < current.min() < current.max() < 0.01


def test_a_small_seed_on_stretched_cells_needs_no_tolerance():
    """Linear theory for an incompressible plasma has 1.88, 1.87 and 2.13. These 16 cells a wavelength damp the mode."""
    case = (CASES / "tearing-stretched.yaml", "--set", "time.end=30")
    solve(*case)
    by_default = mode_at([10, 20, 30])
    solve(*case, "--set", "solver.tolerance=1e-9")
    assert by_default == pytest.approx(mode_at([10, 20, 30]), rel=0.01)
    assert by_default == pytest.approx([1.88, 1.87, 2.13], rel=0.1)


def test_a_blast_at_low_beta_keeps_its_pressure():
    blast = "{n_e: 1, n_i: 1, p_e: 'x^2 + y^2 < 0.01 ? 0.5 : 5e-5', p_i: p_e, Bx: sqrt(0.5), By: sqrt(0.5)}"
    mesh = "{cells: [48, 48], min: [-0.5, -0.5], max: [0.5, 0.5], periodic: [x, y]}"
    result = solve("orszag-tang-mhd", *settings({"mesh": mesh, "initial": blast, "time": "{dt: 0.002, end: 0.2}"}))
    fields = last_fields()
    assert result["rejected_steps"] <= 1  # the first, at the jump
    assert min(fields["p_e"].min(), fields["p_i"].min()) > 1e-5
