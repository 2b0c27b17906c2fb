import pytest

from enrich.rdf.dates import EDTF, mended_edtf


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("1994", ("1994", True)),
        ("19XX/9999", ("19XX/..", True)),
        ("1994/    ", ("1994/", True)),
        ("82  ", ("82  ", False)),
        ("####", None),
    ],
)
def test_a_date_is_edtf_only_if_it_is_well_formed(given, expected):
    date = mended_edtf(given)
    assert (date and (date.value, date.datatype == EDTF)) == expected
