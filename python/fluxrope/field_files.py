"""Reads a run's own field files, in VTU or in VTK's HDF format."""

import base64
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from .connection import FluxropeError
from .extras import require

MESH_NAMES = {"Points": "points", "Connectivity": "connectivity", "Offsets": "offsets", "Types": "types"}
COUNT = np.dtype("<u8")  # in the header of a VTU's array


@dataclass
class FieldFile:
    """`mesh` has the points and the cells, as VTK lists them. Units are also given for `length` and `time`."""

    mesh: dict[str, NDArray[Any]] = field(default_factory=dict)
    fields: dict[str, NDArray[Any]] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)

    def describe(self, name: str, attributes: Any) -> None:
        for key, texts in (("units", self.units), ("long_name", self.labels)):
            if (text := attributes.get(key)) is not None:
                texts[name] = text.decode() if isinstance(text, bytes) else text


def _inflate(text: str) -> bytes:
    """The header has the count of blocks, two sizes, and then the packed size of each. Its base64 ends by itself."""
    blocks = int(np.frombuffer(base64.b64decode(text[:12]), COUNT, 1)[0])
    header_length = -(-(3 + blocks) * COUNT.itemsize // 3) * 4
    ends = np.cumsum(np.frombuffer(base64.b64decode(text[:header_length]), COUNT)[3:]).tolist()
    packed = base64.b64decode(text[header_length:])
    return b"".join(zlib.decompress(packed[start:end]) for start, end in zip([0, *ends], ends, strict=False))


def _decode(array: ElementTree.Element, is_compressed: bool) -> NDArray[Any]:
    text = (array.text or "").strip()
    raw = _inflate(text) if is_compressed else base64.b64decode(text)[COUNT.itemsize :]
    values = np.frombuffer(bytearray(raw), array.attrib["type"].lower())
    components = int(array.get("NumberOfComponents", "1"))
    return values.reshape(-1, components) if components > 1 else values


def _read_vtu(path: Path) -> FieldFile:
    root = ElementTree.parse(path).getroot()
    is_compressed = "compressor" in root.attrib
    file = FieldFile()
    for array in root.iterfind(".//FieldData/DataArray"):
        file.describe("time", array.attrib)
    for array in root.iterfind(".//Points/DataArray"):
        file.mesh["points"] = _decode(array, is_compressed)
        file.describe("length", array.attrib)
    for array in root.iterfind(".//Cells/DataArray"):
        file.mesh[array.attrib["Name"]] = _decode(array, is_compressed)
    file.mesh["offsets"] = np.insert(file.mesh["offsets"], 0, 0)

    for array in root.iterfind(".//CellData/DataArray"):
        file.fields[array.attrib["Name"]] = _decode(array, is_compressed)
        file.describe(array.attrib["Name"], array.attrib)
    return file


def _read_hdf(path: Path) -> FieldFile:
    file = FieldFile()
    with require("h5py", "To read output in HDF").File(path, "r") as stored:
        root = stored["VTKHDF"]
        file.mesh = {name: root[key][()] for key, name in MESH_NAMES.items()}
        file.describe("length", root["Points"].attrs)
        file.describe("time", root["FieldData/TimeValue"].attrs)
        for name, array in root["CellData"].items():
            file.fields[name] = array[()]
            file.describe(name, array.attrs)
    return file


def read_field_file(path: Path) -> FieldFile:
    try:
        return _read_hdf(path) if path.suffix == ".hdf" else _read_vtu(path)
    except (OSError, KeyError, ValueError, zlib.error, ElementTree.ParseError) as cause:
        lack = ", or its mesh's file is not beside it" if path.suffix == ".hdf" else ""
        raise FluxropeError(f"{path} is damaged{lack} ({cause}); 'fluxrope replay' writes it anew") from cause
