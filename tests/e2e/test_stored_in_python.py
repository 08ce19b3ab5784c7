"""fluxrope.open, with NumPy, xarray, PyVista and Matplotlib."""

import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from harness import history, needs_pypi, settings, solve, with_pypi
from screen import blueness, pixels
from test_initial_data import GAS, write_case

import fluxrope as client

CASE = ("gem", *settings({"mesh.cells": [16, 8], "time.dt": 0.25, "time.end": 2, "output.every": 0.5}))


def test_frames_have_what_the_run_had_on_every_branch(start):
    run = start(*CASE, "--paused")
    seen = {}

    def go(branch, steps):
        for _ in range(steps // 2):
            time = run.call("step", count=2)["time"]
            seen[branch, time] = run.field("Jz")

    go(0, 6)
    run.call("rewind", step=4)
    run.call("perturb", kind="loop", at=[0, 0], radius=4)
    go(1, 2)
    run.call("rewind", step=2)
    run.call("perturb", kind="loop", at=[4, 0], radius=4)
    go(2, 4)
    run.quit()

    stored = client.open("out")
    assert stored.history["energy"] == pytest.approx(history()["energy"], rel=0)
    assert [branch.times.tolist() for branch in stored.branches] == [[0, 0.5, 1, 1.5]] * 3
    for branch, owners in enumerate([(0, 0, 0), (0, 0, 1), (0, 2, 2)]):
        for time, owner in zip((0.5, 1, 1.5), owners, strict=True):
            assert np.array_equal(client.open("out", branch).frame(time - 0.1)["Jz"], seen[owner, time])
    assert client.open("out/branches/1").branch == 1


@pytest.mark.parametrize(
    "options",
    [
        {"mesh.cells": [5, 4], "mesh.shape": "mixed", "mesh.jitter": 0.2},
        {"mesh.cells": [3, 4, 4], "mesh.shape": "mixed"},
        {"mesh.cells": [3, 3, 3], "mesh.jitter": 0.2},
        {"mesh.cells": [3, 3, 3], "space.method": "rdg", "output.polynomial": "yes"},
        {"mesh.cells": [3, 3, 2], "mesh.shape": "prism", "space.method": "rdg", "output.polynomial": "yes"},
    ],
)
def test_volumes_and_centres_are_the_solvers(start, options):
    mesh = start(write_case(GAS, {}), *settings(options), "--paused", out="live").call("mesh")
    solve("case.yaml", *settings(options), "--steps", 0)
    for name in ("volumes", "centres"):
        assert client.open("out").frame().mesh[name] == pytest.approx(mesh[name], rel=1e-12)


def test_mistakes_are_named():
    solve(*CASE)
    stored = client.open("out")
    with pytest.raises(ValueError, match="from t = 0 to 2,"):
        stored.frame(3)
    with pytest.raises(KeyError, match="there are B, E, J"):
        stored.frame()["Bq"]
    with pytest.raises(client.FluxropeError, match="branches 0 to 0"):
        client.open("out", 1)
    with pytest.raises(client.FluxropeError, match="name a run's output folder"):
        client.open("out/fields")
    os.truncate("out/fields/step_0000008.vtu", 3000)
    with pytest.raises(client.FluxropeError, match=r"step_0000008\.vtu is damaged"):
        stored.frame()

    with Path("out/history.csv").open("a") as file:
        file.write("9,2.2")  # as a run that is going may have left it
    assert len(client.open("out").history["time"]) == 9
    shutil.rmtree("out/fields")
    with pytest.raises(client.FluxropeError, match="no field files"):
        client.open("out").frame()


ON_GRIDS = """import json, fluxrope, numpy as np
def error(folder, **options):
    data = fluxrope.open(folder).to_xarray(**options)
    exact = 1 + data.x + 2 * data.get("y", 0) + 3 * data.get("z", 0)
    return {"sizes": dict(data.rho.sizes), "error": float(abs(data.rho[0] - exact).max()),
            "missing": float(data.rho[0].isnull().mean()), "names": list(data)}
print(json.dumps({
    "line": error("line"), "box": error("box", fields=["rho", "u"], times=[0]),
    "triangles": error("triangles", shape=[40, 30]), "beyond": error("triangles", bounds=[[0, 2], [0, 1]]),
    "tetrahedra": error("tetrahedra"),
}))
"""


@needs_pypi
def test_xarray_has_the_meshs_own_grid_or_samples_an_even_one():
    meshes = {
        "line": {"cells": [9]},
        "box": {"cells": [5, 4, 3], "map": {"x": "x^2"}},
        "triangles": {"cells": [20, 20], "shape": "tri", "jitter": 0.2},
        "tetrahedra": {"cells": [10, 10, 10], "shape": "tet"},
    }
    for name, mesh in meshes.items():
        solve(write_case(GAS, {"rho": "1 + x" + (name != "line") * " + 2*y + 3*z"}, mesh=mesh), "--steps", 1, out=name)
    seen = with_pypi(ON_GRIDS)
    assert seen["line"]["sizes"] == {"time": 2, "x": 9}
    assert list(seen["box"]["sizes"].items()) == [("time", 1), ("z", 3), ("y", 4), ("x", 5)]
    assert seen["box"]["names"] == ["rho", "ux", "uy", "uz"]
    assert max(seen["line"]["error"], seen["box"]["error"]) < 1e-14
    assert seen["triangles"]["sizes"] == {"time": 2, "y": 30, "x": 40}
    assert seen["triangles"]["error"] < 3 * 0.05  # the rise across a cell
    assert seen["tetrahedra"]["error"] < 6 * 0.1
    assert [seen[name]["missing"] for name in ("triangles", "tetrahedra")] == [0, 0]
    assert seen["beyond"]["missing"] == pytest.approx(0.5, abs=0.02)


AS_AN_ANALYST = """import json, fluxrope
run = fluxrope.open("out")
data, grid = run.to_xarray(), run.to_pyvista(1)
data.isel(time=-1).transpose("x", "y").to_netcdf("last.nc", engine="h5netcdf")
run.plot("Jz").figure.savefig("current.png")
print(json.dumps({
    "units": [data.n_i.units, data.x.units, data.time.units, data.Bx.long_name],
    "mass": float(grid.integrate_data().cell_data["rho_i"][0]), "time": float(grid.field_data["TimeValue"][0]),
    "flux": run.plot("reconnected_flux").lines[0].get_ydata().tolist(),
    "line": fluxrope.open("sod").plot("rho", 0).lines[0].get_ydata().tolist(),
    "slice": fluxrope.open("ropes").plot("B").collections[0].get_clim(),
}))
"""


@needs_pypi
def test_units_pyvista_plots_and_the_way_back_through_netcdf():
    solve(*CASE, "--set", "output.format=hdf")
    solve("sod", "--steps", 0, "--set", "mesh.cells=[4]", out="sod")
    solve("ropes", "--steps", 0, "--set", "mesh.cells=[8,8,1]", out="ropes")
    seen, stored = with_pypi(AS_AN_ANALYST), client.open("out")
    assert seen["units"] == ["n₀", "dᵢ", "Ωᵢ^-1", "Magnetic field, x"]
    assert (seen["time"], seen["mass"]) == pytest.approx((1, history()["mass_i"][0]))
    assert seen["flux"] == history()["reconnected_flux"].tolist()
    assert seen["line"] == pytest.approx([1, 1, 0.125, 0.125])
    strength = np.linalg.norm(client.open("ropes").frame()["B"], axis=1)
    assert seen["slice"] == pytest.approx([strength.min(), strength.max()])
    assert (blueness(pixels("current.png")) > 60).sum() > 5000

    solve(write_case("gem", {"from": {"path": "last.nc", "mend": "no"}}), *CASE[1:], "--steps", 0, out="again")
    assert client.open("again").frame()["u_e"] == pytest.approx(stored.frame()["u_e"], abs=1e-12)
