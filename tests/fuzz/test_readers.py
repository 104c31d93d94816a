"""The fuzzer's targets, without atheris: its samples are read, and damaged ones refused cleanly."""

from contextlib import suppress
from random import Random

import pytest
import treille
from readers import READERS


@pytest.mark.parametrize("name", READERS)
def test_damaged_samples_end_in_an_answer_or_an_error(name, tmp_path):
    reader, random, read = READERS[name], Random(0), []
    seeds = reader.seeds()
    for seed in random.sample(seeds, min(len(seeds), 8)):
        with suppress(treille.Error):
            reader.read(seed, tmp_path)
            read.append(seed)
    assert len(read) >= 4
    for seed in read * 5:
        damaged, at = bytearray(seed), random.randrange(len(seed))
        damaged[at : at + random.randint(0, 3)] = random.choices(seed, k=random.randint(0, 2))
        reader.feed(bytes(damaged), tmp_path)
