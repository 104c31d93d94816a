"""Objects as programs get them: one of each public class, and constraints of every maker."""

import itertools
import math
import operator

import treille
from treille.bridges import cpmpy, cpsat, dzn, minizinc, xcsp3

REST = """
enum shift { off, day, night }

constraint rest(x: shift[]) {
  "No day shift follows a night."
  scan a, b in window(x, 2)
  on any if not (a == night and b == day)
}
"""
CALM = "constraint calm(x: var[]) = among(2, x, {0}) and inflexion(1, x)"
PRICED = """
constraint priced(cost: var, x: var[]) {
  scan a in x
  counter total = 0
  on 0..2 { total += [0, 1, 0][a] }
  return cost = total
}
"""
FLAWED = """
constraint flawed(x: var[]) {
  scan a in x
  counter unused = 0
  on any if a > 0
  holds x = [0]
}
"""
XCSP3 = """<instance format="XCSP3" type="CSP">
  <variables> <array id="x" size="[3]"> 0 1 </array> </variables>
  <constraints> <regular id="row">
    <list> x[] </list> <transitions> (a,0,a) (a,1,b) (b,0,b) </transitions>
    <start> a </start> <final> b </final>
  </regular> </constraints>
</instance>"""


def short_runs(x: list[int], most: int) -> bool:
    run = 0
    for shift in x:
        run = run + 1 if shift != 0 else 0
        if run > most:
            return False
    return True


def rises(x: list[int]) -> int:
    return sum(a < b for a, b in itertools.pairwise(x))


class Idle(treille.Propagator):
    def propagate(self, domains):
        return list(domains)


def raised(work):
    try:
        work()
    except treille.Error as error:
        return error
    raise AssertionError("no error was raised")


def _pigeons():
    model = treille.Model()
    model.add(treille.distinct(model.vars([range(7)] * 8), consistency="value"))
    return model.solve(node_limit=5)


def _too_large():
    with treille.limits(graph_size=5):
        return treille.parse(CALM)([range(3)] * 9).count()


def _solver_objects(rest):
    from cpmpy import intvar
    from ortools.sat.python.cp_model import CpModel

    return {
        "Flow": cpsat.add_flow(CpModel(), rest([range(3)] * 3), 2),
        "CPMpy constraint": cpmpy.constraint(rest(intvar(0, 2, shape=3))),
    }


def objects():
    """By label. The label of an exported class is its name."""
    rest, catalog = treille.parse(REST), treille.catalog
    call, wrong = rest(["night", range(3), range(3)]), rest(["night", "day"])
    model = treille.Model()
    x = model.vars([range(3)] * 3, name="x")
    posted = model.add(rest(x))
    solution = model.maximize(x[0])
    explanation = call.explain("x", 1, "day")
    report = treille.lint(treille.parse(FLAWED))
    problem = xcsp3.parse(XCSP3)
    costs, asked = [[3, 1, 0], [2, 0, 4], [0, 1, 5]], rest([range(3)] * 3)
    best = asked.cheapest(costs)
    return {
        "Constraint": rest,
        "Call": call,
        "conjunction": call & catalog["among"](1, [range(2)] * 2, {0}),
        "negation": ~call,
        "reified call": call.reified(),
        "soft call": wrong.soft(range(3)),
        "soft call by letters": treille.regex("0* 1*")([1, 0, 1]).soft(
            range(3), distance="letters"
        ),
        "soft call by edits": wrong.soft(range(3), distance="edit"),
        "priced call": call.priced(costs, range(7)),
        "call that was asked for its cheapest": asked,
        "Best": best,
        "Plan": treille.cover([asked] * 2, [[0, 1, 1], [1, 0, 1], [1, 0, 1]], costs=[costs] * 2),
        "primitive": treille.linear([1, 2], [range(3)] * 2, "<=", 3),
        "Result": call.propagate(),
        "Domain": treille.Domain([1, 2, 3, 7]),
        "catalog": catalog,
        "enum": rest.enums["shift"],
        "enum value": rest.enums["shift"].night,
        "listed solution": next(call.solutions()),
        "Explanation": explanation,
        "restriction": explanation.restrictions[0],
        "Repair": wrong.repair(),
        "change": wrong.repair().changes[0],
        "LintReport": report,
        "warning": report.warnings[0],
        "Comparison": treille.compare(catalog["increasing"], catalog["strictly_increasing"]),
        "Model": model,
        "Variable": x[0],
        "Posted": posted,
        "Propagator": Idle(x),
        "Solution": solution,
        "Statistics": solution.statistics,
        "automaton picture": rest.automaton,
        "graph picture": call.graph(),
        "network picture": call.network(),
        "Error": treille.Error("a message"),
        "SpecError": raised(lambda: treille.parse(REST.replace("a == night", "c == nigth"))),
        "ArgumentError": raised(lambda: rest(["noon"])),
        "unknown constraint": raised(lambda: catalog["inflection_"]),
        "LimitError": raised(_too_large),
        "TimeLimitError": raised(_pigeons),
        "dzn array": dzn.parse("a = array1d(2..3, [{1, 2}, {4}]);")["a"],
        "Problem": problem,
        "Rule": problem.automata[0],
        **_solver_objects(rest),
    }


