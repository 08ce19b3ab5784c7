"""Prisms have positive volumes in VTK 9.7, which turned its wedge inside out, and in Debian's older VTK."""

import json
import subprocess
import sys
from pathlib import Path

import meshio
import numpy as np
import pytest
from harness import PROGRAM, PYPI_PYTHON, needs, needs_pypi, settings, solve, until

BOX = ("ropes", *settings({"mesh.cells": "[4,4,2]"}))
POLYNOMIAL = ("--set", "output.polynomial=yes")

# Takes VTU files, and JSON files with the arrays of a mesh. It needs no NumPy.
MEASURE = """import json, sys
from vtkmodules.vtkCommonCore import vtkPoints, vtkVersion
from vtkmodules.vtkCommonDataModel import vtkPlane, vtkUnstructuredGrid
from vtkmodules.vtkFiltersCore import vtkCutter
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

def read(name):
    if name.endswith(".vtu"):
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(name)
        reader.Update()
        return reader.GetOutput()
    mesh, grid, points = json.load(open(name)), vtkUnstructuredGrid(), vtkPoints()
    points.SetDataTypeToDouble()
    for point in mesh["points"]:
        points.InsertNextPoint(point)
    grid.SetPoints(points)
    for kind, start, end in zip(mesh["types"], mesh["offsets"], mesh["offsets"][1:]):
        grid.InsertNextCell(kind, end - start, mesh["connectivity"][start:end])
    return grid

def sizes(data, name):
    sized = vtkCellSizeFilter()
    sized.SetInputData(data)
    sized.Update()
    array = sized.GetOutput().GetCellData().GetArray(name)
    return [array.GetValue(i) for i in range(array.GetNumberOfTuples())]

def section(grid):
    plane, cutter = vtkPlane(), vtkCutter()
    plane.SetOrigin([1.01 * c + 0.01 for c in grid.GetCenter()])
    cutter.SetCutFunction(plane)
    cutter.SetInputData(grid)
    cutter.Update()
    return sum(sizes(cutter.GetOutput(), "Area"))

found = [{"volumes": sizes(grid, "Volume"), "section": section(grid)} for grid in map(read, sys.argv[1:])]
print(json.dumps([[vtkVersion.GetVTKMajorVersion(), vtkVersion.GetVTKMinorVersion()], found]))
"""

VOLUMES = """# script-version: 2.0
import json, os
from fluxrope_insitu import Gathered
from paraview import catalyst, simple
options = catalyst.Options()
sized = Gathered(simple.CellSize(Input=simple.TrivialProducer(registrationName="grid")))
def catalyst_execute(info):
    with open("volumes.part", "w") as file:
        json.dump(list(sized.cells(info.time)["Volume"]), file)
    os.rename("volumes.part", "volumes.json")
"""


def measure(*files, new):
    command = [PYPI_PYTHON if new else sys.executable, "-c", MEASURE, *files]
    release, found = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=120).stdout)
    assert (release >= [9, 7]) == new
    return found


@pytest.mark.parametrize("new", [pytest.param(True, marks=needs_pypi), pytest.param(False, marks=needs("paraview"))])
@pytest.mark.parametrize("shape", ["prism", "mixed"])
def test_files_and_the_mesh_method_give_the_solvers_volumes(start, shape, new):
    case = (*BOX, "--set", f"mesh.shape={shape}")
    mesh = start(*case, "--paused").call("mesh")
    arrays = {name: mesh[name].tolist() for name in ("points", "types", "offsets", "connectivity")}
    Path("mesh.json").write_text(json.dumps(arrays))
    solve(*case, "--set", "space.method=dg", *POLYNOMIAL, "--steps", 0, out="dg")

    extent = np.ptp(mesh["points"], axis=0)
    for found in measure("mesh.json", "out/fields/step_0000000.vtu", "dg/fields/step_0000000.vtu", new=new):
        assert found["volumes"] == pytest.approx(mesh["volumes"], rel=1e-6)
        assert found["section"] == pytest.approx(extent[0] * extent[1], rel=1e-5)


def test_each_node_of_a_second_order_prism_has_its_own_value():
    Path("case.yaml").write_text(
        "mesh: {cells: [2, 2, 2], shape: prism}\nmodel: {type: gas}\nspace: {method: dg, limiter: none}\n"
        "initial: {rho: 1 + x + 2*y + 4*z, p: 1}\nboundaries: {default: slip}\n"
    )
    solve("case.yaml", *POLYNOMIAL, "--steps", 0)
    file = meshio.read("out/fields/step_0000000.vtu")
    assert file.cells[0].data.shape == (16, 18)
    assert file.point_data["rho"] == pytest.approx(1 + file.points @ [1, 2, 4], rel=1e-9)


def test_a_field_file_of_prisms_is_a_mesh_again(start):
    first = start(*BOX, "--set", "mesh.shape=mixed", "--paused").call("mesh")
    Path("case.yaml").write_text(
        "mesh: {file: out/fields/step_0000000.vtu}\nmodel: {type: gas}\ninitial: {rho: 1, p: 1}\n"
        "boundaries: {default: slip}\n"
    )
    again = start("case.yaml", "--paused", out="again").call("mesh")
    assert sorted(again["volumes"]) == pytest.approx(sorted(first["volumes"]))


@needs("paraview")
@pytest.mark.parametrize("attached", [False, True])
def test_the_linked_adaptor_gives_the_solvers_volumes(start, spawn, attached):
    Path("volumes.py").write_text(VOLUMES)
    pipeline = ("--catalyst", "volumes.py")
    run = start(*BOX, "--set", "mesh.shape=mixed", "--paused", *([] if attached else pipeline))
    if attached:
        spawn(PROGRAM, "insitu", "out", *pipeline)
    until(Path("volumes.json").exists, 60)
    assert json.loads(Path("volumes.json").read_text()) == pytest.approx(run.call("mesh")["volumes"], rel=1e-9)
