"""Real key and mouse events, and screenshots. Places are those of a 1280 x 720 window at scale 1."""

import io
import subprocess
import time

import numpy as np
from harness import until
from PIL import Image

PAUSE, STEP, BARTH, HEAT, CUT, ALL_PARAMETERS = (171, 21), (236, 21), (140, 145), (118, 242), (75, 242), (140, 418)
CFL_SLIDER_Y, K_SLIDER_Y, TIMELINE_Y = 70, 173, 698
AUTOMATIC_STEP = (140, 98)
BRUSH, TAKE_BACK = (248, 242), (205, 270)
LEFT, TOP, WIDTH, HEIGHT = 340, 55, 850, 425  # of one picture that is twice as wide as it is high


def xdotool(*arguments):
    return subprocess.run(["xdotool", *map(str, arguments)], capture_output=True, text=True).stdout.strip()


def pixels(source):
    return np.asarray(Image.open(source).convert("RGB")).astype(int)


def blueness(image):
    return image[..., 2] - image[..., 0]


def count(image, colour):
    return int((abs(image - colour).max(-1) < 25).sum())


def on_gem(x, y):
    return LEFT + WIDTH * (x + 12.8) / 25.6, TOP + HEIGHT * (6.4 - y) / 12.8


class Window:
    def __init__(self, scale=1, drawn=True):
        self.scale = scale
        self.id = until(lambda: xdotool("search", "--onlyvisible", "--name", "^fluxrope"))
        if drawn:
            until(lambda: self.picture().mean() > 40)
        self.point(700, 8)

    def point(self, x, y):
        xdotool("mousemove", "--window", self.id, round(self.scale * x), round(self.scale * y))
        time.sleep(0.2)  # widgets see the pointer once a frame

    def drag(self, start, end):
        self.point(*start)
        xdotool("mousedown", 1)
        self.point(*start)
        self.point(*end)
        xdotool("mouseup", 1)
        time.sleep(0.2)

    def click(self, at):
        self.drag(at, at)

    def key(self, *names):
        xdotool("key", "--delay", 60, *names)

    def screenshot(self):
        return pixels(
            io.BytesIO(subprocess.check_output(["import", "-silent", "-window", self.id, "-depth", "8", "ppm:-"]))
        )

    def picture(self):
        return self.screenshot()[TOP + 2 : TOP + HEIGHT - 2, LEFT + 2 : LEFT + WIDTH - 2]

    def plots(self):
        return self.screenshot()[530:670, 280:]
