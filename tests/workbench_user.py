"""Starting the workbench, and using its page as a person would."""

import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

from commands import ROOT

PATIENCE = 120  # s; only a failure waits that long
_PLOT = """
const face = document.querySelector(arguments[0]);
const view = [...Bokeh.index].find((view) => face.contains(view.el));
const corner = view.el.getBoundingClientRect(), {x_scale, y_scale} = view.frame;
"""
_CELL = "const cell = [...Bokeh.index].find((view) => view.grid).grid.getCellNode(...arguments);"


def exports(folder, names=("T10_H11", "T16_H11", "T16_H16")):
    """A bare folder, with some of the demo's simulated records."""
    folder.mkdir()
    for name in names:
        shutil.copy(ROOT / f"raw_data/demo/records/{name}.csv", folder)
    return folder


def contents(folder):
    files = filter(Path.is_file, folder.rglob("*"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@contextmanager
def workbench(folder, out):
    """The address that `flumeforce open` prints."""
    command = [sys.executable, "-m", "flumeforce", "open", folder, "--out", out, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.terminate()


class User:
    def __init__(self, browser, address):
        self.browser, self.steps = browser, 0
        browser.get(address)
        self.wait(lambda: self.find("#saved").text)
        self.settle()

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((e) => e.innerText)"
        return self.browser.execute_script(script, selector)

    def wait(self, condition):
        WebDriverWait(self.browser, PATIENCE, poll_frequency=0.03).until(lambda _: condition())

    def settle(self):
        self.wait(lambda: self.find("body").get_attribute("aria-busy") == "false")

    def click(self, selector):
        self.steps += 1
        self.find(selector).click()
        self.settle()

    def fill(self, name, text):
        self.steps += 1
        field = self.find(f'[name="{name}"]')
        if field.tag_name == "select":
            Select(field).select_by_value(text)
        else:
            field.send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.BACKSPACE, text, Keys.TAB)
        self.settle()

    def press(self, *keys):
        self.steps += 1
        ActionChains(self.browser).send_keys(*keys).perform()
        self.settle()

    def review(self):
        self.click("#to-review")
        self.wait(lambda: "to look at" in self.find("#list-head").text)
        self.settle()

    def cell(self, row, column):
        """The text in the table of runs, counting from 0."""
        return self.browser.execute_script(_CELL + "return cell.innerText", row, column)

    def point_at_cell(self, row, column):
        """By its place, since the table is drawn anew as flags come in."""
        script = (
            "const {x, y} = cell.getBoundingClientRect(); return [x + 9, y + 9].map(Math.round)"
        )
        actions = ActionChains(self.browser, duration=20)
        actions.w3c_actions.pointer_action.move_to_location(
            *self.browser.execute_script(_CELL + script, row, column)
        )
        return actions

    def paste(self, row, column, text):
        self.steps += 1
        self.point_at_cell(row, column).click().perform()
        self.browser.execute_script(
            """const put = (event) => (event.clipboardData.setData("text", arguments[0]), event.preventDefault());
            addEventListener("copy", put, {once: true, capture: true});
            document.execCommand("copy");""",
            text,
        )
        ActionChains(self.browser).key_down(Keys.CONTROL).send_keys("v").key_up(
            Keys.CONTROL
        ).perform()
        self.settle()

    def pixel(self, plot, x, y):
        script = "return [corner.x + x_scale.compute(arguments[1]), corner.y + y_scale.compute(arguments[2])]"
        return [round(at) for at in self.browser.execute_script(_PLOT + script, plot, x, y)]

    def plotted(self, plot):
        """The data of the plot's first curve."""
        return self.browser.execute_script(
            _PLOT + "return view.model.renderers[0].data_source.data", plot
        )

    def point_at(self, plot, x, y):
        actions = ActionChains(self.browser, duration=20)
        actions.w3c_actions.pointer_action.move_to_location(*self.pixel(plot, x, y))
        return actions

    def drag(self, start, end):
        """From one time (s) to another, along the zero of the first record."""
        step = (self.pixel(".face", end, 0)[0] - self.pixel(".face", start, 0)[0]) / 4
        actions = self.point_at(".face", start, 0).click_and_hold()
        for _ in range(4):
            actions.move_by_offset(round(step), 0)
        actions.release().perform()
        self.settle()

    @property
    def window(self):
        return [
            float(self.find(f"#window-{end}").get_property("value")) for end in ("start", "end")
        ]
