"""Uses a notebook's live picture as a person would, and prints what it sees as JSON. It needs Selenium.

Its arguments are the notebook's address, and the folder that its run will have."""

import json
import shutil
import sys
import time

from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.ui import Select, WebDriverWait

import fluxrope

# The picture's own pixels, and not its address, tell that it has changed.
FINGERPRINT = """
const image = document.querySelector(".fluxrope img"), canvas = document.createElement("canvas");
if (!image?.naturalWidth) return null;
canvas.getContext("2d").drawImage(image, 0, 0, 300, 150);
return canvas.toDataURL();
"""


def open_browser():
    options = webdriver.ChromeOptions()
    for flag in ("headless=new", "no-sandbox", "disable-dev-shm-usage", "no-proxy-server", "window-size=1200,1100"):
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    return webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver")))


def until(condition):
    return WebDriverWait(browser, 40, 0.05).until(lambda _: condition())


def find(selector):
    return until(lambda: browser.find_element("css selector", selector))


def control(name):
    return find(f".fluxrope [name={name}]")


def picture():
    return until(lambda: browser.execute_script(FINGERPRINT))


def changing_the_picture(act):
    before = picture()
    act()
    until(lambda: picture() != before)


def drag(slider, share):
    ActionChains(browser).click_and_hold(slider).move_by_offset(share * slider.size["width"], 0).release().perform()


def run_the_cell():
    until(lambda: "Python 3" in find(".jp-Toolbar-kernelName").text)
    until(lambda: find(".jp-Notebook-ExecutionIndicator").get_attribute("data-status") == "idle")
    time.sleep(1)
    find(".jp-Cell .cm-content").click()
    ActionChains(browser).key_down(Keys.CONTROL).send_keys(Keys.ENTER).key_up(Keys.CONTROL).perform()
    picture()


def steer(run):
    drag(control("cfl"), -0.1)
    until(lambda: run.get("time.tolerance") == 0)
    seen = {"cfl": [run.get("time.cfl"), float(control("number").text)]}
    Select(control("limiter")).select_by_value("barth")
    until(lambda: run.get("space.limiter") == "barth")

    changing_the_picture(control("go").click)
    until(lambda: run.status()["step"] > 20 and control("go").text == "Pause")
    control("go").click()
    until(lambda: control("clock").text.startswith(f"paused, step {run.status()['step']},"))
    changing_the_picture(lambda: Select(control("field")).select_by_value("T_i"))
    changing_the_picture(lambda: drag(control("timeline"), 0))
    seen["rewound"] = [run.status()["step"], run.status()["last_step"]]
    changing_the_picture(find(".fluxrope img").click)

    run.set({"space.limiter": "none"})
    until(lambda: control("limiter").get_property("value") == "none")
    return seen


def save_and_end(run):
    time.sleep(0.5)
    browser.save_screenshot("page.png")
    images = browser.find_elements("css selector", ".jp-OutputArea img")
    ActionChains(browser).key_down(Keys.CONTROL).send_keys("s").key_up(Keys.CONTROL).perform()
    time.sleep(1)
    run.quit()
    until(lambda: not control("go").is_enabled())
    return {"shown": [image.is_displayed() for image in images]}


with open_browser() as browser:
    browser.get(sys.argv[1])
    try:
        run_the_cell()
        with fluxrope.attach(sys.argv[2]) as attached:
            print(json.dumps(steer(attached) | save_and_end(attached)))
    except BaseException:
        browser.save_screenshot("page.png")
        raise
