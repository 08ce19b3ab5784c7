# script-version: 2.0
# fields: mach, Cp, u, omega
"""A gas round its body: the Mach number with its contours, and the pressure coefficient or, in an unsteady run, the
vorticity. In 3D they are on the plane through the body's middle that is normal to z.

Use it as: fluxrope run aerofoil --catalyst flow
"""

from typing import Any

import numpy as np
from fluxrope_insitu import INK, Cadence, Picture, bounds_of, numbers, peak_of, range_of
from paraview import catalyst, simple

options = catalyst.Options()
grid = simple.TrivialProducer(registrationName="grid")
cadence = Cadence(10.0)


def near_the_body() -> Any:
    shown = simple.CellDatatoPointData(Input=simple.MergeBlocks(Input=grid))
    extent = np.array(bounds_of(grid))
    low, high = np.array(numbers(grid, "body_min") or extent[:, 0]), np.array(numbers(grid, "body_max") or extent[:, 1])
    middle, size = (low + high) / 2, (high - low).max()
    if extent[2, 1] > extent[2, 0]:
        shown = simple.Slice(Input=shown)
        shown.SliceType.Origin, shown.SliceType.Normal = list(middle + 1e-6 * size), [0, 0, 1]
    is_bluff = high[1] - low[1] > size / 2
    reach = size * np.array([[-2, 12], [-2.5, 2.5]] if is_bluff else [[-1.3, 1.7], [-0.45, 0.75]])
    for axis in range(2):
        for side in range(2):
            if extent[axis, 0] < middle[axis] + reach[axis, side] < extent[axis, 1]:
                shown = simple.Clip(Input=shown, Invert=side)
                shown.ClipType.Origin = list(middle + reach[axis, side] * np.eye(3)[axis])
                shown.ClipType.Normal = list(np.eye(3)[axis])
    return shown


def make_picture(time: float) -> Picture:
    """The first state is often uniform, so the ranges leave room for what the flow will become."""
    speed, fastest = peak_of(grid, "u", -1) or 1.0, 1.8 * range_of(grid, "mach")[1] or 1.0
    shown = near_the_body()
    shown.UpdatePipeline(time)
    picture = Picture(shown, panels=2)
    picture.colour(shown, 0, ("POINTS", "mach"), "Mach number", fastest, least=0)
    levels = list(np.linspace(0, fastest, 19)[1:])
    picture.draw(simple.Contour(Input=shown, ContourBy=["POINTS", "mach"], Isosurfaces=levels), 0, INK)
    if numbers(grid, "residual"):
        picture.colour(shown, 1, ("POINTS", "Cp"), "Cp", 1.2)
    else:
        picture.colour(shown, 1, ("POINTS", "omega", "Z"), "vorticity", 20 * speed / picture.extent)
    return picture


picture: Picture | None = None


def catalyst_execute(info: Any) -> None:
    global picture
    if not cadence.due(info):
        return
    grid.UpdatePipeline(info.time)
    if cadence.new_case or not picture:
        picture = make_picture(info.time)
    forces = f"CL = {numbers(grid, 'CL')[0]:.4f}     CD = {numbers(grid, 'CD')[0]:.4f}"
    picture.save(f"flow_{cadence.number:04d}.png", info.time, forces if numbers(grid, "body_min") else "")
