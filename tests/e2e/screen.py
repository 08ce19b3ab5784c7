"""Real key and mouse events, and screenshots."""

import io
import subprocess
import time

import numpy as np
from harness import until
from PIL import Image

# The centres of the panel's widgets.
PAUSE, STEP, BARTH, CFL_SLIDER_Y, K_SLIDER_Y = (80, 28), (220, 28), (150, 154), 98, 210


def xdotool(*arguments):
    return subprocess.run(["xdotool", *map(str, arguments)], capture_output=True, text=True).stdout.strip()


def pixels(source):
    return np.asarray(Image.open(source).convert("RGB")).astype(int)


def blueness(image):
    return image[..., 2] - image[..., 0]


class Window:
    def __init__(self):
        self.id = until(lambda: xdotool("search", "--onlyvisible", "--name", "^fluxrope: "))
        until(lambda: self.picture().max() > 200)
        self.point(700, 20)

    def point(self, x, y):
        xdotool("mousemove", "--window", self.id, x, y)
        time.sleep(0.15)  # widgets see the pointer once a frame

    def drag(self, start, end):
        self.point(*start)
        xdotool("mousedown", 1)
        self.point(*start)
        self.point(*end)
        xdotool("mouseup", 1)
        time.sleep(0.15)

    def click(self, at):
        self.drag(at, at)

    def key(self, name):
        xdotool("key", name)

    def screenshot(self):
        return pixels(io.BytesIO(subprocess.check_output(["import", "-silent", "-window", self.id, "ppm:-"])))

    def picture(self):
        """The inside of a plot that is twice as wide as it is high."""
        return self.screenshot()[160:552, 368:1156]
