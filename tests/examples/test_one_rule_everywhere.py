import runpy
from pathlib import Path

from harness import Case
from minizinc_running import needs_minizinc

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "one_rule_everywhere.py"


@needs_minizinc
def test_each_tool_lists_the_rosters_that_brute_force_finds(tmp_path, capsys):
    example = runpy.run_path(str(EXAMPLE))
    case = Case(example["month"], {"nights": [example["NIGHTS"]], "x": example["REQUESTS"]})
    rosters = " ".join("".join("-DN"[shift] for shift in one["x"]) for one in case.solutions())
    assert rosters
    example["main"](tmp_path)
    tools = ("generated module", "CP-SAT", "MiniZinc")
    assert capsys.readouterr().out.splitlines() == [f"{tool:<16} {rosters}" for tool in tools]
