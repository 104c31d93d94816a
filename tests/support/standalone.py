"""Generated propagators, run where nothing but the standard library can be imported."""

import importlib.util
import os
import pickle
import random
import shutil
import subprocess
import sys
import sysconfig
import types

import pytest
from harness import Case, assert_exact

STRICT = ["-Wall", "-Wextra", "-pedantic", "-Werror"]
FOR_PYTHON = ["-shared", "-fPIC", "-DTREILLE_PYTHON", "-isystem", sysconfig.get_path("include")]
_SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]

_DRIVER = """
import importlib.util, pickle, sys, traceback, types
assert importlib.util.find_spec("treille") is None

def loaded(source):
    if isinstance(source, tuple):
        return importlib.util.module_from_spec(importlib.util.spec_from_file_location(*source))
    module = types.ModuleType("generated")
    exec(source, module.__dict__)
    return module

def walk(search, moves):
    for action, *operands in moves:
        getattr(search, action)(*operands)
        yield search.domains(), search.changed()

def masked(module, rows):
    mask = bytearray(7 * (v in row) for row in rows for v in range(module.VALUES))
    return module.filter(mask), list(mask), module.VALUES

answers = []
for source, given, assignments, moves, queries, sequence in pickle.load(sys.stdin.buffer):
    try:
        module = loaded(source)
        answers.append((
            [module.check(**given | one) for one in assignments],
            [module.propagate(**given | query) for query in [{}, *queries]],
            list(walk(module.Propagator(**given), moves)) if moves else [],
            [masked(module, query[sequence]) for query in queries if hasattr(module, "VALUES")],
        ))
    except Exception:
        answers.append(traceback.format_exc())
pickle.dump(answers, sys.stdout.buffer)
"""


def imported(text):
    """A generated module in this process, for tests of its errors."""
    module = types.ModuleType("generated")
    exec(text, module.__dict__)
    return module


