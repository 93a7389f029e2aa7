import io
import re
import warnings

import openpyxl
import pytest
from matplotlib import font_manager

from browsers import chromium
from commands import edit, small_demo
from flumeforce import run_campaign
from flumeforce.campaign.columns.table import COLUMNS
from flumeforce.figures.style import styled_figure
from flumeforce.files import as_number, as_text_cells
from flumeforce.report.labels import symbol

NAMES = ["../x", "=1+1", "<i>$\\bad$_%"]


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    out = tmp_path_factory.mktemp("report")
    folder = small_demo(out / "c")
    for old, new in zip(("T10_H02,", "T10_H07,", "T10_H11,"), NAMES, strict=True):
        edit(folder / "runs.csv", old, f"{new},")
    edit(folder / "runs.csv", "[cm]", "[cm],exclude")
    edit(folder / "runs.csv", "1.0,11", "1.0,11,gauge came loose")
    edit(folder / "campaign.toml", "30 mm pile", "円柱 원주 <b>")
    results = run_campaign(folder, out)
    assert (list(results.run), set(results.status)) == (NAMES, {"ok"})
    return out / "reports/c"


def test_users_text_stays_text(report):
    cells = openpyxl.load_workbook(report / "results.xlsx").active["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in NAMES]
    assert "\n'=1+1," in (report / "results.csv").read_text("utf-8")
    assert r"\$\textbackslash{}bad\$\_\%" in (report / "results.tex").read_text("utf-8")
    assert len(list((report / "runs").glob("*.html"))) == 3
    for file in ("index.html", "results.tex", "figures/CD_vs_KC.csv"):
        assert "simulated" in (report / file).read_text("utf-8")


@pytest.mark.parametrize(
    ("label", "number"), [("-0.25", -0.25), ("+3", 3), ("1e-3", 1e-3), ("001", None), ("-A1", None)]
)
def test_a_label_that_is_a_number_stays_one(label, number):
    assert as_number(label) == number
    assert as_text_cells({"z": label})["z"] == ("'-A1" if label == "-A1" else label)


def test_the_page_leads_with_what_needs_attention_and_speaks_in_words(report):
    page = (report / "index.html").read_text("utf-8")
    assert page.index("drag_unresolved") < page.index("gauge came loose") < page.index("<img")
    captions = re.findall(r"<figcaption>(.*?) <a", page)
    assert captions[0].startswith("The flume from the side")
    assert captions[1] == "Drag coefficient C<sub>D</sub> against Keulegan–Carpenter number KC."
    headings = re.findall(r'<th title=".*?">(.*?)(?=<th|</tr)', page)
    assert {"C<sub>D</sub>", "R²", "H (m)"} <= set(headings)
    assert [name for name in COLUMNS if re.search(r"[$\\^{]|_", symbol(name))] == []


def test_figures_have_japanese_and_korean_glyphs():
    if not any("NotoSansCJK" in path for path in font_manager.findSystemFonts()):
        pytest.skip("needs the Noto CJK fonts")
    with styled_figure() as figure, warnings.catch_warnings(record=True, action="always") as raised:
        figure.text(0.5, 0.5, "円柱 원주")
        figure.savefig(io.BytesIO())
    assert raised == []


def test_in_a_browser(report):
    with chromium() as browser:

        def listed():
            cells = browser.find_elements("css selector", "#runs tbody td:first-child")
            return [cell.text for cell in cells if cell.is_displayed()]

        browser.get((report / "index.html").as_uri())
        assert browser.find_element("tag name", "h1").text.startswith("円柱 원주 <b>")
        assert "gauge came loose" in browser.find_element("tag name", "body").text
        assert browser.execute_script("return [...document.images].every(i => i.naturalWidth > 0)")
        for _ in range(2):
            browser.find_element("xpath", "//table[@id='runs']//th[starts-with(., 'KC')]").click()
        assert listed() == NAMES[::-1]
        browser.find_element("id", "filter").send_keys("drag_un")
        assert listed() == NAMES[:1]
        browser.find_element("css selector", ".point[title='=1+1']").click()
        assert browser.find_element("tag name", "h1").text == "=1+1"
