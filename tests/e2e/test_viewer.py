from pathlib import Path

import pytest
from harness import PROGRAM, ROOT, SMALL_GEM, fluxrope, needs, settings, solve, summary, until
from screen import BARTH, CFL_SLIDER_Y, K_SLIDER_Y, PAUSE, STEP, Window, blueness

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
    window.drag((170, CFL_SLIDER_Y), (110, CFL_SLIDER_Y))
    until(lambda: 3 < run.get("time.cfl") < 5)
    window.drag((108, K_SLIDER_Y), (290, K_SLIDER_Y))
    until(lambda: run.get("space.limiter_k") == 100)
    window.click(PAUSE)
    until(lambda: run.call("status")["dt"] == pytest.approx(run.get("time.cfl") * 0.8 / 40))

    window.key("q")
    assert viewer.wait(30) == 0
    step = run.call("status")["step"]
    until(lambda: run.call("status")["step"] > step)


@pytest.mark.usefixtures("display")
def test_the_picture_is_the_field(start, spawn):
    lopsided = {"mesh.shape": "mixed", "mesh.jitter": 0.2, "initial.Bz": "(x > 0)*(y > 0) - (x < 0)*(y > 0)"}
    run = start(*SMALL_GEM, *settings(lopsided), "--paused")
    viewer = spawn(PROGRAM, "view", "--field", "Bz")
    window = Window()
    blue = blueness(window.picture())
    assert blue[:170, :360].min() > 60
    assert blue[:170, 430:].max() < -60
    assert abs(blue[220:]).max() < 10
    bar = blueness(window.screenshot()[160:552, 1185])
    assert bar[0] < -60 < 60 < bar[-1]

    window.key("f")  # Ex, which is zero
    until(lambda: abs(blueness(window.picture())).max() < 10)
    run.quit()
    assert viewer.poll() is None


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
    assert len(list(Path("out/catalyst").glob("*.png"))) == 4
    blue = blueness(window.picture())
    assert blue[190:202].min() > 60 > blue[:120].max()
    window.key("q")
    assert run.process.wait(60) == 0
