"""A parameter sweep: one run to t = 10, and from there a branch for each numerical resistivity."""

import numpy as np

import fluxrope

with fluxrope.start("gem", {"mesh.cells": [64, 32], "time.end": 10, "output.every": 0}) as run:
    fork = run.finish()["step"]
    print("b_dissipation   flux at t = 25   peak |Jz|")
    for dissipation in (0.003, 0.03, 0.3):
        run.rewind(fork)
        run.set({"space.b_dissipation": dissipation, "time.end": 25})
        flux = run.finish()["diagnostics"]["reconnected_flux"]
        print(f"{dissipation:13}   {flux:14.3f}   {np.abs(run.field('Jz')).max():9.3f}")
