"""Coverage-guided fuzzing of the readers, the writers and undo. It needs `pip install atheris`.

python -m tests.fuzz.fuzz_readers iso2709|text FOLDER [libFuzzer options, such as -max_total_time=300]
"""

import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["enrich"]):
    from tests.fuzz.properties import check
    from tests.fuzz.seeds import SEEDS


def main(kind, folder, *options):
    corpus = Path(folder)
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(SEEDS[kind]):
        (corpus / f"seed-{number}").write_bytes(seed)
    with tempfile.TemporaryDirectory() as scratch:
        arguments = [sys.argv[0], folder, f"-artifact_prefix={corpus}-", "-max_len=1024", "-timeout=10", *options]
        atheris.Setup(arguments, lambda data: check(data, Path(scratch)))
        atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
