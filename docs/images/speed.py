"""Plot the tables of docs/performance.md, so that the picture cannot drift from the page."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

PAGE = Path(__file__).parents[1] / "performance.md"

# A line of the plot: its label, the section of the page, and the column of its first table.
LINES = [
    ("Plain automata, from masks", "Plain automata", 2),
    ("Plain automata, from lists", "Plain automata", 4),
    ("Counters, from masks", "Counters", 2),
    ("Other shapes, from masks", "Other shapes of rule", 3),
    ("SEQ_BIN kernel", "SEQ_BIN", 3),
    ("Search", "Search", 2),
    ("Search, with building", "Search", 3),
    ("Block designs", "Block designs", 1),
    ("Block designs, with building", "Block designs", 2),
    ("Generated C", "Generated modules", 2),
    ("Generated Python, any length", "Generated modules", 3),
]
FASTER, SLOWER = "#1f6fb2", "#d1651b"


def speeds(section: str, column: int) -> list[float]:
    text = PAGE.read_text(encoding="utf-8").split(f"\n## {section}\n")[1].split("\n## ")[0]
    table = next(block for block in text.strip().split("\n\n") if block.startswith("|"))
    rows = [line.split("|")[1:] for line in table.splitlines()]
    cells = [row[column].strip().replace(",", "") for row in rows[2:]]
    return [float(cell.removesuffix("×")) for cell in cells if cell != "-"]


def plot(path: Path) -> None:
    figure = Figure((7.5, 3.6), layout="constrained")
    axes = figure.subplots()
    for height, (_, section, column) in enumerate(LINES):
        found = speeds(section, column)
        colours = [FASTER if speed >= 1 else SLOWER for speed in found]
        axes.scatter(found, [height] * len(found), c=colours, alpha=0.7, linewidths=0, zorder=2)
    axes.axvline(1, color="black", linewidth=0.8, zorder=1)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}×")
    axes.set_xlabel("treille's speed as a multiple of Gecode's, a dot for each workload")
    axes.set_yticks(range(len(LINES)), [label for label, *_ in LINES])
    axes.invert_yaxis()
    axes.grid(color="#e6e6e6")
    axes.set_axisbelow(True)
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.tick_params(which="both", length=0)
    # A fixed salt and no date keep the file the same from run to run.
    with matplotlib.rc_context({"svg.hashsalt": "treille"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
