# script-version: 2.0
"""Small extracts of any case, for each unit of simulated time: the mid-plane normal to z with all its fields, a
picture of it, and the values along the centre lines in x and y.

Use it as: fluxrope run CASE --catalyst slices
"""

from typing import Any

from fluxrope_insitu import Cadence, Picture, bounds_of, output, peak_of, range_of
from paraview import catalyst, simple

options = catalyst.Options()
grid = simple.TrivialProducer(registrationName="grid")
cadence = Cadence(1.0)


class Extracts:
    def __init__(self) -> None:
        low, high = zip(*bounds_of(grid), strict=True)
        # Just off the middle, where a plane or a line would run along faces.
        centre = [a + 0.500001 * (b - a) for a, b in zip(low, high, strict=True)]
        plane = grid
        if high[2] > low[2]:
            plane = simple.Slice(Input=grid, Triangulatetheslice=0)
            plane.SliceType.Origin, plane.SliceType.Normal = centre, [0, 0, 1]
        self.plane = simple.ExtractSurface(Input=simple.MergeBlocks(Input=plane))
        self.lines = {}
        for axis, name in enumerate("xy"):
            ends = ([*centre[:axis], end[axis], *centre[axis + 1 :]] for end in (low, high))
            self.lines[name] = line = simple.PlotOverLine(Input=grid, Resolution=400)
            line.Point1, line.Point2 = ends
        self.picture = Picture(grid, panels=1)
        if grid.CellData["B"]:
            axis = max(range(3), key=lambda i: range_of(grid, "B", i)[1] - range_of(grid, "B", i)[0])
            array, peak = ("CELLS", "B", "XYZ"[axis]), peak_of(grid, "B", axis)
            self.picture.colour(self.plane, 0, array, f"B{'xyz'[axis]}", peak or 1.0)
        else:
            self.picture.colour(self.plane, 0, ("CELLS", "u", "X"), "ux", peak_of(grid, "u") or 1.0)

    def save(self, number: int, time: float) -> None:
        self.plane.UpdatePipeline(time)
        simple.SaveData(output(f"slice_{number:04d}.pvtp"), self.plane)
        for name, line in self.lines.items():
            line.UpdatePipeline(time)
            simple.SaveData(output(f"line_{name}_{number:04d}.csv"), line, Precision=12)
        self.picture.save(f"slice_{number:04d}.png", time)


extracts: Extracts | None = None


def catalyst_execute(info: Any) -> None:
    global extracts
    if not cadence.due(info):
        return
    grid.UpdatePipeline(info.time)
    if cadence.new_case or not extracts:
        extracts = Extracts()
    extracts.save(cadence.number, info.time)
