"""Plants one sign error at a time in a copy of the physics. A C test must catch each."""

import re
import shutil
import subprocess
from pathlib import Path

from harness import ROOT

# The file, the text with its sign, and the test programs that should notice.
MUTANTS = [
    (
        "models/plasma/physics/source.h",
        "(q[FR_RHO] * field[FR_E + i] + turn[i])",
        "(q[FR_RHO] * field[FR_E + i] - turn[i])",
        "plasma_physics|plasma_exact",
    ),
    (
        "models/plasma/physics/source.h",
        "rows[FR_ENERGY] += kick",
        "rows[FR_ENERGY] -= kick",
        "plasma_physics|plasma_exact",
    ),
    (
        "models/plasma/physics/source.h",
        "rows[FR_PHI] += drive * rho",
        "rows[FR_PHI] -= drive * rho",
        "plasma_physics|plasma_exact",
    ),
    ("models/fluid/flux.h", "(out - back) - diffusion", "(out - back) + diffusion", "plasma_physics|plasma_exact"),
    ("physics/limiter.h", "shared + 2.0 * step * step", "shared - 2.0 * step * step", "plasma_physics|plasma_exact"),
    ("models/plasma/physics/maxwell.h", "flux[FR_E + i] *= -c2", "flux[FR_E + i] *= c2", "plasma_physics|plasma_exact"),
    (
        "models/plasma/physics/transport.h",
        "other[FR_T] - w[FR_T] + plasma",
        "other[FR_T] - w[FR_T] - plasma",
        "transport",
    ),
    ("models/fluid/viscous.h", "n[d] - 2.0 / 3 * gradient", "n[d] + 2.0 / 3 * gradient", "gas_physics"),
    ("models/fluid/flux.h", "(forth - back) + entropy * kinetic", "(forth - back) - entropy * kinetic", "gas_physics"),
    ("models/gas/physics/turbulence.h", "fr_sa_fw(r) - FR_SA_CB1", "fr_sa_fw(r) + FR_SA_CB1", "gas_physics"),
]


def passes(tests):
    for name in tests.split("|"):
        subprocess.run(["cmake", "--build", "build", "-j2", "-t", f"test_{name}"], check=True, capture_output=True)
        done = subprocess.run([f"build/bin/test_{name}"], capture_output=True, text=True)
        if done.returncode:
            print("  caught by", re.search(r"FAILED  \] (\w+)", done.stdout + done.stderr)[1], flush=True)
            return False
    return True


def main():
    shutil.copytree(ROOT, "copy", ignore=shutil.ignore_patterns("build", "out", ".*"))
    options = [f"-DFLUXROPE_{part}=OFF" for part in ("CUDA", "PETSC", "PARAVIEW", "VIEWER")]
    options += ["-DFLUXROPE_SIMD=avx2", "-DCMAKE_C_FLAGS_RELEASE=-O1"]
    subprocess.run(["cmake", "-S", "copy", "-B", "build", *options], check=True, capture_output=True)
    assert all(passes(tests) for tests in {mutant[-1] for mutant in MUTANTS})
    survivors = []
    for name, right, wrong, tests in MUTANTS:
        path = Path("copy/solver", name)
        text = path.read_text()
        assert text.count(right) == 1, right
        print(f"{name}: {wrong}", flush=True)
        path.write_text(text.replace(right, wrong))
        survivors += [wrong] * passes(tests)
        path.write_text(text)
    assert not survivors, survivors


if __name__ == "__main__":
    main()
