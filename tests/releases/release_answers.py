"""What constraints and stored objects mean, as plain data that no release is free to change."""

from collections.abc import Mapping

import treille

# What is read of a stored object, where it has it.
ATTRIBUTES = (
    *("name", "position", "domain", "new", "kind", "minimal", "step", "solution", "cost"),
    *("restrictions", "changes", "failures", "warnings", "same", "verdicts", "exact", "method"),
    *("args", "message", "file", "line", "column", "suggestion", "others", "limit", "statistics"),
    *("nodes", "objective", "optimal", "indices", "id", "variables", "automata", "left_out"),
    *("bound", "rows", "counts", "interrupted"),
)


def plain(value):
    """An object as JSON data."""
    if value is None or type(value) in (bool, int, float, str):
        return value
    if isinstance(value, treille.Domain):
        return {"intervals": plain(value.intervals)}
    if isinstance(value, treille.Constraint):
        return {"name": value.name, "doc": value.doc, **signature(value)}
    if isinstance(value, treille.Call):
        return {"count": value.count(), "result": plain(value.propagate())}
    if isinstance(value, treille.Result):
        return {name: plain(value[name]) for name in value} if value else False
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    found = {
        name: plain(getattr(value, name))
        for name in ATTRIBUTES
        if hasattr(value, name) and not callable(getattr(value, name))
    }
    if isinstance(value, int):
        found["value"] = int(value)
    elif isinstance(value, set | frozenset):
        found["items"] = plain(sorted(value))
    elif hasattr(value, "__iter__"):
        found["items"] = [plain(item) for item in value]
    if isinstance(value, Exception):
        public = [name for name in treille.__all__ if name.endswith("Error")]
        found["is"] = {name: True for name in public if isinstance(value, getattr(treille, name))}
    return found["items"] if list(found) == ["items"] else found


def signature(constraint):
    enums = {name: [value.name for value in enum] for name, enum in constraint.enums.items()}
    return {"arguments": plain(list(constraint.arguments.items())), "enums": enums}


def answer(constraint, arguments):
    """The verdict of a call on fixed values. For any other, its solutions' count and values."""
    call = constraint(**arguments)
    for name, kind in constraint.arguments.items():
        given = {"var": [arguments.get(name)], "var[]": arguments.get(name)}.get(kind, ())
        if not all(isinstance(value, int) for value in given):
            break
    else:
        return call.check()
    result, left = call.propagate(), {}
    for name in result if result else ():
        found = result[name]
        left[name] = list(found) if isinstance(found, treille.Domain) else list(map(list, found))
    return {"count": call.count(), "exact": result.exact, "domains": left}


def differences(released, current, path="it"):
    """Where plain data differs from its record. A mapping may have gained keys."""
    if isinstance(released, dict) and isinstance(current, dict):
        found = [f"{path} has lost {key}" for key in released if key not in current]
        pairs = [(key, released[key], current[key]) for key in released if key in current]
    elif isinstance(released, list) and isinstance(current, list) and len(released) == len(current):
        found, pairs = [], zip(range(len(released)), released, current, strict=True)
    elif type(released) is type(current) and released == current:
        return []
    else:
        return [f"{path} was {released!r}, and is {current!r}"]
    for key, old, new in pairs:
        found += differences(old, new, f"{path}[{key!r}]")
    return found


def changed_meaning(constraint, record):
    """Where a constraint differs from its record: its arguments, enums and answers."""
    found = differences(record["signature"], signature(constraint), constraint.name)
    for arguments, expected in record["calls"]:
        path = f"{constraint.name}(**{arguments})"
        found += differences(expected, answer(constraint, arguments), path)
    return found
