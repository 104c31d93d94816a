"""Short ways to write a spec in a test."""

import pytest
import treille


def spec(*lines, arguments="x: var[]"):
    """The text of a constraint whose body starts on line 2."""
    return f"constraint test({arguments}) {{\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def parsed(*lines, arguments="x: var[]"):
    return treille.parse(spec(*lines, arguments=arguments))


def mistake(text, read=treille.parse):
    with pytest.raises(treille.SpecError) as caught:
        read(text)
    return caught.value


def assert_reported(marked, cause, fix="", read=treille.parse):
    """The text has one mistake, where the @ stands, whose message gives this cause and fix."""
    before, _, after = marked.partition("@")
    error = mistake(before + after, read)
    lines = before.split("\n")
    assert (error.line, error.column, error.others) == (len(lines), len(lines[-1]) + 1, ()), error
    assert cause in error.message
    assert fix in (error.suggestion or "")
