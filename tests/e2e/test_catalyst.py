"""Pipelines in a real ParaView."""

import json
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from harness import ROOT, SMALL_GEM, fluxrope, history, journal, needs, solve, summary, until
from screen import blueness, pixels

pytestmark = needs("paraview")
RECONNECTION = ROOT / "pipelines/reconnection.py"

INTEGRATE = """# script-version: 2.0
import json
from paraview import catalyst, servermanager, simple
options = catalyst.Options()
grid = simple.TrivialProducer(registrationName="grid")
energy = simple.Calculator(Input=grid, AttributeType="Cell Data", ResultArrayName="magnetic", Function="mag(B)^2/2")
total = simple.IntegrateVariables(Input=energy)

def catalyst_execute(info):
    total.UpdatePipeline(info.time)
    sums = servermanager.Fetch(total).GetCellData()
    row = {"step": info.cycle, "time": info.time, "cells": grid.GetDataInformation().GetNumberOfCells(),
           "mass": sums.GetArray("rho_i").GetValue(0), "magnetic": sums.GetArray("magnetic").GetValue(0),
           "Ez": grid.CellData["E"].GetRange(2), "energy": grid.FieldData["energy"].GetRange()[0]}
    with open("seen.jsonl", "a") as file:
        file.write(json.dumps(row) + "\\n")
"""

EXPORT = """from paraview import simple, smstate
from paraview.detail import catalyst_export
source = simple.PVDReader(registrationName="fields.pvd", FileName="first/fields.pvd")
source.UpdatePipeline()
view = simple.CreateRenderView()
simple.ColorBy(simple.Show(source, view), ("CELLS", "n_e"))
simple.CreateExtractor("PNG", view, registrationName="picture").Writer.ImageResolution = [200, 100]
writer = simple.CreateExtractor("CSV", source, registrationName="cells").Writer
writer.FileName, writer.FieldAssociation, writer.Precision = "cells_{timestep}.csv", "Cell Data", 17
from paraview import catalyst
catalyst_export.save_catalyst_state("exported.py", catalyst.Options())
"""


def seen():
    rows = [json.loads(line) for line in Path("seen.jsonl").read_text().splitlines()]
    return {name: [row[name] for row in rows] for name in rows[0]}


def table(name):
    return np.atleast_1d(
        np.genfromtxt(f"out/catalyst/{name}.csv", delimiter=",", names=True, dtype=None, encoding="ascii")
    )


def test_the_demo_without_a_display_writes_pictures():
    command = [ROOT / "scripts/demo", "--set", "time.end=2", "--out", "out"]
    said = subprocess.run(command, capture_output=True, text=True, check=True, timeout=600).stdout
    assert "out/catalyst" in said
    pictures = sorted(Path("out/catalyst").iterdir())
    assert [path.name for path in pictures] == [f"reconnection_000{i}.png" for i in range(3)]
    first, last = pixels(pictures[0]), pixels(pictures[2])
    assert first.shape[1] == 1200
    assert blueness(last[342:350, 100:1100]).mean() > 60  # the sheet's current is negative
    assert abs(blueness(last[100:230, 100:1100]).mean()) < 25
    assert 0.02 < (last[100:230, 600].sum(1) < 500).mean() < 0.4  # field lines
    assert abs(first - last)[100:600].max() > 50
    assert summary()["state_hash"] == solve("gem-adaptive", "--set", "time.end=2", out="plain")["state_hash"]


def test_every_step_is_offered_with_fresh_data(start):
    Path("integrate.py").write_text(INTEGRATE)
    run = start(*SMALL_GEM, "--set", "mesh.shape=mixed", "--paused", "--catalyst", "integrate.py")
    ranges = []
    for _ in range(4):
        ranges.append([run.field("Ez").min(), run.field("Ez").max()])
        run.call("step")
    run.process.send_signal(signal.SIGINT)  # ParaView takes this signal's handler for itself
    assert run.process.wait(60) == 0
    assert (seen()["step"], seen()["time"]) == ([0, 1, 2, 3, 4], list(history()["time"]))
    assert seen()["cells"] == [summary()["cells"]] * 5
    assert seen()["mass"] == pytest.approx(history()["mass_i"], rel=1e-12)
    assert seen()["magnetic"] == pytest.approx(history()["energy_magnetic"], rel=1e-12)
    assert seen()["energy"] == list(history()["energy"])
    assert seen()["Ez"][:4] == ranges
    assert 0 < summary()["insitu_share"] < 1
    assert summary()["status"] == "stopped"


def test_each_faulty_pipeline_is_reported_once_and_the_rest_go_on():
    heading = "# script-version: 2.0\nfrom paraview import catalyst, simple\noptions = catalyst.Options()\n"
    faults = {
        "raises": ("def catalyst_execute(info):\n    1 / 0\n", "line 5: ZeroDivisionError"),
        "exits": ("import sys\ndef catalyst_execute(info):\n    sys.exit(3)\n", "line 6: the script exits with 3"),
        "quits": ("raise SystemExit(4)\n", "line 4: the script exits with 4"),
        "misspelt": ("\nif True\n", "line 5: SyntaxError"),
        "channel": ("simple.TrivialProducer(registrationName='input')\n", "line 4: there is no channel 'input'"),
    }
    for name, (text, _) in faults.items():
        Path(f"{name}.py").write_text(heading + text)
    Path("sound.py").write_text(INTEGRATE)
    flags = [word for name in (*faults, "absent", "sound") for word in ("--catalyst", f"{name}.py")]
    said = fluxrope("run", *SMALL_GEM, "--steps", 3, "--backend", "cpu", "--out", "out", *flags).stderr.splitlines()
    assert len(said) == len(faults) + 1, said
    assert "cannot read the pipeline absent.py" in said[0]
    for line, (name, (_, cause)) in zip(said[1:], faults.items(), strict=True):
        assert f"{name}.py failed at {cause}" in line
    assert seen()["step"] == [0, 1, 2, 3]


