"""What the viewer draws, against fields whose pictures are known."""

import json
import time
from pathlib import Path

import numpy as np
import pytest
from harness import SMALL_GEM, fluxrope, journal, needs, settings, until
from screen import GOLD, PINK, PLAIN, blueness, count, crop, crossings, middle, pictures_in, pixels

pytestmark = needs("viewer")
MESHES = {
    "quads": {},
    "mixed": {"mesh.shape": "mixed", "mesh.jitter": 0.25},
    "adapted": {"adapt": "{levels: 2, where: 0, force: abs(x - 2*y) < 2}"},
}
SMALL_ROPES = ("ropes", "--set", "mesh.cells=[24,12,8]")


def shoot(*options):
    """The first picture, and the parts of the window."""
    fluxrope("view", "--bare", "--size", "1000x525", "--screenshot", "shot.png", "--layout", "layout.json", *options)
    layout = json.loads(Path("layout.json").read_text())
    return crop(pixels("shot.png"), pictures_in(layout)[0], 0), layout


def nulls(layout, name):
    left, top, width, height = pictures_in(layout)[0]
    places = [middle(part["box"]) for part in layout["parts"] if (part["kind"], part["name"]) == ("mark", name)]
    return np.array(sorted((25.6 * (x - left) / width - 12.8, 6.4 - 12.8 * (y - top) / height) for x, y in places))


def test_the_picture_is_the_field(start, view):
    lopsided = {"mesh.shape": "mixed", "mesh.jitter": 0.2, "initial.Bz": "(x > 0)*(y > 0) - (x < 0)*(y > 0)"}
    start(*SMALL_GEM, *settings(lopsided), "--paused")
    window = view("--field", "Bz", *PLAIN)
    blue = blueness(window.picture())
    assert blue[:185, :390].min() > 60
    assert blue[:185, 460:].max() < -60
    assert abs(blue[240:]).max() < 10
    bar = blueness(crop(window.screenshot(), window.box("colours", "picture")))
    assert bar[0].max() < -60 < 60 < bar[-1].min()

    window.key("3")  # the mesh
    until(lambda: 0.05 < (window.picture()[240:, :, 1] < 200).mean() < 0.3)
    window.key("3")
    window.scroll(window.on_gem(-8, 4), 8)
    window.rest()
    until(lambda: blueness(window.picture()).min() > 60)
    window.key("z")
    until(lambda: blueness(window.picture()).min() < -60)
    window.key("f", "f")  # past |E| to Ex, which is zero
    until(lambda: window.picture().min() > 235)
    window.key("y")
    until(lambda: window.picture().max() < 10)


@pytest.mark.parametrize("mesh", MESHES)
@pytest.mark.usefixtures("display")
def test_smooth_shading_gives_a_linear_field_back_on_any_mesh(start, mesh):
    def spread(picture):
        """Of the grey along each line on which the field is constant, away from the boundary."""
        inner = picture[40:-40, 40:-40, 1]
        return max(np.ptp(inner.diagonal(offset)) for offset in range(-200, 600))

    start(*SMALL_GEM, *settings({"initial.Bz": "1e-3*(x + y)", **MESHES[mesh]}), "--paused")
    options = ("--field", "Bz", "--map", "grey", "--range", "-5e-3,5e-3")
    smooth = shoot(*options, "--show", "none")[0]
    assert np.ptp(smooth) > 240
    assert spread(smooth) <= 2
    assert spread(shoot(*options, "--show", "cells")[0]) > 20


@pytest.mark.usefixtures("display")
def test_a_slice_through_an_adapted_volume_has_no_seam(start):
    linear = {"initial.T_i": "9 + x/2", "adapt": "{levels: 1, where: 0, force: abs(x - y) < 2}"}
    start(*SMALL_ROPES, *settings(linear), "--paused")
    options = (
        "--field",
        "T_i",
        "--map",
        "grey",
        "--camera",
        "-90,90",
        "--body",
        "solid",
        "--zoom",
        4,
        "--slice",
        "z=0.45",
    )
    smooth = shoot(*options, "--show", "none")[0][:-80, :, 1]
    assert np.ptp(smooth) > 100
    assert np.ptp(smooth, axis=0).max() <= 2


@pytest.mark.usefixtures("display")
def test_a_slice_along_the_faces_of_tetrahedra_is_smooth_and_hides_the_wall_there(start):
    start("sphere", "--set", "initial.p=1 + x/100", "--paused")
    options = ("--field", "p", "--map", "grey", "--range", "0.98,1.02", "--camera", "-90,90", "--show", "none")
    above_the_ball = shoot(*options)[0][:40, :, 1]
    assert np.ptp(above_the_ball) > 100
    assert np.ptp(above_the_ball, axis=0).max() <= 6
    assert abs(np.diff(above_the_ball)).max() <= 2


@pytest.mark.usefixtures("display")
def test_the_first_slice_goes_through_the_body(start):
    start("sphere", "--set", "view.slice=", "--paused")
    (label,) = (part["name"] for part in shoot()[1]["parts"] if part["name"].startswith("slice at z"))
    assert float(label.split()[-1]) == pytest.approx(0.25, abs=0.03)


