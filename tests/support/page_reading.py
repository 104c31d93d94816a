"""What an open page says, and what treille says of the same call under the same choices."""

import json
import re
import sys
from pathlib import Path

import treille
from selenium.webdriver import Keys

ROOT = Path(__file__).resolve().parents[2]
MONTH = ROOT / "examples" / "month.aut"
WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]

_READ = """() => ({
  ...Object.fromEntries(["count", "command", "remark", "notice", "narration"].map(
    (id) => [id, document.getElementById(id).textContent])),
  cells: JSON.stringify([...document.querySelectorAll("button[data-state]")].map(
    (b) => [b.ariaLabel, b.dataset.state, b.dataset.share])),
})"""
_CHOOSE = """(label, shiftKey) => [...document.querySelectorAll(".value")]
  .find((button) => button.ariaLabel === label)
  .dispatchEvent(new MouseEvent("click", { shiftKey }))"""


def read(tab):
    seen = tab.evaluate(_READ)
    cells = json.loads(seen["cells"])
    seen["count"] = int(seen["count"].split()[0].replace(",", ""))
    seen["states"] = {label: state for label, state, _ in cells}
    seen["shares"] = {label: share for label, _, share in cells}
    seen["choices"] = {label: state for label, state, _ in cells if state in ("fixed", "banned")}
    return seen


def choose(tab, label, kind="fixed"):
    """A click without the pointer's journey, which is quicker."""
    tab.evaluate(_CHOOSE, label, kind == "banned")


def texts(tab, selector):
    return tab.evaluate(
        "(s) => [...document.querySelectorAll(s)].map((e) => e.textContent)", selector
    )


def pasted(tab, button):
    """What a button puts on the clipboard."""
    tab.click(button)
    tab.wait(f"document.querySelector('{button}').textContent === 'Copied'")
    tab.evaluate("() => document.body.appendChild(document.createElement('textarea')).focus()")
    tab.press("v", holding=Keys.COMMAND if sys.platform == "darwin" else Keys.CONTROL)
    text = tab.wait("document.activeElement.value")
    tab.evaluate("() => document.activeElement.remove()")
    return text


def choices_in(words):
    """From a sentence that names some, such as "x[2] = night and x[3] ≠ off"."""
    found = re.findall(r"(\S+) ([=≠]) (-?\w+)", words)
    return {f"{name} = {text}": "fixed" if sign == "=" else "banned" for name, sign, text in found}


def narrowed(call, choices):
    """The call under choices such as {"x[2] = night": "fixed"}."""
    scope, domains = call.scope, call.scope.domains()
    labels, enums = scope.labels(), scope.variable_enums()
    for label, kind in choices.items():
        name, text = label.split(" = ")
        v = labels.index(name)
        value = treille.Domain(enums[v].members.index(text) if text.isidentifier() else int(text))
        domains[v] = domains[v] & value if kind == "fixed" else domains[v] - value
    return treille.Call(type(scope)(scope.formula, domains, scope.names, scope.enums))


def shares_by_label(call):
    found = {}
    for name, shares in call.shares().items():
        rows = enumerate(shares) if isinstance(shares, list) else [(None, shares)]
        for k, row in rows:
            where = name if k is None else f"{name}[{k}]"
            found |= {f"{where} = {value!r}": ways for value, ways in row.items()}
    return found


def assert_agrees(seen, call, choices):
    now = narrowed(call, choices)
    count, shares = now.count(), shares_by_label(now)
    assert seen["count"] == count
    expected = {label: "kept" if label in shares else "removed" for label in seen["states"]}
    assert seen["states"] == expected | dict.fromkeys(shares, "kept") | choices
    for label in shares.keys() - choices.keys():
        assert abs(int(seen["shares"][label].strip("<>%")) - 100 * shares[label] / count) <= 1
        assert (seen["shares"][label] == "100%") == (shares[label] == count)
