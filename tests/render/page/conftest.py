"""Each test that takes `tab` or `show` runs in both browsers. A browser is launched once."""

from itertools import count

import browser
import pytest
from treille.render import graphviz

_numbers = count()


@pytest.fixture(
    scope="session",
    params=[pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in browser.PROGRAMS],
)
def launched(request):
    if reason := browser.missing(request.param):
        pytest.skip(reason)
    with browser.launched(request.param) as tab:
        faults = []
        tab.driver.script.add_javascript_error_handler(lambda entry: faults.append(entry.text))
        yield tab, faults


@pytest.fixture
def tab(launched):
    """No script may fail, and nothing but the file may be fetched."""
    tab, faults = launched
    tab.resize(820, 600)  # small, since all of it is painted at each change
    yield tab
    faults += tab.evaluate("() => performance.getEntriesByType('resource').map((r) => r.name)")
    found, faults[:] = faults[:], []
    assert found == []


@pytest.fixture
def show(tab, tmp_path):
    """Opens the page of a call, or a page's text, as a file of its own. Gives the file."""

    def open_page(page, fragment="", **options):
        path = tmp_path / f"page{next(_numbers)}.html"
        html = page if isinstance(page, str) else page.graph().page(**options).html
        path.write_text(html, encoding="utf-8")
        tab.open(path, fragment)
        return path

    return open_page


@pytest.fixture
def undrawn(monkeypatch):
    """No Graphviz, which is also quicker."""
    monkeypatch.setattr(graphviz, "_programs", list)
