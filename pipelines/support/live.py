# script-version: 2.0
"""The run's end of Catalyst Live. ParaView's own loop would block on a pause; this one hands it to the run."""

import json
import os
import select
import time
from typing import Any

from fluxrope_offer import offer
from paraview import catalyst, servermanager, simple
from paraview.modules.vtkRemotingLive import vtkLiveInsituLink

IDLE_SECONDS = 1.0  # between deliveries of a state that has not changed, in case the client has asked for more
SETTLING_SECONDS = 1.0
WINDOW_READY = os.environ.get("FLUXROPE_WINDOW_READY")  # a pipe, to which live_window.py writes

options = catalyst.Options()
grid = simple.TrivialProducer(registrationName="grid")
steering = simple.FindSource("steering")
values = simple.Text(registrationName="values")  # brings the window the parameters, as JSON
network = servermanager.vtkProcessModule.GetProcessModule().GetNetworkAccessManager()


def parameters() -> dict[str, float]:
    names = (own.name.decode() for own in offer.properties[: offer.property_count])
    return {name: steering.SMProxy.GetProperty(name).GetElement(0) for name in names if name != "paused"}


class Client:
    def __init__(self) -> None:
        self.link = vtkLiveInsituLink()
        self.link.SetProcessType(vtkLiveInsituLink.INSITU)
        self.link.SetHostname("127.0.0.1")
        self.link.SetInsituPort(int(os.environ["FLUXROPE_LIVE_PORT"]))
        self.connected_at: float | None = None
        self.delivered: tuple[int, float, dict[str, float]] | None = None
        self.sent: dict[str, float] = {}  # what the client had for each parameter, when it last differed from the run
        self.delivered_at = 0.0
        self.gone = False

    def is_connected(self) -> bool:
        """ParaView's window aborts if it hears from a run while it is starting, or while it takes the run's state."""
        if self.connected_at is None:
            ready = WINDOW_READY is None or select.select([int(WINDOW_READY)], [], [], 0)[0]
            if ready and self.link.Initialize(servermanager.ProxyManager().SMProxyManager):
                self.connected_at = time.monotonic()
                self.sent = parameters()
        return self.connected_at is not None and time.monotonic() > self.connected_at + SETTLING_SECONDS

    def has_spoken(self) -> bool:
        """A paused client sends a word for each thing that its user does. One left unread would break the link."""
        words = 0
        while (outcome := network.ProcessEvents(50 if words else 1)) == 1:
            words += 1
        self.gone = outcome < 0
        return words > 0

    def take_state(self, step: int, moment: float) -> None:
        """A client sends all its values with each change, and they may be older than the run's. So those are undone
        that it has only copied from the run, or has sent before."""
        before = parameters()
        self.link.InsituUpdate(moment, step)
        copied = json.loads(steering.Copied)
        for name, value in parameters().items():
            if value == before[name]:
                continue
            if value == copied.get(name, self.sent[name]):
                steering.SMProxy.GetProperty(name).SetElement(0, before[name])
            self.sent[name] = value
        steering.SMProxy.UpdateVTKObjects()

    def exchange(self, step: int, moment: float) -> None:
        news = self.has_spoken() or (step, moment, parameters()) != self.delivered
        if self.gone or (self.link.GetSimulationPaused() and not news):
            return
        self.take_state(step, moment)
        if news or time.monotonic() > self.delivered_at + IDLE_SECONDS:
            values.Text = json.dumps(parameters())
            for source in simple.GetSources().values():
                source.UpdatePipeline(moment)
            self.link.InsituPostProcess(moment, step)
            self.delivered, self.delivered_at = (step, moment, parameters()), time.monotonic()
        steering.paused = self.link.GetSimulationPaused()


client = Client()


def catalyst_execute(info: Any) -> None:
    global client
    if client.is_connected():
        client.exchange(info.timestep, info.time)
    if client.gone:
        client = Client()
