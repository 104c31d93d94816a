"""How a checker of the sample is tried: on every short input, beside the function itself."""

import contextlib
import inspect
import io
from itertools import product
from typing import NamedTuple

import treille
from random_checkers import assert_agrees, is_required_away, patient

MOST_INPUTS = 130


class Found(NamedTuple):
    """`over` has the values to try, and `make` turns a tuple of them into the argument. `given` has
    the values of the other parameters. `refused` is what the refusal says, if there is one."""

    function: object
    over: object
    make: object
    given: dict
    values: object
    refused: str | None

    def derived(self):
        return treille.derive(self.function, values=self.values)

    def assert_faithful(self, most=MOST_INPUTS):
        rule, over, words = self.derived(), list(self.over), []
        for length in range(12):
            if length > 2 and len(words) + len(over) ** length > most:
                break
            words += product(over, repeat=length)
        words += [(*word, *word[::-1], *word[:2]) for word in words[-1 :: -len(words) // 12]]
        (name,) = set(rule.arguments) - {*self.given, "result"}
        may_not_end = "while " in inspect.getsource(self.function)
        function, tried = patient(self.function) if may_not_end else self.function, 0
        for others in product(*self.given.values()):
            for word in words:
                arguments = {name: self.make(word), **dict(zip(self.given, others, strict=True))}
                if not is_required_away(rule, arguments):
                    with contextlib.redirect_stdout(io.StringIO()):
                        assert_agrees(function, rule, arguments)
                    tried += 1
        assert tried >= len(words)


def collecting(sample):
    """A decorator that adds a checker to the sample."""

    def found(over=(0, 1, 2), make=None, values=None, refused=None, **given):
        def add(function):
            maker = make or ("".join if isinstance(over, str) else list)
            sample[function.__name__] = Found(function, over, maker, given, values, refused)
            return function

        return add

    return found
