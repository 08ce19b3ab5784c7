"""Back ends and PETSc from the command line."""

import json
import subprocess

import pytest
from harness import PROGRAM, SMALL_GEM, fluxrope, needs, settings, solve, summary

PETSC = (*SMALL_GEM, "--steps", 2, "--out", "out", *settings({"solver.method": "petsc", "solver.tolerance": 1e-10}))


def test_with_no_gpu_auto_says_why_once_and_cuda_is_refused(monkeypatch):
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "")
    assert fluxrope("run", *SMALL_GEM, "--steps", 3, "--out", "out").stderr.count("Using the CPU: ") == 1
    assert summary()["backend"] == "cpu"
    refusal = fluxrope("run", *SMALL_GEM, "--backend", "cuda", status=2).stderr
    assert "no GPU" in refusal or "without CUDA" in refusal
    assert not fluxrope("run", *SMALL_GEM, "--steps", 1, "--backend", "cpu", "--out", "quiet").stderr


def test_auto_takes_a_gpu_and_writes_the_same_output():
    arguments = [*SMALL_GEM, "--steps", "2", "--set", "solver.tolerance=1e-12"]
    subprocess.run([PROGRAM.with_name("fluxrope-on-stand-in"), "run", *arguments, "--out", "gpu"], check=True)
    assert summary("gpu")["backend"] == "cuda"
    on_cpu = solve(*arguments, "--backend", "cpu")["diagnostics"]
    for name in ("energy", "mass_e", "reconnected_flux"):
        assert summary("gpu")["diagnostics"][name] == pytest.approx(on_cpu[name], rel=1e-10)


@needs("petsc")
@pytest.mark.parametrize(
    ("options", "seen"),
    [
        ("-ksp_type bcgs -pc_type ilu -ksp_view", "type: bcgs"),
        ("-mat_type aij -ksp_type preonly -pc_type lu -ksp_view", "type: seqaij"),
        ("-ksp_rtol 1e-7 -ksp_view", "relative=1e-07"),
        ("-log_view", "KSPSolve"),
    ],
)
def test_petsc_takes_its_own_options(options, seen):
    assert seen in fluxrope("run", *PETSC, "--", *options.split()).stdout
    ours = solve(*SMALL_GEM, "--steps", 2, "--set", "solver.tolerance=1e-11", out="ours")["diagnostics"]
    assert summary()["diagnostics"]["reconnected_flux"] == pytest.approx(ours["reconnected_flux"], abs=1e-8)


@needs("petsc")
def test_a_bad_petsc_option_is_refused():
    assert "nonsense" in fluxrope("run", *PETSC, "--", "-pc_type", "nonsense", status=2).stderr


@needs("petsc")
def test_the_method_is_live(start):
    run = start(*SMALL_GEM, "--paused")
    for method in ("petsc", "assembled", "newton", "petsc", "auto"):
        run.call("set", {"solver.method": method})
        run.call("step")
    run.quit()
    assert (summary()["steps"], summary()["rejected_steps"]) == (5, 0)


@needs("petsc")
def test_the_benchmark_compares_methods_and_back_ends():
    command = [PROGRAM.with_name("fluxrope-on-stand-in"), "bench", "--only", "methods", "--quick", "--json"]
    figures = json.loads(subprocess.check_output(command))
    assert figures["wave64.cuda_minus_cpu"]["value"] < 1e-10
    for backend in ("cpu", "cuda"):
        for method in ("auto", "newton", "assembled", "petsc"):
            assert float(figures[f"wave64.{backend}.{method}"]["note"].split()[1].strip(",")) < 1e-6
        assert {f"wave64.{backend}.petsc.{part}" for part in ("assembly", "solve", "transfer")} <= set(figures)
