"""The step that is on offer, as the host describes it, and what each script has made of it."""

import ctypes
import os
from dataclasses import dataclass

Callback = ctypes.CFUNCTYPE(None)


class Offer(ctypes.Structure):
    """The host's own `fr_offer`, of solver/catalyst/pipelines.h."""

    class Moment(ctypes.Structure):
        _fields_ = (
            ("branch", ctypes.c_long),
            ("step", ctypes.c_long),
            ("time", ctypes.c_double),
            ("is_last", ctypes.c_bool),
        )

    _anonymous_ = ("moment",)
    _fields_ = (
        ("moment", Moment),
        ("loads", ctypes.c_long),
        ("record_size", ctypes.c_long),
        ("is_repeat", ctypes.c_bool),
        ("was_declined", ctypes.c_bool),
        ("settle", Callback),
    )


@dataclass
class Script:
    """Where a script stands. All ranks have the same."""

    name: str
    history: tuple[int, int] | None = None  # the offer's loads and branch, when it last ran
    wrote_at: float | None = None  # the time of its last output, when it took up that history
    has_declined: bool = False  # the present step, which it would take if that were the last


_address = os.environ.get("FLUXROPE_OFFER_ADDRESS")
offer = Offer.from_address(int(_address, 16)) if _address else Offer()
running = Script("")  # the guard keeps it current
