"""What an editable install gives a type checker, which runs no import hook."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path
from zipfile import ZipFile

ROOT = Path(__file__).resolve().parents[1]


def test_an_editable_wheel_puts_stubs_on_the_path(tmp_path):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    folders = project["tool"]["setuptools"]["package-dir"].values()
    for name in (*folders, "setup.py", "pyproject.toml", "README.md"):
        (tmp_path / name).symlink_to(ROOT / name)
    build = "from setuptools import build_meta; build_meta.build_editable('dist')"
    environment = os.environ | {"TREILLE_MODULES": "none"}
    subprocess.run([sys.executable, "-P", "-c", build], cwd=tmp_path, env=environment, check=True)
    (wheel,) = tmp_path.glob("dist/*.whl")
    with ZipFile(wheel) as files:
        stubs = Path(files.read("treille-types.pth").decode().strip(), "treille-stubs")
    assert (stubs / "__init__.pyi").samefile(ROOT / "api/__init__.py")
    assert (stubs / "bridges/cpsat").samefile(ROOT / "bridges/cpsat")
