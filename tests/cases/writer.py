# script-version: 2.0
"""Writes in each of the ways that users do. Every row has the step and the energy, which tells branches apart."""

import os
import time
from pathlib import Path

from fluxrope_insitu import Cadence, is_first_rank, numbers, output, write_rows
from paraview import catalyst, simple

FOLDER = os.environ["FLUXROPE_CATALYST_DIR"]
options = catalyst.Options()
grid = simple.TrivialProducer(registrationName="grid")
few = simple.ExtractSurface(Input=simple.PassArrays(Input=grid, CellDataArrays=["n_e"]))
simple.CreateExtractor("VTP", few, registrationName="few").Writer.FileName = "extract_{timestep:03d}.pvtp"
cadence = Cadence(0.3)

if is_first_rank():
    Path(FOLDER, "appended.csv").write_text("step,energy\n")
    held = open(os.path.join(FOLDER, "held.csv"), "w")  # noqa: SIM115
    held.write("step,energy\n")


def catalyst_execute(info):
    grid.UpdatePipeline(info.time)
    row = (info.timestep, *numbers(grid, "energy"))
    if os.path.exists(f"stall_at_{info.timestep}"):
        Path("stalled").touch()
        while os.path.exists(f"stall_at_{info.timestep}"):
            time.sleep(0.01)

    if is_first_rank():
        with open(f"{FOLDER}/appended.csv", "a") as file:
            print(*row, sep=",", file=file)
        print(*row, sep=",", file=held)
    if cadence.due(info):
        write_rows("sampled.csv", ("step", "energy"), [row], append=not cadence.new_case)
        simple.SaveData(output(f"saved_{cadence.number:02d}.pvtp"), few)
