"""Compile every module of runtime/ that has a .pxd file beside it."""

import os
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "infer_types": True,
    "binding": False,
    "auto_pickle": False,
}

# Cython looks a .pxd file up by its module's dotted name, which the folders here do not spell.
HEADERS = Path("build/headers")
package = HEADERS / "treille" / "runtime"
package.mkdir(parents=True, exist_ok=True)
for folder in (package, package.parent):
    if not (folder / "__init__.py").exists():
        (folder / "__init__.py").touch()
for header in Path("runtime").glob("*.pxd"):
    shutil.copy2(header, package)

# TREILLE_MODULES="engine table" builds only those modules, and TREILLE_MODULES=none builds none.
chosen = os.environ.get("TREILLE_MODULES", "").split()
modules = [
    Extension(
        f"treille.runtime.{source.stem}",
        [source.as_posix()],
        extra_compile_args=os.environ.get("TREILLE_CFLAGS", "-O3 -g0").split(),
    )
    for source in sorted(Path("runtime").glob("*.py"))
    if source.with_suffix(".pxd").exists() and (not chosen or source.stem in chosen)
]

setup(
    ext_modules=cythonize(
        modules, build_dir="build", include_path=[str(HEADERS)], compiler_directives=DIRECTIVES
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
