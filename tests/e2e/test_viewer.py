import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from harness import PROGRAM, ROOT, SMALL_GEM, fluxrope, journal, needs, settings, solve, summary, until
from screen import (
    ALL_PARAMETERS,
    AUTOMATIC_STEP,
    BARTH,
    CFL_SLIDER_Y,
    CUT,
    HEAT,
    K_SLIDER_Y,
    PAUSE,
    STEP,
    TIMELINE_Y,
    Window,
    blueness,
    count,
    on_gem,
    xdotool,
)

pytestmark = needs("viewer")
SLOW = settings({"time.pace": 0.5})


@pytest.mark.usefixtures("display")
def test_keys_and_mouse_steer_the_run(start, spawn):
    run = start(*SMALL_GEM, *SLOW)
    viewer = spawn(PROGRAM, "view")
    window = Window()

    window.key("space")
    until(lambda: run.state() == "paused")
    switched_at = run.call("status")["step"]
    window.click(BARTH)
    until(lambda: run.get("space.limiter") == "barth")
    window.key("s")
    window.click(STEP)
    until(lambda: run.call("status")["step"] == switched_at + 2 and run.state() == "paused")
    steered = run.call("status")["state_hash"]

    scripted = start(*SMALL_GEM, "--steps", switched_at, "--hold", out="scripted")
    until(lambda: scripted.state() == "paused")
    scripted.call("set", {"space.limiter": "barth"})
    assert scripted.call("step", count=2)["state_hash"] == steered
    assert solve(*SMALL_GEM, "--steps", switched_at + 2, out="untouched")["state_hash"] != steered

    window.key("l")
    until(lambda: run.get("space.limiter") == "venkat")
    window.drag((158, CFL_SLIDER_Y), (103, CFL_SLIDER_Y))
    until(lambda: 3 < run.get("time.cfl") < 5)
    window.drag((100, K_SLIDER_Y), (275, K_SLIDER_Y))
    until(lambda: run.get("space.limiter_k") == 100)
    window.click(PAUSE)
    until(lambda: run.call("status")["dt"] == pytest.approx(run.get("time.cfl") * 0.8 / 40))
    window.click(AUTOMATIC_STEP)
    until(lambda: run.get("time.tolerance") == 2e-3)

    window.key("q")
    assert viewer.wait(30) == 0
    step = run.call("status")["step"]
    until(lambda: run.call("status")["step"] > step)


@pytest.mark.usefixtures("display")
def test_the_picture_is_the_field(start, spawn):
    lopsided = {"mesh.shape": "mixed", "mesh.jitter": 0.2, "initial.Bz": "(x > 0)*(y > 0) - (x < 0)*(y > 0)"}
    start(*SMALL_GEM, *settings(lopsided), "--paused")
    spawn(PROGRAM, "view", "--field", "Bz", "--show", "none")
    window = Window()
    blue = blueness(window.picture())
    assert blue[:185, :390].min() > 60
    assert blue[:185, 460:].max() < -60
    assert abs(blue[240:]).max() < 10
    bar = blueness(window.screenshot()[57:478, 1207])
    assert bar[0] < -60 < 60 < bar[-1]

    window.key("3")  # the mesh
    until(lambda: 0.05 < (window.picture()[240:, :, 1] < 200).mean() < 0.3)
    window.key("3")
    window.point(*on_gem(-8, 4))
    xdotool("click", "--repeat", 8, "--delay", 30, 4)
    window.point(700, 8)
    until(lambda: blueness(window.picture()).min() > 60)
    window.key("z")
    until(lambda: blueness(window.picture()).min() < -60)
    window.key("f")  # Ex, which is zero
    until(lambda: abs(blueness(window.picture())).max() < 10)


@pytest.mark.usefixtures("display")
def test_field_lines_keep_their_flux(start, spawn):
    def lines_across(column):
        dark = window.picture()[:, column, 1] < 205
        return int((dark[1:] & ~dark[:-1]).sum())

    run = start(*SMALL_GEM, *settings({"initial.Bx": 0.2, "initial.By": 0, "mesh.cells": [64, 32]}), "--paused")
    spawn(PROGRAM, "view", "--field", "Ex")
    window = Window()
    assert lines_across(425) in (17, 18, 19)
    far_away = window.picture()[:, :100]
    run.call("perturb", kind="loop", at=[0, 0], radius=2, amplitude=1)
    until(lambda: lines_across(425) > 25)  # closed lines are added, and the old ones stay where they were
    assert abs(window.picture()[:, :100] - far_away).mean() < 1


