"""Runs in ParaView's window as it opens, and shows the run there as soon as it connects."""

import os
from typing import Any

from paraview import servermanager, simple
from vtkmodules.vtkCommonCore import vtkCollection

simple.LoadPlugin(os.environ["FLUXROPE_STEERING"], remote=False)
# Listening adds a second connection, which mirrors the run's proxies and cannot draw.
connection = servermanager.ActiveConnection
session = connection.Session
view = simple.GetActiveViewOrCreate("RenderView")


class Window:
    def __init__(self, link: Any) -> None:
        self.link = link
        self.extract: Any = None
        self.caption: Any = None
        link.AddObserver("ConnectionCreatedEvent", self.connect)
        link.AddObserver("UpdateEvent", self.redraw)
        if os.environ.get("FLUXROPE_PAUSED"):
            link.GetProperty("SimulationPaused").SetElement(0, 1)
            link.UpdateVTKObjects()

    def connect(self, *_: object) -> None:
        extract = self.link.CreateExtract("sources", "grid", 0)
        session.GetSessionProxyManager().RegisterProxy("sources", "fluxrope", extract)
        self.extract = servermanager._getPyProxy(extract)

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

    def show(self) -> None:
        simple.SetActiveConnection(connection)
        simple.SetActiveView(view)
        shown = simple.Show(self.extract, view, Ambient=1, Diffuse=0)
        field = ("J", "Z") if self.extract.CellData["J"] else ("rho",)
        simple.ColorBy(shown, ("CELLS", *field))
        shown.RescaleTransferFunctionToDataRange(False, True)
        shown.SetScalarBarVisibility(view, True)
        self.caption = simple.Text(registrationName="clock")
        simple.Show(self.caption, view)
        view.ResetCamera(True)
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
