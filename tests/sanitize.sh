#!/usr/bin/env bash
# Runs the tests of the native code on a copy built with AddressSanitizer and UBSan.
set -euo pipefail
python=$1
root=$(cd "$(dirname "$0")/.." && pwd)
copy=$root/build/sanitized
rm -rf "$copy"
cd "$root"

# Python's own flags include -fwrapv, which would hide signed overflow.
checks="-fsanitize=address,undefined -fno-sanitize-recover=all"
TREILLE_CFLAGS="-O1 -g -fno-wrapv $checks" LDFLAGS=$checks "$python" setup.py --quiet \
  build --build-base "$copy" --build-lib "$copy/lib"

export PYTHONPATH=$copy/lib PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0
export LD_PRELOAD="$(cc -print-file-name=libasan.so) $(cc -print-file-name=libstdc++.so)"
"$python" -c 'import treille.runtime.graph as native; assert "sanitized" in native.__file__'
"$python" -m pytest --quiet --numprocesses auto --capture=sys \
  tests/runtime tests/compiler tests/modeling tests/checkers -k "not generation"
