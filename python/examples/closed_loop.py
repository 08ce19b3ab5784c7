"""Closed-loop control: long steps while the sheet is quiet, short ones while it reconnects."""

import numpy as np

import fluxrope

FLUX_PER_STEP = 0.02

with fluxrope.start("gem", {"mesh.cells": [64, 32], "time.end": 35}) as run:
    while (status := run.step(5))["state"] != "finished":
        history = run.history()
        rise = np.abs(np.diff(history["reconnected_flux"][-6:])).mean()
        cfl = float(np.clip(status["cfl"] * FLUX_PER_STEP / rise, 4, 64))
        run.set({"time.cfl": cfl})
        print(f"t = {status['time']:5.1f}   flux {history['reconnected_flux'][-1]:.3f}   next CFL {cfl:.0f}")
    print(f"{status['step']} steps. 'fluxrope replay {run.info()['out']}' repeats them.")
