"""The workbench in headless Chromium, on SIMULATED records: dragging a window, and zooming."""

import shutil
import sys
from itertools import cycle
from statistics import median

from campaigns import ROOT
from long_record import write_campaign
from timing import show

# Times are taken in the page, from the user's last move until what it led to has been painted.
_STOPWATCH = """
window.times = [];
let began = null;
for (const move of ["pointerup", "keydown"]) addEventListener(move, () => (began = performance.now()), true);
new MutationObserver(() => {
  if (began === null || document.body.ariaBusy === "true") return;
  const since = began;
  began = null;
  requestAnimationFrame(() => setTimeout(() => times.push((performance.now() - since) / 1000)));
}).observe(document.body, {attributeFilter: ["aria-busy"]});
"""


def workbench(scratch):
    sys.path.append(str(ROOT / "tests"))
    import workbench_user
    from browsers import chromium

    workbench_user.PATIENCE = 900
    for name, folder, drags, goal in (
        ("the demo", shutil.copytree(ROOT / "raw_data/demo", scratch / "demo"), 9, 1),
        ("1e7 samples", write_campaign(scratch / "long", "regular"), 1, 2),
    ):
        with chromium() as browser, workbench_user.workbench(folder, scratch) as address:
            user = workbench_user.User(browser, address)
            user.review()
            browser.execute_script(_STOPWATCH)
            drag = drag_seconds(user, drags)
            show(f"Dragging a window, {name}", f"{drag:.2f} s", f"{goal} s", drag < goal)
            zoom = _seconds(user, [lambda u=user: u.press("w"), lambda u=user: u.press("a")], 10)
            show(f"Zooming, {name}", f"{zoom:.2f} s", "1 s", zoom < 1)


def drag_seconds(user, repeats):
    step = (user.window[1] - user.window[0]) / 5
    moves = [lambda by=by: user.drag(user.window[0], user.window[0] + by) for by in (step, -step)]
    return _seconds(user, moves, repeats)


def _seconds(user, moves, repeats):
    user.browser.execute_script("times.length = 0")
    for count, move in zip(range(repeats), cycle(moves)):
        move()
        user.wait(lambda count=count: user.browser.execute_script("return times.length") > count)
    return median(user.browser.execute_script("return times"))
