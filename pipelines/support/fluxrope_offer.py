"""The step that is on offer, as the host describes it, and what each script has made of it."""

import ctypes
import os
from dataclasses import dataclass

Callback = ctypes.CFUNCTYPE(None)


class Property(ctypes.Structure):
    """The host's own `fr_steering_property`, of solver/catalyst/adaptor.h."""

    _fields_ = (
        ("name", ctypes.c_char * 72),
        ("whole", ctypes.c_bool),
        ("is_news", ctypes.c_bool),
        ("value", ctypes.c_double),
        ("earlier", ctypes.c_double),
        ("in_run", ctypes.c_double),
    )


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
        ("properties", ctypes.POINTER(Property)),
        ("property_count", ctypes.c_int),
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
