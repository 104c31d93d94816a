"""Saying in plain words why the parser stopped, and what the author probably meant."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

from ...base.errors import SpecError
from ...base.wording import closest, quoted
from .habits import COMMENT, FOREIGN_SIGNS, FOREIGN_STATEMENTS, SHAPES, TYPOGRAPHY
from .tokens import KEYWORDS, SIGNS, Token

_STATEMENTS = [w for w, t in KEYWORDS.items() if t in SHAPES and w not in ("constraint", "enum")]
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_OPERATORS = {"PLUS", "MINUS", "TIMES", "DIVIDE", "COMPARISON", "_DOTS", "AND", "OR", "NOT"}
_WORDS = {
    "NAME": "a name",
    "STRING": "a string in quotes",
    **{kind: f"'{word}'" for word, kind in (KEYWORDS | SIGNS).items()},
    "_NEWLINE": "the end of the line",
    "$END": "the end of the text",
}


@dataclass(frozen=True)
class Stumble:
    """The parser could not take tokens[at], having taken `before` of this statement."""

    tokens: list[Token]
    at: int
    before: list[Token]
    brackets: list[Token]  # those still open, the outermost first
    in_body: bool
    expected: set[str]

    @property
    def token(self) -> Token:
        return self.tokens[self.at]

    @cached_property
    def line_start(self) -> int:
        return next((k for k in range(self.at, 0, -1) if self.tokens[k - 1].text == "\n"), 0)

    @property
    def statement(self) -> str:
        """The type of the statement's first token."""
        return self.before[0].type if self.before else ""

    def ahead(self, count: int = 1) -> Token:
        return self.tokens[min(self.at + count, len(self.tokens) - 1)]

    def broken_off(self) -> bool:
        """Whether a line ends in an operator, so that the next is the rest of the statement."""
        return self.token.type == "_NEWLINE" and self.before[-1].type in _OPERATORS

    def met_declaration(self) -> bool:
        """Whether an open bracket has swallowed the start of the next declaration."""
        first = self.tokens[self.line_start]
        opened_above = bool(self.brackets) and self.brackets[0].offset < first.offset
        return opened_above and starts_declaration(self.tokens, self.line_start)

    def overran(self) -> bool:
        """Whether an open bracket has swallowed the start of the next statement."""
        if not self.in_body or len(self.brackets) < 2:
            return False
        first, second = (*self.tokens[self.line_start : self.line_start + 2], self.token)[:2]
        looks_new = first.text in (*_STATEMENTS, "}") or second.text == "->"
        assigns = second.text in ("=", "+=", "-=", "[") and first.text != "}"
        return looks_new and not assigns and self.brackets[-1].offset < first.offset


def starts_declaration(tokens: list[Token], at: int) -> bool:
    return (
        tokens[at].text in ("constraint", "enum")
        and tokens[at + 1].type == "NAME"
        and (at == 0 or tokens[at - 1].type == "_NEWLINE")
    )


def diagnose(stumble: Stumble, literal: bool) -> SpecError:
    if not literal:
        guesses = [_unclosed, _in_states, _in_labels, _wrong_start, _in_enum, _stray]
        guesses += [_in_declaration, _in_statement, _in_expression]
    elif stumble.token.text in FOREIGN_SIGNS.keys() - TYPOGRAPHY.keys():
        guesses = [_unclosed]  # advice on operators would mislead, as a value has none
    else:
        guesses = [_unclosed, _stray]
    found = (guess(stumble) for guess in guesses)
    return next(filter(None, found), None) or _unexpected(stumble, literal)


def _unclosed(stumble: Stumble) -> SpecError | None:
    token, brackets = stumble.token, stumble.brackets
    if token.text in _CLOSERS.values():
        if not brackets or (len(brackets) == 1 and stumble.in_body and token.text != "}"):
            return SpecError(f"this '{token.text}' closes nothing", token.place, "Remove it.")
        if _CLOSERS[brackets[-1].text] != token.text:
            return _never_closed(brackets[-1])
    if brackets and (token.type == "$END" or stumble.overran() or stumble.met_declaration()):
        return _never_closed(_likeliest(stumble) if len(brackets) == 1 else brackets[-1])
    return None


def _never_closed(bracket: Token) -> SpecError:
    hint = f"Add the missing '{_CLOSERS[bracket.text]}'."
    return SpecError(f"this '{bracket.text}' is never closed", bracket.place, hint)


