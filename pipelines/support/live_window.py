"""Runs in ParaView's window as it opens, and shows the run there as soon as it connects."""

import json
import os
from typing import Any

from paraview import servermanager, simple
from vtkmodules.vtkCommonCore import vtkCollection

simple.LoadPlugin(os.environ["FLUXROPE_STEERING"], remote=False)
# Listening adds a second connection, which mirrors the run's proxies and cannot draw.
connection = servermanager.ActiveConnection
session = connection.Session
view = simple.GetActiveViewOrCreate("RenderView")
FIELD_LINES = 14
DARK = [0.1, 0.1, 0.12]


def colour(source: Any, array: tuple[str, ...], title: str, low: float, high: float) -> None:
    shown = simple.Show(source, view, Ambient=1, Diffuse=0)
    simple.ColorBy(shown, array)
    colours = shown.LookupTable
    colours.ApplyPreset("Cool to Warm (Extended)" if low == -high else "Viridis (matplotlib)", True)
    colours.RescaleTransferFunction(low, high)
    shown.SetScalarBarVisibility(view, True)
    bar = simple.GetScalarBar(colours, view)
    bar.Title, bar.ComponentTitle, bar.RangeLabelFormat = title, "", "%.2g"
    bar.AutoOrient, bar.Orientation, bar.WindowLocation = 0, "Horizontal", "Lower Center"


def draw(source: Any, ink: list[float]) -> None:
    shown = simple.Show(source, view, Ambient=1, Diffuse=0, LineWidth=1.2)
    shown.ColorArrayName = ["POINTS", ""]
    shown.AmbientColor = shown.DiffuseColor = ink


def peak_of(grid: Any, name: str, component: int) -> float:
    return float(max(map(abs, grid.CellData[name].GetRange(component))))


def show_plasma(grid: Any, nodal: Any, plane: Any) -> None:
    """The current or, with none, the strongest component of B; and the field lines."""
    name, axis = "J", 2
    if not peak_of(grid, name, axis):
        name, axis = "B", max(range(3), key=lambda component: peak_of(grid, "B", component))
    peak = peak_of(grid, name, axis) or 1.0
    colour(plane, ("POINTS", name, "XYZ"[axis]), name + "xyz"[axis], -peak, peak)

    if grid.CellData["Az"]:
        low, high = grid.CellData["Az"].GetRange()
        # They reach beyond the first range, since flux flows in.
        levels = [low + (high - low) * (i + 0.5) / FIELD_LINES for i in range(-FIELD_LINES, 2 * FIELD_LINES)]
        lines = simple.Contour(
            registrationName="field lines", Input=nodal, ContourBy=["POINTS", "Az"], ComputeScalars=0
        )
        lines.Isosurfaces = levels if high > low else []
        draw(lines, DARK)
        return
    bounds = grid.GetDataInformation().GetBounds()
    lines = simple.StreamTracer(registrationName="field lines", Input=nodal, SeedType="Line", Vectors=["POINTS", "B"])
    _, y, z = plane.SliceType.Origin
    lines.SeedType.Point1, lines.SeedType.Point2 = [bounds[0], y, z], [bounds[1], y, z]
    lines.SeedType.Resolution = 3 * FIELD_LINES
    lines.MaximumStreamlineLength = 2 * max(bounds[1] - bounds[0], bounds[3] - bounds[2], bounds[5] - bounds[4])
    draw(lines, [1.0, 0.8, 0.3])


def show_gas(grid: Any, plane: Any) -> None:
    """The Mach number or, in a gas at rest, the density. A stream starts uniform, so its range leaves room."""
    if fastest := grid.CellData["mach"].GetRange()[1]:
        colour(plane, ("POINTS", "mach"), "Mach number", 0, 1.3 * fastest)
    else:
        colour(plane, ("POINTS", "rho"), "Density", *grid.CellData["rho"].GetRange())


def bounds_of_interest(grid: Any) -> list[float]:
    """Round a body, if there is one."""
    if not grid.FieldData["body_min"]:
        return list(grid.GetDataInformation().GetBounds())
    ends = [[grid.FieldData[name].GetRange(axis)[0] for name in ("body_min", "body_max")] for axis in range(3)]
    margin = 0.6 * max(high - low for low, high in ends)
    return [end for low, high in ends for end in (low - margin, high + margin)]


