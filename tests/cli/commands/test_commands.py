import shlex
import signal
import subprocess
import sys

import pytest
from running import RULES, refusal, treille
from treille import __version__, catalog
from treille.cli.options import COMMANDS

CALL = "inflexion count=2 'x=[1..2, 2, {1,3}, {2,5}]'"
NEVER = "inflexion count=3 'x=[1..3] * 4'"


def test_check_gives_its_verdict_as_the_status():
    assert treille("check inflexion count=4 x=[3,3,1,4,5,5,6,5,5,6,3]")[:2] == (0, "holds\n")
    ran = treille("check inflexion count=0 x=[1,2,1] --json")
    assert (ran.status, ran.json["holds"]) == (1, False)
    assert "count = 0" in ran.json["why"]


def test_propagate_prints_the_promised_json():
    assert treille(f"propagate {CALL} --json").out == (
        '{"feasible": true, "exact": true, "method": "graph", '
        '"domains": {"count": [2], "x": [[1], [2], [1], [2, 5]]}}\n'
    )
    ran = treille(f"propagate --json {NEVER}")
    assert (ran.status, ran.json["feasible"], ran.json["domains"]) == (1, False, None)


def test_an_inexact_method_does_not_claim_a_solution():
    ran = treille("propagate inflexion count=1 'x=[1..3] * 5' --method network --json")
    assert (ran.status, ran.json["feasible"], ran.json["exact"]) == (0, None, False)


def test_a_list_that_the_time_limit_ends_is_whole_json_and_an_error():
    ran = treille("solutions increasing 'x=[0..30] * 60' --time-limit 0.02 --json")
    assert (ran.status, ran.json["solutions"][0]) == (2, {"x": [0] * 60})
    assert f"after {len(ran.json['solutions'])} solution" in ran.err
    assert treille(f"solutions {CALL} --time-limit 600") == treille(f"solutions {CALL}")
    assert "expected seconds" in treille(f"solutions {CALL} --time-limit soon").err


def test_a_wide_domain_is_a_literal_in_json():
    domains = treille("propagate increasing x=[1..1000,1..1001] --json").json["domains"]
    assert domains["x"] == [list(range(1, 1001)), "1..1001"]


def test_the_table_shows_what_was_removed_by_name():
    lines = treille("propagate rules.aut:rest 'x=[night] + [0..2] * 4'").out.splitlines()
    assert lines[2].split() == ["x[1]", "{off,", "day,", "night}", "{off,", "night}", "day"]
    assert lines[3].startswith("x[2..4]")


def test_a_files_enum_names_serve_for_plain_arguments():
    assert treille("check rules.aut:short_runs x=[day,off] busy={day,night} limit=1").status == 0
    assert treille("check rules.aut:short_runs x=[day,night] busy={day,night} limit=1").status == 1


def test_count_prints_any_number_of_digits():
    ran = treille("count not_all_equal 'x=[0..9] * 5000'")
    assert ran.out == "9" * 4999 + "0\n"
    assert treille(f"count {NEVER}")[:2] == (1, "0\n")


def test_shares_are_by_name():
    assert treille("count rules.aut:rest 'x=[1..2] * 2' --shares --json").json == {
        "count": 3,
        "shares": {"x": [{"day": 2, "night": 1}, {"day": 1, "night": 2}]},
    }


def test_solutions_and_samples():
    every = treille("solutions rules.aut:rest 'x=[1..2] * 2' --json").json["solutions"]
    assert [s["x"] for s in every] == [["day", "day"], ["day", "night"], ["night", "night"]]
    assert treille("solutions rules.aut:rest 'x=[1..2] * 2' -n 1").out == "x=[day, day]\n"
    line = "sample rules.aut:rest 'x=[1..2] * 2' -n 30 --seed 1 --json"
    drawn = treille(line).json["solutions"]
    assert drawn == treille(line).json["solutions"]
    assert len(drawn) == 30 and {str(s) for s in drawn} == {str(s) for s in every}
    for command in ("sample", "solutions"):
        assert treille(f"{command} {NEVER} --json")[:2] == (1, '{"solutions": []}\n')