@pytest.mark.usefixtures("display")
def test_straight_field_lines_are_straight_up_to_the_boundary(start):
    start("wave", *settings({"mesh.cells": [8, 4], "initial.Bx": 1, "initial.By": 1}), "--paused")
    is_line = shoot("--field", "Phi", "--range", "-9,9", "--show", "lines")[0].max(-1) > 150
    along = [is_line[::-1].diagonal(offset) for offset in range(-100, 500)]
    assert sum(line.mean() > 0.9 for line in along) > 10
    assert all(line[1:-1].all() for line in along if line.mean() > 0.9)


@pytest.mark.parametrize(
    ("values", "labels"), [("2.5 + 1e-5*x", {"2.5", "+0.2e-5", "+0.8e-5"}), ("3e6*x", {"1.0e6", "3.0e6"})]
)
@pytest.mark.usefixtures("display")
def test_an_axis_has_short_labels_for_any_range(start, values, labels):
    start("sod", "--set", f"fields.mine={values}", "--paused")
    assert labels <= {part["name"] for part in shoot("--field", "mine")[1]["parts"]}


def test_field_lines_keep_their_flux_and_grow_denser_with_the_zoom(start, view):
    def lines_across(column):
        return crossings(window.picture()[:, column, 0] > 120)

    run = start(*SMALL_GEM, *settings({"initial.Bx": 0.2, "initial.By": 0, "mesh.cells": [64, 32]}), "--paused")
    window = view("--field", "Ex", "--show", "lines")
    assert lines_across(425) in (17, 18, 19)
    far_away = window.picture()[:, :100]
    run.call("perturb", kind="loop", at=[0, 0], radius=2, amplitude=1)
    until(lambda: lines_across(425) > 25)  # closed lines are added, and the old ones stay where they were
    assert abs(window.picture()[:, :100] - far_away).mean() < 1

    window.scroll(window.on_gem(-11, 0), 12)
    window.rest()
    assert 10 <= lines_across(425) <= 21  # of which one or two were there before


@pytest.mark.parametrize("mesh", MESHES)
@pytest.mark.usefixtures("display")
def test_lines_have_the_colour_of_their_side_and_nulls_are_marked(start, mesh):
    """The flux is log(cosh(y)) + 0.3 cos(2k(x - 1)), with saddles at the crests and islands at the troughs."""
    islands = {"mesh.cells": [64, 32], "initial.Bx": "tanh(y)", "initial.By": "0.6*k*sin(2*k*(x - 1))"}
    start(*SMALL_GEM, *settings(islands | MESHES[mesh]), "--paused")
    picture, layout = shoot("--field", "Ez")
    assert nulls(layout, "X") == pytest.approx(np.array([(-11.8, 0), (1, 0)]), abs=0.2)
    assert nulls(layout, "O") == pytest.approx(np.array([(-5.4, 0), (7.4, 0)]), abs=0.2)

    half, cell = len(picture) // 2, len(picture) // 32
    upper, lower = picture[cell : half - 5], picture[half + 5 : -cell]  # this field runs into the walls
    assert min(count(upper, GOLD), count(lower, PINK)) > 2000
    assert count(upper, PINK) == count(lower, GOLD) == 0
    rows = np.nonzero(picture[:, round(len(picture[0]) * (7.4 + 12.8) / 25.6)].min(-1) > 200)[0]
    assert 12.8 * np.ptp(rows) / len(picture) == pytest.approx(2 * np.arccosh(np.exp(0.6)), abs=0.15)  # the separatrix


@pytest.mark.parametrize("mesh", MESHES)
@pytest.mark.usefixtures("display")
def test_a_sheet_that_has_not_torn_has_no_nulls(start, mesh):
    start(
        *SMALL_GEM,
        *settings({"mesh.cells": [128, 64], "initial.Bx": "tanh(y)", "initial.By": 0, **MESHES[mesh]}),
        "--paused",
    )
    layout = shoot()[1]
    assert len(nulls(layout, "X")) == len(nulls(layout, "O")) == 0


@pytest.mark.usefixtures("display")
def test_streaks_lie_along_the_flow(start):
    start(*SMALL_GEM, *settings({"initial.ux_i": "(x < 0)/9", "initial.uy_i": "(x > 0)/9"}), "--paused")
    light = shoot("--field", "Ez", "--show", "tracers")[0][..., 1]
    for part, along in [(light[:, 60:380], 1), (light[:, 470:790], 0)]:
        assert part.max() > 80
        assert abs(np.diff(part, axis=along)).mean() < abs(np.diff(part, axis=1 - along)).mean() / 5


