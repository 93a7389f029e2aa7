"""Public exports of real loggers, against the readings in their manifest."""

import json

import pytest

from flumeforce import FlumeforceError, read_record

ONE_CHANNEL = {"cmems_fino1.nc": "VHM0_1", "qats_flexout.h5": "Axial force"}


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


def test_further_manifest(outside_data, subtests):
    """Its values cover only some channels, and are null where they were not worked out."""
    folder = outside_data / "logger-files/more"
    for entry in json.loads((folder / "manifest.json").read_text("utf-8")):
        with subtests.test(entry["path"]):
            record = read_record(folder / entry["path"])
            assert record.n_samples == (entry["n_samples"] or record.n_samples)
            rate = entry["sample_rate_hz"]
            assert record.sample_rate == (rate and pytest.approx(rate, rel=1e-6))
            channels = record.summary()["channels"]
            if entry["path"] in ONE_CHANNEL:
                channels = [c for c in channels if c["name"] == ONE_CHANNEL[entry["path"]]]
            for end in ("first", "last"):
                if listed := entry[f"{end}_values"]:
                    assert [channel[end] for channel in channels] == pytest.approx(listed)
