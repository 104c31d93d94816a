#!/usr/bin/env bash
# Runs the tests of the native code on a copy built with AddressSanitizer and UBSan.
# Usage: sanitize.sh PYTHON [short]. It compiles the C that `make build` has generated.
set -euo pipefail
python=$1
cd "$(dirname "$0")/.."
copy=$PWD/build/sanitized
rm -rf "$copy"

if [ "${2:-}" = short ]; then
  # The short run also takes the fallbacks of portable.h, which no other build here does.
  flags=(-O0 -DTREILLE_PLAIN_C)
  export HYPOTHESIS_PROFILE=brief
  # The files go by name, wherever they lie.
  names="domain store graph_operations exactness fast_paths network overflow posting primitives
    seq_bin_kernel path_sums tally soft"
  tests=(tests/compiler/graph/test_tables.py tests/runtime/totals)
  for name in $names; do
    found=$(find tests -name "test_$name.py")
    [ -n "$found" ] || { echo "$0: there is no test_$name.py" >&2; exit 1; }
    mapfile -t -O "${#tests[@]}" tests <<<"$found"
  done
  # These have a fixed number of cases, or large ones, and would double the time.
  tests+=(-k "not (path_sums and random_specs or structure_picks or any_size or stays_linear)")
else
  flags=(-O1)
  tests=(tests/runtime tests/compiler tests/modeling tests/checkers -k "not generation")
fi

TREILLE_MODULES=none "$python" setup.py --quiet build_py --build-lib "$copy"

# Python's own flags are left out: they include -fwrapv, which would hide signed overflow.
headers=$("$python" -c 'import sysconfig; print(sysconfig.get_path("include"))')
modules=$(find runtime -name '*.pxd' | while read -r header; do
  [ ! -f "${header%.pxd}.py" ] || echo "${header%.pxd}"
done)
xargs -P "$(nproc)" -I MODULE cc -shared -fPIC "${flags[@]}" -g1 -Iruntime -I"$headers" \
  -fsanitize=address,undefined -fno-sanitize-recover=all \
  build/MODULE.c -o "$copy/treille/MODULE.so" <<<"$modules"

export PYTHONPATH=$copy PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0:malloc_context_size=2
LD_PRELOAD="$(cc -print-file-name=libasan.so) $(cc -print-file-name=libstdc++.so)"
export LD_PRELOAD
"$python" - "$copy" $modules <<'PYTHON'
import importlib, sys

copy, *modules = sys.argv[1:]
for module in modules:
    file = importlib.import_module("treille." + module.replace("/", ".")).__file__
    assert file == f"{copy}/treille/{module}.so", f"{file} is not the sanitized build"
PYTHON
"$python" -m pytest --quiet --numprocesses auto --capture=sys "${tests[@]}"
