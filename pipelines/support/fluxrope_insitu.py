"""What the shipped pipelines share. Any pipeline that fluxrope runs can import it."""

import csv
import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import fluxrope_offer
import fluxrope_writes
import numpy as np
from fluxrope_offer import offer
from numpy.typing import NDArray
from paraview import servermanager, simple
from paraview.modules.vtkPVVTKExtensionsMisc import vtkReductionFilter
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkAppendFilter

Array = NDArray[np.float64]
INK, PAPER = [0.9, 0.9, 0.93], [0.07, 0.08, 0.105]


def output(name: str) -> str:
    """A file's path in the run's catalyst/ folder."""
    path = os.path.join(fluxrope_writes.FOLDER, name)
    fluxrope_writes.watch(path)
    return path


def controller() -> Any:
    return servermanager.vtkProcessModule.GetProcessModule().GetGlobalController()


def is_first_rank() -> bool:
    return bool(controller().GetLocalProcessId() == 0)


def widest(low: float, high: float) -> tuple[float, float]:
    """The range over all ranks, each of which must call this. A source knows only its own rank's."""
    own, everyone = numpy_to_vtk(np.array([-low, high], dtype=float), deep=True), numpy_to_vtk(np.zeros(2), deep=True)
    controller().AllReduce(own, everyone, controller().GetCommunicator().MAX_OP)
    return -everyone.GetValue(0), everyone.GetValue(1)


def bounds_of(source: Any) -> list[tuple[float, float]]:
    bounds = source.GetDataInformation().GetBounds()
    return [widest(*bounds[2 * axis : 2 * axis + 2]) for axis in range(3)]


def range_of(source: Any, name: str, component: int = 0) -> tuple[float, float]:
    if not source.CellData[name]:
        raise KeyError(f"this case has no field '{name}'")
    return widest(*source.CellData[name].GetRange(component))


class Cadence:
    """Fires once in each interval of simulated time, and at the step where the run stops. After a resume, a reload or a
    branch it goes on from the script's last output."""

    def __init__(self, interval: float) -> None:
        self.interval = float(os.environ.get("FLUXROPE_CATALYST_INTERVAL", interval))
        self.number = -1  # of the output that is due, for its files' names
        self.new_case = True  # that output is this process's first of the case
        self._history: tuple[int, int] | None = None
        self._fired_at: float | None = None
        self._fired_in: int | None = None  # the case

    def _number_at(self, time: float) -> int:
        return math.floor(time / self.interval + 1e-9)

    def due(self, info: Any) -> bool:
        script = fluxrope_offer.running
        if self._history != script.history:
            self._history, self._fired_at = script.history, script.wrote_at
        self.new_case = self._fired_in != offer.loads

        self.number = self._number_at(info.time)
        if self._fired_at is not None and self.number == self._number_at(self._fired_at):
            if info.time == self._fired_at:
                return False
            if not offer.is_last:
                script.has_declined = True
                return False
            self.number += 1  # the interval has its files, and a run that goes on will replace these

        self._fired_at, self._fired_in = info.time, offer.loads
        return True


