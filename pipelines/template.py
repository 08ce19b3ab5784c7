# script-version: 2.0
# fields: B, E, J
"""Copy this file and change it. Then: fluxrope run CASE --catalyst my_pipeline.py"""

from typing import Any

from fluxrope_insitu import Cadence, Gathered, Picture, numbers, peak_of, write_rows
from paraview import catalyst, simple

options = catalyst.Options()

# The run's one channel. Its cell data are the fields that the second line of this file names, out of B, E, J, Az, n_e,
# u_e and so on; without that line it has them all. Its field data are the columns of the history. Build any ParaView
# filters on it; none of them runs until something pulls data through it.
grid = simple.TrivialProducer(registrationName="grid")

# An extractor needs no more code: ParaView writes its files into the run's catalyst/ when the trigger fires.
extractor = simple.CreateExtractor("VTU", simple.MergeBlocks(Input=grid), registrationName="fields")
extractor.Trigger.Frequency = 500  # steps
extractor.Writer.FileName = "template_{timestep:06d}.pvtu"

# The live parameters, with _ for the dot. They follow the run.
# A new value goes to the run's command queue and into its journal.
steering = simple.FindSource("steering")

whole = Gathered(grid)  # for NumPy; on several ranks it brings all cells to the first
cadence = Cadence(1.0)  # simulated time
picture: Picture | None = None


def catalyst_execute(info: Any) -> None:
    """Called for each step that is offered. If it returns before pulling data, the solver derives no field."""
    global picture
    if not cadence.due(info):
        return
    grid.UpdatePipeline(info.time)

    if cells := whole.cells(info.time):
        row = (info.time, *numbers(grid, "energy"), abs(cells["E"][:, 2]).max())
        write_rows("template.csv", ("time", "energy", "largest_Ez"), [row], append=not cadence.new_case)

    if cadence.new_case or not picture:
        picture = Picture(grid, panels=1)
        picture.colour(grid, 0, ("CELLS", "J", "Z"), "Jz", peak_of(grid, "J", 2) or 1.0)
    picture.save(f"template_{cadence.number:04d}.png", info.time)

    # To steer: steering.time_cfl = 8, or steering.space_limiter = "barth", or steering.paused = 1.
