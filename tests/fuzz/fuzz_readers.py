"""Fuzz one reader with atheris: fuzz_readers.py {specs|regexes|literals|dzn|csv} SECONDS.

It stops at a crash, a hang, or any exception but a treille.Error, and leaves the input in
build/fuzz/READER/. Give that file in place of SECONDS to run it again.
"""

import re
import sys
from pathlib import Path
from random import Random

import atheris

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

with atheris.instrument_imports(include=["treille"]):
    from readers import READERS, ROOT

EXTREMES = [b"", b"0", b"-1", b"9223372036854775807", b"{}", b"[]", b"(1 // 0)", b"//", b"*"]


def mutate(data, most, seed):
    """Changed bytes seldom get past the syntax, so more often one word takes another's place."""
    random = Random(seed)
    pieces = re.split(random.choice([rb"(\w+)", rb"(\w+)", rb"(.+)", rb"([-+*%<>=!]+)"]), data)
    if len(pieces) < 5 or random.random() < 0.3:
        return atheris.Mutate(data, most)
    at = random.randrange(1, len(pieces), 2)
    pieces[at] = random.choice(pieces[1::2] if random.random() < 0.8 else EXTREMES)
    return b"".join(pieces)[:most]


def main(name, seconds_or_file):
    reader, folder = READERS[name], ROOT / "build" / "fuzz" / name
    corpus = folder / "corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(reader.seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    options = ["-timeout=20", "-max_len=2000", "-verbosity=0", f"-artifact_prefix={folder}/"]
    if seconds_or_file.isdigit():
        options += [f"-max_total_time={seconds_or_file}", "-print_final_stats=1", str(corpus)]
    else:
        options.append(seconds_or_file)
    atheris.Setup(
        [sys.argv[0], *options], lambda data: reader.feed(data, folder), custom_mutator=mutate
    )
    atheris.Fuzz()


if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in READERS:
        sys.exit(__doc__)
    main(*sys.argv[1:])
