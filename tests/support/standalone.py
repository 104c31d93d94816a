"""Generated modules, run where nothing but the standard library can be imported."""

import pickle
import random
import subprocess
import sys
import types

from harness import Case, assert_exact

_DRIVER = """
import importlib.util, pickle, sys, types
assert importlib.util.find_spec("treille") is None
answers = []
for text, arguments, assignments, moves in pickle.load(sys.stdin.buffer):
    module = types.ModuleType("generated")
    try:
        exec(text, module.__dict__)
        verdicts = [module.check(**arguments | one) for one in assignments]
        search, seen = module.Propagator(**arguments), []
        for action, *operands in moves:
            getattr(search, action)(*operands)
            seen.append(search.domains())
        answers.append((module.propagate(**arguments), verdicts, seen))
    except Exception:
        import traceback
        answers.append(traceback.format_exc())
pickle.dump(answers, sys.stdout.buffer)
"""


def imported(text):
    """A generated module in this process, for tests of its errors."""
    module = types.ModuleType("generated")
    exec(text, module.__dict__)
    return module


def assert_modules_are_exact(cases, values=None):
    """check, propagate and a random walk of a Propagator all agree with brute force."""
    rng, texts, jobs = random.Random(0), {}, []
    for case in cases:
        if case.constraint not in texts:
            texts[case.constraint] = case.constraint.generate(values)
        everything = case.assignments()
        tried = rng.sample(everything, min(30, len(everything))) + case.solutions()[:10]
        jobs.append((texts[case.constraint], case.arguments, tried, _moves(case, rng)))
    command = [sys.executable, "-I", "-S", "-c", _DRIVER]
    done = subprocess.run(command, input=pickle.dumps(jobs), capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    for case, job, answer in zip(cases, jobs, pickle.loads(done.stdout), strict=True):
        assert not isinstance(answer, str), f"{case}\n{answer}"
        filtered, verdicts, seen = answer
        assert_exact(case, filtered)
        assert repr(filtered) == repr(case.supported()), case
        assert verdicts == [one in case.solutions() for one in job[2]], case
        assert seen == list(_expected(case, job[3])), f"{case}\n{job[3]}"


def _moves(case, rng):
    places = []
    for name, kind in case.constraint.arguments.items():
        if kind == "var":
            places.append(((name,), case.arguments[name]))
        elif kind == "var[]":
            places += [((name, k), values) for k, values in enumerate(case.arguments[name])]
    places = [place for place in places if place[1]]
    moves, depth = [], 0
    for _ in range(12 if places else 0):
        if depth and rng.random() < 0.2 * depth:
            moves.append(("undo",))
            depth -= 1
        else:
            where, values = rng.choice(places)
            moves.append((rng.choice(["remove", "remove", "fix"]), *where, rng.choice(values)))
            depth += 1
    return moves


def _expected(case, moves):
    stack = [case.solutions()]
    for action, *operands in moves:
        if action == "undo":
            stack.pop()
        else:
            name, *position, value = operands
            taken = [one[name][position[0]] if position else one[name] for one in stack[-1]]
            pairs = zip(stack[-1], taken, strict=True)
            stack.append([one for one, v in pairs if (v == value) == (action == "fix")])
        left = Case(case.constraint, case.arguments)
        left._solutions = stack[-1]
        yield left.supported()
