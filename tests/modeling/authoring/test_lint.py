import json
from pathlib import Path

import pytest
import treille
from spec_texts import parsed, spec

ROOT = Path(__file__).resolve().parents[3]
SHIPPED = [
    path for part in ("checkers", "compiler", "examples") for path in ROOT.glob(f"{part}/**/*.aut")
]


def warnings(*lines, arguments="x: var[]"):
    """The kind, the line and the witness of each."""
    report = treille.lint(parsed(*lines, arguments=arguments))
    assert bool(report) == (not report.warnings)
    return [(it.kind, it.place.line, it.witness) for it in report.warnings]


@pytest.mark.parametrize("path", sorted(SHIPPED), ids=lambda path: path.stem)
def test_the_shipped_specs_lint_clean(path):
    reports = [treille.lint(constraint) for constraint in treille.load_all(path).values()]
    assert reports and [report for report in reports if not report] == []


def test_unreachable_and_dead_states():
    lines = "p -> p on 0", "p -> q on 1", "q -> p on 0", "q -> trap on 2", "island -> p on 1"
    assert warnings("scan a in x", "start p", "accept p", *lines) == [
        ("dead-state", 8, {"x": [1, 2]}),
        ("unreachable-state", 9, None),
    ]


def test_a_state_that_counters_keep_out_of_reach():
    lines = "p -> p on 0 { n += 2 }", "p -> q on 1 if n % 2 == 1", "q -> p on 0"
    assert warnings("scan a in x", "counter n = 0", "start p", "accept p", *lines) == [
        ("untaken-transition", 7, None),
        ("unreachable-state", 8, None),
    ]


def test_letters_that_others_hide():
    letters = "letter le: a <= b", "letter lt: a < b", "letter gt: a > b", "letter rest: else"
    assert warnings("scan a, b in window(x, 2)", *letters, "on le, lt, gt, rest") == [
        ("unread-letter", 4, {"x": [0, 1]}),
        ("unread-letter", 6, None),
    ]


def test_a_transition_that_a_guarded_one_hides():
    ((kind, line, witness),) = warnings("scan a in x", "on any if a > 0", "on any if a > 5")
    assert (kind, line) == ("untaken-transition", 4)
    assert len(witness["x"]) == 1 and witness["x"][0] > 5


def test_unused_counters_and_arguments():
    counters = "counter used = 0", "counter feeds = 0", "counter idle = 0"
    step = "on any { feeds += a; used += feeds; idle += used }"
    assert warnings(
        "scan a in x", *counters, step, "accept if used < 3", arguments="x: var[], k: int"
    ) == [("unused-argument", 1, None), ("unused-counter", 5, None)]


def test_an_accept_that_no_run_meets():
    lines = "scan a in x", "counter n = 0", "on any { n += 2 }", "accept if n == 7"
    assert warnings(*lines) == [("never-accepts", 5, None)]


def test_parts_that_exclude_each_other():
    text = spec("scan a in x", 'match "0+"') + 'constraint d(x: var[]) { scan a in x; match "1+" }'
    both = treille.parse(text + "\nconstraint both(x: var[]) = test(x) and d(x)", "both")
    assert [warning.kind for warning in treille.lint(both).warnings] == ["never-accepts"]


@pytest.mark.parametrize(
    "lines",
    [
        ("counter n = 0", "on 1 if n < 200 { n += 1 }", "on 1 if n == 200"),
        ("on -4000000000", "on any if a == 1000 * 1000 + 17", "on any if a * a == 169"),
        ("require len(x) == 28", "on 0", "on 1"),
    ],
)
def test_what_is_rare_but_possible_is_no_flaw(lines):
    assert warnings("scan a in x", *lines) == []


def test_lint_says_when_it_could_not_search():
    lines = "require k * k == 1234321", "scan a in x", "on any if a < k"
    arguments = "x: var[], k: int"
    assert warnings(*lines, arguments=arguments) == [("not-searched", 1, None)]
    assert warnings(*lines, "holds x = [0], k = 1111", arguments=arguments) == []


