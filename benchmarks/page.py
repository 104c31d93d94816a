"""How long the page takes to write, to open, and to answer a click, in headless Chromium."""

from __future__ import annotations

import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import treille
from measuring import Table, duration

ROOT = Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT / "tests" / "support"))

import browser  # noqa: E402

CLICKS = 10

# A kept value is clicked and later freed, so that each click meets the graph at its fullest.
# The clock stops once the next frame has been painted.
CLICK = """async (place) => {
  const open = document.querySelectorAll('.sequence [data-state=kept]:not([data-share="100%"])');
  const button = open[Math.floor(place * open.length)];
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  button.focus();
  await painted();
  const times = [];
  for (const state of ["fixed", "kept"]) {
    const start = performance.now();
    button.click();
    await painted();
    times.push((performance.now() - start) / 1000);
    if (button.dataset.state !== state) throw new Error("the click did nothing");
  }
  return times;
}"""


def calls() -> dict[str, treille.Call]:
    month = treille.load(ROOT / "examples" / "month.aut")
    inflexion = treille.catalog["inflexion"]
    return {
        "The demo's rule, four weeks": month(x=[range(3)] * 28),
        "The demo's rule, a year with any number of nights": month(x=[range(3)] * 364),
        "inflexion, 100 positions of 5 values": inflexion(x=[range(5)] * 100),
    }


def run() -> Iterator[Table]:
    columns = ["Call", "Arcs", "File", "Writing", "Opening", "Median click", "Slowest click"]
    table = Table("The page", columns)
    if reason := browser.missing("chromium"):
        yield Table(table.title, columns, note=f"Skipped: {reason}.")
        return
    with browser.launched("chromium") as tab, tempfile.TemporaryDirectory() as folder:
        tab.resize(1280, 1000)
        for name, call in calls().items():
            path = Path(folder, f"{len(table.rows)}.html")
            start = time.perf_counter()
            call.graph().render(path)
            written = time.perf_counter()
            tab.open(path)
            opened = time.perf_counter()
            clicks = [
                t for k in range(CLICKS) for t in tab.evaluate(CLICK, 7 * k % CLICKS / CLICKS)
            ]
            arcs = tab.evaluate("() => JSON.parse(document.all.data.text).graph.firstArc.at(-1)")
            times = written - start, opened - written, statistics.median(clicks), max(clicks)
            size = f"{path.stat().st_size / 1000:,.0f} kB"
            table.rows.append([name, f"{arcs:,}", size, *map(duration, times)])
    table.note = f"{2 * CLICKS} clicks each, timed until the next frame is painted, without a GPU."
    yield table
