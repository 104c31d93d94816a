"""The text of the file for one call, what it refuses, and the command that writes it."""

import ctypes
import enum
import os
import subprocess
import sys
from array import array
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import treille
from portable_cases import ROUNDS
from running import refusal
from running import treille as run
from standalone import FOR_PYTHON, STRICT, assert_passes, compile_with, extension, imported
from treille.compiler.generation import twin

NAMES = ["off", "*/", '"""\n\\', "??/", "B-PER", "夜\0", "/*", "x"]
CONTRACT = Path(__file__).parents[2] / "support" / "contract.aut"
Shift = enum.IntEnum("Shift", {"off": 5})


def awkward_call():
    """Nothing but "off" follows the second name."""
    arcs = [(0, name, int(name == "*/")) for name in NAMES] + [(1, "off", 0)]
    rule = treille.regular(arcs, 0, [0, 1], values=NAMES)
    source = '*/ #error\n""" + 1 / 0 + """ ??/\n/* \\\n\r\0 \u202e\\'
    return treille.Constraint(replace(rule.definition, source=source))([NAMES] * 3)


def contract(days, quota):
    return treille.load(CONTRACT, "employee")(
        [range(5)] * days, [0, 480, 600, 720, 480], [[], [], [1], [1, 2], []], [days, *[quota] * 4],
        300 * days, 300 * days + 720, 2, 5, 2, days // 10, {3},
    )  # fmt: skip


@pytest.fixture(scope="module", params=["python", "c"])
def module(request, tmp_path_factory):
    if request.param == "python":
        return imported(awkward_call().generate())
    return extension(awkward_call(), tmp_path_factory.mktemp("c"), "awkward")


def test_names_are_values_and_stay_text(module):
    assert module.EXACT is True
    assert all(module.check([name, "off", name]) for name in NAMES)
    assert not module.check(x=["*/", "夜\0", 0]) and not module.check([0, 0, 99])
    assert module.check("xxx") and module.check([1, Shift.off, np.int8(1)])
    assert module.propagate(["*/", range(10**18), ["B-PER", -4]]) == {"x": [[1], [0], [4]]}
    assert module.propagate() == {"x": [list(range(8))] * 3}
    assert module.propagate([1, 1, 1]) is None


@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([0, 0], "x: expected 3 positions"),
        ([0] * 4, "x: expected 3 positions"),
        ([0, 1.5, 0], r"x\[1\]: expected an integer"),
        ([0, 0, "on"], r"(?s)x\[2\]: expected an integer or .* not 'on'"),
        ([0, [True, False], 0], "rather than a mask"),
        ([0, 2**63, 0], "64 bits"),
        (np.ones((3, 8), bool), "a matrix is ambiguous"),
        ({0, 1, 2}, "expected a sequence"),
        ("off", "expected a sequence"),
    ],
)
def test_wrong_domains(module, x, message):
    with pytest.raises(module.ArgumentError, match=message):
        module.propagate(x)


def test_a_mask_is_filtered_in_place_or_left_alone(module):
    for mask in (np.ones((3, 8), bool), np.ones(24, np.int8), (ctypes.c_uint8 * 24)(*[1] * 24)):
        cells = np.frombuffer(mask, np.uint8).reshape(3, 8)
        cells[1, 0] = 0
        assert module.filter(mask) is True
        assert np.argwhere(cells == 0).tolist() == [[0, 1], [1, 0]]
        cells[0] = np.arange(8) == 1
        before = cells.copy()
        assert module.filter(mask) is False
        assert (cells == before).all()


@pytest.mark.parametrize(
    ("mask", "message"),
    [
        (bytearray(23), "the shape"),
        (np.ones((8, 3), bool), "the shape"),
        (np.ones((3, 8, 1), bool), "the shape"),
        (np.ones((3, 8)), "one byte"),
        (array("i", [1] * 6), "one byte"),
        (np.ones((3, 8), bool, order="F"), "without gaps"),
        (np.ones((3, 16), bool)[:, ::2], "without gaps"),
        (b"\1" * 24, "read-only"),
        (np.broadcast_to(np.ones((3, 8), bool), (3, 8)), "read-only"),
        ([[1] * 8] * 3, "a bytearray"),
    ],
)
def test_a_wrong_mask(module, mask, message):
    before = repr(mask)
    with pytest.raises(module.ArgumentError, match=f"mask: .*{message}"):
        module.filter(mask)
    assert repr(mask) == before


def test_a_mask_needs_one_sequence_from_zero():
    for call, message in [
        (treille.catalog["lex_less"]([[0, 1]], [[0, 1]]), "one sequence, not 2"),
        (treille.catalog["increasing"]([[-1, 1]]), "do not fit a mask from 0"),
    ]:
        module = imported(call.generate())
        with pytest.raises(module.ArgumentError, match=message):
            module.filter(bytearray(2))


@pytest.mark.parametrize("name", ["", "2x", "a-b", "a b", "class", "é", "x\n", "_x", 3])
def test_a_name_must_be_an_identifier(name):
    with pytest.raises(treille.ArgumentError, match="no identifier"):
        awkward_call().generate("c", name=name)


def test_other_refusals():
    with pytest.raises(treille.ArgumentError, match="no language 'C'"):
        awkward_call().generate("C")
    with pytest.raises(treille.ArgumentError, match="value stays unbounded"):
        treille.catalog["element_greatereq"](None, None, [1, 2]).generate()