@pytest.mark.usefixtures("display")
def test_ranges_follow_lock_or_go_by_the_logarithm(start, spawn):
    def green(x, y):
        column, row = on_gem(x, y)
        return window.screenshot()[round(row), round(column), 1]

    run = start(*SMALL_GEM, "--set", "initial.T_i=10^((x > -4) + (x > 4))", "--paused")
    spawn(PROGRAM, "view", "--field", "T_i", "--show", "none")
    window = Window()
    lowest, middle, highest = (green(x, 0) for x in (-8, 0, 8))
    assert lowest < middle < lowest + (highest - lowest) / 4
    window.key("c")
    run.call("perturb", kind="heat", at=[0, 0], radius=1e3, amplitude=9)
    until(lambda: abs(green(0, 0) - highest) < 3 and abs(green(-8, 0) - middle) < 3)
    window.key("c")
    until(lambda: 0.4 < (green(0, 0) - lowest) / (highest - lowest) < 0.65)


@pytest.mark.usefixtures("display")
def test_scrubbing_poking_and_the_plots(start, spawn):
    grey, amber, green = (120, 120, 120), (255, 190, 92), (98, 214, 150)
    run = start(*SMALL_GEM, "--paused")
    hashes = [run.call("status")["state_hash"]] + [run.call("step")["state_hash"] for _ in range(100)]
    spawn(PROGRAM, "view", "--field", "T_i", "--show", "none")
    window = Window()
    late, plots = window.picture(), window.plots()
    run.call("set", {"time.cfl": 5})
    run.call("rewind", step=0)
    until(lambda: abs(window.picture() - late).mean() > 3)
    window.drag((540, TIMELINE_Y), (1270, TIMELINE_Y))
    until(lambda: run.call("status")["step"] == 100)
    assert run.get("time.cfl") == 5  # the timeline's end is the state that was left
    until(lambda: abs(window.picture() - late).mean() < 1)
    window.drag((1060, TIMELINE_Y), (540, TIMELINE_Y))
    until(lambda: 9.5 < run.call("status")["time"] < 10.5)
    status = run.call("status")
    assert (status["state_hash"], status["last_step"]) == (hashes[status["step"]], 100)
    until(lambda: abs(window.picture() - late).mean() > 3)

    window.click(HEAT)
    window.click(on_gem(6, -4))
    until(lambda: journal() and journal()[-1]["method"] == "perturb")
    assert journal()[-1]["params"]["at"] == pytest.approx([6, -4], abs=0.05)
    window.point(700, 8)
    x, y = (round(place) for place in on_gem(6, -4))
    until(lambda: window.screenshot()[y, x, 1] > window.screenshot()[y, x - 200, 1] + 40)
    until(lambda: count(window.plots(), grey) > count(plots, grey) + 50)
    assert count(window.plots(), amber) > count(plots, amber) + 30
    window.drag(on_gem(-9, 3), on_gem(-6, 3))
    until(lambda: sum(entry["method"] == "perturb" for entry in journal()) == 2)

    window.click(CUT)
    window.drag(on_gem(6, -6), on_gem(6, 6))
    until(lambda: count(window.plots()[:, -140:], green) > 50)


@pytest.mark.parametrize("scale", [1, 1.5, 2])
@pytest.mark.usefixtures("display")
def test_a_click_probes_the_same_cell_at_any_scale(start, spawn, scale):
    run = start(*SMALL_GEM, "--paused")
    viewer = spawn(PROGRAM, "view", "--scale", scale, stdout=subprocess.PIPE)
    window = Window(scale)
    assert window.screenshot().shape == (720 * scale, 1280 * scale, 3)
    window.click(on_gem(9.2, -2.8))
    probe = json.loads(viewer.stdout.readline())
    assert probe["centre"] == pytest.approx([9.2, -2.8, 0])
    assert probe["values"]["Bx"] == run.field("Bx")[probe["cell"]]


@pytest.mark.usefixtures("display")
def test_a_refusal_and_a_blow_up_are_put_in_words(start, spawn):
    def amber():
        return int((blueness(window.screenshot()[:50, 300:]) < -100).sum())

    def type_light_speed(text):
        window.click((200, 465))
        xdotool("type", "--delay", 80, "--", text)
        window.key("Return")

    run = start(*SMALL_GEM, "--paused")
    run.call("step", count=10)
    spawn(PROGRAM, "view")
    window = Window()
    window.click(ALL_PARAMETERS)
    type_light_speed("-1")
    until(lambda: amber() > 100)
    type_light_speed("sqrt(144)")  # its letters are no commands
    until(lambda: run.get("model.c") == 12)
    run.call("set", {"solver.max_iterations": 1})
    fault = run.call("step")["fault"]
    x, y = (round(place) for place in on_gem(*fault["at"][:2]))
    until(lambda: count(window.screenshot()[y - 20 : y + 20, x - 20 : x + 20], (255, 40, 40)) > 30)
    window.click((620, 637 if fault["at"][1] > 0 else 111))
    until(lambda: run.state() == "paused")
    assert (run.call("status")["step"], run.get("solver.max_iterations")) == (9, 400)


