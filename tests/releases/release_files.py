"""A release's folder: its records, its archive of pickles, and the readers of its data files."""

import dataclasses
import io
import json
import runpy
import sys
import tarfile
from pathlib import Path
from unittest import mock

from release_answers import plain

RELEASES = sorted(Path(__file__).parent.glob("version_*"))


def read_record(release, name):
    return json.loads((release / f"{name}.json").read_text(encoding="utf-8"))


def write_record(release, name, record):
    """One entry per line, so that a record is both short and easy to search."""
    lines = [
        f"{json.dumps(key)}: {json.dumps(entry, separators=(',', ':'))}"
        for key, entry in record.items()
    ]
    (release / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def read_pickles(release):
    with tarfile.open(release / "pickles.tar.xz") as archive:
        return {member.name: archive.extractfile(member).read() for member in archive}


def write_pickles(release, pickles):
    with tarfile.open(release / "pickles.tar.xz", "w:xz") as archive:
        for name, content in pickles.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))


def read_by_example(checkout, example, path):
    """What the `read` of a checkout's example program makes of a data file."""
    folder = checkout / "examples"
    with mock.patch.object(sys, "path", [str(folder), *sys.path]):
        found = runpy.run_path(str(folder / example))["read"](path)
    if dataclasses.is_dataclass(found):
        found = dataclasses.asdict(found)
    return plain(found._asdict() if hasattr(found, "_asdict") else found)
