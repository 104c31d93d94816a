#!/usr/bin/env bash
# Builds the sdist, then a wheel from it, and uses that wheel in a new environment elsewhere.
# One build stands for all that the usual one is not: it is compiled by Clang, and every tool and
# library is at the lowest version that pyproject.toml allows. It is unoptimised, to be quick.
set -euo pipefail
python=$1
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"$python" -m venv environment
"$python" - "$root/pyproject.toml" >lowest.txt <<'PYTHON'
import pathlib, sys, tomllib

settings = tomllib.loads(pathlib.Path(sys.argv[1]).read_text())
project = settings["project"]
needed = settings["build-system"]["requires"] + project["dependencies"]
for requirement in needed + project["optional-dependencies"]["xlsx"]:
    print(requirement.replace(">=", "=="))
PYTHON
install() { environment/bin/pip install --quiet --disable-pip-version-check --no-compile "$@"; }
install --requirement lowest.txt build hypothesis pytest

# A copy, because building an sdist writes beside the sources, where another build may be running.
mkdir source
(cd "$root" && tar --exclude={build,'*.so','*.egg-info',__pycache__} -cf - -- *) | tar -C source -xf -
build() {
  environment/bin/python -m build --no-isolation --outdir dist "$@" >build.log 2>&1 ||
    { cat build.log; exit 1; }
}
TREILLE_MODULES=none build --sdist source
tar -xf dist/*.tar.gz
CC=clang LDSHARED="clang -shared" TREILLE_CFLAGS="-O0 -g0" build --wheel treille-*/
install dist/*.whl
PATH=$scratch/environment/bin:$PATH

treille check inflexion count=4 'x=[3,3,1,4,5,5,6,5,5,6,3]'
treille propagate inflexion count=2 'x=[1..2, 2, {1,3}, {2,5}]' --json | grep '\[2, 5\]'
treille render inflexion -o inflexion.dot
grep -q rising inflexion.dot
treille render inflexion 'x=[1..3] * 4' -o page.html
grep -q 'class Model' page.html
echo 'scan a in x' | pygmentize -l aut -f html | grep 'class="k"'
treille generate inflexion -o generated.py
python -c 'import generated; assert generated.propagate(x=[1, 2, 1])["count"] == [1]'
python -c '
import treille
model = treille.Model()
model.add(treille.catalog["inflexion"](2, model.vars([range(2)] * 4)), method="network")
assert len(list(model.solutions())) == 2'

cd source
HYPOTHESIS_PROFILE=brief python -P -m pytest --quiet \
  tests/runtime/core tests/modeling/test_{numpy,call,edge_case_domains}.py \
  tests/checkers/test_published.py tests/compiler/test_exactness.py \
  tests/compiler/formulas/test_primitives.py tests/compiler/kernel/test_seq_bin_kernel.py \
  tests/cli/data/test_workbooks.py
