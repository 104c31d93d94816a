"""What to tell an author who writes another language's signs and words, or half a statement."""

from __future__ import annotations

COMMENT = "A comment starts with #."
_WHOLE = "An update is =, += or -=. Write it out, as in n = n * 2."
_SPAN = "A span is written 1..3, and includes both ends."

TYPOGRAPHY = {
    **dict.fromkeys("“”‘’„«»`", 'Write straight quotes: ".'),
    **dict.fromkeys("−–—", "Write a plain minus sign: -."),
}

FOREIGN_SIGNS = {
    **TYPOGRAPHY,
    **dict.fromkeys(["&&", "&", "∧"], "Write `and`."),
    **dict.fromkeys(["||", "|", "∨"], "Write `or`."),
    **dict.fromkeys(["!", "~", "¬"], "Write `not`."),
    **dict.fromkeys(["**", "^"], "There are no powers. Write a * a."),
    **dict.fromkeys(["*=", "/=", "//=", "%="], _WHOLE),
    **dict.fromkeys(["!==", "<>", "≠"], "Write !=."),
    **dict.fromkeys(["=<", "≤"], "Write <=."),
    **dict.fromkeys(["-->", "→"], "Write ->."),
    **dict.fromkeys(["...", "..=", "..<"], _SPAN),
    "≥": "Write >=.",
    "=>": "Write >= to compare, or -> in a transition.",
    "===": "Write ==.",
    ":=": "Write =.",
    "/": "Write // to divide, rounding down.",
    "++": "Write += 1.",
    "/*": COMMENT,
    "?": "Write `p if condition else q`.",
    ".": f"Values have no attributes: write len(x). {_SPAN}",
    "\\": "A statement goes on to the next line inside ( ), or after a comma.",
    "∈": "Write `in`.",
}

FOREIGN_STATEMENTS = {
    **dict.fromkeys(["//", "%", "-"], COMMENT),
    **dict.fromkeys(["var", "int", "let"], "Declare a counter: counter n = 0."),
    **dict.fromkeys(["for", "while"], "The loop is the scan: scan a in x."),
    **dict.fromkeys(["if", "elif"], "A condition guards a transition: on any if a > 0 { n += 1 }."),
    **dict.fromkeys(["else", "otherwise", "default"], "For a fallback, write `on any` last."),
    **dict.fromkeys(["state", "states"], "States are not declared: name them in transitions."),
    **dict.fromkeys(["initial", "init", "begin"], "Write `start`."),
    **dict.fromkeys(["final", "end", "accepting"], "Write `accept`."),
    **dict.fromkeys(["regex", "pattern"], 'Write match "...".'),
    **dict.fromkeys(["and", "or"], "To go on over several lines, put the condition in ( )."),
    "const": "Make it an `int` argument. An enum names the values from 0.",
    "assert": "Write `require` for constants and lengths, or `accept if` for the rest.",
    "reject": "A run dies where no transition applies, so leave that transition out.",
}

# How each statement and declaration goes, by its first token.
SHAPES = {
    "CONSTRAINT": "constraint name(count: var, x: var[]) { ... }",
    "ENUM": "enum shift { off, day, night }",
    "REQUIRE": "require limit >= 0",
    "SCAN": "scan a, b in window(x, 2)",
    "THEN": "then scan b in y",
    "LETTER": "letter up: a < b",
    "COUNTER": "counter turns = 0, or counter seen[] = 0 for an array",
    "NONDETERMINISTIC": "nondeterministic",
    "START": "start level",
    "ACCEPT": "accept level, rising if turns > 0",
    "MATCH": 'match "0* 1{2,3} 0*"',
    "RETURN": "return count = turns",
    "HOLDS": "holds count = 1, x = [1, 2, 1]",
    "FAILS": "fails count = 0, x = [1, 2, 1]",
    "ON": "on up if run < limit { run += 1; turns = 0 }",
    "NAME": "rising -> falling on down if turns < 3 { turns += 1 }",
}