def test_explain_and_repair():
    ran = treille("explain rules.aut:rest x=[night,0..2,0..2] --why x[1]=day --json")
    assert ran.status == 1
    assert ran.json["restrictions"] == [{"name": "x", "position": 0, "domain": ["night"]}]
    assert treille(f"explain {CALL}").status == 0
    repaired = treille("repair increasing x=[1,3,2,2] --values 2 --json").json
    assert (repaired["cost"], repaired["solution"]) == (1, {"x": [1, 2, 2, 2]})
    ran = treille("repair strictly_increasing x=[1,1,1] --values 1 --json")
    assert (ran.status, ran.json) == (1, dict.fromkeys(repaired))


def test_lint_fails_on_an_example_and_when_strict_on_a_warning(folder):
    passed = treille("lint rules.aut --json").json
    assert [report["name"] for report in passed["constraints"]] == ["rest", "short_runs"]
    (folder / "wrong.aut").write_text(RULES.replace("fails x", "holds x"))
    assert treille("lint wrong.aut").status == 1
    (folder / "idle.aut").write_text("constraint c(x: var[], idle: int) {\nscan a in x\non 1\n}")
    assert [treille(f"lint idle.aut {flag}").status for flag in ("", "--strict")] == [0, 1]


def test_compare_with_a_spec_or_a_python_function(folder):
    ran = treille("compare increasing strictly_increasing --values 4..5 --json")
    assert (ran.status, ran.json["arguments"]) == (1, {"x": [4, 4]})
    (folder / "own.py").write_text("def increasing(x):\n    return x == sorted(x)\n")
    assert treille("compare increasing own.py --length 3").status == 0
    assert "Did you mean 'increasing'" in refusal("compare increasing own.py:increase")
    (folder / "own.py").write_text("\n1 / 0\n")
    assert "own.py:2: ZeroDivisionError" in refusal("compare increasing own.py")


def test_list_and_show(folder):
    assert [entry["name"] for entry in treille("list --json").json["constraints"]] == list(catalog)
    assert "lex_less(x: var[], y: var[])" in treille("list lex").out
    assert treille("list rules.aut").out.startswith("rest(x: shift[])\n    No day shift")
    assert treille("list zzz").status == 1
    (folder / "copy.aut").write_text(treille("show rules.aut:rest").out)
    assert treille("count copy.aut 'x=[0..2] * 7'").out == "987\n"


@pytest.mark.parametrize(
    ("options", "shown"),
    [
        ("inflexion", "turns += 1"),
        ("inflexion --highlight x=[1,2,1]", "accepted, with count = 1"),
        ("inflexion count=0 x=[1,2,1] --view automaton", "rejected"),
        ("among values={1} --highlight x=[1,2] --view automaton", "accepted, with count = 1"),
        (CALL, "turns = 2"),
        (f"{CALL} --why x[2]=3", "no solution has"),
        (f"{CALL} --view map", "removed"),
        (f"{CALL} --view network --positions 1..1", "Ψ1"),
        ("inflexion count=9 'x=[1..3] * 200' --fold --positions 5..6", "turns ∈ 0..4"),
    ],
)
def test_render_draws_each_view(folder, options, shown):
    assert treille(f"render {options} -o out.dot")[:2] == (0, "")
    assert shown in (folder / "out.dot").read_text(encoding="utf-8")
    assert shown in treille(f"render {options}").out


def test_generate_and_export(folder):
    written = treille("generate inflexion -o made.py --json").json
    assert written == {"format": "python", "file": "made.py", "text": None}
    checked = "import made; assert made.check(count=1, x=[1, 2, 1])"
    subprocess.run([sys.executable, "-c", checked], check=True)
    assert "predicate inflexion(" in treille("export inflexion --to minizinc").out
    assert "solve satisfy;" in treille(f"export {CALL} --to minizinc").out
    assert treille("export rules.aut:rest 'x=[0..2] * 7' --to xcsp3 -o rest.xml").status == 0
    assert treille("count rest.xml 'x=[0..2] * 7'").out == "987\n"


