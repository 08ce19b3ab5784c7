# script-version: 2.0
"""Runs before the user's pipelines, with either adaptor. It turns their faults into one line each, for the host, and
has their output follow the run."""

import ctypes
import functools
import math
import os
import re
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from types import TracebackType
from typing import Any, NoReturn

from paraview import catalyst, servermanager, simple
from paraview.catalyst import detail, v2_internals
from vtkmodules.vtkCommonCore import vtkDoubleArray

sys.path.append(str(Path(__file__).parent))

import fluxrope_offer
import fluxrope_writes
from fluxrope_offer import Script, offer

CHANNEL = "grid"
FIELD_FILES = "fields.pvd"  # the name that ParaView's exporter gives a source that was opened from a run's output
FAULTS = int(os.environ["FLUXROPE_FAULTS_DESCRIPTOR"])

options = catalyst.Options()
simple.CreateSteerableParameters("FluxropeSteering", "steering", "steering")

scripts: dict[str, Script] = {}
failed: set[str] = set()
on_channel: set[str] = set()
sources_before: dict[str, set[Any]] = {}


class ScriptExitError(Exception):
    """Stands in for SystemExit, on which an embedded Python ends the whole process."""


class ChannelError(Exception):
    pass


def refuse_exit(status: object = 0) -> NoReturn:
    raise ScriptExitError(f"the script exits with {status!r}")


def lines_of(script: str) -> list[str]:
    return Path(script).read_text(errors="replace").splitlines()


def line_naming(script: str, name: str) -> int | None:
    quoted = re.compile(f"['\"]{re.escape(name)}['\"]")
    return next((number for number, line in enumerate(lines_of(script), 1) if quoted.search(line)), None)


def wrong_channel(script: str) -> str | None:
    """The name of a source that the script takes for the simulation, though it is not."""
    if script in on_channel or script not in sources_before:
        return None
    for key, source in simple.GetSources().items():
        if key not in sources_before[script] and re.search("TrivialProducer|Reader", source.GetXMLName()):
            return str(key[0])
    return None


def tell(text: str) -> None:
    os.write(FAULTS, text.replace("\n", " ").encode(errors="replace") + b"\n")


def report(kind: type[BaseException], fault: BaseException, trace: TracebackType | None) -> None:
    script = catalyst.get_script_filename()
    if not script or script in failed:
        return
    failed.add(script)
    frames = [frame for frame in traceback.extract_tb(trace) if frame.filename == script]
    line = frames[-1].lineno if frames else getattr(fault, "lineno", None)
    cause = str(fault) if isinstance(fault, ScriptExitError) else f"{kind.__name__}: {fault}"
    if (channel := wrong_channel(script)) and not isinstance(fault, ScriptExitError):
        line = line_naming(script, channel) or line
        cause = f"there is no channel '{channel}'; give the source registrationName='{CHANNEL}'"
    place = f" at line {line}" if line else ""
    tell(f"the pipeline {script} failed{place}: {' '.join(cause[:700].split())}. The run goes on without it")


def of_first_rank(time: float | None) -> float | None:
    """Ranks on other machines may see the folder late, and all must make the same choices."""
    value = vtkDoubleArray()
    value.InsertNextValue(math.nan if time is None else time)
    servermanager.vtkProcessModule.GetProcessModule().GetGlobalController().Broadcast(value, 0)
    return None if math.isnan(value.GetValue(0)) else float(value.GetValue(0))


def follow_run() -> None:
    """Shows in the steering proxy what other clients have set."""
    for own in offer.properties[: offer.property_count]:
        if own.is_news:
            steering = simple.FindSource("steering").SMProxy
            steering.GetProperty(own.name.decode()).SetElement(0, int(own.in_run) if own.whole else own.in_run)
            steering.UpdateVTKObjects()
            own.value = own.earlier = own.in_run
            own.is_news = False


def take_turn(*, is_ending: bool) -> None:
    if not is_ending:
        follow_run()
    path = catalyst.get_script_filename()
    script = fluxrope_offer.running = scripts.setdefault(path, Script(Path(path).name))
    files = fluxrope_writes.begin(is_ending=is_ending)
    if script.history != (offer.loads, offer.branch):
        script.history = (offer.loads, offer.branch)
        script.wrote_at = of_first_rank(files.last_times.get(script.name))


def guarded(step: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(step)
    def run(*arguments: Any) -> Any:
        try:
            take_turn(is_ending=step.__name__ == "do_catalyst_finalize")
            return step(*arguments)
        except SystemExit as leaving:
            raise ScriptExitError(f"the script exits with {leaving.code!r}").with_traceback(
                leaving.__traceback__
            ) from None

    return run


def import_checked(name: str, plain: Callable[[str], Any] = v2_internals.import_and_validate) -> Any:
    script = catalyst.get_script_filename()
    sources_before[script] = set(simple.GetSources())
    module = plain(name)
    if wrong_channel(script):
        raise ChannelError
    fluxrope_writes.provide_for_extractors()
    return module


def execute_once(module: Any, *more: Any, plain: Callable[..., Any] = v2_internals.do_catalyst_execute) -> Any:
    """A step that turns out to be the last is offered again, for the scripts that had passed it over."""
    script = fluxrope_offer.running
    if offer.is_repeat and not script.has_declined:
        return hasattr(module, "catalyst_execute")
    script.has_declined = False
    outcome = plain(module, *more)
    offer.was_declined |= script.has_declined
    return outcome


def channel_for(name: str, plain: Callable[[str], str] = detail._transform_registration_name) -> str:
    script, name = catalyst.get_script_filename(), plain(name)
    if name == FIELD_FILES and not line_naming(script, CHANNEL):
        name = CHANNEL
    if name == CHANNEL:
        on_channel.add(script)
    return name


def can_draw() -> bool:
    """With X11 and no display, VTK aborts the process. Builds for EGL or OSMesa need none."""
    from vtkmodules.vtkRenderingCore import vtkRenderWindow

    if not vtkRenderWindow().IsA("vtkXOpenGLRenderWindow"):
        return True
    x11 = ctypes.CDLL("libX11.so.6")
    x11.XOpenDisplay.restype = ctypes.c_void_p
    display = x11.XOpenDisplay(None)
    if display:
        x11.XCloseDisplay(ctypes.c_void_p(display))
    return bool(display)


def create_view(*arguments: Any, plain: Callable[..., Any] = servermanager._create_view, **keywords: Any) -> Any:
    if not can_draw():
        raise RuntimeError("pictures need a display: install xvfb and unset DISPLAY, or point it at a server")
    return plain(*arguments, **keywords)


fluxrope_writes.install(lambda fault: tell(f"the pipelines' files cannot be put in place: {fault}"))
sys.excepthook = report
sys.exit = refuse_exit
servermanager._create_view = create_view
detail._transform_registration_name = channel_for
v2_internals.import_and_validate = guarded(import_checked)
v2_internals.do_catalyst_execute = execute_once
for stage in ("initialize", "execute", "results", "finalize"):
    if hasattr(v2_internals, hook := f"do_catalyst_{stage}"):
        setattr(v2_internals, hook, guarded(getattr(v2_internals, hook)))
