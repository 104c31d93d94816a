"""The example on INRC-II. An independent scorer judges every plan."""

import random
import shutil
import sys
from importlib import import_module
from pathlib import Path

import pytest
import treille
from depth import THOROUGH
from published import instance_file
from ward_scoring import WEEKDAYS, Illegal, penalties, score, section

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
OWN, SAMPLE = EXAMPLES / "data", "n005w4_0_1-2-3-3"


@pytest.fixture
def example(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)
    return import_module("ward_rostering")


@pytest.fixture
def run(example, monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["ward_rostering", *map(str, arguments)])
        return example.main(), *capsys.readouterr()

    return run


@pytest.fixture
def sample():
    roster = {}
    for path in instance_file("inrc2/n005w4/sample").glob("Sol-*.txt"):
        for name, day, *duty in section(path, "ASSIGNMENTS"):
            days = roster.setdefault(name, [None] * 28)
            days[7 * int(path.stem[-1]) + WEEKDAYS.index(day)] = tuple(duty)
    return roster


def test_the_scorer_agrees_with_the_competitions_validator(sample):
    found = penalties(instance_file("inrc2"), SAMPLE, sample)
    reported = {"days": 320, "runs": 465, "rest": 330, "requests": 70, "weekends": 210}
    assert found == reported | {"halves": 60, "cover": 240} and sum(found.values()) == 1695


@pytest.mark.parametrize(
    ("name", "day", "duty", "message"),
    [
        ("Sara", 0, ("Late", "HeadNurse"), "lacks a skill"),
        ("Patrick", 0, ("Early", "Nurse"), "barred pair"),
        ("Andrea", 0, None, "too few of HeadNurse on Late, Mon"),
    ],
)
def test_the_scorer_refuses_what_breaks_a_hard_rule(sample, name, day, duty, message):
    sample[name][day] = duty
    with pytest.raises(Illegal, match=message):
        score(instance_file("inrc2"), SAMPLE, sample)


def solved(example, folder, instance, seconds=600, **options):
    """The last plan, once it and every plan on the way have been scored."""
    ward, seen = example.read(folder, instance), []
    plan = example.solve(ward, seconds, progress=seen.append, **options)
    for one in [*seen, plan]:
        assert score(folder, instance, example.roster_of(ward, one.rows)) == one.cost >= one.bound
    return plan


def test_the_hospice_gets_its_best_roster(example):
    plan = solved(example, OWN, "hospice_0_0-1")
    assert (plan.cost, plan.optimal) == (155, True)


def test_the_rules_price_any_row_as_the_scorer_does(example, tmp_path):
    """With random histories and no minimum, so that all rosters without a barred pair are legal."""
    rng = random.Random(0)
    folder = Path(shutil.copytree(OWN / "hospice", tmp_path / "hospice"))
    for path in folder.glob("WD-*"):
        path.write_text(path.read_text().replace("(1,", "(0,").replace("(2,", "(0,"))
    for _ in range(100 if THOROUGH else 2):
        lines = ["HISTORY", "0 hospice", "", "NURSE_HISTORY"]
        for name in ("Ada", "Bo", "Cy", "Di", "Eve"):
            last, run = rng.choice(["None", "Day", "Night"]), rng.randint(1, 6)
            runs = (0, 0, run) if last == "None" else (run, run + rng.randint(0, 2), 0)
            so_far = rng.randint(0, 8), rng.randint(0, 2)
            lines.append(" ".join(map(str, [name, *so_far, last, *runs])))
        (folder / "H0-hospice-0.txt").write_text("\n".join(lines))
        ward = example.read(tmp_path, "hospice_0_0-1")
        rows, own = [], 0
        for nurse in ward.nurses.values():
            call, costs = example.call_for(ward, nurse), example.costs_for(ward, nurse)
            whims = [[rng.randint(-60, 60) for _ in day] for day in costs["x"]]
            both = [
                list(map(sum, zip(*d, strict=True))) for d in zip(whims, costs["x"], strict=True)
            ]
            best = call.cheapest(costs | {"x": both})
            rows.append(best["x"])
            own += best.cost - sum(day[duty] for day, duty in zip(whims, best["x"], strict=True))
        found = penalties(tmp_path, "hospice_0_0-1", example.roster_of(ward, rows))
        assert own == sum(found.values()) - found["cover"]


def test_the_program_shows_a_roster_or_the_reason_for_none(run):
    status, out, _ = run()
    assert status == 0 and f"The penalty is {155}, which is optimal." in out
    assert run(OWN, "hospice_0_2-1")[:2] == (
        1,
        "There is no plan, as this demand cannot be met under the rules of Ada and Eve:\n"
        "  Senior on Day, Mon of week 1: at least 2, "
        "and only Ada, Bo and Eve can count towards it\n",
    )


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("Sc-hospice", "Cy Full", "Cy Part", ":24: expected Full or Half, not 'Part'"),
        ("Sc-hospice", "Bo Full", "Ada Full", ":23: 'Ada' is given twice"),
        ("Sc-hospice", "(8,10)", "(8,7)", ":18: 7 is too small"),
        ("Sc-hospice", "WEEKS = 2", "WEEKS = 3", "has 3 weeks, not 2"),
        ("H0-hospice-0", "Eve 0 0 Night 2 2 0", "", ":8: the file ends too soon"),
        ("WD-hospice-1", "(1,2)", "(1,x)", ":6: expected a number, not 'x'"),
        ("WD-hospice-1", "= 2", "= 1", ":12: expected the end of the file, not 'Di'"),
    ],
)
def test_a_bad_file_is_named_with_its_line(run, tmp_path, file, old, new, message):
    path = Path(shutil.copytree(OWN / "hospice", tmp_path / "hospice")) / f"{file}.txt"
    path.write_text(path.read_text().replace(old, new))
    status, out, err = run(tmp_path, "hospice_0_0-1")
    assert (status, out) == (2, "") and message in err


def test_the_published_instance_without_a_solution_gets_its_reason(example):
    found = example.solve(example.read(instance_file("inrc2"), "n005w4_2_8-3-0-4"), 600)
    assert isinstance(found, treille.Conflict) and found.minimal
    # Two work on Sunday night, which leaves three of the five for Monday's four duties by day.
    assert [demand.at for demand in found.demands] == [13] * 2 + [14] * 4


@pytest.mark.skipif(not THOROUGH, reason="takes a minute")
@pytest.mark.parametrize(("instance", "optimum"), [(SAMPLE, 1470), ("n030w4_1_6-2-9-1", 1670)])
def test_published_optima_are_proved(example, instance, optimum):
    plan = solved(example, instance_file("inrc2"), instance)
    assert (plan.cost, plan.optimal) == (optimum, True)
