"""The fuzzer's seeds, and what it has found, as ordinary tests."""

import pytest

from tests.fuzz.properties import check
from tests.fuzz.seeds import SEEDS
from tests.marc_files import LEGACY, iso, mrk

FINDINGS = {
    "one field under a leader of control characters": mrk(("001", "k"), leader="00000z\0\0\0\0\0\0\x000000 i 4500"),
    "a control character as a subfield code": "000000001 LDR   L 00000nam\n000000001 1001  L $$ax$$\0y\n",
    "an empty local field and no leader": "=L00\n=001  k\n=100  1\\$ax\n",
    "one blank after a tag": mrk(("100", "1 $ax")).replace("=100  ", "=100 "),
    "a control character in a tag": "000000001 LDR   L 00000nam\n000000001 \x11001  L $$ax\n",
    "a stray escape in ASCII text": mrk(("001", "k\x1b")),
    "an empty leader": "=L00\r\n=000\r\n=000 ",
    "a last delimiter inside a MARC-8 escape": iso(("880", b"1 \x1fa\x1b$1!0R\x1f"), leader=LEGACY),
    "a delimiter in a control field": iso(("001", "a$b"), ("100", "1 $ax")),
}


@pytest.mark.parametrize("data", [*SEEDS["iso2709"], *SEEDS["text"]], ids=lambda data: len(data))
def test_seed(tmp_path, data):
    assert check(data, tmp_path)


@pytest.mark.parametrize("name", FINDINGS)
def test_finding(tmp_path, name):
    data = FINDINGS[name]
    assert check(data if isinstance(data, bytes) else data.encode(), tmp_path)
