"""The control protocol: JSON-RPC lines, each perhaps followed by raw arrays."""

import json
import math
import socket
import zlib
from collections import deque
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Json = dict[str, Any]
PLANES = 8  # of the compression's shuffle


class FluxropeError(Exception):
    """A run could not be started or reached, or it has ended or failed."""


class RefusedError(FluxropeError):
    """The run refused a request, and is as it was."""

    def __init__(self, message: str, code: int) -> None:
        super().__init__(message)
        self.code = code


@dataclass(frozen=True)
class Packet:
    """An answer's result or a notification's params, with its arrays by name."""

    content: Json
    arrays: dict[str, NDArray[Any]]


def unpack(packed: bytes) -> bytearray:
    shuffled = zlib.decompress(packed)
    raw, start = bytearray(len(shuffled)), 0
    for plane in range(PLANES):
        end = start + len(range(plane, len(raw), PLANES))
        raw[plane::PLANES] = shuffled[start:end]
        start = end
    return raw


def plain(value: Any) -> Any:
    """What JSON makes of NumPy's numbers and arrays, and of paths."""
    return value.tolist() if hasattr(value, "tolist") else str(value)


class Connection:
    """Use it from one thread at a time."""

    def __init__(self, link: socket.socket) -> None:
        self._link = link
        self._stream = link.makefile("rb")
        self._last_id = 0
        self.frames: deque[Packet] = deque(maxlen=1)  # the newest wins
        self.events: deque[Json] = deque(maxlen=10_000)

    def close(self) -> None:
        self._stream.close()
        self._link.close()

    def send_line(self, message: Json, payload: bytes = b"") -> None:
        try:
            self._link.sendall(json.dumps(message, default=plain, allow_nan=False).encode() + b"\n" + payload)
        except OSError as cause:
            raise FluxropeError("the run has ended") from cause

    def _read(self) -> tuple[Json, bytes]:
        try:
            while (line := self._stream.readline()) and not line.startswith(b"{"):
                pass  # a login script on the far side has said something
            message: Json = json.loads(line)
            size = (message.get("result") or message.get("params") or {}).get("bytes", 0)
            payload = self._stream.read(size)
        except (OSError, ValueError) as cause:
            raise FluxropeError("the run has ended") from cause
        if len(payload) < size:
            raise FluxropeError("the run has ended")
        return message, payload

    def receive(self) -> tuple[Json, Packet]:
        """Waits for a message. Notifications also go to `frames` or `events`."""
        message, payload = self._read()
        content = message.get("result") or message.get("params") or {}
        raw = unpack(payload) if "unpacked_bytes" in content else bytearray(payload)
        arrays = {}
        for array in content.pop("arrays", []):
            values = np.frombuffer(raw, np.dtype(array["dtype"]), math.prod(array["shape"]), array["offset"])
            arrays[array["name"]] = values.reshape(array["shape"])
        packet = Packet(content, arrays)
        if message.get("method") == "frame":
            self.frames.append(packet)
        elif message.get("method") == "event":
            self.events.append(content)
        return message, packet

    def call(self, method: str, params: Json, payload: bytes = b"") -> Packet:
        self._last_id += 1
        self.send_line({"jsonrpc": "2.0", "id": self._last_id, "method": method, "params": params}, payload)
        while True:
            message, packet = self.receive()
            if "method" in message or message.get("id") not in (self._last_id, None):
                continue
            if "error" in message:
                raise RefusedError(message["error"]["message"], message["error"]["code"])
            return packet