def test_a_call_that_is_too_large_is_refused_or_relaxed(tmp_path):
    x = [range(12)] * 12
    model = treille.Model()
    variables = list(map(model.var, x))
    call = treille.catalog["alldifferent"](variables) & treille.regex("(0 1 | [^0])*")(variables)
    with treille.limits(graph_size=5000):
        with pytest.raises(treille.LimitError, match=r"graph_size = 5,000.*exact=False"):
            call.generate()
        modules = imported(call.generate(exact=False)), extension(call, tmp_path, "m", exact=False)
    for module in modules:
        assert module.EXACT is False
        assert module.propagate([0, *x[1:]])["x"][1] == [1]
        assert not module.check([0, 2, 1, *range(3, 12)])
        with pytest.raises(module.LimitError, match="cannot confirm"):
            module.check(range(12))
    assert imported(awkward_call().generate(exact=False)).EXACT is True


def test_a_long_contract_agrees_with_the_library_in_threads(tmp_path):
    call, rng = contract(56, 12), np.random.default_rng(0)
    module, native = imported(call.generate()), extension(call, tmp_path, "ward")
    assert module._CALL.form.__name__ == "_Witnesses"
    mask, steps = np.ones((56, 5), bool), []
    for day in rng.permutation(56):
        assert native.filter(mask)
        mask[day] = np.arange(5) == rng.choice(np.flatnonzero(mask[day]))
        steps.append(mask.copy())
    assert module.check(mask.argmax(axis=1))
    library = ctypes.CDLL(str(tmp_path / "ward.so"))

    def in_c(mask):
        scratch, mask = ctypes.create_string_buffer(library.ward_scratch_size()), mask.copy()
        assert library.ward_filter_with(ctypes.c_void_p(mask.ctypes.data), scratch) == 1
        return mask

    with ThreadPoolExecutor(2) as threads:
        filtered = list(threads.map(in_c, steps[::5]))
    for mask, left in zip(steps[::5], filtered, strict=True):
        arguments = call.scope.formula.arguments | {"x": mask}
        result = treille.load(CONTRACT, "employee")(**arguments).propagate()
        assert result.exact and module.filter(mask)
        assert mask.tolist() == left.tolist() == result.mask("x").tolist()
    search = module.Propagator()
    before = search.domains()
    module.LIMITS["graph_size"] = 10
    with pytest.raises(module.LimitError, match="graph_size = 10"):
        search.fix("x", 9, 1)
    assert search.domains() == before


def test_equal_layers_are_stored_once():
    rule = treille.regex("(0 1 2 | 3 3 3)* 0 1")
    for language in ("python", "c"):
        short, long = (rule([range(4)] * n).generate(language) for n in (32, 10_001))
        assert len(long) - len(short) < 100
    assert imported(long := rule([range(4)] * 10_001).generate()).check([3] * 9999 + [0, 1])
    assert rule.name in long.partition("from __future__")[0]


def calls_of_each_form():
    change = treille.catalog["change"](count=range(5, 70), x=[range(20)] * 80, rel="<")
    return [awkward_call(), change, contract(56, 12), treille.regex("1")([])]


def test_linters_and_compilers_find_nothing(tmp_path, pytestconfig):
    for number, call in enumerate(calls_of_each_form()):
        for language, suffix in (("python", "py"), ("c", "c")):
            text = call.generate(language, name=f"call{number}")
            (tmp_path / f"call{number}.{suffix}").write_text(text, encoding="utf-8")
    for settings in ("--isolated", f"--config={pytestconfig.inipath}"):
        assert_passes("ruff", "check", "--no-cache", settings, tmp_path)
    assert_passes("ruff", "format", "--check", "--no-cache", "--isolated", tmp_path)
    if ROUNDS > 1:  # test_generation_text.py has one call, for a start of pyright is slow
        assert_passes("pyright", "--project", tmp_path)
    kit = Path(twin.__file__).parent
    for passes in ("subsets", "sums", "witnesses"):
        pieces = "".join(f'#include "{kit / piece}.h"\n' for piece in (passes, "filters"))
        (tmp_path / f"{passes}.c").write_text(pieces)
    files, checked = sorted(tmp_path.glob("*.c")), ["-fsyntax-only", *STRICT]
    compile_with("gcc", "-std=c99", *checked, *files)
    compile_with("gcc", "-std=c99", *checked, "-DTREILLE_HEADER", *files[:4])
    compile_with("clang", "-std=c99", *checked, *files)
    compile_with("clang", "-xc++", *checked, *FOR_PYTHON[1:], *files[:4])


def test_the_same_bytes_on_every_run():
    script = """
import sys, treille
x = [range(4)] * 9
turns = treille.catalog["inflexion"](None, x)
for call in [turns, ~treille.catalog["among"](2, x, {1, 3}), treille.seq_bin(min, max)(2, x)]:
    sys.stdout.write(call.generate() + call.generate("c"))
"""
    first, second = (
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | seed)
        for seed in ({"PYTHONHASHSEED": "1"}, {"PYTHONHASHSEED": "2"})
    )
    assert first == second != b""


def test_the_command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    call, command = treille.catalog["inflexion"](1, [range(3)] * 4), "generate inflexion count=1"
    for file, text in [("t.py", call.generate()), ("t.c", call.generate("c", name="t"))]:
        assert run(f"{command} 'x=[0..2] * 4' -o {file}") == (0, "", "")
        assert Path(file).read_text() == text
    assert run(f"{command} 'x=[0..2] * 4' --to c --name t").out == text
    assert "for one call" in refusal("generate inflexion -o t.c")
    large = "generate alldifferent 'x=[0..19] * 20' --limit graph_size=1000 -o t.c"
    assert "--inexact" in refusal(large)
    assert Path("t.c").read_text() == text
    assert run(f"{large} --inexact").status == 0
    assert "#define T_EXACT 0" in Path("t.c").read_text()
