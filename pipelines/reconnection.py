# script-version: 2.0
"""A picture of the current and the magnetic field lines for each unit of simulated time.

Use it as: fluxrope run gem --catalyst pipelines/reconnection.py
"""

import math
import os
from typing import Any

from paraview import catalyst, simple

INTERVAL = 1.0  # simulated time between pictures
WIDTH = 1200
FIELD_LINES = 16

options = catalyst.Options()
grid = simple.TrivialProducer(registrationName="grid")


class Picture:
    """The view. Its colours and contour levels are fixed at the first step, so that pictures can be compared."""

    def __init__(self) -> None:
        x_min, x_max, y_min, y_max, _, _ = grid.GetDataInformation().GetBounds()
        width, height = x_max - x_min, y_max - y_min
        margin = 0.09 * width
        self.view = simple.CreateView("RenderView")
        self.size = [WIDTH, 2 * round(WIDTH / 2 * min(2.0, (height + 2 * margin) / (1.04 * width)))]
        self.view.ViewSize = self.size
        self.view.OrientationAxesVisibility = 0
        self.view.UseColorPaletteForBackground = 0
        self.view.Background = [0.07, 0.08, 0.105]

        nodal = simple.CellDatatoPointData(Input=grid, ProcessAllArrays=0, CellDataArraytoprocess=["J", "Az"])
        self.show_current(nodal)
        self.show_field_lines(nodal)
        self.caption = simple.Text()
        simple.Show(self.caption, self.view, WindowLocation="Upper Center", FontSize=24, Color=[0.9, 0.9, 0.93])

        simple.Render(self.view)  # the first rendering resets the camera
        centre = [(x_min + x_max) / 2, (y_min + y_max) / 2 - margin / 4]
        self.view.CameraParallelProjection = 1
        self.view.CameraFocalPoint = [*centre, 0]
        self.view.CameraPosition = [*centre, width]
        self.view.CameraParallelScale = height / 2 + margin

    def show_current(self, nodal: Any) -> None:
        surface = simple.Show(nodal, self.view, Ambient=1, Diffuse=0)
        simple.ColorBy(surface, ("POINTS", "J", "Z"))
        peak = max(map(abs, grid.CellData["J"].GetRange(2))) or 1.0
        colours = simple.GetColorTransferFunction("J")
        colours.ApplyPreset("Cool to Warm (Extended)", True)
        colours.AutomaticRescaleRangeMode = "Never"
        colours.RescaleTransferFunction(-peak, peak)
        surface.SetScalarBarVisibility(self.view, True)
        bar = simple.GetScalarBar(colours, self.view)
        bar.Title, bar.ComponentTitle = "Current density", "Jz"
        bar.AutoOrient, bar.Orientation, bar.WindowLocation = 0, "Horizontal", "Any Location"
        bar.Position, bar.ScalarBarLength, bar.RangeLabelFormat = [0.3, 0.025], 0.4, "%.2g"
        bar.TitleColor = bar.LabelColor = [0.9, 0.9, 0.93]

    def show_field_lines(self, nodal: Any) -> None:
        """Field lines are the contours of Az. The levels reach beyond its first range, since flux flows in."""
        low, high = grid.CellData["Az"].GetRange()
        spacing = (high - low) / FIELD_LINES
        levels = [low + spacing * (i + 0.5) for i in range(-FIELD_LINES, 2 * FIELD_LINES)]
        lines = simple.Contour(Input=nodal, ContourBy=["POINTS", "Az"], Isosurfaces=levels, ComputeScalars=0)
        shown = simple.Show(lines, self.view, Ambient=1, Diffuse=0, LineWidth=1.2)
        shown.ColorArrayName = ["POINTS", ""]
        shown.AmbientColor = shown.DiffuseColor = [0.1, 0.1, 0.12]

    def save(self, number: int, time: float) -> None:
        self.caption.Text = f"t = {time:.2f}"
        if "reconnected_flux" in grid.FieldData.keys():  # noqa: SIM118 (it is not a dict)
            self.caption.Text += f"     reconnected flux = {grid.FieldData['reconnected_flux'].GetRange()[0]:.2f}"
        self.view.ViewTime = time
        folder = os.environ.get("FLUXROPE_CATALYST_DIR", ".")
        path = os.path.join(folder, f"reconnection_{number:04d}.png")
        simple.SaveScreenshot(path, self.view, ImageResolution=self.size, FontScaling="Do not scale fonts")


picture: Picture | None = None
last_number = -1


def catalyst_execute(info: Any) -> None:
    """Called on every step. The solver derives no field unless this pulls data."""
    global picture, last_number
    number = math.floor(info.time / INTERVAL + 1e-9)
    if info.timestep == 0 and picture:  # another case has been loaded
        simple.Delete(picture.view)
        picture = None
    elif number == last_number:
        return
    last_number = number
    grid.UpdatePipeline(info.time)
    picture = picture or Picture()
    picture.save(number, info.time)
