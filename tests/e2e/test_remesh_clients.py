"""The viewer and the Python client on a mesh that changes in mid-run."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from harness import PROGRAM, SMALL_GEM, needs, settings, until
from screen import blueness, count, crossings, middle, pixels

import fluxrope

GREEN = (16, 140, 80)  # of the look for print
WITH_MESH = ("--field", "Bz", "--look", "print", "--show", "mesh,cells")


def test_python_pairs_values_with_their_mesh(start):
    with fluxrope.attach(start(*SMALL_GEM, "--set", "time.end=3", "--paused", "--hold").path) as run:
        run.step(2)
        coarse, density = run.mesh(), run.field("rho_i")
        mass = density @ coarse["volumes"]
        assert density.mesh_revision == coarse.mesh_revision == run.status()["mesh_revision"]
        run.step(2)

        rebuilt = run.remesh("rebuild")
        refined = run.remesh("refine")
        assert (rebuilt["cells"], refined["cells"]) == (512, 2048)
        assert len({coarse.mesh_revision, rebuilt["mesh_revision"], refined["mesh_revision"]}) == 3
        fine, density = run.mesh(), run.field("rho_i")
        assert density.mesh_revision == fine.mesh_revision == refined["mesh_revision"]
        assert density @ fine["volumes"] == pytest.approx(mass, rel=1e-6)
        for copy in (density[:9], density.copy(), pickle.loads(pickle.dumps(density))):
            assert copy.mesh_revision == fine.mesh_revision
        assert (type(2 * density), type(density.max())) == (np.ndarray, np.float64)

        run.step(2)
        run.rewind(2)
        mesh = run.mesh()
        assert (len(mesh["volumes"]), mesh.mesh_revision != fine.mesh_revision) == (512, True)
        frames = list(run.frames(["rho_i"]))
        assert {(frame.mesh_revision, len(frame.fields["rho_i"])) for frame in frames} == {(mesh.mesh_revision, 512)}
        with pytest.raises(fluxrope.RefusedError):
            run.call("remesh", {"how": "somehow"})


def edges(window):
    """The mesh's lines that a row of the picture crosses, where the field is white."""
    return crossings(window.picture()[330:350, :, 1].max(0) < 215)


@needs("viewer")
def test_the_viewer_keeps_its_camera_cut_probe_and_plots(start, view):
    def cut_and_probe_show():
        return (
            count(window.screenshot()[170:250, 695:705], GREEN) > 50
            and middle(window.box("probe", "mark")) == pytest.approx((500, 120), abs=1)
            and count(window.plot("Bz (B₀) along the cut"), GREEN) > 50
        )

    def colours_are_in_place():
        return abs(blueness(window.picture()) - first).mean() < 12

    run = start(
        *SMALL_GEM, *settings({"initial.Bz": "10*(y > 2)*tanh(x + 6)", "time.dt": 1e-4, "time.end": 2e-3}), "--paused"
    )
    run.call("step", count=10)
    window = view(run.path, *WITH_MESH)
    whole = blueness(window.picture())
    window.scroll(window.on_gem(-8, 4), 4)
    window.click((500, 120))
    window.click("cut")
    window.drag((700, 100), (700, 300))
    window.rest()
    until(cut_and_probe_show)
    first, coarse, plot = blueness(window.picture()), edges(window), window.plot("dt")
    assert abs(first - whole).mean() > 25  # so a picture that was fitted anew would be noticed
    assert 10 < coarse < 16

    run.call("remesh", how="rebuild")
    run.call("remesh", how="refine")
    until(lambda: abs(edges(window) - 2 * coarse) <= 2)
    assert colours_are_in_place()
    assert cut_and_probe_show()
    assert abs(window.plot("dt") - plot).mean() < 0.5  # which no transfer changes

    run.call("step", count=2)
    run.call("rewind", step=5)
    until(lambda: edges(window) == coarse)
    assert colours_are_in_place()
    assert cut_and_probe_show()


@needs("viewer")
def test_the_brush_sharpens_a_place_and_takes_that_back(start, view):
    run = start(*SMALL_GEM, "--set", "initial.Bz=10*(y > 2)", "--paused")
    window = view(run.path, *WITH_MESH)
    coarse = until(lambda: edges(window))
    window.click("fine")
    window.click(window.on_gem(0.4, -3.6))
    window.rest()
    until(lambda: not window.marks_on_gem("poke") and edges(window) > coarse)

    with fluxrope.attach(run.path) as client:
        is_fine = client.field("level") == 1
        assert client.mesh()["centres"][is_fine, :2].mean(0) == pytest.approx([0.4, -3.6], abs=0.2)
        window.click("take back")
        window.click(window.on_gem(0.4, -3.6))
        window.rest()
        until(lambda: edges(window) == coarse)
        assert client.status()["cells"] == 512
        assert client.refine([0, 0], radius=0.1, levels=2)["cells"] > 512


@needs("viewer")
def test_a_volume_keeps_its_camera_and_is_probed_on_its_new_mesh(start, view):
    run = start("ropes", "--paused", *settings({"mesh.cells": "[24,12,8]"}))
    window = view(run.path, "--body", "solid", "--show", "none")
    first, centre = window.picture(), middle(window.pane())
    window.drag(centre, (centre[0] + 60, centre[1] + 90))
    window.rest()
    until(lambda: abs(window.picture() - first).mean() > 4)
    turned = window.picture()

    assert run.call("remesh", how="refine")["cells"] == 8 * 24 * 12 * 8
    until(lambda: window.says(str(8 * 24 * 12 * 8)))
    found = window.probe(centre)
    assert found["values"]["Bx"] == run.field("Bx")[found["cell"]]
    window.rest()
    assert abs(window.picture() - turned).mean() < abs(first - turned).mean() / 2


@needs("viewer")
@pytest.mark.usefixtures("display")
def test_a_recording_goes_on_through_remeshes_and_a_rewind(start, spawn):
    def saved():
        return sorted(Path("film").glob("frame_*.png"))

    def wait_for_more():
        already = len(saved())
        until(lambda: len(saved()) > already + 3)

    run = start(*SMALL_GEM, "--paused")
    options = ["--record", "film", "--every", 0.1, "--field", "Bx", *WITH_MESH[2:], "--size", "1280x720"]
    viewer = spawn(PROGRAM, "view", run.path, *options)
    until(lambda: run.call("status")["step"] > 2)
    run.call("remesh", how="rebuild")
    wait_for_more()
    run.call("remesh", how="refine")
    until(lambda: len(saved()) > run.call("status")["time"] / 0.1 - 2)
    wait_for_more()
    assert run.call("rewind", step=1)["cells"] == 512
    wait_for_more()
    wait_for_more()
    assert viewer.poll() is None
    run.quit()
    assert viewer.wait(60) == 0

    # Every frame shows the Harris sheet, with no cell out of place; the mesh's lines tell which mesh it is on.
    pictures = [pixels(path)[45:466, 342:1188] for path in saved()]
    assert all(blueness(picture[:100]).max() < -20 and blueness(picture[-100:]).min() > 20 for picture in pictures)
    lines = [int((np.diff(picture[8:14, :, 1].min(0)) > 15).sum()) for picture in pictures]
    is_fine = [found > 48 for found in lines]
    assert (is_fine[0], is_fine[-1], np.count_nonzero(np.diff(is_fine))) == (False, False, 2)
