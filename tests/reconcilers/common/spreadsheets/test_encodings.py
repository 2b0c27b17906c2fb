import pytest

from reconcilers.common.errors import MarcEnrichError, UsageError
from reconcilers.common.spreadsheets import decode_text

TRADITIONAL = "name,朝代\n曹雪芹,清\n林語堂,\n"
SIMPLIFIED = "name,朝代\n曹雪芹,清\n林语堂,\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *[(TRADITIONAL, name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")],
        (TRADITIONAL, "big5"),
        (TRADITIONAL, "gb18030"),
        (SIMPLIFIED, "gb18030"),
        ("name\nBrontë, Charlotte\nMolière\nMuñoz, José\n", "cp1252"),
        ("name\nKierkegaard, Søren, 1813–1855\n", "cp1252"),
        ("name\nDvořák, Antonín\nMiłosz, Czesław\n", "cp1250"),
        ("name\nТолстой, Лев Николаевич\nАхматова, Анна\n", "cp1251"),
    ],
)
def test_the_encoding_is_told_from_the_bytes(text, encoding):
    assert decode_text(text.encode(encoding), "names.csv") == text


def test_two_plausible_readings_are_both_shown_and_neither_is_chosen():
    data = "name\nYılmaz, Ali\n".encode("cp1254")
    with pytest.raises(MarcEnrichError, match=r"names\.csv.*'Yýlmaz.* or 'Yılmaz.*--encoding"):
        decode_text(data, "names.csv")
    assert "Yılmaz" in decode_text(data, "names.csv", "cp1254")


def test_a_code_page_that_is_not_known_is_refused():
    with pytest.raises(MarcEnrichError, match="cannot be told"):
        decode_text("name\nCafé Müller\n".encode("cp850"), "names.csv")


def test_a_byte_order_mark_outranks_the_named_encoding():
    assert decode_text(TRADITIONAL.encode("utf-8-sig"), "names.csv", "big5") == TRADITIONAL


def test_a_damaged_line_is_named():
    with pytest.raises(MarcEnrichError, match="line 1 is not utf-8"):
        decode_text("曹雪芹,曹霑".encode() + b"\xe9", "names.csv")
    with pytest.raises(MarcEnrichError, match="line 4 is not utf-8"):
        decode_text(TRADITIONAL.encode() + b"\xff\n", "names.csv")


@pytest.mark.parametrize("name", ["klingon", "base64"])
def test_an_unknown_encoding_is_wrong_usage(name):
    with pytest.raises(UsageError, match=name):
        decode_text(b"x", "names.csv", name)