@pytest.mark.usefixtures("display")
def test_a_script_from_the_exporter_runs_unchanged_on_live_data(start):
    solve(*SMALL_GEM, "--steps", 0, out="first")
    Path("export.py").write_text(EXPORT)
    subprocess.run(["pvpython", "export.py"], check=True, timeout=300)
    solve(*SMALL_GEM, "--steps", 2, "--catalyst", "exported.py")
    assert len(list(Path("out/catalyst").glob("*.png"))) == 3
    same = start(*SMALL_GEM, "--paused", out="same")
    same.call("step", count=2)
    assert (table("cells_2")["E2"] == same.field("Ez")).all()


def test_a_script_steers_and_the_proxy_holds_the_values_as_catalyst_results_reads_them():
    Path("steer.py").write_text("""# script-version: 2.0
from paraview import catalyst, simple
options = catalyst.Options()
steering = simple.FindSource("steering")
def catalyst_execute(info):
    if info.timestep == 1:
        steering.time_cfl, steering.space_limiter = 4, "barth"
        steering.UpdatePipeline()
        arrays = steering.GetClientSideObject().GetOutputDataObject(0).GetBlock(0).GetPointData()
        print([(arrays.GetArray(name).GetDataTypeAsString(), arrays.GetArray(name).GetValue(0))
               for name in ("time_cfl", "space_limiter")], flush=True)
    if info.timestep == 2:
        steering.time_cfl = -3
""")
    done = fluxrope("run", *SMALL_GEM, "--steps", 4, "--out", "out", "--catalyst", "steer.py")
    assert "[('double', 4.0), ('int', 1)]" in done.stdout
    assert done.stderr.count("time.cfl must lie between") == 1
    assert [entry["params"] for entry in journal()[:-1]] == [{"time.cfl": 4, "space.limiter": "barth"}]


def test_the_null_points_give_the_flux_of_the_history(monkeypatch):
    monkeypatch.setenv("FLUXROPE_CATALYST_INTERVAL", "2")
    solve("gem", "--set", "time.end=24", "--set", "output.every=0", "--catalyst", "xo_points")
    rates, nulls = table("reconnection_rate"), table("xo_points")
    assert rates["flux"] == pytest.approx(history()["reconnected_flux"][rates["step"]], rel=0.01)
    last = nulls[nulls["step"] == rates["step"][-1]]
    assert sorted(zip(last["kind"], abs(last["x"]).round(3), last["y"].round(3), strict=True)) == [
        ("O", 12.8, 0),
        ("X", 0, 0),
    ]
    assert rates["rate"][-1] == pytest.approx(rates["electric_rate"][-2:].mean(), rel=0.1)  # Faraday's law


def test_the_other_shipped_pipelines_agree_with_the_solver():
    names = ("wave", "spectra", "slices", "template")
    flags = [word for name in names for word in ("--catalyst", name)]
    assert not fluxrope("run", "wave", "--steps", 50, "--backend", "cpu", "--out", "out", *flags).stderr
    assert table("wave_error")["error"][-1] == pytest.approx(summary()["errors"]["Bz"], rel=1e-9)
    spectrum = table("spectra_0000")
    assert spectrum["k"][spectrum["magnetic"].argmax()] == 2  # the shell of (1, 2)
    total = spectrum["magnetic"].sum() * spectrum["k"][0] + table("spectra_mean")["magnetic"][0]
    assert total == pytest.approx(history()["energy_magnetic"][0], rel=1e-12)  # Parseval
    line = table("line_x_0000")
    assert line["B2"] == pytest.approx(0.1 * np.sin(line["Points0"]), abs=0.02)
    assert table("template")["energy"][0] == history()["energy"][0]
    for name in ("wave_0001", "spectra_0000", "slice_0000", "template_0000"):
        assert pixels(f"out/catalyst/{name}.png").std() > 20


def test_a_dead_display_does_not_abort_the_run(monkeypatch, start):
    monkeypatch.setenv("DISPLAY", ":no-such-display")
    run = start(*SMALL_GEM, "--set", "time.end=1", "--hold", "--catalyst", RECONNECTION)
    until(lambda: run.state() == "finished")
    run.quit()
    assert not list(Path("out/catalyst").iterdir())


def test_pipelines_follow_a_load(start):
    run = start(*SMALL_GEM, "--paused", "--catalyst", RECONNECTION)
    run.call("load", case="gem-double", set={"mesh.cells": [32, 32]}, out="next")
    run.quit()
    picture = blueness(pixels("next/catalyst/reconnection_0000.png"))
    assert picture.shape[0] > 2400
    assert picture[250:450, 600].min() < -60 < 60 < picture[800:1050, 600].max()
