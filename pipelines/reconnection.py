# script-version: 2.0
# fields: B, J, Az, level*
"""A picture for each unit of simulated time: the current above, the Hall field below, and field lines on both.

Use it as: fluxrope run gem --catalyst reconnection
"""

from typing import Any

from fluxrope_insitu import Cadence, Picture, numbers, peak_of, range_of
from paraview import catalyst, simple

FIELD_LINES = 16
HALL_RANGE = 0.3  # of the reconnecting field, which the quadrupole reaches in fast reconnection

options = catalyst.Options()
grid = simple.TrivialProducer(registrationName="grid")
cadence = Cadence(1.0)
picture: Picture | None = None


def potential_at_nodes() -> Any:
    """The mean of the cells' linear functions Az + Bx dy - By dx, which has no kink where cells of two sizes meet."""
    places = simple.Calculator(Input=grid, ResultArrayName="place", Function="coords")
    centres = simple.PointDatatoCellData(Input=places)
    at_origin = simple.Calculator(
        Input=centres, AttributeType="Cell Data", ResultArrayName="A0", Function="Az - B_X*place_Y + B_Y*place_X"
    )
    nodal = simple.CellDatatoPointData(Input=at_origin, ProcessAllArrays=0, CellDataArraytoprocess=["A0", "B"])
    return simple.Calculator(Input=nodal, ResultArrayName="Az", Function="A0 + B_X*coordsY - B_Y*coordsX")


def field_lines(nodal: Any) -> Any:
    """The contours of Az. The levels reach beyond its first range, since flux flows in."""
    low, high = range_of(grid, "Az")
    spacing = (high - low) / FIELD_LINES
    levels = [low + spacing * (i + 0.5) for i in range(-FIELD_LINES, 2 * FIELD_LINES)]
    return simple.Contour(Input=nodal, ContourBy=["POINTS", "Az"], Isosurfaces=levels, ComputeScalars=0)


def compose() -> Picture:
    nodal = simple.CellDatatoPointData(Input=grid, ProcessAllArrays=0, CellDataArraytoprocess=["J", "B", "Az"])
    is_adapted = "level" in grid.CellData.keys()  # noqa: SIM118
    lines, composed = field_lines(potential_at_nodes() if is_adapted else nodal), Picture(grid, panels=2)
    hall = max(HALL_RANGE * peak_of(grid, "B", 0), peak_of(grid, "B", 2))
    composed.colour(nodal, 0, ("POINTS", "J", "Z"), "Current density Jz", peak_of(grid, "J", 2) or 1.0)
    composed.colour(nodal, 1, ("POINTS", "B", "Z"), "Hall field Bz", hall or 1.0)
    for panel in range(2):
        composed.draw(lines, panel, [0.1, 0.1, 0.12], LineWidth=1.2)
    return composed


def catalyst_execute(info: Any) -> None:
    global picture
    if not cadence.due(info):
        return
    grid.UpdatePipeline(info.time)
    if cadence.new_case or not picture:
        picture = compose()
    caption = "".join(f"reconnected flux = {flux:.2f}" for flux in numbers(grid, "reconnected_flux"))
    picture.save(f"reconnection_{cadence.number:04d}.png", info.time, caption)
