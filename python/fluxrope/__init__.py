"""Start, steer and watch runs of the fluxrope plasma solver."""

from .connection import FluxropeError, RefusedError
from .launch import attach, start
from .run import Field, Frame, Mesh, Run

__all__ = ["Field", "FluxropeError", "Frame", "Mesh", "RefusedError", "Run", "attach", "start"]