def show(grid: Any) -> None:
    box, interest = grid.GetDataInformation().GetBounds(), bounds_of_interest(grid)
    plane = nodal = simple.CellDatatoPointData(registrationName="at nodes", Input=grid)
    view.OrientationAxesVisibility = box[5] > box[4]
    if box[5] > box[4]:
        plane = simple.Slice(registrationName="middle", Input=nodal)
        middle = [low + 0.500001 * (high - low) for low, high in zip(interest[::2], interest[1::2], strict=True)]
        plane.SliceType.Origin, plane.SliceType.Normal = middle, [0, 0, 1]
        view.CameraFocalPoint, view.CameraPosition, view.CameraViewUp = [0, 0, 0], [1, 0.8, 2], [0, 1, 0]
    plane.UpdatePipeline()

    if grid.CellData["B"]:
        show_plasma(grid, nodal, plane)
    else:
        show_gas(grid, plane)
    view.SMProxy.ResetCamera(*interest, True)


def values_of(extract: Any) -> dict[str, float]:
    extract.SMProxy.MarkModified(extract.SMProxy)
    extract.UpdatePipeline()
    table = extract.GetClientSideObject().GetOutputDataObject(0)
    return json.loads(table.GetValue(0, 0).ToString() or "{}") if table and table.GetNumberOfRows() else {}


class Window:
    def __init__(self, link: Any) -> None:
        self.link = link
        self.extract: Any = None
        self.caption: Any = None
        self.values: Any = None
        self.copied: dict[str, float] = {}
        link.AddObserver("ConnectionCreatedEvent", self.connect)
        link.AddObserver("UpdateEvent", self.redraw)
        if os.environ.get("FLUXROPE_PAUSED"):
            link.GetProperty("SimulationPaused").SetElement(0, 1)
            link.UpdateVTKObjects()

    def subscribe(self, source: str, name: str) -> Any:
        extract = self.link.CreateExtract("sources", source, 0)
        session.GetSessionProxyManager().RegisterProxy("sources", name, extract)
        return servermanager._getPyProxy(extract)

    def connect(self, *_: object) -> None:
        self.extract = self.subscribe("grid", "fluxrope")
        self.values = self.subscribe("values", "values")

    def follow_run(self) -> None:
        """Copies into the panel what has changed in the run. It says which values those are, so they steer nothing."""
        changed = {name: value for name, value in values_of(self.values).items() if value != self.copied.get(name)}
        if not changed:
            return
        self.copied |= changed
        panel = self.link.GetInsituProxyManager().GetProxy("sources", "steering")
        panel.GetProperty("Copied").SetElement(0, json.dumps(self.copied))
        for name, value in changed.items():
            own = panel.GetProperty(name)
            own.SetElement(0, int(value) if own.IsA("vtkSMIntVectorProperty") else value)
        panel.UpdateVTKObjects()

    def redraw(self, *_: object) -> None:
        if self.extract is None:  # the link also speaks of its own changes, such as a pause
            return
        self.extract.SMProxy.MarkModified(self.extract.SMProxy)
        self.extract.UpdatePipeline()
        if not self.extract.GetDataInformation().GetNumberOfCells():
            return
        if self.caption is None:
            self.show()
        step, time = (self.extract.FieldData[name].GetRange()[0] for name in ("step", "time"))
        self.caption.Text = f"step {step:.0f}   t = {time:.4g}"
        view.StillRender()
        self.follow_run()

    def show(self) -> None:
        simple.SetActiveConnection(connection)
        simple.SetActiveView(view)
        show(self.extract)
        self.caption = simple.Text(registrationName="clock")
        simple.Show(self.caption, view)
        simple.SetActiveSource(self.extract)


class Starter:
    """This script runs before ParaView listens, and its welcome comes later still. So it looks again on a timer."""

    def __init__(self) -> None:
        self.interactor = view.GetInteractor()
        self.interactor.AddObserver("TimerEvent", self.look)
        self.timer = self.interactor.CreateRepeatingTimer(500)
        self.looks = 0
        self.windows: list[Window] = []

    def look(self, *_: object) -> None:
        self.looks += 1
        if self.windows or self.looks < 3:
            return
        proxies = vtkCollection()
        session.GetAllRemoteObjects(proxies)
        self.windows = [Window(proxy) for proxy in proxies if proxy.IsA("vtkSMLiveInsituLinkProxy")]
        if self.windows:
            self.interactor.DestroyTimer(self.timer)
            os.write(int(os.environ["FLUXROPE_TELL_READY"]), b"\n")


starter = Starter()
