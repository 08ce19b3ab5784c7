"""Sees what scripts write, by Python's own means and by ParaView's, and tells the folder's keeper first."""

import atexit
import builtins
import functools
import io
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from fluxrope_files import Files
from fluxrope_offer import Callback, offer
from paraview import servermanager, simple

FOLDER = Path(os.environ.get("FLUXROPE_CATALYST_DIR", "."))
INCOMING = Path(os.environ.get("PARAVIEW_OVERRIDE_EXTRACTS_OUTPUT_DIRECTORY", "."))
SAVERS = ("SaveScreenshot", "SaveData", "ExportView", "SaveState")

_files: Files | None = None
_loads = -1
_lasting = {INCOMING}  # with the folders in it that extractors need
_is_under_way = False


def is_first_rank() -> bool:
    return bool(servermanager.vtkProcessModule.GetProcessModule().GetPartitionId() == 0)


def _provide(folder: Path) -> None:
    if _keeps_incoming and INCOMING in folder.parents:
        _lasting.update([folder, *folder.parents])
        folder.mkdir(parents=True, exist_ok=True)


def provide_for_extractors() -> None:
    """An extractor does not make the folder that its file's name may have."""
    for extractor in servermanager.ProxyManager().GetProxiesInGroup("extractors").values():
        _provide((INCOMING / str(getattr(extractor.Writer, "FileName", "none"))).parent)


def begin(*, is_ending: bool) -> Files:
    """Before each script runs."""
    global _files, _loads, _is_under_way
    if _files is None or _loads != offer.loads:
        _files, _loads = Files(FOLDER), offer.loads
        for folder in list(_lasting):
            _provide(folder)
    _files.is_ending = is_ending
    if not _is_under_way:
        _is_under_way = True
        _files.begin()
    return _files


def watch(path: str) -> None:
    if _files and is_first_rank():
        _files.watch(Path(path))


def flush() -> None:
    if _files:
        _files.flush()


def settle() -> None:
    global _is_under_way
    _is_under_way = False
    if _files is None:
        return
    if _keeps_incoming:
        _files.adopt(INCOMING, _lasting)
    _files.settle()


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "os.mkdir" and _files and _is_under_way and (name := _files.name_of(arguments[0])):
        _provide(INCOMING / name)
    if event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR):
        path, appends = arguments[0], bool(arguments[2] & os.O_APPEND)
    elif event == "os.rename":
        path, appends = arguments[1], False
    else:
        return
    if _files and (name := _files.name_of(path)):
        _files.note(name, appends=appends)


def _open(file: Any, mode: str = "r", *arguments: Any, plain: Callable[..., Any] = io.open, **keywords: Any) -> Any:
    name = _files.name_of(file) if _files and set(mode) & set("wax") else None
    if not _files or not name:
        return plain(file, mode, *arguments, **keywords)

    if mode in ("w", "wt") and _files.continues(name):
        mode = "a"
    opened = plain(file, mode, *arguments, **keywords)
    if "b" not in mode or "a" in mode:  # any other may have a structure that a cut would break
        _files.hold(opened, name)
    return opened


def _noting(save: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(save)
    def run(filename: Any, *arguments: Any, **keywords: Any) -> Any:
        if _files and is_first_rank() and (name := _files.name_of(filename)):
            _files.note(name)
            _files.watch(Path(filename))
        return save(filename, *arguments, **keywords)

    return run


def _watching(create: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(create)
    def run(filename: Any, *arguments: Any, **keywords: Any) -> Any:
        watch(filename)
        return create(filename, *arguments, **keywords)

    return run


def install(on_fault: Callable[[OSError], None]) -> None:
    """For the guard."""

    def settle_or_report() -> None:
        try:
            settle()
        except OSError as fault:
            on_fault(fault)

    sys.addaudithook(_audit)
    builtins.open = io.open = _open
    for name in SAVERS:
        setattr(simple, name, _noting(getattr(simple, name)))
    simple.CreateWriter = _watching(simple.CreateWriter)
    offer.settle = Callback(settle_or_report)
    atexit.register(settle_or_report)  # for what is written as ParaView ends


_keeps_incoming = is_first_rank()  # asked now, since ParaView is gone before the last call
