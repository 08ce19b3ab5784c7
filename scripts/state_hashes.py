#!/usr/bin/env python3
"""Prints the state hash, and digests of the history and of the last fields, for a set of short runs.

A change that should leave the answers alone must leave this output alone: run it on both programs, and compare.
"""

import argparse
import hashlib
import json
import os
import subprocess
import tempfile
from pathlib import Path

TEST_CASES = Path(__file__).resolve().parents[1] / "tests/cases"
STEPS = 6
GEM = "gem mesh.cells=[32,16]"
ROPES = "ropes mesh.cells=[8,6,4] mesh.shape=mixed"
VORTEX = "vortex mesh.cells=[20,20]"
SPHERE = "sphere space.method=fv"

# Each is a case, and then its assignments.
ON_ONE_RANK = [
    *(f"{GEM} solver.method={method}" for method in ("newton", "assembled")),
    *(f"{GEM} time.scheme={scheme}" for scheme in ("rk3", "euler")),
    f"{GEM} time.tolerance=1e-3",
    f"{GEM} time.cfl=40 model.gauss=potential",
    f"{GEM} space.method=dg",
    f"{VORTEX} space.method=dg time.scheme=rk3 time.cfl=0.3",
    f"{VORTEX} solver.method=newton",
    "alfven-si",
    "brio-wu",
    "sod",
    "hartmann",
    *(str(TEST_CASES / f"{name}.yaml") for name in ("antenna", "eight-species", "cavity-3d", "gas-couette")),
]
ON_ONE_AND_TWO_RANKS = [
    GEM,
    f"{GEM} mesh.shape=tri mesh.jitter=0.2 solver.method=petsc",
    f"{GEM} space.method=rdg",
    ROPES,
    f"{ROPES} space.method=rdg",
    f"{VORTEX} space.method=rdg",
    SPHERE,
    "sphere",
    "moon",
    "open-box mesh.cells=[32,24]",
    "partly-ionised mesh.cells=[32,16]",
    "aerofoil",
    "cylinder",
    "plate",
]


def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:8]


def describe(program: Path, run: str, ranks: int) -> str:
    case, *assignments = run.split()
    launcher = ["mpirun", "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch) / "out"
        command = [*launcher, str(program), "run", case, "--steps", str(STEPS), "--out", str(out)]
        command += ["--backend", "cpu", "--threads", "1"]
        for assignment in assignments:
            command += ["--set", assignment]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)

        state = json.loads((out / "summary.json").read_text())["state_hash"]
        fields = max(out.glob("fields/*.vtu"), default=None)
        digests = f"{digest(out / 'history.csv')} {digest(fields) if fields else 'nofields'}"
    return f"{state} {digests} {ranks} {Path(case).stem} {' '.join(assignments)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="a build's bin/fluxrope, with PETSc")
    program = parser.parse_args().program
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1", OMPI_MCA_mpi_yield_when_idle="1")

    for run in ON_ONE_RANK + ON_ONE_AND_TWO_RANKS:
        print(describe(program, run, ranks=1), flush=True)
    for run in ON_ONE_AND_TWO_RANKS:
        print(describe(program, run, ranks=2), flush=True)


if __name__ == "__main__":
    main()
