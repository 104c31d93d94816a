#!/usr/bin/env bash
# Builds the sdist, then a wheel from it, and uses that wheel in a new environment elsewhere.
set -euo pipefail
python=$1
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"$python" -m build --outdir dist "$root" >build.log 2>&1 || { cat build.log; exit 1; }
"$python" -m venv environment
environment/bin/pip install --quiet --disable-pip-version-check dist/*.whl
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
