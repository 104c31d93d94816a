"""Keeping the labels of an automaton's arrows clear.

Graphviz makes room for most labels, but may lead an arrow through that of a loop, and in a tangled
automaton makes room for none. So it lays the picture out first. Then each label that touches
something moves to the nearest clear place beside its own arrow, and Graphviz paints the result.
"""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from typing import Any

from ..base.errors import Error
from .graphviz import draw, run

Item = Mapping[str, Any]  # a node, a frame or an arrow, in Graphviz's JSON
Array = Any

_STEP = 3  # points between the samples of a line, which is less than any label's height
_CLEARANCE = 1.0
_MOST_MOVED = 400  # arrows. The search is quadratic, and finds little room among more


def draw_clear(source: str, format: str) -> bytes:
    """As `draw`, for a picture that has at most one arrow from any node to another."""
    if format == "dot":
        return draw(source, format)
    try:
        layout = json.loads(run(source, "json"))
    except (Error, ValueError):  # this Graphviz tells no geometry, but may still paint
        return draw(source, format)
    return draw(_pinned(source, layout), format)


def _pinned(source: str, layout: Item) -> str:
    """The source with every place fixed. In a strict graph, naming an arrow again amends it."""
    objects, arrows = layout.get("objects", []), layout.get("edges", [])
    names = {item["_gvid"]: item["name"] for item in objects}
    lines = ["graph [layout=nop2 overlap=true]"]
    for item in objects:
        if "bb" in item:
            lines.append(f'subgraph {item["name"]} {{ bb="{item["bb"]}" lp="{item["lp"]}" }}')
        elif "pos" in item:  # a tangled automaton has no frames
            lines.append(f'{item["name"]} [pos="{item["pos"]}"]')
    for arrow, place in zip(arrows, _label_places(objects, arrows), strict=True):
        ends = f"{names[arrow['tail']]} -> {names[arrow['head']]}"
        lines.append(f'{ends} [pos="{arrow.get("pos", "")}" lp="{place}"]')
    return "\n".join([f"strict {source.rstrip().removesuffix('}')}", *lines, "}\n"])


def _label_places(objects: list[Item], arrows: list[Item]) -> Iterator[str]:
    """Where each arrow's label goes. One that has no clear place stays where it is."""
    import numpy as np

    if len(arrows) > _MOST_MOVED:
        yield from (arrow.get("lp", "") for arrow in arrows)
        return
    strokes = [_stroke(item) for item in (*arrows, *objects)]
    points = np.vstack(strokes)
    texts = [_text_boxes(item) for item in (*arrows, *objects)]
    owners = np.repeat(range(len(texts)), list(map(len, texts)))
    boxes = np.vstack(texts)
    # What a label must avoid: the samples of every line, as boxes without area, then all text.
    obstacles = np.vstack([np.hstack([points, points]), boxes])
    for number, arrow in enumerate(arrows):
        own = len(points) + np.flatnonzero(owners == number)
        if not len(own):
            yield arrow.get("lp", "")
            continue
        lines, shift = texts[number], np.zeros(2)
        obstacles[own] = np.nan  # which touches nothing
        if _touches(lines, obstacles).any():
            shift = _nearest_clear(lines, strokes[number], obstacles)
        obstacles[own] = lines + np.tile(shift, 2)
        x, y = np.array(arrow["lp"].split(","), float) + shift
        yield f"{x:.2f},{y:.2f}"


def _touches(boxes: Array, obstacles: Array) -> Array:
    """By box and obstacle, whether they touch. A box is left, bottom, right, top."""
    left, bottom, right, top = boxes.T[:, :, None]
    across = (left - _CLEARANCE < obstacles[:, 2]) & (obstacles[:, 0] < right + _CLEARANCE)
    return across & (bottom - _CLEARANCE < obstacles[:, 3]) & (obstacles[:, 1] < top + _CLEARANCE)


def _nearest_clear(lines: Array, arrow: Array, obstacles: Array) -> Array:
    """The least shift that puts these lines of text next to the arrow, and on nothing."""
    import numpy as np

    low, high = lines[:, :2].min(0), lines[:, 2:].max(0)
    sides = np.array([(x, y) for x in (-1, -0.5, 0, 0.5, 1) for y in (-1, 0, 1)])
    sides = sides[abs(sides).max(1) == 1]
    anchors = arrow[:: 1 + len(arrow) // 40, None]
    for distance in (4, 12, 24):
        middles = (anchors + sides * ((high - low) / 2 + distance)).reshape(-1, 2)
        shifts = middles - (low + high) / 2
        reach = np.hstack([low + shifts.min(0), high + shifts.max(0)])
        near = obstacles[_touches(reach[None], obstacles)[0]]
        for shift in shifts[np.argsort(np.hypot(*shifts.T), kind="stable")]:
            if not _touches(np.hstack([low + shift, high + shift])[None], near).any():
                return shift
    return np.zeros(2)


def _text_boxes(item: Item) -> Array:
    import numpy as np

    boxes, size = [], 0.0
    for op in item.get("_ldraw_", ()):
        if op["op"] == "F":
            size = op["size"]
        elif op["op"] == "T" and op["text"].strip():
            (x, baseline), width = op["pt"], op["width"]
            x -= width * "lcr".index(op["align"]) / 2
            boxes.append((x, baseline - 0.1 * size, x + width, baseline + 0.8 * size))
    return np.array(boxes).reshape(-1, 4)


def _stroke(item: Item) -> Array:
    """Points along the lines of an arrow and its head, or along an outline."""
    import numpy as np

    found = [np.empty((0, 2))]
    for op in (*item.get("_draw_", ()), *item.get("_hdraw_", ())):
        points = np.array(op.get("points", ()))
        if op["op"] in ("e", "E"):
            middle, radii = np.reshape(op["rect"], (2, 2))
            turn = np.arange(0, 2 * np.pi, _STEP / max(1, *radii))
            found.append(middle + radii * np.column_stack([np.cos(turn), np.sin(turn)]))
        elif op["op"] in ("b", "B"):
            found += [_curve(points[k : k + 4]) for k in range(0, len(points) - 1, 3)]
        elif len(points):
            found.append(points)
    return np.vstack(found)


def _curve(controls: Array) -> Array:
    import numpy as np

    length = np.hypot(*np.diff(controls, axis=0).T).sum()
    t = np.linspace(0, 1, 2 + int(length / _STEP))[:, None]
    return np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3]) @ controls