def _likeliest(stumble: Stumble) -> Token:
    """A body lacks its brace, or else the updates of its last line took it."""
    body = stumble.brackets[0]
    inside = [t for t in stumble.tokens[: stumble.at] if t.offset > body.offset and t.text != "\n"]
    braces = [token for token in inside if token.text in ("{", "}")][-2:]
    if stumble.in_body and [token.text for token in braces] == ["{", "}"]:
        opening, closing = braces
        if closing is inside[-1] and inside[-2].place.line == opening.place.line:
            return opening if opening.place.line < closing.place.line else body
    return body


def _stray(stumble: Stumble) -> SpecError | None:
    token, text = stumble.token, stumble.token.text
    if token.type != "STRAY":
        return None
    if text[0] in "\"'":
        hint = 'End it on the same line. A docstring of several lines stands between """.'
        return SpecError("this string is never closed", token.place, hint)
    if text[0].isdigit():
        hint = "Write 2 * a for a product. A name cannot start with a digit."
        if re.fullmatch(r"0[xob]\w+|\d+([.e]\d+)?", text):
            hint = "Values are whole numbers, in decimal digits."
        return SpecError(f"{quoted(text)} is not an integer", token.place, hint)
    return SpecError(f"{quoted(text)} means nothing here", token.place, FOREIGN_SIGNS.get(text))


def _in_states(stumble: Stumble) -> SpecError | None:
    token, before = stumble.token, stumble.before
    if len(stumble.brackets) != 1 or not stumble.in_body or "PLUS" in stumble.expected:
        return None
    last = before[-1].type if before else ""
    listing = stumble.statement in ("START", "ACCEPT") and "NUMBER" not in stumble.expected
    in_arc = last == "_ARROW" or (not before and stumble.ahead().text == "->")
    if token.type == "NUMBER" and (in_arc or (listing and "NAME" in stumble.expected)):
        hint = f"Write q{token.text[:20]}."
        return SpecError("a state has a name, not a number", token.place, hint)
    if stumble.statement == "START" and token.text == ",":
        return SpecError("a spec has one start state", token.place)
    if listing and before[0].type == "ACCEPT" and token.type in ("COMPARISON", "ASSIGN"):
        hint = "Write `accept if total > 2`, or with states, `accept low, high if total > 2`."
        return SpecError("a condition needs `if` before it", before[-1].place, hint)
    if len(before) == 1 and last == "NAME" and (token.text, stumble.ahead(2).text) == (",", "->"):
        return SpecError("a transition leaves one state", token.place, "Write a line for each.")
    if stumble.statement == "NAME" and token.text == "if" and "ON" in stumble.expected:
        hint = "Write `on any if ...` to test only the guard."
        return SpecError("a transition needs `on` before its guard", token.place, hint)
    return None


def _in_labels(stumble: Stumble) -> SpecError | None:
    token, types = stumble.token, [earlier.type for earlier in stumble.before]
    if "ON" not in types or len(stumble.brackets) != 1 or "BRACE" in types:
        return None
    named = stumble.ahead() if token.text == ":" else token
    sign = stumble.ahead(2 if token.text == ":" else 1)
    if named.type == "NAME" and sign.text in ("=", "+=", "-="):
        hint = f"Write {{ {named.text[:60]} {sign.text} ... }}."
        return SpecError("updates stand between braces", named.place, hint)
    if "IF" in types:
        return None
    if types[-1] == "ON" and token.text == "*":
        return SpecError("'*' is not a label", token.place, "Write `on any`.")
    if token.text in ("|", "||", "or") or (token.type == "NUMBER" and types[-1] == "NUMBER"):
        return SpecError("labels are separated by commas", token.place, "Write `on 1, 2`.")
    if token.type in ("COMPARISON", "ASSIGN") or token.text == "in":
        hint = "Write `on any if a > 2`, or give the condition a name with `letter`."
        return SpecError("a label is a letter or a value, not a condition", token.place, hint)
    if token.text in ("when", "where", "and"):
        return SpecError("a guard starts with `if`", token.place, f"Replace '{token.text}'.")
    return None