@pytest.mark.usefixtures("display")
def test_a_line_of_cells_is_a_curve_beside_its_exact_solution(start, spawn):
    start(ROOT / "tests/cases/stream.yaml", "--set", "exact.rho_g=1.5 - x/9", "--paused")
    spawn(PROGRAM, "view")
    window = Window(drawn=False)
    until(lambda: count(window.picture(), (255, 159, 67)) > 1000)
    exact, found = (
        np.nonzero(abs(window.picture() - colour).max(-1) < 25)[0] for colour in [(255, 159, 67), (102, 178, 255)]
    )
    assert exact.max() < found.min()


@pytest.mark.usefixtures("display")
def test_the_viewer_waits_for_a_run_survives_it_and_takes_the_next(start, spawn):
    viewer = spawn(PROGRAM, "view")
    window = Window(drawn=False)
    run = start(*SMALL_GEM, "--paused")
    until(lambda: blueness(window.picture()).max() > 60)
    run.quit()
    assert (viewer.poll(), blueness(window.picture()).max() > 60) == (None, True)
    run = start("wave", "--paused", out="next")
    until(
        lambda: xdotool("getwindowname", window.id) == "fluxrope: Whistler wave"
        and blueness(window.picture()).min() < -60
    )
    window.key("s")
    until(lambda: run.call("status")["step"] == 1)


@pytest.mark.usefixtures("display")
def test_too_old_an_opengl_is_explained():
    old = os.environ | {"MESA_GL_VERSION_OVERRIDE": "2.1", "LIBGL_ALWAYS_SOFTWARE": "1"}
    done = subprocess.run([PROGRAM, "view"], env=old, capture_output=True, text=True, timeout=60)
    assert (done.returncode, "needs OpenGL 3.3, and found 2.1" in done.stderr) == (1, True)


@pytest.mark.usefixtures("display")
def test_a_viewer_changes_no_bit(spawn):
    options = [*settings({"time.pace": 10}), "--steps", 30, "--view", "--out", "watched"]
    assert spawn(PROGRAM, "run", *SMALL_GEM, *options).wait(60) == 0
    assert summary("watched")["state_hash"] == solve(*SMALL_GEM, "--steps", 30)["state_hash"]


def test_no_display_is_explained():
    assert "set DISPLAY" in fluxrope("view", status=1).stderr


@needs("paraview")
@pytest.mark.usefixtures("display")
def test_the_demo_runs_live_and_holds(start):
    run = start("--set", "time.end=3", program=[ROOT / "scripts/demo"])
    window = Window()
    until(lambda: run.call("status")["step"] > 0)
    assert run.get("time.pace") == pytest.approx(3 / 60)
    run.call("set", {"time.pace": 0})
    until(lambda: run.state() == "finished")
    until(lambda: list(Path("out/catalyst").glob("*.png")), 60)
    assert summary()["insitu_seconds"] == 0
    blue = blueness(window.picture())
    assert blue[205:216].mean() > 60 > blue[:120].max()
    window.key("q")
    assert run.process.wait(60) == 0


@pytest.mark.usefixtures("display")
def test_a_volume_is_orbited_sliced_and_probed(start, spawn):
    start("ropes", "--paused", *settings({"mesh.cells": "[24,12,8]"}))
    viewer = spawn(PROGRAM, "view", "--body", "alone", stdout=subprocess.PIPE, text=True)
    window, middle, gold = Window(drawn=False), (765, 267), (255, 196, 40)
    until(lambda: count(window.picture(), gold) > 300)

    def probe():
        window.click(middle)
        return json.loads(viewer.stdout.readline())["centre"]

    assert probe() == pytest.approx([0, 0, 1], abs=0.7)
    first = window.picture()
    window.drag(middle, (middle[0] + 60, middle[1] + 90))
    until(lambda: abs(window.picture() - first).mean() > 3)
    window.key("period", "period", "period", "period", "period")
    assert probe()[2] == pytest.approx(3)
    window.key("1")
    until(lambda: count(window.picture(), gold) == 0)