def test_a_wrong_example_is_shown_step_by_step():
    lines = "require len(x) > 0", "scan a in x", "counter n = 0", "on 1 if n < 1 { n += 1 }", "on 0"
    examples = "holds x = [1, 0, 1]", "fails x = [0]", "holds x = []", "holds x = [1]"
    report = treille.lint(parsed(*lines, *examples))
    died, accepted, refused = report.failures
    assert not report and "1 of 4 examples right" in str(report)
    assert died.run == (
        "start     n = 0",
        "x[0] = 1  n = 1",
        "x[1] = 0  n = 1",
        "x[2] = 1  the run dies",
        "rejected: at x[2] = 1, the step needs `n < 1`, but n = 1",
    )
    assert (accepted.place.line, accepted.run[-1]) == (8, "accepted")
    assert "requires len(x) > 0" in refused.message
    assert json.loads(json.dumps(report.to_json()))["failures"][0]["arguments"] == {"x": [1, 0, 1]}


@pytest.mark.parametrize(
    ("name", "method", "exact", "words"),
    [
        ("lex_less", "graph", True, "nodes per position"),
        ("increasing_nvalue", "kernel", True, "seq_bin"),
        ("inflexion", "graph", None, "values of turns"),
        ("inflexion", "graph", None, "a total stays out of it: turns"),
        ("alldifferent", "graph", None, "exponentially, with the array seen"),
    ],
)
def test_the_forecast(name, method, exact, words):
    report = treille.lint(treille.catalog[name])
    assert (report.method, report.exact) == (method, exact)
    assert words in report.outlook


def test_the_forecast_for_a_call_is_what_propagation_does():
    inflexion, arguments = treille.catalog["inflexion"], {"count": 5, "x": [range(5)] * 20}
    assert treille.lint(inflexion, arguments).exact
    with treille.limits(graph_size=10):
        report = treille.lint(inflexion, arguments)
    assert (report.method, report.exact) == ("network", False)


def test_lint_takes_a_constraint():
    with pytest.raises(treille.ArgumentError, match="treille.load"):
        treille.lint("rules.aut")


SHIFTS = "enum shift { off, day, night }\nconstraint rule(x: shift[]) {\nscan a in x at i\n%s\n}"


def test_a_forgotten_fallback():
    (warning,) = treille.lint(treille.parse(SHIFTS % "on night")).warnings
    assert warning.kind == "unread-value" and "off or day" in warning.message
    assert treille.lint(treille.parse(SHIFTS % "on night if i > 0\non off, day"))


def test_an_indexed_sequence_is_not_promised_a_small_graph():
    report = treille.lint(treille.parse(SHIFTS % "on any if i == 0 or x[i - 1] != a"))
    assert report.exact is None and "exponentially" in report.outlook
    assert (
        "exponentially" not in treille.lint(treille.parse(SHIFTS % "on any if i < len(x)")).outlook
    )


BIG = "4611686018427387904"


@pytest.mark.parametrize(
    ("lines", "line"),
    [
        ([f"p -> q on any {{ c += {BIG} }}", "q -> q on any", "accept q"], 4),
        (["p -> q on any if c * 4 > a", "q -> q on any", "accept q"], 4),
        ([f"letter big: {BIG} * (a * a + 2) > 0", "p -> q on big", "accept q"], 4),
        (["p -> p on any", "accept p if c + c > 0"], 5),
    ],
)
def test_an_overflow_is_not_a_dead_step(lines, line):
    head = f"constraint big(x: var[]) {{\n counter c = {BIG}; start p\n scan a in x\n"
    spec = treille.parse(head + "\n".join(lines) + "\n}")
    (warning,) = [one for one in treille.lint(spec).warnings if one.kind != "unused-counter"]
    assert (warning.kind, warning.place.line) == ("overflow", line)
    with pytest.raises(treille.LimitError, match="64"):
        spec(**warning.witness).check()


def test_a_step_that_overflows_only_on_long_runs_is_no_flaw():
    lines = "scan a in x\n counter c = 1\n on any { c = c * 1000000 }\n accept if c > 1"
    assert treille.lint(treille.parse(f"constraint grows(x: var[]) {{ {lines} }}"))
