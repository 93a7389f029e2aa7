"""Public exports of real loggers, against the readings in their manifest."""

import json

import pytest

from flumeforce import FlumeforceError, read_record


def test_manifest(outside_data, subtests):
    folder = outside_data / "logger-files"
    manifest = json.loads((folder / "manifest.json").read_text("utf-8"))
    for entry in manifest if isinstance(manifest, list) else manifest["files"]:
        with subtests.test(entry["path"]):
            if entry["expect"] == "refuse":
                with pytest.raises(FlumeforceError, match=r"(catman|WinDaq).*Export it as text"):
                    read_record(folder / entry["path"])
                continue
            read = read_record(folder / entry["path"]).summary()
            name, unit, first, last = zip(*(c.values() for c in read["channels"]), strict=True)
            assert (list(name), list(unit)) == (entry["channel_names"], entry["units"])
            assert read["n_samples"] == entry["n_samples"]
            rate = entry["sample_rate_hz"]
            assert read["sample_rate"] == (rate and pytest.approx(rate, rel=1e-5))
            assert [*first, *last] == pytest.approx(entry["first_values"] + entry["last_values"])
