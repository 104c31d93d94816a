import subprocess
import sys
from pathlib import Path

DEMO = Path(__file__).resolve().parents[2] / "examples" / "demo.py"


def test_the_demo_prunes_and_draws(tmp_path):
    done = subprocess.run([sys.executable, DEMO, tmp_path], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    before, after = done.stdout.split("After")
    assert "week 1    N  -DN  -    -DN   DN  -DN  -" in before
    assert "week 1    N    N  -    -     D    D   -" in after
    assert done.stdout.rstrip().endswith(str(tmp_path / "page.html"))
    for name in ("automaton.svg", "first-week.svg", "unrolled.svg", "page.html"):
        assert "on_nights" in (tmp_path / name).read_text(encoding="utf-8")
