# script-version: 2.0
# fields: B*, rho*, u*
"""Spectra of the magnetic energy and of each species' kinetic energy, as a table and a chart for each unit of time.

Use it as: fluxrope run gem --catalyst spectra

The cells are sampled on a uniform grid over the bounding box, which is taken to be periodic. A row holds the energy
in a shell of wavenumbers, over the shell's width; with that inside the first shell, in spectra_mean.csv, they sum
to the total.
"""

import math
from typing import Any

import numpy as np
from fluxrope_insitu import Array, Cadence, Cells, Gathered, draw_chart, write_rows
from paraview import catalyst, simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersCore import vtkProbeFilter

options = catalyst.Options()
grid = simple.TrivialProducer(registrationName="grid")
whole = Gathered(grid)
cadence = Cadence(1.0)


def amplitudes(cells: Cells) -> tuple[dict[str, Array], Array]:
    """Vectors whose squares are twice the energy densities, on a grid with as many points as there are cells."""
    low, extent = cells.nodes.min(0), np.ptp(cells.nodes, axis=0)
    spans = extent > 0
    spacing = (extent[spans].prod() / cells.data.GetNumberOfCells()) ** (1 / spans.sum())
    counts = np.maximum(np.rint(extent / spacing), 1).astype(int)
    image = vtkImageData()
    image.SetDimensions(*counts)
    image.SetSpacing(*np.where(spans, extent / counts, 1))
    image.SetOrigin(*(low + extent / counts / 2))
    probe = vtkProbeFilter()
    probe.SetInputData(image)
    probe.SetSourceData(cells.data)
    probe.Update()
    sampled = probe.GetOutput().GetPointData()

    def on_grid(name: str) -> Array:
        return np.array(vtk_to_numpy(sampled.GetArray(name))).reshape(*counts[::-1], -1)

    vectors = {"magnetic": on_grid("B")} if sampled.HasArray("B") else {}
    for name in (sampled.GetArrayName(i) for i in range(sampled.GetNumberOfArrays())):
        if name.startswith("rho"):
            species = name.removeprefix("rho")
            vectors[f"kinetic{species}"] = np.sqrt(on_grid(name)) * on_grid(f"u{species}")
    return vectors, np.where(spans, extent, 1)


def write_spectra(cells: Cells, table: str, time: float) -> None:
    vectors, extent = amplitudes(cells)
    shape = next(iter(vectors.values())).shape[:3]
    axes = [
        2 * math.pi * np.fft.fftfreq(count, length / count) for count, length in zip(shape, extent[::-1], strict=True)
    ]
    wavenumber = np.sqrt(sum(axis**2 for axis in np.meshgrid(*axes, indexing="ij")))
    width = max(axis[1] for axis in axes if len(axis) > 2)  # narrower shells would be empty in turn
    shells = np.rint(wavenumber / width).astype(int).ravel()
    energies = []
    for vector in vectors.values():
        power = (np.abs(np.fft.fftn(vector, axes=(0, 1, 2), norm="forward")) ** 2).sum(-1)
        energies.append(np.bincount(shells, extent.prod() / 2 * power.ravel()))
    floor = 1e-20 * np.max(energies)  # a logarithmic chart cannot show zero
    rows = [(shell * width, *(max(e[shell], floor) / width for e in energies)) for shell in range(1, len(energies[0]))]
    write_rows(table, ("k", *vectors), rows)
    write_rows("spectra_mean.csv", ("time", *vectors), [(time, *(e[0] for e in energies))], append=not cadence.new_case)


def catalyst_execute(info: Any) -> None:
    if not cadence.due(info) or not (cells := whole.cells(info.time)):
        return
    stem = f"spectra_{cadence.number:04d}"
    write_spectra(cells, f"{stem}.csv", info.time)
    draw_chart(f"{stem}.csv", "k", f"{stem}.png", f"Energy per unit of k at t = {info.time:.3g}", logarithmic=True)
