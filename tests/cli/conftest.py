import pytest
from running import RULES


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """A working folder that holds rules.aut."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rules.aut").write_text(RULES)
    return tmp_path
