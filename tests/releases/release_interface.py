"""What a program can name in the installed treille, and what of an earlier record is lost."""

import inspect
import re
from importlib import import_module

import treille

POSITIONAL = ("positional_only", "positional_or_keyword")
VARIADIC = ("var_positional", "var_keyword")
OPERATORS = {
    f"__{name}__"
    for group in (
        ("call", "bool", "len", "iter", "reversed", "contains", "getitem", "hash", "index"),
        ("and", "or", "xor", "sub", "rand", "ror", "rxor", "rsub", "invert"),
        ("eq", "lt", "le", "gt", "ge"),
    )
    for name in group
} | {"_repr_html_", "_repr_svg_", "_repr_mimebundle_"}


def parameters(function):
    """Each as "kind name" or "kind name=default". None where native code does not tell."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [
        f"{p.kind.name.lower()} {p.name}"
        + ("" if p.default is p.empty else "=" + re.sub(r" at 0x\w+", "", repr(p.default)))
        for p in found
    ]


def describe(thing):
    """A function's parameters, a class's public bases and parameters, or nothing for a value."""
    if inspect.isclass(thing):
        bases = [
            base.__name__
            for base in thing.__mro__[1:-1]
            if base.__module__ == "builtins" or base.__name__ in treille.__all__
        ]
        return {"kind": "class", "bases": bases, "parameters": parameters(thing)}
    if inspect.isroutine(thing):
        return {"kind": "function", "parameters": parameters(thing)}
    return {"kind": "value"}


def imported(dotted):
    """What `from module import name` gives, for "module.name"."""
    module, _, name = dotted.rpartition(".")
    try:
        return getattr(import_module(module), name)
    except AttributeError:
        return import_module(dotted)


def members(sample):
    """An object's attributes, methods and operators. Properties are not run."""
    found = {}
    for name in dir(sample):
        static = inspect.getattr_static(sample, name, None)
        if name in OPERATORS:
            if static is not None and static is not vars(object).get(name):
                found[name] = {"kind": "operator"}
        elif not name.startswith("_"):
            is_method = isinstance(static, staticmethod | classmethod) or (
                callable(static) and inspect.isroutine(static)
            )
            found[name] = describe(getattr(sample, name)) if is_method else {"kind": "value"}
    return found


def lost(released, current):
    """What a program written against `released` misses in `current`. Both map names to entries."""
    found = []
    for name, old in released.items():
        new = current.get(name)
        if new is None:
            found.append(f"{name} is gone")
        elif new["kind"] != old["kind"]:
            found.append(f"{name} was a {old['kind']}, and is a {new['kind']}")
        else:
            bases = [base for base in old.get("bases", ()) if base not in new["bases"]]
            found += [f"{name} is no longer a {base}" for base in bases]
            if old.get("parameters") is not None:
                changes = _changed_parameters(old["parameters"], new["parameters"] or [])
                found += [f"{name}: {change}" for change in changes]
    return found


def _by_name(listed):
    """From each parameter's name to its kind, its position if it has one, and its default."""
    found = {}
    for position, text in enumerate(listed):
        kind, _, rest = text.partition(" ")
        name, _, default = rest.partition("=")
        # No caller spells the name of *args, **kwargs or a parameter before the slash.
        name = kind if kind in VARIADIC else position if kind == "positional_only" else name
        found[name] = (kind, position if kind in (*POSITIONAL, VARIADIC[0]) else None, default)
    return found


def _changed_parameters(released, current):
    old, new = _by_name(released), _by_name(current)
    for name, (kind, position, default) in old.items():
        if name not in new:
            yield f"the parameter {name} is gone"
        elif new[name][:2] != (kind, position):
            yield f"the parameter {name} has another kind or position"
        elif default and new[name][2] != default:
            yield f"the default of {name} is no longer {default}"
    for name, (kind, _, default) in new.items():
        if name not in old and not default and kind not in VARIADIC:
            yield f"the new parameter {name} has no default"
