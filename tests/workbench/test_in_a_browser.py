"""From a bare folder of exports to a report, with the mouse and the keys."""

from pytest import approx
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin

from browsers import chromium
from commands import flumeforce
from flumeforce.report.numbers import with_interval
from flumeforce.store.results_file import read_results
from workbench_user import User, contents, exports, workbench

MARKUP = "<img src=x onerror=alert(1)> $$a$$"
WEAK, STRONG = "weak & 'low'", "T16_H16"
SETUP = {
    "title": MARKUP,
    "water.depth": "55 cm",
    "flume.return_current": "true",
    "body.shape": "cylinder",
    "body.diameter": "30 mm",
    "measures of CH1": "elevation",
    "channels.CH1.gain": "2.5",
    "channels.CH1.unit": "cm",
    "channels.CH1.x": "-35 cm",
    "measures of CH2": "force_x",
    "channels.CH2.gain": "0.1",
    "channels.CH2.unit": "cm",
}


def test_from_exports_to_the_same_numbers_as_run(tmp_path):
    folder = exports(tmp_path / "c", ["T10_H02", STRONG])
    (folder / "T10_H02.csv").rename(folder / f"{WEAK}.csv")
    for record in folder.iterdir():
        record.write_text(record.read_text().replace("CH4", "<img src=x>"))
    records = contents(folder)
    with chromium() as browser, workbench(folder, tmp_path / "out") as address:
        user = User(browser, address)
        set_up(user)
        shown = review(user)
        assert contents(tmp_path) == {f"c/{name}": content for name, content in records.items()}
        assert user.texts("img[src=x]") == []
        save_and_run(user)
        assert browser.get_log("browser") == []

    assert records.items() <= contents(folder).items()
    assert flumeforce("run", "c", "--until", "summarize", cwd=tmp_path).returncode == 0
    strong, weak = rows = read_results(tmp_path / "processed/c")
    assert shown == [with_interval(strong, column) for column in ("CD", "CM")]
    assert (strong["CD"], strong["CM"]) == approx((1.2, 1.8), rel=0.15)  # as simulated
    assert (strong["flags"], weak["exclude"]) == ("few_waves", MARKUP)
    assert read_results(tmp_path / "out/processed/c") == rows


def set_up(user):
    assert user.texts(".column b") == ["CH1", "CH2", "CH3", "<img src=x>"]
    assert len(user.texts(".column svg")) == 4
    for name, text in SETUP.items():
        user.fill(name, text)
    assert "is wrong for force_x" in user.find('[name="channels.CH2.unit"] + small').text
    assert not user.find("#to-review").is_enabled()
    user.fill("channels.CH2.unit", "kgf")
    assert user.find("#sketch-image").get_property("naturalWidth") > 0
    assert user.texts("#title, #simulated") == [MARKUP, "simulated records"]


def review(user):
    user.review()
    assert user.texts("#runs b") == [WEAK, STRONG]  # the flagged one first
    user.press("x", MARKUP, Keys.ENTER)
    assert user.texts("#runs .excluded b") == [WEAK]
    user.press(Keys.DOWN)
    assert user.texts("#run-name, #flags .tag") == [STRONG, "no flags"]

    type_a_window(user)
    (start, end), before = user.window, user.texts("#headlines b")
    user.drag(start, end - 7)
    assert user.window == approx([end - 7, end], abs=0.2)
    shown = user.texts("#headlines b")
    assert (shown != before, user.texts("#flags .tag")) == (True, ["few_waves"])
    assert user.plotted(".fit .face")["t"][0] == approx(end - 7, abs=0.2)

    origin = ScrollOrigin.from_viewport(*user.pixel(".face", 18, 0))
    for _ in range(8):
        user.point_at(".face", 18, 0).scroll_from_origin(origin, 0, -240).perform()
        user.settle()
        if len(times := user.plotted(".face")["t"]) < 60:
            break
    assert (len(times) < 60, times[1] - times[0]) == (True, approx(1 / 50))
    for _ in range(6):  # it stops at a few samples
        ActionChains(user.browser).scroll_from_origin(origin, 0, -400).perform()
    user.settle()
    assert 4 <= len(user.plotted(".face")["t"]) < 8

    points = user.plotted("#scatter")
    weak = points["name"].index(WEAK)
    user.point_at("#scatter", points["x"][weak], points["y"][weak]).click().perform()
    user.wait(lambda: user.find("#run-name").text == WEAK)
    return shown


def type_a_window(user):
    """With a decimal comma, and with a start that lies past the present end."""
    for end, text in (("end", "17,5"), ("start", "18")):
        user.find(f"#window-{end}").send_keys(Keys.CONTROL, "a", Keys.NULL, text, Keys.ENTER)
        user.settle()
    assert "not changed yet" in user.find("#alert").text
    user.wait(lambda: user.browser.switch_to.active_element == user.find("#window-end"))
    user.press("23,5", Keys.ENTER)
    user.press(Keys.UP)
    assert user.find("#run-name").text == WEAK
    user.press(Keys.DOWN)
    assert user.window == [18, 23.5]
    user.click("#window-reset")


def save_and_run(user):
    user.click("#to-save")
    assert user.texts("#changes h3") == ["campaign.toml (new)", "runs.csv (new)"]
    user.click("#run")
    user.wait(lambda: "2 of 2 runs" in user.find("#outcome").text)
    user.browser.get(user.find("#report").get_property("href"))
    assert user.find("h1").text == MARKUP
    assert user.browser.execute_script("return [...document.images].every(i => i.naturalWidth)")
