"""Keeps what scripts write in catalyst/ in step with the run: each write goes into the record before it is made."""

import contextlib
import os
import re
import shutil
import weakref
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import fluxrope_offer
from fluxrope_offer import offer
from fluxrope_record import Cut, Record, Write

EARLIER = "earlier"  # keeps a file that a script would overwrite, though it is not that script's to lose
INCOMING = ".incoming"  # starts the name of a folder where extractors write
Stamps = dict[Path, tuple[int, int]]


def size_of(path: Path) -> int:
    return path.stat().st_size if path.is_file() else 0


def stamps_of(path: Path) -> Stamps:
    """Of a file, and of the pieces that VTK's writers put in a folder of the same stem."""
    files = [path, *path.with_suffix("").rglob("*")] if path.suffix else [path]
    return {file: (file.stat().st_mtime_ns, file.stat().st_size) for file in files if file.is_file()}


def is_header(line: bytes) -> bool:
    """Whether a CSV file's line has names alone."""
    return not any(re.fullmatch(rb"[-+.\d][-+.\deE]*", cell.strip()) for cell in line.split(b","))


def rows_before_now(lines: list[bytes]) -> list[tuple[int, bytes]]:
    """The rows of a table that come before the present step, each with its step if it has one."""
    columns = lines[0].strip().split(b",") if lines else []
    key, now = (b"step", offer.step) if b"step" in columns else (b"time", offer.time)
    rows = []
    with contextlib.suppress(ValueError, IndexError):
        for line in lines[1:]:
            value = float(line.split(b",")[columns.index(key)])
            if value >= now or not line.endswith(b"\n"):
                break
            rows.append((int(value) if key == b"step" else 0, line))
    return rows


