"""The geometry of cells as VTK lists them. Their edges are taken as straight."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Faces = Sequence[Sequence[int]]

TRIANGLE: Faces = ((0, 1), (1, 2), (2, 0))
QUAD: Faces = ((0, 1), (1, 2), (2, 3), (3, 0))
TETRAHEDRON: Faces = ((0, 1, 3), (1, 2, 3), (2, 0, 3), (0, 2, 1))
HEXAHEDRON: Faces = ((0, 4, 7, 3), (1, 2, 6, 5), (0, 1, 5, 4), (3, 7, 6, 2), (0, 3, 2, 1), (4, 5, 6, 7))
PRISM: Faces = ((0, 1, 2), (3, 5, 4), (0, 3, 4, 1), (1, 4, 5, 2), (2, 5, 3, 0))
PYRAMID: Faces = ((0, 3, 2, 1), (0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4))
# By VTK's type. Cells of second order list their corners first.
FACES = {5: TRIANGLE, 9: QUAD, 10: TETRAHEDRON, 12: HEXAHEDRON, 13: PRISM, 14: PYRAMID, 73: PRISM}
FACES |= {22: TRIANGLE, 23: QUAD, 24: TETRAHEDRON, 25: HEXAHEDRON, 26: PRISM, 27: PYRAMID}


@dataclass(frozen=True)
class Block:
    """The cells of one shape."""

    cells: Indices
    corners: Array  # by cell, then by corner, then by axis of the mesh
    faces: Faces

    def facets(self) -> Iterator[Array]:
        """Segments or triangles, by cell. A quadrilateral is four triangles about its middle, as in the solver."""
        for face in self.faces:
            corners = self.corners[:, face]
            if len(face) < 4:
                yield corners
                continue
            for k in range(4):
                yield np.stack([corners[:, k], corners[:, (k + 1) % 4], corners.mean(1)], axis=1)


def blocks_of(mesh: Mapping[str, NDArray[Any]]) -> Iterator[Block]:
    for kind in np.unique(mesh["types"]):
        faces, cells = FACES[kind], np.flatnonzero(mesh["types"] == kind)
        nodes = mesh["connectivity"][mesh["offsets"][cells, None] + np.arange(max(map(max, faces)) + 1)]
        yield Block(cells, mesh["points"][nodes, : 2 if len(faces[0]) == 2 else 3], faces)


def _normals(facets: Array) -> Array:
    edges = facets[:, 1:] - facets[:, :1]
    if facets.shape[1] == 2:
        return np.asarray(edges[:, 0, ::-1] * [1, -1])
    return np.asarray(np.cross(edges[:, 0], edges[:, 1]))


def measure(mesh: Mapping[str, NDArray[Any]]) -> tuple[Array, Array]:
    """The volumes and the centres."""
    volumes, centres = np.zeros(len(mesh["types"])), np.zeros((len(mesh["types"]), 3))
    for block in blocks_of(mesh):
        apex, dim = block.corners.mean(1), block.corners.shape[2]
        total, moment = np.zeros(len(apex)), np.zeros_like(apex)
        for facet in block.facets():
            cone = ((facet[:, 0] - apex) * _normals(facet)).sum(1) / (2 if dim == 2 else 6)
            total += cone
            moment += cone[:, None] * (facet - apex[:, None]).sum(1) / (dim + 1)
        volumes[block.cells] = abs(total)
        centres[block.cells, :dim] = apex + moment / total[:, None]
    return volumes, centres


@dataclass(frozen=True)
class Grid:
    """Points along each axis, and the cell at each of their crossings: in the order z, y, x, and -1 where none is."""

    axes: Sequence[Array]
    cells: Indices

    def take(self, values: NDArray[Any]) -> NDArray[Any]:
        taken: NDArray[Any] = values[self.cells]
        return np.where(self.cells < 0, np.nan, taken) if (self.cells < 0).any() else taken


def own_grid(mesh: Mapping[str, NDArray[Any]]) -> Grid | None:
    """The cells' centres, if the cells are those of a rectangular grid. A single row of them has only x."""
    block, *others = blocks_of(mesh)
    if others or block.faces not in (QUAD, HEXAHEDRON):
        return None
    low, high = block.corners.min(1), block.corners.max(1)
    if not np.allclose((high - low).prod(1), mesh["volumes"], rtol=1e-9, atol=0):
        return None

    axes, places = [], []
    for d in range(low.shape[1]):
        rounded = np.rint((low[:, d] - low[:, d].min()) / (1e-3 * (high - low)[:, d].min()))
        _, first, place = np.unique(rounded, return_index=True, return_inverse=True)
        axes.append((low + high)[first, d] / 2)
        places.append(place)
    if np.prod([float(len(axis)) for axis in axes]) != len(low):
        return None

    cells = np.full([len(axis) for axis in axes[::-1]], -1)
    cells[tuple(places[::-1])] = block.cells
    return Grid(axes[:1], cells[0]) if cells.shape[:-1] == (1,) else Grid(axes, cells)


def _candidates(block: Block, axes: Sequence[Array]) -> tuple[Indices, list[Indices]]:
    """Each pair of a cell of the block and a crossing in its bounding box."""
    low, high = block.corners.min(1), block.corners.max(1)
    firsts = [np.searchsorted(axis, low[:, d]) for d, axis in enumerate(axes)]
    spans = [np.searchsorted(axis, high[:, d], "right") - firsts[d] for d, axis in enumerate(axes)]
    counts = np.prod(spans, axis=0)
    owners = np.repeat(np.arange(len(counts)), counts)

    rest, places = np.arange(len(owners)) - np.repeat(np.cumsum(counts) - counts, counts), []
    for first, span in zip(firsts, spans, strict=True):
        rest, along = np.divmod(rest, span[owners])
        places.append(first[owners] + along)
    return owners, places


def sampling_grid(mesh: Mapping[str, NDArray[Any]], axes: Sequence[Array]) -> Grid:
    """Finds the cell at each crossing. The points rise along each axis."""
    cells = np.full([len(axis) for axis in axes[::-1]], -1)
    for block in blocks_of(mesh):
        owners, places = _candidates(block, axes)
        points = np.column_stack([axis[place] for axis, place in zip(axes, places, strict=True)])
        middle = block.corners.mean(1)

        # A warped face stands as its mean plane, which the cells on its two sides have in common.
        is_inside = np.ones(len(owners), dtype=bool)
        for face in block.faces:
            corners = block.corners[:, face]
            if len(face) == 4:
                normal = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
            else:
                normal = _normals(corners)
            depth = ((corners.mean(1) - middle) * normal).sum(1)[owners]
            height = ((points - middle[owners]) * normal[owners]).sum(1)
            is_inside &= height * depth <= (1 + 1e-9) * depth**2
        cells[tuple(place[is_inside] for place in places[::-1])] = block.cells[owners[is_inside]]
    return Grid(axes, cells)