def _wrong_start(stumble: Stumble) -> SpecError | None:
    """A line that starts with no statement's word, and is no transition either."""
    token, before = stumble.token, stumble.before
    first = before[0] if before else token
    if not stumble.in_body:
        declared = any(earlier.type in ("CONSTRAINT", "ENUM") for earlier in before)
        if declared or token.type == "STRAY" or token.text in _CLOSERS.values():
            return None
        hint = FOREIGN_STATEMENTS.get(token.text) or closest(token.text, ["constraint", "enum"])
        if token.text in _STATEMENTS or stumble.ahead().text == "->":
            hint = "This line belongs between a constraint's braces. Is there a '}' too many above?"
        message = f"expected 'constraint' or 'enum', but found {quoted(token.text)}"
        return SpecError(message, token.place, hint or f"Write: {SHAPES['CONSTRAINT']}")
    if len(before) > 1 or (before and first.type != "NAME") or first.text == "}":
        return None
    if first.text in ("constraint", "enum") or first.type == "STRAY":
        return None
    if before and token.text in ("=", "+=", "-=", "++"):
        hint = f"Declare it with `counter {first.text} = 0`, and change it in a transition's {{ }}."
        return SpecError("an assignment cannot stand alone", first.place, hint)
    if before and (token.text in ("-", ">", "=>", "-->", "→", "to") or _has_on(stumble)):
        message = f"expected '->' after the state {quoted(first.text)}"
        if first.text not in FOREIGN_STATEMENTS and not closest(first.text, _STATEMENTS):
            return SpecError(message, token.place, f"A transition reads: {SHAPES['NAME']}")
    hint = FOREIGN_STATEMENTS.get(first.text) or closest(first.text, _STATEMENTS)
    if first.text == "{":
        hint = "The updates start on the line of their transition."
    hint = hint or f"A line is a transition, or starts with one of: {', '.join(_STATEMENTS)}."
    return SpecError(f"no statement starts with {quoted(first.text)}", first.place, hint)


def _has_on(stumble: Stumble) -> bool:
    return any(token.text == "on" for token in stumble.tokens[stumble.at : stumble.at + 2])


def _in_declaration(stumble: Stumble) -> SpecError | None:
    """A mistake in a constraint's arguments, or in a `counter` line."""
    token, first, expected = stumble.token, stumble.statement, stumble.expected
    last = stumble.before[-1] if stumble.before else token
    if first == "CONSTRAINT" and expected == {"COLON"}:
        hint = f"Write the name first, then its kind: {last.text}: var[]."
        if token.type in ("NAME", "BRACKET"):
            return SpecError(
                "an argument's kind comes after its name", last.place, "Write x: var[]."
            )
        return SpecError(f"the argument {quoted(last.text)} has no kind", last.place, hint)
    if expected == {"RSQB"} and last.text == "[" and first in ("CONSTRAINT", "COUNTER"):
        hint = "An array of counters has a cell for every integer: counter seen[] = 0."
        if first == "CONSTRAINT":
            hint = "Write var[] or int[]. For a fixed length, add `require len(x) == 7`."
        return SpecError("these brackets stay empty", token.place, hint)
    if (
        first == "CONSTRAINT"
        and token.text == "="
        and "RPAR" in expected
        and "PLUS" not in expected
    ):
        hint = "Fix it in a conjunction: constraint week(x: var[]) = rule(x, 7)."
        return SpecError("an argument has no default value", token.place, hint)
    if first == "COUNTER" and token.text == "," and len(stumble.brackets) == 1:
        return SpecError("a line declares one counter", token.place, "Write a line for each.")
    return None


def _in_enum(stumble: Stumble) -> SpecError | None:
    token = stumble.token
    if stumble.statement != "ENUM" or not stumble.brackets:
        return None
    if token.text == "=":
        hint = "List only the names. They stand for 0, 1, 2 and so on."
        return SpecError("an enum's names take no values", token.place, hint)
    if _is_part_of_a_name(token, stumble.before[-1]):
        hint = 'Write it in quotes, as in "B-PER" or "7-15".'
        return SpecError("a name that is not one word needs quotes", token.place, hint)
    return None


def _is_part_of_a_name(token: Token, last: Token) -> bool:
    touches = last.type == "NAME" and token.offset == last.offset + len(last.text)
    is_unclosed_string = token.type == "STRAY" and token.text[0] in "\"'"
    starts = last.text in ("{", ",") and token.text != ","
    return (touches or starts) and not is_unclosed_string and token.text not in TYPOGRAPHY


