"""The arithmetic of portable.h against Python's, with the built-ins and with the fallbacks."""

import random
import shutil
import subprocess
from itertools import product
from pathlib import Path

import pytest

HEADER = Path(__file__).resolve().parents[3] / "runtime" / "core" / "portable.h"
PROGRAM = r"""
#include <stdio.h>
#include <string.h>

static void show(treille_i128 value) {
    long long words[2];
    memcpy(words, &value, sizeof words);
    printf("%lld %lld ", words[1], words[0]);
}

int main(void) {
    long long a, b, c;
    int64_t word;
    while (scanf("%lld %lld %lld", &a, &b, &c) == 3) {
        treille_i128 ab = treille_product(a, b), wide = treille_wide(c);
        show(treille_plus(ab, wide));
        show(treille_minus(ab, wide));
        show(treille_quotient(ab, c));
        printf("%d %d ", treille_less(ab, wide), treille_popcount(c));
        printf("%d %d ", treille_trailing_zeros(c), treille_leading_zeros(c));
        printf("%lld ", treille_add_overflows(a, b, &word) ? 7 : (long long)word);
        printf("%lld ", treille_subtract_overflows(a, b, &word) ? 7 : (long long)word);
        printf("%lld\n", treille_multiply_overflows(a, b, &word) ? 7 : (long long)word);
    }
    return 0;
}
"""


def expected(a, b, c):
    quotient = abs(a * b) // abs(c) * (-1 if a * b * c < 0 else 1)
    wide = [a * b + c, a * b - c, quotient]
    return [
        *(word for value in wide for word in (value >> 64, (value + 2**63) % 2**64 - 2**63)),
        a * b < c,
        (c % 2**64).bit_count(),
        (c & -c).bit_length() - 1,
        64 - (c % 2**64).bit_length(),
        *(value if -(2**63) <= value < 2**63 else 7 for value in (a + b, a - b, a * b)),
    ]


@pytest.mark.parametrize("flags", ["", "-DTREILLE_PLAIN_C -std=c99 -pedantic-errors"])
@pytest.mark.parametrize("compiler", ["cc", "clang"])
def test_the_arithmetic_is_exact(tmp_path, monkeypatch, compiler, flags):
    if not shutil.which(compiler):
        pytest.skip(f"{compiler} is not installed")
    monkeypatch.delenv("LD_PRELOAD", raising=False)
    (tmp_path / "main.c").write_text(PROGRAM)
    command = [compiler, "-O2", *flags.split(), "-include", HEADER, "main.c", "-o", "main"]
    subprocess.run(command, cwd=tmp_path, check=True)

    rng = random.Random(0)
    edges = [-(2**63), 1 - 2**63, -(2**32), -3, -1, 0, 1, 2, 2**31, 2**32 - 1, 2**32, 2**63 - 1]
    values = edges + [rng.randrange(-(2**bits), 2**bits) for bits in (9, 31, 33, 50, 62, 63, 63)]
    cases = [case for case in product(values, repeat=3) if case[2]]
    given = "\n".join(f"{a} {b} {c}" for a, b, c in cases)
    lines = subprocess.check_output(tmp_path / "main", input=given, text=True).splitlines()
    for case, line in zip(cases, lines, strict=True):
        assert list(map(int, line.split())) == expected(*case), case
