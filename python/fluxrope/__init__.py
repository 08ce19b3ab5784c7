"""Start, steer and watch runs of the fluxrope plasma solver."""

from .connection import FluxropeError, RefusedError
from .launch import attach, start
from .run import Frame, Run

__all__ = ["FluxropeError", "Frame", "RefusedError", "Run", "attach", "start"]
