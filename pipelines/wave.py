# script-version: 2.0
# fields: B, exact_Bz
"""Bz beside the case's exact solution, and their difference, ten times a period; the error goes to wave_error.csv.

Use it as: fluxrope run wave --catalyst wave
"""

from typing import Any

import numpy as np
from fluxrope_insitu import Cadence, Gathered, Picture, peak_of, write_rows
from paraview import catalyst, simple

DIFFERENCE_RANGE = 0.05  # of the wave's amplitude

options = catalyst.Options()
grid = simple.TrivialProducer(registrationName="grid")
sized = Gathered(simple.CellSize(Input=grid))
cadence = Cadence(0.115)
picture: Picture | None = None


def compose() -> Picture:
    if not grid.CellData["exact_Bz"]:
        raise KeyError("the case has no exact Bz to compare with")
    composed, peak = Picture(grid, panels=3, width=1000), peak_of(grid, "exact_Bz") or 1.0
    gap = simple.Calculator(Input=grid, AttributeType="Cell Data", ResultArrayName="gap", Function="B_Z - exact_Bz")
    composed.colour(grid, 0, ("CELLS", "B", "Z"), "Computed Bz", peak)
    composed.colour(grid, 1, ("CELLS", "exact_Bz"), "Exact Bz", peak)
    composed.colour(gap, 2, ("CELLS", "gap"), "Difference", DIFFERENCE_RANGE * peak)
    return composed


def catalyst_execute(info: Any) -> None:
    global picture
    if not cadence.due(info):
        return
    grid.UpdatePipeline(info.time)
    if cadence.new_case or not picture:
        picture = compose()
    error = 0.0
    if cells := sized.cells(info.time):
        size, exact = cells["Area"] + cells["Volume"], cells["exact_Bz"]
        error = float(np.sqrt(size @ (cells["B"][:, 2] - exact) ** 2 / (size @ exact**2)))
    row = (info.timestep, info.time, error)
    write_rows("wave_error.csv", ("step", "time", "error"), [row], append=not cadence.new_case)
    picture.save(f"wave_{cadence.number:04d}.png", info.time, f"relative L2 error = {error:.2e}")
