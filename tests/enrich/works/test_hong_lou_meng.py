"""Eleven records around 紅樓夢. Their headings follow a published study's, as corrected and as they might have been."""

import pytest

from enrich.works.relations import Relation
from tests.enrich.works.books import CAO, CAO_NAMES, TABLE, book

NAMED = "$a曹雪芹,$d(清)$t紅樓夢"
CORRECTED = [
    book("a", CAO, "245 10 $a紅樓夢 /$c曹雪芹著", "630 07 $a紅樓夢$2lcstt."),
    book("b", CAO, "240 10 $a紅樓夢", "245 10 $a紅樓夢一百二十回"),
    book("c", CAO, "240 10 $a紅樓夢", "245 10 $a紅樓夢稿", "246 3# $a乾隆抄本百廿回紅樓夢稿"),
    book("d", CAO, "240 10 $a紅樓夢$l英文", "245 10 $aDream of the red chamber"),
    book("e", CAO, "240 10 $a紅樓夢$l英文", "245 14 $aThe story of the stone :", "700 10 $aHawkes, David."),
    book("f", CAO, "240 10 $a紅樓夢$l德文", "245 14 $aDer Traum der roten Kammer"),
    book("g", "100 1# $a朱嘉雯", "245 10 $a紅樓夢與曹雪芹", f"600 14 {NAMED}"),
    book("h", "100 1# $a莫丽芸", "245 10 $a<<红楼梦>>里的衣食住行", f"600 14 {NAMED}"),
    book("i", CAO, "245 10 $a繪本紅樓夢", f"600 14 {NAMED}", "700 1# $a錢志清"),
    book(
        "j",
        "245 00 $a中國十大古典文學名著畫集",
        "700 12 $a曹雪芹,$d(清)$e原著$t紅樓夢",
        "700 12 $a屈原$e原著$t離騷",
        "710 20 $a漢光文化事業股份公司$e編輯",
    ),
    book(
        "k", "100 1# $a颜彥", "245 10 $a中国古代四大名著插图研究", "700 12 $a吳承恩,$d(明)$t西遊記", f"700 12 {NAMED}"
    ),
]
TSAO = "100 1# $aTsao, Hsueh-chin,$dca. 1717-1763."
UNCORRECTED = [
    book("a", "245 00 $a紅樓夢 /$c曹雪芹著", "700 1# $a曹雪芹$e著"),
    book("b", "100 1# $a曹雪芹,$d1715-1763", "240 10 $a红楼梦", "245 10 $a紅樓夢一百二十回"),
    book("c", "240 10 $a紅樓夢", "245 10 $a紅樓夢稿", "700 1# $a高鶚$e校", "700 1# $a(清)曹霑$e撰"),
    book("d", TSAO, "240 10 $aHung lou meng.$lEnglish", "245 10 $aDream of the red chamber"),
    book("e", "100 1# $aTsao, Hsueh-chin.", "240 10 $aHung lou meng.$lEnglish", "245 14 $aThe story of the stone"),
    book("f", "041 1# $ager$hchi", "100 1# $aCao, Xueqin.", "240 10 $aHong lou meng", "245 14 $aDer Traum"),
    book("g", "245 00 $a紅樓夢與曹雪芹", "600 14 $a曹雪芹$t紅樓夢", "700 1# $a朱嘉雯"),
    book("h", "100 1# $a莫丽芸", "245 10 $a红楼梦里的衣食住行", "600 14 $a曹雪芹$d1715-1763$t<<红楼梦>>$x研究"),
    book("i", "245 00 $a繪本紅樓夢", "246 30 $a紅樓夢", "600 14 $a曹雪芹$t紅樓夢", "700 1# $a曹雪芹$e原著"),
    book("j", "245 00 $a中國十大古典文學名著畫集", "700 12 $a曹雪芹$e原著$t紅樓夢"),
    book("k", "100 1# $a颜彥", "245 10 $a中国古代四大名著插图研究", "700 12 $a曹雪芹$d清$t红楼梦"),
]
WORK = 'https://library.example/titles/1,work,紅樓夢,石頭記|Hong lou meng|Hung lou meng,"曹雪芹, 1715-1763"\n'
GROUPS = {Relation.EDITION: "abc", Relation.TRANSLATION: "def", Relation.ABOUT: "ghi", Relation.CONTAINS: "jk"}


def groups(result):
    found = {}
    for name, links in result.links.items():
        for link in links:
            if link.hub == result.hubs["a"]:
                found[link.relation] = found.get(link.relation, "") + name
    return found


@pytest.mark.parametrize(
    ("records", "tables"),
    [
        (CORRECTED, {}),
        (CORRECTED, {"twnaf": CAO_NAMES}),
        (UNCORRECTED, {"twnaf": CAO_NAMES}),
        (UNCORRECTED, {"twnaf": CAO_NAMES, "own": TABLE + WORK}),
    ],
)
def test_the_four_groups_meet_at_one_hub(run, records, tables):
    result = run(*records, **tables)
    assert groups(result) == GROUPS
    assert [result.links[name][0].languages for name in "def"] == [("eng",), ("eng",), ("ger",)]
    assert run(result.output, **tables).output.read_bytes() == result.output.read_bytes()


def test_correcting_the_headings_does_not_move_the_hub(run):
    assert run(*CORRECTED, twnaf=CAO_NAMES).hubs["a"] == run(*UNCORRECTED, twnaf=CAO_NAMES).hubs["a"]


def test_with_a_title_authority_a_record_alone_reaches_the_same_hub(run):
    alone = [run(UNCORRECTED[at], twnaf=CAO_NAMES, own=TABLE + WORK).hubs.popitem()[1] for at in (0, 3, 5)]
    assert alone == [run(CORRECTED[0], twnaf=CAO_NAMES).hubs["a"]] * 3


def test_the_order_of_the_records_plays_no_part(run):
    assert run(*UNCORRECTED, twnaf=CAO_NAMES).links == run(*UNCORRECTED[::-1], twnaf=CAO_NAMES).links


def test_a_translation_names_the_original_first(run):
    result = run(CORRECTED[3])
    hub = result.hubs["d"]
    assert result.lines("240") == [f"=240  10$a紅樓夢$l英文$1{hub}-eng"]
    elements = "=758  \\\\$4http://rdaregistry.info/Elements/m"
    assert result.lines("758") == [
        f"{elements}/P30135$iHas work manifested:$a曹雪芹 (清). 紅樓夢$1{hub}",
        f"{elements}/P30139$iHas expression manifested:$a曹雪芹 (清). 紅樓夢. English$1{hub}-eng",
    ]


def test_without_a_base_nothing_is_minted(run):
    result = run(*CORRECTED, base="")
    assert not result.lines("758")
    assert "$1" not in result.output.read_text(encoding="utf-8")
