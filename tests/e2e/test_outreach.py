"""The viewer before an audience: the gallery, the kiosk, a controller, sound, and pictures to keep."""

import os
import shutil
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from harness import PROGRAM, SMALL_GEM, fluxrope, journal, needs, settings, solve, summary, until
from screen import Window, blueness, on_gem, pixels

pytestmark = needs("viewer")
A, START, RIGHT_SHOULDER, UP = 0, 6, 10, 11  # SDL's numbers


@pytest.mark.usefixtures("display")
def test_the_gallery_loads_a_case_and_paces_it(start, spawn):
    run = start(*SMALL_GEM, "--paused")
    spawn(PROGRAM, "view")
    window = Window()
    window.key("g")
    window.click((923, 528))
    until(lambda: run.call("info")["case"] == "wave" and run.state() == "running")
    assert run.get("time.pace") == pytest.approx(run.get("time.end") / 60)
    window.key("bracketright")
    until(lambda: run.get("time.pace") == pytest.approx(run.get("time.end") / 30))
    until(lambda: blueness(window.picture()).min() < -60)


@pytest.mark.usefixtures("display")
def test_a_kiosk_cannot_be_broken_and_moves_on_when_left_alone(start, spawn):
    run = start(*SMALL_GEM, "--paused")
    viewer = spawn(PROGRAM, "view", "--kiosk", "--idle", 3, "--size", "1280x720")
    window = Window()
    until(lambda: run.state() == "running")
    window.key("q", "Escape", "F11", "h", "r", "p", "ctrl+c", "space", *["plus"] * 12)
    window.click(on_gem(0, 2))
    until(lambda: journal()[-1]["method"] == "perturb")
    assert (viewer.poll(), run.state(), run.get("time.cfl"), os.listdir()) == (None, "paused", 200, ["out"])
    until(lambda: run.call("info")["case"] == "gem-double" and run.state() == "running")
    assert run.get("time.cfl") == 16
    run.call("set", {"time.end": 0})
    until(lambda: run.call("info")["case"] == "gem-guide" and run.state() == "running")
    assert sorted(os.listdir()) == ["out", "out-kiosk-a", "out-kiosk-b"]


@pytest.mark.usefixtures("display")
def test_a_controller_steers(start, spawn):
    run = start(*SMALL_GEM, "--set", "time.pace=0.5")
    orders = Path("orders")
    orders.touch()

    def give(*lines):
        with orders.open("a") as file:
            print(*lines, sep="\n", file=file)

    def press(button):
        give(f"b {button} 1", f"b {button} 0")

    preload = PROGRAM.parents[1] / "tests/libvirtual_controller.so"
    spawn(
        PROGRAM.with_name("fluxrope-view"),
        env=os.environ | {"LD_PRELOAD": str(preload), "VIRTUAL_CONTROLLER": "orders"},
    )
    Window().key("t", "t")
    press(START)
    until(lambda: run.state() == "paused")
    press(UP)
    until(lambda: run.get("time.tolerance") == 0)
    assert run.get("time.cfl") == pytest.approx(2 * run.call("status")["cfl"])
    give("a 0 32767", "a 0 32767", "a 0 0")
    press(A)
    until(lambda: journal()[-1]["method"] == "perturb")
    x, y = journal()[-1]["params"]["at"]
    assert x > 0.5 > abs(y)
    press(RIGHT_SHOULDER)
    until(lambda: run.call("info")["case"] == "gem-double")


@pytest.mark.usefixtures("display")
def test_the_whistler_whistles_at_its_frequency(start, spawn):
    run = start(
        "wave", *settings({"mesh.cells": [64, 32], "time.pace": 0.3, "time.end": 9, "output.every": 0}), "--paused"
    )
    spawn(PROGRAM, "view", "--field", "Bz", env=os.environ | {"SDL_AUDIODRIVER": "disk", "SDL_DISKAUDIOFILE": "heard"})
    Window().key("m")
    until(Path("heard").exists)
    run.call("resume")
    until(lambda: run.call("status")["time"] > 1.2)
    sound = np.fromfile("heard", np.int16)[-44100:]
    assert sound.max() > 5000
    assert np.abs(np.fft.rfft(sound)).argmax() == pytest.approx(500 * 5.43173603929302 / (2 * np.pi), rel=0.02)


