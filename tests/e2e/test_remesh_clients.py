"""The viewer and the Python client on a mesh that changes in mid-run."""

import json
import pickle
import subprocess
from pathlib import Path

import numpy as np
import pytest
from harness import PROGRAM, SMALL_GEM, needs, settings, until
from screen import BRUSH, CUT, TAKE_BACK, Window, blueness, count, on_gem, pixels, xdotool

import fluxrope

GREEN, INK = (98, 214, 150), (228, 231, 238)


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
    dark = window.picture()[330:350, :, 1].max(0) < 215
    return int((dark[1:] & ~dark[:-1]).sum())


@needs("viewer")
@pytest.mark.usefixtures("display")
def test_the_viewer_keeps_its_camera_cut_probe_and_plots(start, spawn):
    def cut_and_probe_show():
        picture = window.screenshot()
        return (
            count(picture[170:250, 695:705], GREEN) > 50
            and count(picture[110:130, 490:510], INK) > 20
            and count(window.plots()[:, -140:], GREEN) > 50
        )

    def colours_are_in_place():
        return abs(blueness(window.picture()) - first).mean() < 12

    run = start(
        *SMALL_GEM, *settings({"initial.Bz": "10*(y > 2)*tanh(x + 6)", "time.dt": 1e-4, "time.end": 2e-3}), "--paused"
    )
    run.call("step", count=10)
    spawn(PROGRAM, "view", run.path, "--field", "Bz", "--show", "mesh", stdout=subprocess.DEVNULL)
    window = Window()
    whole = blueness(window.picture())
    window.point(*on_gem(-8, 4))
    xdotool("click", "--repeat", 4, "--delay", 60, 4)
    window.click((500, 120))
    window.click(CUT)
    window.drag((700, 100), (700, 300))
    window.point(700, 8)
    until(cut_and_probe_show)
    first, coarse, plots = blueness(window.picture()), edges(window), window.plots()
    assert abs(first - whole).mean() > 25  # so a picture that was fitted anew would be noticed
    assert 10 < coarse < 16

    run.call("remesh", how="rebuild")
    run.call("remesh", how="refine")
    until(lambda: abs(edges(window) - 2 * coarse) <= 2)
    assert colours_are_in_place()
    assert cut_and_probe_show()
    assert abs(window.plots() - plots)[:, 450:790].mean() < 0.5  # dt and iterations, which no transfer changes

    run.call("step", count=2)
    run.call("rewind", step=5)
    until(lambda: edges(window) == coarse)
    assert colours_are_in_place()
    assert cut_and_probe_show()


@needs("viewer")
@pytest.mark.usefixtures("display")
def test_the_brush_sharpens_a_place_and_takes_that_back(start, spawn):
    run = start(*SMALL_GEM, "--set", "initial.Bz=10*(y > 2)", "--paused")
    spawn(PROGRAM, "view", run.path, "--field", "Bz", "--show", "mesh", stdout=subprocess.DEVNULL)
    window = Window()
    coarse = until(lambda: edges(window))
    window.click(BRUSH)
    window.click(on_gem(0.4, -3.6))
    until(lambda: edges(window) > coarse)

    with fluxrope.attach(run.path) as client:
        is_fine = client.field("level") == 1
        assert client.mesh()["centres"][is_fine, :2].mean(0) == pytest.approx([0.4, -3.6], abs=0.2)
        window.click(TAKE_BACK)
        window.click(on_gem(0.4, -3.6))
        until(lambda: edges(window) == coarse)
        assert client.status()["cells"] == 512
        assert client.refine([0, 0], radius=0.1, levels=2)["cells"] > 512


@needs("viewer")
@pytest.mark.usefixtures("display")
def test_a_volume_keeps_its_camera_and_is_probed_on_its_new_mesh(start, spawn):
    def probe():
        window.click(middle)
        return json.loads(viewer.stdout.readline())

    run = start("ropes", "--paused", *settings({"mesh.cells": "[24,12,8]"}))
    viewer = spawn(PROGRAM, "view", run.path, "--body", "alone", "--show", "none", stdout=subprocess.PIPE, text=True)
    window, middle = Window(drawn=False), (765, 267)
    until(lambda: blueness(window.picture()).max() > 60)
    first = window.picture()
    window.drag(middle, (middle[0] + 60, middle[1] + 90))
    window.point(700, 8)
    until(lambda: abs(window.picture() - first).mean() > 6)
    turned, count_of_cells = window.picture(), window.screenshot()[400:, :280]

    assert run.call("remesh", how="refine")["cells"] == 8 * 24 * 12 * 8
    until(lambda: (window.screenshot()[400:, :280] != count_of_cells).any())
    found = probe()
    assert found["values"]["Bx"] == run.field("Bx")[found["cell"]]
    window.point(700, 8)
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
    options = ["--record", "film", "--every", 0.1, "--field", "Bx", "--show", "mesh", "--size", "1280x720"]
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
    pictures = [pixels(path)[57:478, 342:1188] for path in saved()]
    assert all(blueness(picture[:100]).max() < -20 and blueness(picture[-100:]).min() > 20 for picture in pictures)
    lines = [int((np.diff(picture[8:14, :, 1].min(0)) > 15).sum()) for picture in pictures]
    is_fine = [found > 48 for found in lines]
    assert (is_fine[0], is_fine[-1], np.count_nonzero(np.diff(is_fine))) == (False, False, 2)
