import pytest

from enrich.marc.encodings import MARC8, encode
from enrich.marc.guessing import judge


@pytest.mark.parametrize(
    ("text", "encoding"), [("道元, 1200-", "cp950"), ("Stanisław", "cp1250"), ("N 40°54", "cp1252")]
)
def test_a_few_characters_that_are_valid_marc8_are_not_taken_for_it(text, encoding):
    assert judge([f"1 \x1fa{text}".encode(encoding)]) != MARC8


@pytest.mark.parametrize("text", ["Anđelko Pérez", "54°08ʹ47ʺN", "Sánchez"])
def test_marc8_that_resembles_them_still_is(text):
    assert judge([encode(f"1 \x1fa{text}", MARC8)]) == MARC8