def test_a_minizinc_table_is_a_spec(folder):
    (folder / "t.dzn").write_text("t = [| 1, 2 | 1, 0 |];")
    assert treille("count t.dzn:table=t,start=1,accept=1..2 'x=[1..2] * 5'").out == "13\n"


def test_a_failed_run_leaves_the_output_alone(folder):
    (folder / "out.svg").write_text("kept")
    assert "--fold" in refusal("render inflexion 'x=[1..9] * 50' -o out.svg")
    assert (folder / "out.svg").read_text() == "kept"
    assert "own input" in refusal("generate rules.aut:rest -o rules.aut")
    assert (folder / "rules.aut").read_text() == RULES


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "name a command"),
        ("chek", "Did you mean 'check'?"),
        ("check", "SPEC"),
        ("check inflection", "Did you mean 'inflexion'?"),
        ("check rules", "Did you mean rules.aut?"),
        ("check rule.aut", "no file rule.aut"),
        ("check rules.aut", "as in rules.aut:rest"),
        ("check rules.aut:rests", "Did you mean 'rest'?"),
        ("check inflexion cont=1 x=[]", "Did you mean 'count'?"),
        ("check inflexion count=1 count=2 x=[]", "given twice"),
        ("check inflexion x=[1, 2]", "Put quotes round"),
        ("check inflexion x=", "no value"),
        ("check inflexion rules.aut", "--data rules.aut"),
        ("check change rel==", "write rel==="),
        ("check inflexion x=1..3", "[1..3] * 5"),
        ("check inflexion count=1 x=[1..2]", "one value for x[0]"),
        ("check rules.aut:rest x=[nite]", "Did you mean 'night'?"),
        (f"count {CALL} --limit graph_size=1", "graph_size = 1."),
        (f"count {CALL} --limit size", "--limit takes"),
        (f"count {CALL} --limit graph=1", "no limit named"),
        (f"sample {CALL} -n x", "whole number"),
        (f"explain {CALL} --why x", "--why takes"),
        (f"propagate {CALL} --row 1", "needs a CSV"),
        ("render inflexion -o a.jpg", "not a picture format"),
        ("render inflexion -o no/a.dot", "folder does not exist"),
        ("render inflexion --fold", "--fold is for --view graph"),
        (f"render {CALL} --positions 9..12", "4 positions"),
    ],
)
def test_a_mistake_is_named(line, cause):
    assert cause in refusal(line)


def test_every_example_in_the_help_runs(folder):
    (folder / "rules.aut").write_text(RULES + "constraint roster(x: shift[]) = rest(x)")
    (folder / "ward.csv").write_text("Ann,day,night\n")
    (folder / "wishes.json").write_text('{"x": ["night", null]}')
    (folder / "wishes.csv").write_text("off,day,night\n0,1,2\n2,1,0\n")
    (folder / "demand.csv").write_text("day,night\n1,0\n0,1\n")
    (folder / "checks.py").write_text("def rest(x): return True")
    assert treille("--version").out == f"treille {__version__}\n"
    for name, command in COMMANDS.items():
        shown = treille(f"{name} --help").out
        for example in command.examples:
            assert f"treille {name} {example}".strip() in shown
            ran = treille(f"{name} {example}")
            assert ran.status < 2, ran.err


def started(line):
    command = [sys.executable, "-m", "treille.cli", *shlex.split(line)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    # A test run in the background would pass on its deafness to Ctrl-C.
    hear = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    process = subprocess.Popen(command, preexec_fn=hear, **pipes)
    assert process.stdout.readline().startswith(b"x=[off")
    return process


def test_a_closed_pipe_ends_it_quietly():
    with started("solutions rules.aut:rest 'x=[0..2] * 50'") as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_ctrl_c_ends_it_without_a_traceback():
    with started("solutions rules.aut:rest 'x=[0..2] * 50'") as process:
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == (b"treille: interrupted\n", 130)


def test_a_check_loads_nothing_heavy():
    program = (
        "import sys; from treille.cli.main import main;"
        "main(['check', 'increasing', 'x=[1]']);"
        "print(*{'graphviz', 'networkx', 'numpy', 'ortools'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program]) == b"holds\n\n"
