"""Start, steer and watch runs of the fluxrope plasma solver, and read what they have written."""

from .connection import FluxropeError, RefusedError
from .launch import attach, start
from .run import Field, Frame, Mesh, Picture, Run
from .stored import StoredFrame, StoredRun
from .stored import open as open  # not in __all__, where a star import would replace Python's own

__all__ = [
    "Field",
    "FluxropeError",
    "Frame",
    "Mesh",
    "Picture",
    "RefusedError",
    "Run",
    "StoredFrame",
    "StoredRun",
    "attach",
    "start",
]
