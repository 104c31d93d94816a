"""The first promise: a program written against a release keeps working."""

import pytest
import release_commands
import release_samples
import treille
from release_answers import changed_meaning, differences
from release_files import RELEASES, read_record
from release_interface import describe, imported, lost, members

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def test_names_and_parameters(release):
    released = read_record(release, "names")
    assert lost(released, {name: describe(imported(name)) for name in released}) == []
    starred = {name.split(".")[1] for name in released if name.count(".") == 1}
    assert starred - {"__version__"} <= set(treille.__all__)


def test_methods_and_attributes(release):
    current = {
        f"{label}.{name}": entry
        for label, sample in release_samples.objects().items()
        for name, entry in members(sample).items()
    }
    assert lost(read_record(release, "members"), current) == []


def test_names_of_limits(release):
    with treille.limits() as limits:
        assert set(read_record(release, "settings")["limits"]) <= set(limits)


def test_the_catalogue_means_the_same(release):
    specs = read_record(release, "specs").items()
    records = {key.partition(":")[2]: spec for key, spec in specs if key.startswith("catalogue/")}
    changes = []
    for alias, name in read_record(release, "settings")["catalogue"].items():
        changes += changed_meaning(treille.catalog[alias], records[name])
    assert changes == []


def test_the_makers_mean_the_same(release):
    made, changes = release_samples.made_constraints(), []
    for label, record in read_record(release, "made").items():
        changes += changed_meaning(made[label], record)
    assert changes == []


def test_commands_and_flags(release):
    changes = []
    for command, released in read_record(release, "flags").items():
        current = release_commands.flags(command)
        changes += differences(released, current, command)
        required = release_commands.newly_required(released, current)
        changes += [f"{command} now requires {flag}" for flag in required]
    assert changes == []


def test_json_output_and_exit_status(release):
    changes = []
    with release_commands.among_files(release):
        for line, released in read_record(release, "outputs").items():
            changes += differences(released, release_commands.json_output(line), f"`{line}`")
    assert changes == []
