"""Makes the fuzzers' first inputs from our own samples, in a folder for each target."""

import shutil
import struct
import subprocess
import sys
from pathlib import Path

import h5py
import meshio
from harness import ROOT

SHAPES = {
    2: 'Rectangle(1) = {0, 0, 0, 1, 1}; Physical Curve("rim") = {1, 3}; Physical Surface(1) = {1};'
    "Point(5) = {0.5, 0.2, 0}; Point(6) = {0.5, 0.8, 0}; Line(5) = {5, 6}; Line{5} In Surface{1};"
    'Transfinite Curve{5} = 3; Physical Curve("plate") = {5}; Physical Curve("all") = {1:5};'
    'Physical Point("tip") = {5};'
    "Periodic Curve{2} = {4} Translate{1, 0, 0};",
    3: "Cone(1) = {0, 0, 0, 0, 0, 1, 1, 0.5}; Cone(2) = {0, 0, 1, 0, 0, 1, 0.5, 1}; Coherence;"
    'Physical Surface("rim") = {1, 2}; Physical Volume(1) = {1}; Physical Volume(2) = {2};',
}
FORMATS = ["msh22", "msh22 -bin", "msh41", "msh41 -bin", "msh41 -order 2", "su2", "su2 -order 2", "neu"]


def make_meshes(folder):
    for dim, shape in SHAPES.items():
        geometry = folder / "shape.geo"
        geometry.write_text(f'SetFactory("OpenCASCADE"); {shape} Mesh.MeshSizeMin = 2; Mesh.MinimumCirclePoints = 4;\n')
        for how in FORMATS:
            command = ["gmsh", f"-{dim}", geometry, "-o", folder / f"{dim} {how}", "-format", *how.split()]
            subprocess.run(command, check=True, capture_output=True)
        geometry.unlink()
        mesh = meshio.read(folder / f"{dim} msh22", "gmsh")
        for binary, compression in ((False, None), (True, None), (True, "zlib"), (True, "lzma")):
            path = folder / f"{dim} vtu {binary} {compression}"
            meshio.vtu.write(path, meshio.Mesh(mesh.points, mesh.cells), binary=binary, compression=compression)


def make_checkpoint(path):
    with h5py.File(path) as file:
        tables = [file[name][()] for name in ("history", "series", "levels")]
        shapes = struct.pack("6H", *(size for table in tables for size in table.shape))
        values = b"".join(table.tobytes() for table in tables)[:8192]
        return b"\0".join([file["case"][()], file["record"][()], shapes + values])


def main(corpus):
    shutil.copytree(ROOT / "tests/fuzz/inputs", corpus, dirs_exist_ok=True)
    make_meshes(corpus / "mesh")
    for path in [*ROOT.glob("cases/*.yaml"), *ROOT.glob("tests/cases/*.yaml")]:
        text = path.read_text()
        (corpus / "case" / path.name).write_text(text.replace("128", "4").replace("64", "4").replace("32", "2"))
    for number, request in enumerate((corpus / "protocol/every-method.jsonl").read_text().splitlines(keepends=True)):
        (corpus / "protocol" / f"request-{number}").write_text(request)
    (corpus / "checkpoint").mkdir(exist_ok=True)
    for run in (path.parent for path in ROOT.glob("tests/samples/*/*/checkpoint.h5")):
        name = "-".join(run.parts[-2:])
        shutil.copy(run / "journal.jsonl", corpus / "journal" / name)
        shutil.copy(run / "case.yaml", corpus / "case" / name)
        (corpus / "checkpoint" / name).write_bytes(make_checkpoint(run / "checkpoint.h5"))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
