"""What lies on a label in a picture, read from the strokes and the texts that Graphviz paints."""

import json
from itertools import combinations

import numpy as np
import pygraphviz

_T = np.linspace(0, 1, 150)[:, None]
_BERNSTEIN = np.hstack([(1 - _T) ** 3, 3 * _T * (1 - _T) ** 2, 3 * _T**2 * (1 - _T), _T**3])


def paint(source, format):
    """As treille's own call of Graphviz, but in this process, which is much quicker."""
    graph = pygraphviz.AGraph(string=source)
    return graph.draw(format=format, prog=graph.graph_attr["layout"])


def _texts(item):
    """Each line of text, with the box of its ink: left, bottom, right, top."""
    size = 0
    for op in item.get("_ldraw_", ()):
        size = op["size"] if op["op"] == "F" else size
        if op["op"] == "T" and op["text"].strip():
            x, y = op["pt"]
            x -= op["width"] * {"l": 0, "c": 0.5, "r": 1}[op["align"]]
            yield op["text"], (x, y - 0.1 * size, x + op["width"], y + 0.75 * size)


def _stroke(item):
    """Points close together along all that is drawn of an arrow or an outline."""
    found = [np.empty((0, 2))]
    for op in item.get("_draw_", ()):
        points = np.array(op.get("points", ()))
        if op["op"] in "bB":
            found += [_BERNSTEIN @ points[k : k + 4] for k in range(0, len(points) - 1, 3)]
        elif op["op"] in "eE":
            turn = 2 * np.pi * _T
            found.append(op["rect"][:2] + op["rect"][2:] * np.hstack([np.cos(turn), np.sin(turn)]))
    found += [np.array(op["points"]) for op in item.get("_hdraw_", ()) if "points" in op]
    return np.vstack(found)


def collisions(source):
    """Each label that an arrow or an outline crosses, and each two that overlap.

    The label of an arc of an unrolled graph stands on that arc, and is named after its ends.
    """
    picture = json.loads(paint(source, "json"))
    objects, edges = picture.get("objects", []), picture.get("edges", [])
    names = {item["_gvid"]: item["name"] for item in objects}
    for edge in edges:
        edge["name"] = f"{names[edge['tail']]}_{names[edge['head']]}"
    items = [picture, *objects, *edges]
    strokes = [_stroke(item) for item in items]
    (x, y), owners = np.vstack(strokes).T, np.repeat(range(len(items)), list(map(len, strokes)))
    texts = [(k, text, box) for k, item in enumerate(items) for text, box in _texts(item)]
    found = []
    for k, text, (left, bottom, right, top) in texts:
        for other in set(owners[(left < x) & (x < right) & (bottom < y) & (y < top)]):
            if other == k or items[other]["name"] != items[k]["name"]:
                found.append(f"{items[other]['name']} crosses {text!r} of {items[k]['name']}")
    for (j, one, a), (k, other, b) in combinations(texts, 2):
        if j != k and a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]:
            found.append(f"{one!r} lies on {other!r}")
    return found