@pytest.mark.usefixtures("display")
def test_keys_save_a_picture_and_a_recording_and_no_sound_card_is_no_error(start, spawn):
    run = start(*SMALL_GEM, "--paused")
    viewer = spawn(PROGRAM, "view", env=os.environ | {"SDL_AUDIODRIVER": "none"})
    window = Window()
    window.key("p", "m")
    until(Path("fluxrope-1.png").exists)
    assert blueness(pixels("fluxrope-1.png")[262:272, 400:1100]).mean() > 60
    window.key("r")
    until(Path("fluxrope-1/frame_00005.png").exists)
    window.key("r")
    time.sleep(1)
    assert (viewer.poll(), run.state()) == (None, "paused")


def test_recording_needs_nobody_and_spaces_its_frames_evenly(start):
    """A bar of heat is carried at unit speed, by steps that do not divide the frames' spacing."""
    plain = {
        "mesh": "{cells: [100, 4], max: [2, 1], periodic: [x, y]}",
        "boundaries": "{}",
        "time.dt": 0.0137,
        "time.end": 1,
        "initial": "{rho_g: 1 + exp(-((x - 0.5)/0.15)^2), p_g: 0.1, ux_g: 1}",
        "space.limiter": "none",
    }
    case = (Path(__file__).parents[1] / "cases/sod.yaml", *settings(plain))
    run = start(*case, "--paused")
    fluxrope("view", "--screenshot", "start.png", "--size", "640x400", "--bare")
    assert pixels("start.png").shape == (400, 640, 3)
    fluxrope("view", "--record", "a %d", "--every", 0.1, "--field", "rho_g", "--bare")
    assert run.process.wait(60) == 0
    places = []
    for frame in sorted(Path("a %d").glob("*.png")):
        brightness = pixels(frame)[360, 70:1180, 1]
        weight = np.maximum(brightness - 120, 0)
        places.append(weight @ np.arange(len(weight)) / weight.sum())
    assert len(places) == 11
    assert np.diff(places) == pytest.approx(0.1 / 2 * 1130, abs=1.5)
    assert summary()["state_hash"] == solve(*case, out="plain")["state_hash"]
    if shutil.which("ffprobe"):
        probe = ["ffprobe", "-v", "error", "-show_entries", "stream=nb_frames", "-of", "csv=p=0", "a %d/video.mp4"]
        assert subprocess.check_output(probe).strip() == b"11"


@pytest.mark.usefixtures("display")
def test_an_option_that_would_be_misread_is_refused_and_an_idle_one_is_told_of(start):
    start(*SMALL_GEM, "--paused").call("step", count=3)
    picture = ("--screenshot", "a.png")
    refusals = {
        ("--screenshot", "a.pdf"): "only PNG",
        ("--screenshot", "a.JPG"): "only PNG",
        ("--record", "a.mp4"): "takes a folder",
        ("--record", "a", "--until", "0.1"): "has passed",
        (*picture, "--screenshot", "b.png"): "given twice",
        (*picture, "--field", "Jz", "--field", "Bz"): "with commas",
        (*picture, "--field", ""): "need a name",
        (*picture, "--camera", ",25"): "azimuth",
    }
    for options, words in refusals.items():
        assert words in fluxrope("view", *options, status=2).stderr
    assert os.listdir() == ["out"]

    unused = ("--every", 1, "--idle", 5, "--slice", "x=0.5")
    assert fluxrope("view", "--screenshot", "t=0.5", "--size", "320x200", *unused).stderr.count("no effect") == 3
    assert pixels("t=0.5").shape == (200, 320, 3)
