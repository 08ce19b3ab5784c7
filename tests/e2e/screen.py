"""Real key and mouse events, and screenshots. The viewer's --layout says where its parts are."""

import io
import itertools
import json
import subprocess
import time

import numpy as np
from harness import until
from PIL import Image

# Of the look for the stage.
GOLD, PINK, GREEN, GREY, AMBER = (255, 206, 84), (255, 98, 186), (98, 214, 150), (120, 120, 120), (255, 190, 92)
PLAIN = ("--look", "print", "--show", "cells")


def xdotool(*arguments):
    return subprocess.run(["xdotool", *map(str, arguments)], capture_output=True, text=True).stdout.strip()


def find_window():
    return until(lambda: xdotool("search", "--onlyvisible", "--name", "^fluxrope"), 60)


def pixels(source):
    return np.asarray(Image.open(source).convert("RGB")).astype(int)


def screenshot(window):
    return pixels(io.BytesIO(subprocess.check_output(["import", "-silent", "-window", window, "-depth", "8", "ppm:-"])))


def blueness(image):
    return image[..., 2] - image[..., 0]


def count(image, colour, margin=25):
    return int((abs(image - colour).max(-1) < margin).sum())


def crossings(is_line):
    return int((is_line[1:] & ~is_line[:-1]).sum())


def crop(image, box, inset=2):
    x, y, width, height = map(round, box)
    return image[y + inset : y + height - inset, x + inset : x + width - inset]


def middle(box):
    return box[0] + box[2] / 2, box[1] + box[3] / 2


def pictures_in(layout):
    return [part["box"] for part in layout["parts"] if part["kind"] == "picture" and part["name"] != "colours"]


def overlap(a, b):
    return all(min(a[d] + a[d + 2], b[d] + b[d + 2]) - max(a[d], b[d]) > 1 for d in (0, 1))


class Window:
    def __init__(self, process, layout, drawn):
        self.process = process
        self.path = layout
        self.id = find_window()
        until(layout.exists, 60)
        self.at = None
        if drawn:
            until(lambda: pictures_in(self.layout()), 60)
        self.rest()

    def layout(self):
        return json.loads(self.path.read_text())

    def parts(self, kind):
        return [part for part in self.layout()["parts"] if part["kind"] == kind]

    def names(self, kind):
        return [part["name"] for part in self.parts(kind)]

    def says(self, words):
        return any(words in name for name in self.names("text"))

    def box(self, name, kind="control"):
        return until(lambda: [part["box"] for part in self.parts(kind) if part["name"] == name])[0]

    def pane(self, index=0):
        return until(lambda: pictures_in(self.layout())[index:])[0]

    def on_gem(self, x, y, index=0):
        left, top, width, height = self.pane(index)
        return left + width * (x + 12.8) / 25.6, top + height * (6.4 - y) / 12.8

    def marks_on_gem(self, name):
        left, top, width, height = self.pane()
        places = [middle(part["box"]) for part in self.parts("mark") if part["name"] == name]
        return sorted((25.6 * (x - left) / width - 12.8, 6.4 - 12.8 * (y - top) / height) for x, y in places)

    def covered(self):
        """The parts that lie on another, or beyond the window. Marks are meant to lie on pictures."""
        layout = self.layout()
        parts = [part for part in layout["parts"] if part["kind"] != "mark"]
        pairs = [(a["name"], b["name"]) for a, b in itertools.combinations(parts, 2) if overlap(a["box"], b["box"])]
        ends = [(part, part["box"][d], part["box"][d + 2], layout["size"][d]) for part in parts for d in (0, 1)]
        return pairs + [part["name"] for part, start, length, size in ends if start < 0 or start + length > size + 1]

    def send(self, *event):
        """Widgets see the input once a frame. Frames that were under way have not, unless they were the last."""
        before = self.layout()["frame"]
        xdotool(*event)
        sent = seen = self.layout()["frame"]
        quiet_since = time.monotonic()
        while seen < sent + 2 and self.process.poll() is None:
            if time.monotonic() - quiet_since > (0.3 if seen >= before + 2 else 5):
                return
            time.sleep(0.01)
            if (frame := self.layout()["frame"]) != seen:
                seen, quiet_since = frame, time.monotonic()

    def point(self, x, y):
        if self.at != (round(x), round(y)):
            self.at = round(x), round(y)
            self.send("mousemove", "--window", self.id, *self.at)

    def rest(self):
        self.point(3, 3)

    def drag(self, start, *more, button=1):
        self.point(*start)
        self.send("mousedown", button)
        for place in more:
            self.point(*place)
        self.send("mouseup", button)

    def click(self, target, button=1):
        self.drag(middle(self.box(target)) if isinstance(target, str) else target, button=button)

    def slide(self, name, *shares):
        x, y, width, height = self.box(name)
        places = [(x + share * width, y + height / 2) for share in shares]
        self.drag((x + width / 2, y + height / 2) if len(shares) == 1 else places.pop(0), *places)

    def scroll(self, at, notches):
        self.point(*at)
        self.send("click", "--repeat", abs(notches), "--delay", 30, 4 if notches > 0 else 5)

    def key(self, *names):
        self.send("key", "--delay", 40, *names)

    def enter(self, name, text):
        self.click(name)
        for character in text:
            self.send("type", "--", character)
        self.key("Return")

    def probe(self, at):
        self.click(at, button=3)
        return json.loads(self.process.stdout.readline())

    def screenshot(self):
        return screenshot(self.id)

    def picture(self, index=0):
        return crop(self.screenshot(), self.pane(index))

    def plot(self, title):
        return crop(self.screenshot(), self.box(title, "plot"), 0)

    def colour_at(self, place):
        return self.screenshot()[round(place[1]), round(place[0])]