def test_ranges_follow_lock_or_go_by_the_logarithm(start, view):
    def green(x):
        return window.colour_at(window.on_gem(x, 0))[1]

    run = start(*SMALL_GEM, "--set", "initial.T_i=10^((x > -4) + (x > 4))", "--paused")
    window = view("--field", "T_i", *PLAIN)
    lowest, between, highest = (green(x) for x in (-8, 0, 8))
    assert lowest < between < lowest + (highest - lowest) / 4
    window.key("c")
    run.call("perturb", kind="heat", at=[0, 0], radius=1e3, amplitude=9)
    until(lambda: abs(green(0) - highest) < 3 and abs(green(-8) - between) < 3)
    window.key("c")
    until(lambda: 0.4 < (green(0) - lowest) / (highest - lowest) < 0.65)

    window.click("picture")
    window.click("map")
    window.click("grey")
    window.click("lock")
    window.enter("highest", "100")
    until(lambda: list(window.colour_at(window.on_gem(0, 0))) == pytest.approx([255] * 3, abs=2))
    window.enter("lowest", "1e3")
    until(lambda: window.says("the lowest below the highest"))


def test_motion_is_smooth_between_long_steps(start, view):
    def shown_time():
        titles = [name for name in window.names("text") if name.startswith("t = ")]
        return float(titles[0].split()[2])

    run = start(*SMALL_GEM, *settings({"time.dt": 0.5, "time.pace": 0.5}))
    window = view("--bare")
    times = []
    while run.call("status")["step"] < 5 or len(times) < 50:
        times.append(shown_time())
        time.sleep(0.02)
    assert times == sorted(times)
    assert sum(moment % 0.5 > 0 for moment in set(times)) > 8

    window.key("space")
    until(lambda: run.state() == "paused" and shown_time() == run.call("status")["time"])


def test_a_poke_shows_before_the_next_step(start, view):
    run = start(*SMALL_GEM, "--set", "time.pace=1e-4")
    window = view("--field", "T_i", "--show", "none")
    step = until(lambda: run.call("status")["step"])
    window.click("heat")
    window.point(*window.on_gem(6, -4))
    window.send("click", 1)
    assert window.marks_on_gem("poke") == [pytest.approx((6, -4), abs=0.05)]
    until(lambda: window.colour_at(window.on_gem(6, -4))[0] > 200)
    assert (journal()[-1]["step"], journal()[-1]["method"]) == (step, "perturb")
    until(lambda: not window.marks_on_gem("poke"))


def test_the_wing_tilts_in_a_level_wind(start, view):
    def slope():
        rows, columns = np.nonzero(abs(window.picture() - 64).max(-1) < 2)  # the ground, inside the wing
        nose, tail = columns < columns.min() + 6, columns > columns.max() - 6
        return np.degrees(
            np.arctan2(rows[tail].mean() - rows[nose].mean(), columns[tail].mean() - columns[nose].mean())
        )

    run = start("aerofoil", "--paused")
    lift = run.call("step", count=20)["diagnostics"]["CL"]
    window = view("--show", "wind")
    assert f"lift {lift:.2f}" in window.names("mark")
    assert slope() == pytest.approx(1.25, abs=0.5)
    window.key("u", "k")
    until(lambda: (run.get("freestream.angle"), run.get("freestream.mach")) == (1.75, 0.78))
    window.slide("freestream.angle", 1.03)
    until(lambda: slope() == pytest.approx(10, abs=0.5))
    assert "wind at Mach 0.78, 10.00°" in window.names("mark")

    x, y, width, height = window.pane()
    behind = window.probe((x + 0.95 * width, y + height / 2))["centre"]
    assert behind[1] / (behind[0] - 0.5) == pytest.approx(np.tan(np.radians(10)), abs=0.06)
    assert not window.covered()


def test_a_volume_has_ropes_an_isosurface_and_an_orbit(start, view):
    def columns_of(is_rope):
        return np.nonzero(is_rope)[1]

    run = start(*SMALL_ROPES, "--set", "time.pace=1e-4", "--paused")
    window = view("--camera", "-90,10", "--show", "lines")
    picture = window.picture()
    red, green, blue = picture.transpose(2, 0, 1)
    gold, pink = columns_of((red > 120) & (blue < red / 3)), columns_of((red > 120) & (green < red / 2))
    assert min(len(gold), len(pink)) > 2000
    assert (gold < len(picture[0]) / 2).mean() > 0.9 < (pink > len(picture[0]) / 2).mean()

    window.key("1")
    bare = until(lambda: window.picture()[..., 0].max() < 200 and [window.picture()])[0]
    window.key("8")
    until(lambda: (blueness(window.picture()) > 30).sum() > (blueness(bare) > 30).sum() + 10000)

    window.key("8", "9", "space")
    until(lambda: run.call("status")["step"] == 1)
    first = window.box("x", "mark")
    until(lambda: abs(window.box("x", "mark")[1] - first[1]) >= 1)


def test_a_volume_is_turned_sliced_and_probed(start, view):
    start(*SMALL_ROPES, "--paused")
    window = view()
    centre = middle(window.pane())
    assert window.probe(centre)["centre"] == pytest.approx([0, 0, 1], abs=0.7)
    first = window.picture()
    window.drag(centre, (centre[0] + 60, centre[1] + 90))
    until(lambda: abs(window.picture() - first).mean() > 3)
    window.key(*["period"] * 5)
    assert window.probe(centre)["centre"][2] == pytest.approx(3)
    window.click("picture")
    assert not window.covered()
