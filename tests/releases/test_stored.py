"""The second promise: what users stored with a release opens whole."""

import pickle
from pathlib import Path

import pytest
import treille
from release_answers import changed_meaning, differences, plain
from release_files import RELEASES, read_by_example, read_pickles, read_record
from treille.bridges import dzn

ROOT = Path(__file__).resolve().parents[2]

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def test_specs(release):
    files, changes = {}, []
    for key, record in read_record(release, "specs").items():
        path, _, name = key.partition(":")
        if path not in files:
            files[path] = treille.load_all(release / "files" / path)
        changes += changed_meaning(files[path][name], record)
    assert changes == []


def test_data_files_of_the_examples(release):
    changes = []
    for name, record in read_record(release, "data").items():
        path = release / "files/data" / name
        changes += differences(record["read"], read_by_example(ROOT, record["example"], path), name)
        if "items" in record:
            changes += differences(record["items"], plain(dzn.read(path)), name)
    assert changes == []


def test_pickled_specs(release):
    pickles, changes = read_pickles(release), []
    for label, record in read_record(release, "specs").items():
        changes += changed_meaning(pickle.loads(pickles[f"used/{label}"]), record)
    assert changes == []


@pytest.mark.parametrize("when", ["unused", "used"])
def test_pickled_constraints_of_every_maker(release, when):
    pickles, changes = read_pickles(release), []
    for label, record in read_record(release, "made").items():
        constraint = pickle.loads(pickles[f"{when}/{label}"])
        changes += changed_meaning(constraint, record)
        changes += changed_meaning(pickle.loads(pickle.dumps(constraint)), record)
    assert changes == []


def test_a_pickled_constraint_can_be_posted_and_written_out(release):
    pickles = read_pickles(release)
    for label, record in read_record(release, "made").items():
        constraint = pickle.loads(pickles[f"used/{label}"])
        arguments, expected = record["calls"][-1]
        model = treille.Model()
        model.add(constraint(**arguments))
        assert len(list(model.solutions())) == expected["count"], label
        assert "def propagate(" in constraint.generate(values=range(3)), label


def test_other_pickled_objects(release):
    pickles, changes = read_pickles(release), []
    for label, record in read_record(release, "objects").items():
        try:
            changes += differences(record, plain(pickle.loads(pickles[f"objects/{label}"])), label)
        except (ImportError, AttributeError, TypeError) as error:
            changes.append(f"{label} does not open: {error}")
    assert changes == []
