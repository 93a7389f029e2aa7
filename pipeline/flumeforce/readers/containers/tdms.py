"""National Instruments' TDMS."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from nptdms import TdmsFile, scaling, types

from flumeforce.errors import RecordError
from flumeforce.readers.containers.groups import record_of_tree
from flumeforce.readers.containers.tdms_segments import one_recording
from flumeforce.readers.containers.tree import PREVIEW, Tree
from flumeforce.readers.limits import check_columns, check_values
from flumeforce.readers.record import ReadOptions, Record
from flumeforce.readers.text import decode_text

_SCALE_TYPE = re.compile(r"NI_Scale\[\d+\]_Scale_Type")


def read(path: Path, options: ReadOptions) -> Record:
    tree = Tree(is_ordered=True, zone="utc")
    # Given a path, npTDMS would trust a .tdms_index beside it, which may be stale.
    with _code_pages(options.encoding), one_recording(), path.open("rb") as stream:
        declared = TdmsFile.open(stream)
        channels = [channel for group in declared.groups() for channel in group.channels()]
        check_columns(len(channels))
        check_values(sum(map(len, channels)))
        if declared.file_status.incomplete_final_segment:
            tree.notes.append("was cut short, and is read as far as it goes.")
        stream.seek(0)
        file = declared if options.names_only else TdmsFile.read(stream)
        tree.describe((), file.properties)
        for group in file.groups():
            tree.describe((group.name,), group.properties)
            for channel in filter(len, group.channels()):
                _check_scale(channel.name, channel.properties, group.properties, file.properties)
                values = channel[: PREVIEW if options.names_only else None]
                tree.add((group.name, channel.name), values, channel.properties)
    return record_of_tree(tree, options)


def _check_scale(name: str, *levels: Mapping[str, Any]) -> None:
    """npTDMS hands over the raw values where it does not know a scale."""
    for properties in levels:
        kinds = [str(value) for key, value in properties.items() if _SCALE_TYPE.fullmatch(key)]
        if not kinds or properties.get("NI_Number_Of_Scales") == 0:
            continue
        if properties.get("NI_Scaling_Status") == "scaled" or scaling.get_scaling(
            properties, {}, {}
        ):
            return
        raise RecordError(
            f'stores "{name}" raw, with a scale ({", ".join(kinds)}) that cannot be applied. '
            "Export it with the values scaled."
        )


@contextmanager
def _code_pages(encoding: str | None) -> Iterator[None]:
    """LabVIEW may write the computer's code page. npTDMS would blot it out, and merge names."""

    def decode(data: bytes) -> str:
        try:
            return data.decode()
        except UnicodeDecodeError:
            return decode_text(data, encoding=encoding)

    original, types.String._decode = types.String._decode, staticmethod(decode)
    try:
        yield
    finally:
        types.String._decode = staticmethod(original)