@dataclass(frozen=True)
class Cells:
    """A source's whole output, as NumPy sees it."""

    data: Any

    def __getitem__(self, name: str) -> Array:
        array = self.data.GetCellData().GetArray(name)
        if array is None:
            raise KeyError(f"this case has no field '{name}'")
        return np.asarray(vtk_to_numpy(array))

    @property
    def nodes(self) -> Array:
        return np.asarray(vtk_to_numpy(self.data.GetPoints().GetData()))

    @property
    def corners(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Where each cell's corners start, and their nodes."""
        cells = self.data.GetCells()
        starts, nodes = vtk_to_numpy(cells.GetOffsetsArray()), vtk_to_numpy(cells.GetConnectivityArray())
        return starts.astype(np.int64), nodes.astype(np.int64)


def without_ghosts(data: Any) -> Any:
    """A dataset that has only the rank's own cells."""
    if not data.GetCellGhostArray():
        return data
    own = data.NewInstance()
    own.DeepCopy(data)
    own.RemoveGhostCells()
    own.GetCellData().RemoveArray("vtkGhostType")
    return own


class Gathered:
    """Brings a source's cells to the first rank. Every rank must call `cells`; the others get None."""

    def __init__(self, source: Any) -> None:
        self.source = source

    def cells(self, time: float) -> Cells | None:
        self.source.UpdatePipeline(time)
        data = self.source.GetClientSideObject().GetOutputDataObject(0)
        if data.IsA("vtkPartitionedDataSet"):  # as Catalyst 2 delivers it
            data = data.GetPartition(0)
        if controller().GetNumberOfProcesses() > 1:
            data = without_ghosts(data)
            joiner, reducer = vtkAppendFilter(), vtkReductionFilter()
            joiner.MergePointsOn()
            reducer.SetController(controller())
            reducer.SetPostGatherHelper(joiner)
            reducer.SetInputData(data)
            reducer.Update()
            data = reducer.GetOutputDataObject(0)
        return Cells(data) if is_first_rank() else None


def numbers(source: Any, name: str) -> list[float]:
    """One of the channel's field data: a column of the history, `periods`, `body_min` or `body_max`."""
    array = source.FieldData[name]
    return [array.GetRange(i)[0] for i in range(array.GetNumberOfComponents())] if array else []


def write_rows(name: str, header: Sequence[str], rows: Iterable[Sequence[object]], *, append: bool = False) -> None:
    """Without `append` it starts a table. After a resume or a reload, one with the same header goes on instead."""
    if not is_first_rank():
        return
    with open(output(name), "a" if append else "w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        if not append or file.tell() == 0:
            writer.writerow(header)
        writer.writerows(rows)
    fluxrope_writes.flush()


class Picture:
    """Copies of the mesh, one under another, with a caption. Colour ranges stay put, so pictures can be compared."""

    def __init__(self, grid: Any, panels: int, width: int = 1200) -> None:
        (x_min, x_max), (y_min, y_max), (_, self.top) = bounds_of(grid)
        self.extent = x_max - x_min
        self.pitch = y_max - y_min + 100 / width * self.extent  # from one panel to the next
        self.height = panels * self.pitch + 0.06 * self.extent
        self.centre = [(x_min + x_max) / 2, y_max + 0.05 * self.extent - self.height / 2]
        self.size = [width, 2 * round(width / 2 * min(3.0, self.height / (1.04 * self.extent)))]
        self.view = simple.CreateView("RenderView")
        self.view.ViewSize = self.size
        self.view.OrientationAxesVisibility = 0
        self.view.UseColorPaletteForBackground = 0
        self.view.Background = PAPER
        self.caption = simple.Text()
        simple.Show(self.caption, self.view, WindowLocation="Upper Center", FontSize=24, Color=INK)
        self.framed = False

    def place(self, source: Any, panel: int) -> Any:
        moved = simple.Transform(Input=source)
        moved.Transform.Translate = [0, -panel * self.pitch, 0]
        return moved

    def colour(
        self, source: Any, panel: int, array: tuple[str, ...], title: str, peak: float, least: float | None = None
    ) -> Any:
        """Shows an array, such as ("POINTS", "J", "Z"), from `least` or -peak to peak. Returns its colours."""
        shown = simple.Show(self.place(source, panel), self.view, Ambient=1, Diffuse=0)
        simple.ColorBy(shown, array, separate=True)
        colours = shown.LookupTable
        colours.ApplyPreset("Cool to Warm (Extended)" if least is None else "Viridis (matplotlib)", True)
        colours.AutomaticRescaleRangeMode = "Never"
        colours.RescaleTransferFunction(-peak if least is None else least, peak)
        shown.SetScalarBarVisibility(self.view, True)
        bar = simple.GetScalarBar(colours, self.view)
        bar.Title, bar.ComponentTitle = title, ""
        bar.AutoOrient, bar.Orientation, bar.WindowLocation = 0, "Horizontal", "Any Location"
        bar.Position = [0.3, 1 - ((panel + 1) * self.pitch + 0.035 * self.extent) / self.height]
        bar.ScalarBarLength, bar.RangeLabelFormat = 0.4, "%.2g"
        bar.TitleColor = bar.LabelColor = INK
        return colours

    def draw(self, source: Any, panel: int, colour: Sequence[float], **style: Any) -> None:
        shown = simple.Show(self.place(source, panel), self.view, Ambient=1, Diffuse=0, **style)
        shown.ColorArrayName = ["POINTS", ""]
        shown.AmbientColor = shown.DiffuseColor = list(colour)

    def save(self, name: str, time: float, caption: str = "") -> None:
        self.caption.Text = f"t = {time:.3g}     {caption}".strip()
        self.view.ViewTime = time
        if not self.framed:
            simple.Render(self.view)  # the first rendering resets the camera
            self.view.CameraParallelProjection = 1
            self.view.CameraFocalPoint = [*self.centre, self.top]
            self.view.CameraPosition = [*self.centre, self.top + 2 * self.height]
            self.view.CameraParallelScale = self.height / 2
            self.framed = True
        simple.SaveScreenshot(output(name), self.view, ImageResolution=self.size, FontScaling="Do not scale fonts")


def read_rows(name: str) -> list[dict[str, str]]:
    """A table's rows so far, which follow a resume or a branch as no list in the script would."""
    if not os.path.exists(output(name)):
        return []
    with open(output(name), newline="") as file:
        return list(csv.DictReader(file))


def draw_chart(table: str, x: str, name: str, title: str, *, logarithmic: bool = False) -> None:
    """Plots the columns of a CSV file that follow `x`. It needs no display; without Matplotlib it does nothing."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        return
    columns = np.atleast_1d(np.genfromtxt(output(table), delimiter=",", names=True))
    names = list(columns.dtype.names or ())
    figure = Figure(figsize=(7, 4.5), layout="tight")
    axes = figure.subplots()
    for series in names[names.index(x) + 1 :]:
        axes.plot(columns[x], columns[series], label=series)
    scale = "log" if logarithmic else "linear"
    axes.set(xlabel=x, title=title, xscale=scale, yscale=scale)
    axes.legend()
    axes.grid(alpha=0.3)
    figure.savefig(output(name))


def peak_of(source: Any, name: str, component: int = 0) -> float:
    return float(max(map(abs, range_of(source, name, component))))
