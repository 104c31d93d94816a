"""List the packages, and compile every module of runtime/ that has a .pxd file beside it."""

import gc
import os
import shutil
import tomllib
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_py import build_py

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "infer_types": True,
    "binding": False,
    "auto_pickle": False,
    "embedsignature": True,
    "embedsignature.format": "clinic",  # the form that help() and inspect read
}

FOLDERS = tomllib.loads(Path("pyproject.toml").read_text())["tool"]["setuptools"]["package-dir"]
packages = [
    ".".join([package, *marker.parent.relative_to(folder).parts])
    for package, folder in FOLDERS.items()
    for marker in sorted(Path(folder).rglob("__init__.py"))
]

HEADERS = Path("build/headers")


def gather_headers() -> None:
    """Cython looks a .pxd file up by its module's dotted name, which the folders do not spell."""
    for header in Path("runtime").rglob("*.pxd"):
        for folder in reversed(Path("treille", header).parents[:-1]):
            (HEADERS / folder).mkdir(parents=True, exist_ok=True)
            if not (HEADERS / folder / "__init__.py").exists():
                (HEADERS / folder / "__init__.py").touch()
        shutil.copy2(header, HEADERS / "treille" / header)


class BuildWithTypes(build_py):
    """An editable install finds our folders by an import hook, which no type checker runs.

    So it also puts on the path a tree of links to them, in the package's shape. As `treille-stubs`
    (PEP 561) it is seen by checkers and never imported.
    """

    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            return
        tree = Path("build/types/treille-stubs").resolve()
        shutil.rmtree(tree, ignore_errors=True)
        tree.mkdir(parents=True)
        links = {f"{file.stem}.pyi": file for file in Path(FOLDERS["treille"]).glob("*.py")}
        links |= {name.partition(".")[2]: Path(at) for name, at in FOLDERS.items() if "." in name}
        try:
            for name, source in links.items():
                (tree / name).symlink_to(source.resolve(), source.is_dir())
        except OSError as error:  # Windows allows links only in developer mode
            self.warn(f"type checkers will not find treille: {error}")
            return
        installed = Path(self.get_finalized_command("install").install_lib)
        (installed / "treille-types.pth").write_text(f"{tree.parent}\n", encoding="utf-8")


# TREILLE_MODULES="engine table" builds only those modules, and TREILLE_MODULES=none builds none.
chosen = os.environ.get("TREILLE_MODULES", "").split()
modules = [
    Extension(
        ".".join(["treille", *source.with_suffix("").parts]),
        [source.as_posix()],
        include_dirs=["runtime"],
        depends=["runtime/core/portable.h"],
        extra_compile_args=os.environ.get("TREILLE_CFLAGS", "-O3 -g0").split(),
    )
    for source in sorted(Path("runtime").rglob("*.py"))
    if source.with_suffix(".pxd").exists() and (not chosen or source.stem in chosen)
]

# Translating makes many objects and little garbage.
gc.set_threshold(200_000)
CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()

# Where Cython's workers are not forked, each of them imports this file.
if __name__ == "__main__":
    gather_headers()
    setup(
        packages=packages,
        ext_modules=cythonize(
            modules,
            build_dir="build",
            include_path=[str(HEADERS)],
            compiler_directives=DIRECTIVES,
            nthreads=CORES,
            quiet=True,
        ),
        cmdclass={"build_py": BuildWithTypes},
        options={"build_ext": {"parallel": CORES}},
    )