class Files:
    """One case's folder. Between offers nothing is under way, but for the files that scripts hold open."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.record = Record(folder)
        self.is_busy = False  # with its own reading and writing, which is not to be recorded
        self.last_times: dict[str, float] = {}  # of each script's output, when this process came to the branch
        self._branch: int | None = None
        self.is_ending = False  # scripts are writing their last words, which belong to no offer
        self._opened: set[str] = set()  # by this process, ever
        self._held: weakref.WeakKeyDictionary[IO[Any], tuple[str, str]] = weakref.WeakKeyDictionary()
        self._continued: dict[str, int] = {}  # tables that a script takes for new, with their sizes before
        self._noted: set[tuple[str, bool]] = set()  # in this offer, as are the rest
        self._watched: list[tuple[str, Path, Stamps]] = []
        self._appended: dict[str, int] = {}
        self._repeated: dict[str, int] = {}  # tables that had this step's rows already

    @contextlib.contextmanager
    def _working(self) -> Iterator[None]:
        self.is_busy = True
        try:
            with self.record.locked():
                yield
        finally:
            self.is_busy = False

    def name_of(self, path: Any) -> str | None:
        """Relative to the folder, if a path leads into it."""
        if self.is_busy or not isinstance(path, str | bytes | os.PathLike):
            return None
        real, folder = Path(os.path.realpath(os.fsdecode(path))), Path(os.path.realpath(self.folder))
        name = str(real.relative_to(folder)) if folder in real.parents else None
        return name if name and not name.startswith(INCOMING) else None

    def _late_cuts(self) -> list[Cut]:
        """Those by which the run has left the step on offer behind, while this process lagged."""
        if self.is_ending:
            return []
        return [cut for cut in self.record.cuts if cut.place >= offer.record_size and cut.step < offer.step]

    def _add(self, name: str, start: int, script: str) -> None:
        if (name, start > 0) in self._noted:
            return
        has_rows = any(w.script == script and w.step >= offer.step for w in self.record.writes.get(name, [])[-8:])
        is_repeat = start > 0 and has_rows and name not in self._appended and not self.is_ending
        if is_repeat:
            self._repeated[name] = start
        self._noted.add((name, start > 0))
        self._appended[name] = min(start, self._appended.get(name, start))
        if not self._late_cuts():
            self.record.add(Write(offer.step, offer.time, script, name, start), is_provisional=is_repeat)

    def _keep_earlier(self, name: str) -> Path:
        number = 0
        while (copy := self.folder / EARLIER / str(number) / name).exists():
            number += 1
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(self.folder / name, copy)
        return copy

    def _take_over(self, name: str) -> None:
        """A file with no record is the user's, or from a release that kept none. Its earlier rows stay in place."""
        path = self.folder / name
        if name in self.record.writes or name in self._appended or not size_of(path):
            return
        self._keep_earlier(name)
        lines = path.read_bytes().splitlines(keepends=True) if path.suffix == ".csv" else []
        if rows := rows_before_now(lines):
            self.record.add(Write(0, 0.0, "", name, 0))
            size = len(lines[0])
            for step, row in rows:
                self.record.add(Write(step, 0.0, "", name, size))
                size += len(row)
            os.truncate(path, size)

    def _is_table(self, name: str) -> bool:
        """With one step's rows it has not grown yet, and only its name tells it from a step's own file."""
        writes = self.record.writes.get(name, [])
        is_named_so = name.endswith(".csv") and not re.search(r"[-_]\d|\d\d", name)
        return bool(writes) and (writes[-1].start > 0 or (len(writes) == 1 and is_named_so))

    def note(self, name: str, *, appends: bool = False, script: str | None = None) -> None:
        """Before a file is written."""
        with self._working():
            if not appends or name.endswith(".csv"):
                self._take_over(name)
            start = size_of(self.folder / name) if appends else 0
            self._add(name, start, fluxrope_offer.running.name if script is None else script)
        self._opened.add(name)

    def continues(self, name: str) -> bool:
        """Whether a file that a script opens as a new one is a table from before this process, which must go on."""
        if name in self._opened or not size_of(self.folder / name):
            return False
        with self._working():
            self._take_over(name)
            if self._is_table(name):
                self._continued[name] = size_of(self.folder / name)
            else:
                self._add(name, 0, fluxrope_offer.running.name)
        return name in self._continued

    def hold(self, file: IO[Any], name: str) -> None:
        self._held[file] = (name, fluxrope_offer.running.name)

    def watch(self, path: Path) -> None:
        """For a writer outside Python: if the file has changed when the step is done, it is the script's."""
        self._watched.append((fluxrope_offer.running.name, path, stamps_of(path)))

    def _held_open(self) -> list[tuple[IO[Any], str, str]]:
        return [(file, name, script) for file, (name, script) in self._held.items() if not file.closed]

    def begin(self) -> None:
        """Before any script has an offer."""
        if self._branch != offer.branch and self.record.exists():
            with self._working():
                self.last_times = self.record.last_times()
        self._branch = offer.branch

        for file, name, script in self._held_open():
            self.note(name, appends=True, script=script)
            if file.tell() > os.fstat(file.fileno()).st_size:  # the run has cut it
                file.seek(0, os.SEEK_END)

    def _join(self, name: str, size: int) -> None:
        """Drops what a script has written again at the start of a table that goes on, such as its header."""
        path = self.folder / name
        content = path.read_bytes()
        old, new = content[:size].splitlines(keepends=True), content[size:].splitlines(keepends=True)
        same = len(os.path.commonprefix([old, new]))
        if old and new and not same and path.suffix == ".csv" and is_header(old[0]) and is_header(new[0]):
            # An edited script has other columns.
            copy = self._keep_earlier(name)
            os.truncate(copy, size)
            self._add(str(copy.relative_to(self.folder)), 0, "")
            self._add(name, 0, self.record.writes[name][-1].script)
            self._repeated.pop(name, None)
            size = 0
        with path.open("r+b") as file:
            file.seek(size)
            file.write(b"".join(new[same:]))
            file.truncate()

    def flush(self) -> None:
        """Leaves every table fit to be read."""
        for file, _, _ in self._held_open():
            file.flush()
        for name, size in list(self._continued.items()):
            grown = size_of(self.folder / name) - size
            if grown > 0:
                with self._working():
                    self._join(name, size)
            if grown != 0:
                del self._continued[name]

    def adopt(self, incoming: Path, lasting: set[Path]) -> None:
        """Moves in what extractors have written. Pieces go before the files that list them. `lasting` folders stay."""
        for folder, _, files in os.walk(incoming, topdown=False):
            for source in (Path(folder, file) for file in files):
                self._adopt(source, str(source.relative_to(incoming)))
            if Path(folder) not in lasting:
                os.rmdir(folder)

    def _adopt(self, source: Path, name: str) -> None:
        target = self.folder / name
        with self._working():
            is_known = any(write.step == offer.step for write in self.record.writes.get(name, [])[-1:])
        if is_known and offer.is_repeat:
            source.unlink()
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        if name.endswith(".csv") and self.continues(name):  # as Cinema's index does
            with target.open("ab") as table:
                table.write(source.read_bytes())
            source.unlink()
        else:
            self.note(name, script="")
            source.replace(target)

    def _undo(self) -> None:
        """Takes back the rows of a step that a table had already, and all of a step that the run has left behind."""
        sizes = dict(self._repeated)
        if cuts := self._late_cuts():
            for name, start in self._appended.items():
                sizes[name] = min(start, *(cut.kept.get(name, start) for cut in cuts))
        for name, size in sizes.items():
            path = self.folder / name
            if size == 0:
                path.unlink(missing_ok=True)
            elif size_of(path) > size:
                os.truncate(path, size)
            if size == 0 and path.parent != self.folder:
                with contextlib.suppress(OSError):
                    path.parent.rmdir()

    def _claim_watched(self) -> None:
        for script, path, before in self._watched:
            for file, stamp in stamps_of(path).items():
                name = self.name_of(file)
                if name and stamp != before.get(file) and name not in self._appended:
                    with self._working():
                        self._add(name, 0, script)

    def settle(self) -> None:
        """When all scripts are done with an offer."""
        self.flush()
        self._claim_watched()
        if self._appended:
            with self._working():
                self._undo()
        for state in (self._noted, self._watched, self._appended, self._repeated):
            state.clear()
