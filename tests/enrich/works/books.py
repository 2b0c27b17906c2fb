"""Records and authority tables for the tests of works."""

from tests.support import BOOK, record_text

BASE = "https://library.example/works/"
CAO = "100 1# $a曹雪芹,$d(清)"
AUSTEN = "100 1# $aAusten, Jane,$d1775-1817."
TABLE = "uri,type,name,variants,creator\n"
CAO_URI = "https://ld.ncl.edu.tw/authority/19716"
CAO_NAMES = TABLE + f'{CAO_URI},person,"曹雪芹, 1715-1763","曹霑|Cao, Xueqin|Tsao, Hsueh-chin",\n'


def book(name, *fields, leader=BOOK, language=""):
    """A record with this 001, from lines such as `100 1# $aAusten, Jane`."""
    lines = [f"={field[:3]}  {field[4:6].replace('#', chr(92))}{field[7:]}" for field in fields]
    fixed = [f"=008  {'|' * 35}{language}||"] if language else []
    return record_text(f"=001  {name}", *fixed, *lines, leader=leader)
