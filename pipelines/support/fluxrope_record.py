"""The record of which step each file and row in catalyst/ is from. solver/store/extracts.h describes its lines."""

import contextlib
import fcntl
import json
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

VERSION = 1


@dataclass(frozen=True)
class Write:
    step: int
    time: float
    script: str
    file: str
    start: int  # the bytes that the file keeps from before


@dataclass(frozen=True)
class Cut:
    step: int
    place: int  # in the record, in bytes
    kept: dict[str, int]  # the new sizes of the files that it has changed


class Record:
    """Other processes add to it too, so it is read a piece at a time."""

    def __init__(self, folder: Path) -> None:
        is_runs = folder.name == "catalyst"
        self.path = folder.parent / ".catalyst.jsonl" if is_runs else folder / ".record.jsonl"
        self._forget()

    def _forget(self) -> None:
        self.writes: dict[str, list[Write]] = {}  # by file, in order
        self.cuts: list[Cut] = []
        self._size = 0
        self._descriptor: int | None = None

    def last_times(self) -> dict[str, float]:
        """Of each script's output."""
        times: dict[str, float] = {}
        for writes in self.writes.values():
            for write in writes:
                times[write.script] = max(write.time, times.get(write.script, write.time))
        return times

    def exists(self) -> bool:
        return self.path.exists()

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """Brings it up to date, and keeps a run from cutting it. Makes it if it is not there."""
        descriptor = os.open(self.path, os.O_RDWR | os.O_APPEND | os.O_CREAT | os.O_NOFOLLOW, 0o666)
        try:
            with contextlib.suppress(OSError):  # some file systems have no locks
                fcntl.lockf(descriptor, fcntl.LOCK_EX)
            self._read(descriptor)
            self._descriptor = descriptor
            yield
        finally:
            self._descriptor = None
            os.close(descriptor)

    def add(self, write: Write, *, is_provisional: bool = False) -> None:
        """A provisional write is about to be undone. Its line is there for a resume, if the process is killed first."""
        line = {"step": write.step, "time": write.time, "script": write.script, "file": write.file, "from": write.start}
        if is_provisional:
            line |= {"step": write.step + 1, "provisional": True}
        self._append(line)

    def _append(self, line: dict[str, object]) -> None:
        assert self._descriptor is not None
        text = json.dumps(line) + "\n"
        size = os.fstat(self._descriptor).st_size
        if size == 0:
            text = json.dumps({"format": "fluxrope extracts", "version": VERSION}) + "\n" + text
        elif size > self._size:  # a kill has cut the last line short
            text = "\n" + text
        os.write(self._descriptor, text.encode())
        self._read(self._descriptor)

    def _read(self, descriptor: int) -> None:
        size = os.fstat(descriptor).st_size
        if size < self._size:  # somebody has emptied the folder
            self._forget()
        for line in os.pread(descriptor, size - self._size, self._size).splitlines(keepends=True):
            if line.endswith(b"\n"):
                with contextlib.suppress(ValueError, KeyError, TypeError):
                    self._take(line)
                self._size += len(line)

    def _take(self, text: bytes) -> None:
        line = json.loads(text)
        if "version" in line and line["version"] > VERSION:
            raise RuntimeError(f"{self.path.resolve()} is of a version above {VERSION}; is it from a later fluxrope?")
        if "cut" in line:
            self._cut(line["cut"])
        elif "provisional" not in line:
            write = Write(int(line["step"]), float(line["time"]), line["script"], line["file"], int(line["from"]))
            self.writes.setdefault(write.file, []).append(write)

    def _cut(self, step: int) -> None:
        kept = {}
        for file, writes in list(self.writes.items()):
            if later := [write.start for write in writes if write.step > step]:
                kept[file] = min(later)
                self.writes[file] = [write for write in writes if write.step <= step]
            if not self.writes[file]:
                del self.writes[file]
        self.cuts.append(Cut(step, self._size, kept))