def _in_statement(stumble: Stumble) -> SpecError | None:
    token, before, expected = stumble.token, stumble.before, stumble.expected
    first, last = stumble.statement, before[-1] if before else token
    text, following = token.text, stumble.ahead()
    if first == "RETURN" and len(before) <= 2 and text != "==":
        hint = "Write `return count = turns`, where count is an argument of kind var."
        return SpecError("`return` names the argument that gets the value", last.place, hint)
    if text == "==" and "ASSIGN" in expected:
        return SpecError("'==' compares, but this gives a value", token.place, "Write =.")
    if "ADD_TO" in expected and text == following.text == "-":
        return SpecError("'--' means nothing here", token.place, "Write -= 1.")
    if "ADD_TO" in expected and last.text in ("if", "for", "while"):
        hint = "Guard the transition, as in `on any if a > 0 { ... }`, or write `p if c else q`."
        return SpecError(f"an update cannot start with '{last.text}'", last.place, hint)
    if first in ("ON", "NAME") and text == "," and {"BRACE_END", "SEMICOLON"} <= expected:
        in_updates = len(stumble.brackets) > 1
        return SpecError("updates are separated by ';'", token.place) if in_updates else None
    if text == "//":
        return SpecError("'//' is arithmetic, and starts no comment", token.place, COMMENT)
    if token.type == "COMPARISON" and "STRING" in expected and following.text in (",", ")", "\n"):
        return SpecError("an operator as a value needs quotes", token.place, f'Write "{text}".')
    return None


def _in_expression(stumble: Stumble) -> SpecError | None:
    token, before, expected = stumble.token, stumble.before, stumble.expected
    inside = stumble.brackets[-1].text if stumble.brackets else ""
    if len(before) < 2 or {"NUMBER", "NAME"} & expected:
        return None
    if token.text == "=" and "PLUS" in expected and before[0].type not in ("HOLDS", "FAILS"):
        return SpecError("'=' gives a value, but this compares", token.place, "Write ==.")
    if token.text == "," and inside == "(" and {"RPAR", "FOR"} <= expected:
        return SpecError("there are no tuples", token.place, "Write a list [1, 2] or a set {1, 2}.")
    if token.text == "is":
        return SpecError("there is no 'is'", token.place, "Write == or !=.")
    if token.text == "for":
        hint = "Write it in sum, min, max, any, all or distinct: sum(v for v in values)."
        return SpecError("a `for` goes directly inside a function's ( )", token.place, hint)
    if token.text == ":" and inside == "[":
        hint = "Loop over the indices: sum(x[k] for k in 1..3)."
        return SpecError("there are no slices", token.place, hint)
    if token.text == "in" or token.type == "COMPARISON":
        compared = any(earlier.type in ("IN", "COMPARISON") for earlier in before[3:])
        hint = "Join the two tests with `and`."
        return SpecError("`in` cannot be chained", token.place, hint) if compared else None
    if token.type == "NAME" and len(before) > 2 and before[-2].type == "DIVIDE":
        message = f"{quoted(before[-2].text)} is arithmetic, and starts no comment"
        return SpecError(message, before[-2].place, COMMENT)
    return None


def _unexpected(stumble: Stumble, literal: bool) -> SpecError:
    token, expected = stumble.token, stumble.expected
    if "NUMBER" in expected:
        wanted = ["a label" if "ANY" in expected else "a value"]
    else:
        expected = expected - {"SEMICOLON", *_OPERATORS}
        if "PLUS" in stumble.expected:
            expected -= {"IN", "IF", "BRACKET", "LPAR", "FOR", "ASSIGN"}
        if "_NEWLINE" in expected and len(stumble.brackets) == 1:
            expected = expected - {"BRACE_END"}
        if expected - {"LPAR", "BRACKET"}:
            expected = expected - {"LPAR", "BRACKET"}
        wanted = [words for kind, words in _WORDS.items() if kind in expected]
    listed = " or ".join(filter(None, [", ".join(wanted[:-1]), *wanted[-1:]])) or "something else"
    found = _WORDS[token.type] if token.type in ("_NEWLINE", "$END") else quoted(token.text)
    message = f"expected {listed}, but found {found}"
    if literal:
        return SpecError(message, token.place, "A value is like 3, 1..3, {1, 3} or [1, 2..4].")
    words = [word for word, kind in KEYWORDS.items() if kind in stumble.expected]
    hint = closest(token.text, words) if token.type == "NAME" else ""
    if stumble.broken_off():
        hint = "To go on over several lines, put the expression in ( )."
    shape = SHAPES.get(stumble.statement)
    return SpecError(message, token.place, hint or (shape and f"For example: {shape}"))
