# script-version: 2.0
# fields: B, E, Az
"""The X and O points of a 2D magnetic field, and the rate at which flux is reconnected between them.

Use it as: fluxrope run gem --catalyst xo_points

It writes xo_points.csv and reconnection_rate.csv and a chart of the latter. The flux is the largest difference of Az
between an X and an O point. By Faraday's law it changes at the rate that Ez differs between them; the CSV has that
(`electric_rate`) and the flux's own change (`rate`), which also holds the scheme's numerical resistivity.
"""

from dataclasses import astuple, dataclass
from typing import Any

import numpy as np
from fluxrope_insitu import Array, Cadence, Cells, Gathered, draw_chart, numbers, read_rows, write_rows
from numpy.typing import NDArray
from paraview import catalyst, simple

options = catalyst.Options()
grid = simple.TrivialProducer(registrationName="grid")
whole = Gathered(grid)
cadence = Cadence(0.5)


@dataclass(frozen=True)
class Null:
    kind: str
    x: float
    y: float
    flux_function: float
    electric_field: float


def periodic_names(nodes: Array, periods: list[float]) -> NDArray[np.intp]:
    """A number for each node, which its periodic images share."""
    cells_across = 1e7
    extent = np.ptp(nodes, axis=0)
    places = np.rint((nodes - nodes.min(0)) / extent * cells_across)
    places[:, np.array(periods[:2]) > 0] %= cells_across
    return np.asarray(np.unique(places, axis=0, return_inverse=True)[1]).ravel()


def nodal_values(cells: Cells, periods: list[float]) -> Array:
    """Bx, By, Az and Ez at the nodes. Az is reconstructed linearly, as the solver does, with its gradient (-By, Bx)."""
    starts, corners = cells.corners
    nodes = cells.nodes[:, :2]
    owner = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    names = periodic_names(nodes, periods)

    def mean_at_nodes(values: Array, by: NDArray[np.intp]) -> Array:
        return np.asarray(np.bincount(by[corners], values) / np.maximum(np.bincount(by[corners]), 1))[by]

    b_x, b_y, e_z = (mean_at_nodes(cells[name][owner, i], names) for name, i in (("B", 0), ("B", 1), ("E", 2)))
    centres = np.add.reduceat(nodes[corners], starts[:-1]) / np.diff(starts)[:, None]
    reach = nodes[corners] - centres[owner]
    rise = cells["B"][owner, 0] * reach[:, 1] - cells["B"][owner, 1] * reach[:, 0]
    a_z = mean_at_nodes(cells["Az"][owner] + rise, np.arange(len(nodes)))  # it may jump across a period
    return np.column_stack([b_x, b_y, a_z, e_z])


def triangles(cells: Cells) -> NDArray[np.int64]:
    starts, corners = cells.corners
    quads = starts[:-1][np.diff(starts) == 4]
    return np.asarray(corners[np.concatenate([starts[:-1, None] + [0, 1, 2], quads[:, None] + [0, 2, 3]])])


def cross(a: Array, b: Array) -> Array:
    return np.asarray(a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0])


def find_nulls(cells: Cells, periods: list[float]) -> list[Null]:
    """Where the linear interpolant of (Bx, By) vanishes. Its Jacobian is negative at an X point."""
    values, corners = nodal_values(cells, periods), triangles(cells)
    # A symmetric case has its nulls exactly on nodes; the nudge gives each to just one triangle.
    field = values[corners][..., :2] + np.abs(values[:, :2]).max() * np.array([1e-9, 0.7e-9])
    shares = cross(np.roll(field, -1, axis=1), np.roll(field, -2, axis=1))
    nulls = []
    for i in np.flatnonzero((shares > 0).all(1) | (shares < 0).all(1)):
        weights, points = shares[i] / shares[i].sum(), cells.nodes[corners[i], :2]
        jacobian = shares[i].sum() * cross(points[1] - points[0], points[2] - points[0])
        nulls.append(Null("X" if jacobian < 0 else "O", *weights @ points, *weights @ values[corners[i], 2:]))
    return nulls


def catalyst_execute(info: Any) -> None:
    if not cadence.due(info) or not (cells := whole.cells(info.time)):
        return
    nulls, append = find_nulls(cells, numbers(grid, "periods")), not cadence.new_case
    rows = [(info.timestep, info.time, *astuple(null)) for null in nulls]
    write_rows("xo_points.csv", ("step", "time", "kind", "x", "y", "Az", "Ez"), rows, append=append)
    pairs = [(x, o) for x in nulls if x.kind == "X" for o in nulls if o.kind == "O"]
    flux = electric_rate = 0.0
    if pairs:
        x, o = max(pairs, key=lambda pair: abs(pair[1].flux_function - pair[0].flux_function))
        flux = abs(o.flux_function - x.flux_function)
        electric_rate = float(np.sign(o.flux_function - x.flux_function)) * (x.electric_field - o.electric_field)
    rate = electric_rate
    if earlier := [row for row in read_rows("reconnection_rate.csv") if float(row["time"]) < info.time]:
        rate = (flux - float(earlier[-1]["flux"])) / (info.time - float(earlier[-1]["time"]))
    header = ("step", "time", "flux", "rate", "electric_rate")
    write_rows("reconnection_rate.csv", header, [(info.timestep, info.time, flux, rate, electric_rate)], append=append)
    draw_chart("reconnection_rate.csv", "time", "reconnection_rate.png", "Reconnected flux and its rate")
