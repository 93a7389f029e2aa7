"""The manual against the product."""

import re
import shutil

import pytest

import flumeforce
from commands import ROOT
from commands import flumeforce as command
from flumeforce.analysis.flags import REMEDIES
from flumeforce.campaign.columns.table import COLUMNS
from flumeforce.campaign.settings.model import Settings
from flumeforce.design.settings import Design


def page(name):
    return (ROOT / name).read_text("utf-8")


def test_every_setting_column_flag_and_function_is_described():
    sections = Settings.model_json_schema()["$defs"].values()
    keys = {key for section in sections for key in section["properties"]}
    columns = {name for name in COLUMNS if not name.endswith(("_low", "_high"))}
    for name, words in (
        ("campaign", keys),
        ("results", columns | set(REMEDIES)),
        ("api", flumeforce.__all__),
    ):
        assert [
            word for word in words if not re.search(rf"`{word}\b", page(f"docs/{name}.md"))
        ] == []


def test_every_design_key_is_described():
    keys = {
        key
        for section in Design.model_json_schema()["$defs"].values()
        for key in section["properties"]
    }
    assert [key for key in keys if f"`{key}`" not in page("docs/design.md")] == []


def test_readme_examples(tmp_path, monkeypatch):
    arguments = re.search(r"^flumeforce (demo \w+)", page("README.md"), re.M)[1].split()
    assert command(*arguments, cwd=tmp_path).returncode == 0
    assert (tmp_path / re.search(r"then open (\S+)", page("README.md"))[1]).exists()
    for name in ("campaign.toml", "runs.csv"):
        assert (tmp_path / arguments[1] / name).read_text() == page(f"raw_data/demo/{name}")

    shutil.copytree(ROOT / "raw_data/demo", tmp_path / "raw_data/demo")
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(re.search(r"```python\n(.*?)```", page("README.md"), re.S)[1], names)
    assert list(names["results"].CM) == pytest.approx([1.8] * 6, rel=0.01)
    assert (names["fit"].CD.value, names["fit"].CM.value) == pytest.approx((1.2, 1.8), rel=0.02)


def test_the_worked_oscillation(tmp_path):
    text, folder = page("docs/other-rigs.md"), tmp_path / "shaker"
    folder.mkdir()
    for name, language in (("campaign.toml", "toml"), ("runs.csv", "csv")):
        (folder / name).write_text(re.search(rf"```{language}\n(.*?)```", text, re.S)[1])
    assert command("simulate", "shaker", cwd=tmp_path).returncode == 0
    results = flumeforce.run_campaign(folder, tmp_path).set_index("run")
    columns = re.findall(r"`(\w+)`", re.search(r"^\| `run` \|(.*)", text, re.M)[1])
    for run in ("short", "long"):
        printed = re.search(rf"^\| {run} \|(.*)\|", text, re.M)[1].split("|")
        assert results.loc[run, columns].tolist() == pytest.approx(list(map(float, printed)), 0.005)
    assert "driven horizontally" in (tmp_path / "reports/shaker/index.html").read_text("utf-8")