def assert_passes(tool, *arguments):
    if importlib.util.find_spec(tool) is None:
        pytest.skip(f"needs {tool}")
    command = [sys.executable, "-m", tool, *arguments]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def compile_with(compiler, *arguments):
    if shutil.which(compiler) is None:
        pytest.skip(f"needs {compiler}")
    done = subprocess.run([compiler, *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[:5000]
    return done.stdout.strip()


def extension(call, folder, name, *flags, **options):
    """A call's C file as a module in this process."""
    source, library = folder / f"{name}.c", folder / f"{name}.so"
    source.write_text(call.generate("c", name=name, **options), encoding="utf-8")
    compile_with("cc", "-std=c99", *STRICT, *FOR_PYTHON, *flags, source, "-o", library)
    return importlib.util.module_from_spec(importlib.util.spec_from_file_location(name, library))


def assert_modules_are_exact(cases, values=None):
    """The modules for any length agree with brute force."""
    texts = {rule: rule.generate(values) for rule in dict.fromkeys(c.constraint for c in cases)}
    _assert_exact(cases, [texts[case.constraint] for case in cases], for_call=False)


def assert_python_is_exact(cases, texts=None):
    """The modules of the calls agree with brute force."""
    _assert_exact(cases, texts or [case.call().generate() for case in cases])


def assert_c_is_exact(cases, folder, texts=None):
    """And so do their C files, named case0 and so on, under the sanitizers.

    As C++ they can share one compilation, each in a namespace of its own.
    """
    texts = texts or [case.call().generate("c", name=f"case{k}") for k, case in enumerate(cases)]
    parts = [f"namespace space{k} {{\n{text}}}\n" for k, text in enumerate(texts)]
    source, library = folder / "cases.cpp", folder / "cases.so"
    source.write_text("#define PY_SSIZE_T_CLEAN\n#include <Python.h>\n" + "".join(parts))
    compile_with("g++", *STRICT, *_SANITIZERS, *FOR_PYTHON, source, "-o", library)
    runtimes = [compile_with("g++", f"-print-file-name=lib{n}.so") for n in ("asan", "stdc++")]
    watched = {"LD_PRELOAD": " ".join(runtimes), "ASAN_OPTIONS": "detect_leaks=0"}
    sources = [(f"case{k}", str(library)) for k in range(len(cases))]
    _assert_exact(cases, sources, environment=watched | {"PYTHONMALLOC": "malloc"})


def _assert_exact(cases, sources, for_call=True, environment=None):
    """By check, by propagate and filter on random domains, and by a walk of a Propagator."""
    rng, jobs = random.Random(0), []
    for case, source in zip(cases, sources, strict=True):
        kinds = case.constraint.arguments
        everything = case.assignments()
        tried = rng.sample(everything, min(30, len(everything))) + case.solutions()[:10]
        moves = _moves(case, rng) if isinstance(source, str) else []
        queries = [_narrower(case, rng) for _ in range(6)]
        sequence = next((name for name in kinds if kinds[name] == "var[]"), None)
        jobs.append((source, {} if for_call else case.arguments, tried, moves, queries, sequence))
    command = [sys.executable, "-s", "-S", "-P", "-c", _DRIVER]
    settings = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"} | (environment or {})
    done = subprocess.run(command, input=pickle.dumps(jobs), capture_output=True, env=settings)
    assert done.returncode == 0, done.stderr.decode()
    for case, job, answer in zip(cases, jobs, pickle.loads(done.stdout), strict=True):
        assert not isinstance(answer, str), f"{case}\n{answer}"
        _, _, tried, moves, queries, sequence = job
        verdicts, (filtered, *others), seen, masks = answer
        assert verdicts == [one in case.solutions() for one in tried], case
        assert_exact(case, filtered)
        assert repr(filtered) == repr(case.supported()), case
        assert seen == list(_expected(case, moves)), f"{case}\n{moves}"
        for query, left in zip(queries, others, strict=True):
            assert_exact(_within(case, query), left)
        for query, (verdict, mask, width) in zip(queries, masks, strict=False):
            left = _within(case, {sequence: query[sequence]}).supported()
            rows = (left or query)[sequence]
            expected = [7 * (value in row) for row in rows for value in range(width)]
            assert (verdict, mask) == (left is not None, expected), f"{case}\n{query}"


def _narrower(case, rng):
    """Domains for all variables, most of which still allow some solution."""

    def some(values, kept):
        return [value for value in values if value == kept or rng.random() < 0.6]

    one = rng.choice(case.solutions() * 4 + [None]) or {}
    found = {}
    for name, kind in case.constraint.arguments.items():
        if kind == "var":
            found[name] = some(case.arguments[name], one.get(name))
        elif kind == "var[]":
            kept = one.get(name) or [None] * len(case.arguments[name])
            found[name] = list(map(some, case.arguments[name], kept))
    return found


def _within(case, query):
    def allows(domain, value):
        return all(map(allows, domain, value)) if isinstance(value, list) else value in domain

    solutions = [one for one in case.solutions() if all(allows(query[n], one[n]) for n in query)]
    return _having(Case(case.constraint, case.arguments | query), solutions)


def _having(case, solutions):
    case._solutions = solutions
    return case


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
    """After each move, the domains, and the variables whose domains that move shrank."""

    def domains():
        return _having(Case(case.constraint, case.arguments), stack[-1]).supported()

    stack = [case.solutions()]
    for action, *operands in moves:
        before = domains()
        if action == "undo":
            stack.pop()
            yield domains(), []
            continue
        name, *position, value = operands
        taken = [one[name][position[0]] if position else one[name] for one in stack[-1]]
        pairs = zip(stack[-1], taken, strict=True)
        stack.append([one for one, v in pairs if (v == value) == (action == "fix")])
        after, shrunk = domains(), []
        for name, left in (after or {}).items():
            if case.constraint.arguments[name] == "var":
                shrunk += [(name, None)] * (left != before[name])
            else:
                shrunk += [(name, k) for k, one in enumerate(left) if one != before[name][k]]
        yield after, shrunk