def made_constraints():
    """By label. Python relations come from the standard library, where a pickle finds them."""
    table = [[1, 2], [1, 0]]
    return {
        "parse": treille.parse(REST),
        "parse with a list": treille.parse(PRICED),
        "catalogue": treille.catalog["peak"],
        "catalogue with a kernel": treille.catalog["smooth"],
        "conjunction": treille.parse(CALM),
        "regex": treille.regex("(0 | 1 1 | [^0 1] 0{1,2})*"),
        "regular": treille.regular([("a", 0, "a"), ("a", 1, "b"), ("b", 0, "a")], "a", ["a"]),
        "regular nfa": treille.regular([(0, 0, 0), (0, 1, 0), (0, 1, 1), (1, 0, 2)], 0, [2]),
        "derive": treille.derive(short_runs),
        "derive with a result": treille.derive(rises),
        "series": treille.series("max_width_peak"),
        "series by pattern": treille.series(pattern="<{2,}", feature="range", aggregator="max"),
        "seq_bin": treille.seq_bin("=="),
        "seq_bin always": treille.seq_bin("abs(a - b) <= 1", always=operator.le),
        "seq_bin tuples": treille.seq_bin({(0, 1), (1, 2)}),
        "seq_bin function": treille.seq_bin(operator.and_),
        "slide": treille.slide("a + b + c == 2", 3),
        "slide step": treille.slide("<", 2, step=2),
        "slide circular": treille.slide("!=", 2, circular=True),
        "slide function": treille.slide(operator.xor, 2),
        "slide two sequences": treille.slide("a + b > c + d", 2, sequences=2),
        "slide lower": treille.slide("a + b + c <= 2", 3, monotone="lower"),
        "slide higher": treille.slide(math.hypot, 2, monotone="higher"),
        "slide key": treille.slide("a + b >= 3", 2, monotone=operator.neg),
        "cardpath": treille.cardpath("a < b > c", 3),
        "cardpath pairs": treille.cardpath("<", 2),
        "cardpath function": treille.cardpath(operator.xor, 2, circular=True),
        "minizinc regular": minizinc.regular(2, 2, table, 1, {1, 2}),
        "minizinc regular_nfa": minizinc.regular_nfa(2, 2, [[{1}, {1, 2}], [{2}, set()]], 1, {2}),
        "minizinc cost_regular": minizinc.cost_regular(2, 2, table, 1, {1, 2}, [[0, 5], [1, 0]]),
        "xcsp3": xcsp3.parse(XCSP3).automata[0].constraint,
    }
