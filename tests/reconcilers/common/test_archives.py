import bz2
import gzip
import io
import tarfile
import zipfile

import pytest

from reconcilers.common import limits
from reconcilers.common.archives import DamagedFile
from reconcilers.common.errors import MarcEnrichError
from reconcilers.common.files import data_files, open_binary
from tests.archives import PACKINGS, tarred, zipped

TEXT = "".join(f"https://x.example/{number},名 {number**3}\n" for number in range(9000)).encode()


def content(tmp_path, data):
    (tmp_path / "input").write_bytes(data)
    with open_binary(tmp_path / "input") as file:
        return file.read()


@pytest.mark.parametrize("packing", PACKINGS)
def test_every_packing_is_told_from_its_content(tmp_path, packing):
    assert content(tmp_path, PACKINGS[packing](TEXT)) == TEXT


@pytest.mark.parametrize("packing", PACKINGS)
def test_a_file_that_was_cut_off_is_refused(tmp_path, packing):
    packed = PACKINGS[packing](TEXT)
    with pytest.raises(DamagedFile, match=r"input.*cut off or damaged"):
        content(tmp_path, packed[: len(packed) * 3 // 4])


def test_a_tar_is_checked_to_the_end_of_its_gzip(tmp_path):
    with pytest.raises(DamagedFile):
        content(tmp_path, gzip.compress(tarred({"a": TEXT}) + bytes(200_000))[:-4])


@pytest.mark.parametrize("packing", sorted(set(PACKINGS) - {"tar"}))
def test_the_limit_on_unpacking(tmp_path, monkeypatch, packing):
    monkeypatch.setattr(limits, "UNPACKED_ALLOWANCE", 100_000)
    assert content(tmp_path, PACKINGS[packing](TEXT)) == TEXT
    with pytest.raises(limits.PastLimit, match="200 times its size"):
        content(tmp_path, PACKINGS[packing](b"\n" * 1_000_000))


def test_the_limit_on_nesting(tmp_path):
    three_deep = zipped({"a": bz2.compress(gzip.compress(b"text"))})
    assert content(tmp_path, three_deep) == b"text"
    with pytest.raises(limits.PastLimit, match="nested past the limit of 3"):
        content(tmp_path, gzip.compress(three_deep))


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_notes_are_passed_over_but_a_second_file_never_is(tmp_path, pack):
    notes = {"x/README.txt": b"Ours", "x/._a.csv": b"\0", "x/LICENSE": b"CC0"}
    assert content(tmp_path, pack({**notes, "x/a.csv": TEXT})) == TEXT
    with pytest.raises(MarcEnrichError, match=r"several files, such as a\.csv and b\.csv"):
        content(tmp_path, pack({"a.csv": TEXT, "b.csv": b"b"}))
    assert [member.file.read() for member in data_files(tmp_path / "input")] == [TEXT, b"b"]
    with pytest.raises(MarcEnrichError, match="no file of data"):
        content(tmp_path, pack(notes))


def test_a_link_in_a_tar_is_not_followed(tmp_path):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        link = tarfile.TarInfo("a.csv")
        link.type, link.linkname = tarfile.SYMTYPE, __file__
        archive.addfile(link)
    with pytest.raises(MarcEnrichError, match="no file of data"):
        content(tmp_path, buffer.getvalue())


@pytest.mark.parametrize("pack", [bytes, gzip.compress, PACKINGS["zip"]])
def test_a_workbook_stays_a_zip_archive(tmp_path, pack):
    (tmp_path / "input").write_bytes(pack(zipped({"xl/workbook.xml": b"<w/>"})))
    with open_binary(tmp_path / "input") as file:
        assert zipfile.ZipFile(file).namelist() == ["xl/workbook.xml"]


def test_another_packing_is_named(tmp_path):
    with pytest.raises(MarcEnrichError, match=r"packed with 7-Zip.*Unpack it first"):
        content(tmp_path, b"7z\xbc\xaf\x27\x1c\0\4")
