import pytest

from enrich.common.csv_cells import write_csv
from enrich.marc.reading import records
from enrich.works.hubs.uris import Key, mint
from enrich.works.relations import Relation, hub_links
from tests.enrich.works.books import AUSTEN, BASE, CAO, CAO_NAMES, TABLE, book

EMMA = book("a", AUSTEN, "245 10 $aEmma /")
DREAM = book("a", CAO, "245 10 $a紅樓夢")
FILM = "=LDR  00000ngm\\a2200000\\i\\4500"
WANG = "100 1# $a王明"


@pytest.mark.parametrize(
    ("first", "fields"),
    [
        (EMMA, ["100 1# $aAUSTEN, JANE.", "245 10 $aEMMA$h[sound recording] :$ba novel"]),
        (EMMA, ["245 00 $aEmma", "700 1# $aBrock, C. E.,$eillustrator.", "700 1# $aAusten, Jane,$eauthor."]),
        (EMMA, [AUSTEN, "240 10 $aEmma.$f1970", "245 14 $aThe annotated Emma"]),
        (EMMA, [AUSTEN, "245 10 $a愛瑪", "500 ## $a譯自: Emma."]),
        (EMMA, [AUSTEN, "245 10 $aKasvattitytar", "765 0# $tEmma."]),
        (EMMA, ["100 1# $a奧斯汀$c(Austen, Jane)", "240 10 $aEmma$l中文", "245 10 $a愛瑪"]),
        (DREAM, [CAO, "245 10 $a石頭記", "246 3# $a紅樓夢"]),
        (DREAM, [CAO, "245 10 $a紅樓夢 :$b一百二十卷"]),
        (DREAM, ["100 1# $a曹雪芹", "245 10 $aHong lou meng"]),
        (DREAM, ["100 1# $aCao, Xueqin", "245 10 $aHong lou meng"]),
        (
            DREAM,
            [
                "100 1# $6880-01$aCao, Xueqin",
                "245 10 $6880-02$aHong lou meng",
                "880 1# $6100-01$a曹雪芹",
                "880 10 $6245-02$a红楼梦",
            ],
        ),
    ],
)
def test_one_work(run, first, fields):
    key = Key("austenjane", "emma") if first is EMMA else Key("曹雪芹", "红楼梦")
    assert run(book("b", *fields), first).hubs == dict.fromkeys("ab", mint(BASE, key))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (EMMA, book("b", "100 1# $aWest, Clare.", "245 10 $aEmma", "700 1# $aAusten, Jane.$tEmma.")),
        (EMMA, book("b", "245 00 $aEmma", "700 1# $aAusten, Jane$e原著", "700 1# $a孫乃修$e改寫")),
        (EMMA, book("b", AUSTEN, "245 10 $aEmma", leader=FILM)),
        (EMMA, book("b", AUSTEN, "245 10 $aEmma ;$bPersuasion", "246 30 $aEmma")),
        (EMMA, book("b", AUSTEN, "240 10 $aEmma.$kSelections", "245 10 $aEmma")),
        (EMMA, book("b", AUSTEN, "245 10 $aEmma.$nVolume 2", "246 30 $aEmma")),
        (EMMA, book("b", AUSTEN, "245 10 $aEmma and Persuasion", "246 30 $aEmma")),
        (DREAM, book("b", CAO, "245 10 $a續紅樓夢", "246 30 $a紅樓夢")),
        (book("a", WANG, "245 10 $a晉代文學史"), book("b", WANG, "245 10 $a金代文學史")),
    ],
)
def test_two_works(run, first, second):
    assert run(first, second).sets == {"a", "b"}


def test_a_title_alone_is_no_work(run):
    result = run(
        book("a", "245 00 $aEmma"),
        book("b", "245 00 $aEmma", "700 1# $aAusten, Jane", leader=FILM),
        book("c", "245 00 $aEmma", "700 1# $a張玲$e譯"),
        book(
            "d",
            "245 00 $aLetters",
            "700 12 $aAusten, Jane.$tWorks.",
            "630 07 $a西遊記$2lcstt",
            "730 0# $aGuitar music.",
        ),
    )
    assert "$1" not in result.output.read_text(encoding="utf-8")


def test_a_uniform_title_gathers_a_work_without_a_creator(run):
    result = run(
        book("a", "130 0# $aBeowulf.$lEnglish", "245 10 $aBeowulf : a new verse"),
        book("b", "100 1# $aChambers, R. W.", "245 10 $aAn introduction to the poem", "630 00 $aBeowulf."),
    )
    assert (result.links["b"][1].relation, result.links["b"][1].hub) == (Relation.ABOUT, result.hubs["a"])


def test_one_records_240_gathers_the_same_translation_in_another(run):
    result = run(
        book("a", AUSTEN, "245 10 $aPersuasion", language="eng"),
        book("b", AUSTEN, "240 10 $aPersuasion.$lGerman", "245 10 $aÜberredung", language="ger"),
        book("c", AUSTEN, "245 10 $aUberredung", language="ger"),
        book("d", AUSTEN, "240 10 $aPersuasion", "245 10 $aJane Austen's Persuasion", language="eng"),
    )
    assert result.sets == {"abcd"}
    assert [links[0].languages for links in result.links.values()] == [(), ("ger",), ("ger",), ()]


def test_a_romanised_title_that_fits_two_works_joins_neither(run):
    titles = {"a": "晉代文學史", "b": "金代文學史", "c": "Jin dai wen xue shi"}
    result = run(*(book(name, WANG, f"245 10 $a{title}") for name, title in titles.items()))
    assert result.sets == {"a", "b", "c"}
    assert "more than one work" in result.rows("758")[2]["reasons"]


@pytest.mark.parametrize(
    ("one", "other"),
    [("1904-1974", "1956-"), ("(唐)", "(清)"), ("(宋)", "1950-"), ("1950-", "1951-"), ("1950-", "1955-")],
)
def test_conflicting_dates_keep_works_apart_and_ask(run, one, other):
    dated = {"a": f"$d{one}", "b": f"$d{other}", "c": "", "d": f"$d{one}"}
    result = run(*(book(name, WANG + dates, "245 10 $a中國史綱") for name, dates in dated.items()))
    assert result.sets == {"ad", "b", "c"}
    assert all("conflicting dates" in question["reasons"] for question in result.questions)
    assert len(result.questions) == 3


def test_dates_that_can_be_one_persons_do_not(run):
    dated = {"a": "$d(清)", "b": "$d1715-1763", "c": "", "d": "$dca. 1717-1763"}
    result = run(*(book(name, f"100 1# $a曹雪芹{dates}", "245 10 $a紅樓夢") for name, dates in dated.items()))
    assert (result.sets, result.questions) == ({"abcd"}, [])


@pytest.mark.parametrize(
    ("fields", "other", "reason"),
    [
        ([WANG, "245 10 $a文集"], [WANG, "245 10 $a文集"], "generic title"),
        ([CAO, "245 10 $a紅樓夢"], [CAO, "245 10 $a紅樓夢一百二十回"], "near-identical work"),
        ([AUSTEN, "245 10 $aMansfield Park"], [AUSTEN, "245 10 $aMansfeild Park"], "near-identical work"),
        ([AUSTEN, "245 10 $aEmma"], ["100 1# $aAustin, Jane", "245 10 $aEmma"], "near-identical name"),
        ([CAO, "245 10 $a紅樓夢"], ["100 1# $a曹雪琴", "245 10 $a紅樓夢"], "near-identical name"),
    ],
)
def test_like_hubs_stay_apart_until_a_cataloguer_merges_them(run, cli, fields, other, reason):
    texts = book("a", *fields), book("b", *other)
    first = run(*texts)
    (question,) = first.questions
    assert first.sets == {"a", "b"}
    assert reason in question["reasons"]
    answer(cli, first, "1")
    assert run(*texts).sets == {"ab"}
    merged = run(first.output)
    assert (merged.sets, merged.questions) == ({"ab"}, [])
    kept = {uri for links in merged.links.values() for uri in (links[0].hub, *links[0].same_as)}
    assert kept == set(first.hubs.values())
    assert run(merged.output).output.read_bytes() == merged.output.read_bytes()


def answer(cli, result, decision):
    questions = [{**question, "decision": decision} for question in result.questions]
    sheet = result.report.parent / "answers.csv"
    write_csv(sheet, list(questions[0]), [list(question.values()) for question in questions])
    assert cli("review", result.report, "--import", sheet).status == 0


def test_none_keeps_hubs_apart_for_good(run, cli):
    texts = DREAM, book("b", CAO, "245 10 $a紅樓夢稿")
    answer(cli, run(*texts), "none")
    again = run(*texts)
    assert (again.sets, again.questions) == ({"a", "b"}, [])


@pytest.mark.parametrize("linked", ["a", "b"])
def test_none_outweighs_a_link_that_the_records_gain_later(run, cli, linked):
    titles = {"a": "Mansfield Park", "b": "Mansfeild Park"}
    answer(cli, run(*(book(name, AUSTEN, f"245 10 $a{title}") for name, title in titles.items())), "none")
    # A uniform title makes its record's hub the one that would be kept.
    fields = {name: [f"245 10 $a{title}"] for name, title in titles.items()}
    fields[linked] += [f"240 10 $a{titles[linked]}", "775 08 $wa$wb"]
    assert run(*(book(name, AUSTEN, *fields[name]) for name in titles)).sets == {"a", "b"}


def test_answers_that_point_at_each_other_give_one_hub(run, cli):
    texts = [book(name, f"{WANG}$d{dates}", "245 10 $a中國史綱") for name, dates in (("a", "(唐)"), ("b", "(清)"))]
    answer(cli, run(*texts), "1")
    assert run(*texts).sets == {"ab"}


def test_volumes_are_not_near_identical(run):
    titles = ["Annals of Bath, volume 1", "Annals of Bath, volume 2", "中國通史上冊", "中國通史下冊"]
    assert not run(*(book(title, WANG, f"245 10 $a{title}") for title in titles)).questions


def test_a_subject_under_title_alone_waits_for_an_answer(run, cli):
    texts = DREAM, book("b", "100 1# $a朱嘉雯", "245 10 $a紅學十講", "630 07 $a紅樓夢$2lcstt")
    first = run(*texts)
    assert first.lines("630") == ["=630  07$a紅樓夢$2lcstt"]
    answer(cli, first, "1")
    assert run(*texts).lines("630") == [f"=630  07$a紅樓夢$2lcstt$1{first.hubs['a']}"]


def test_a_hub_outlives_the_linking_of_its_creator(run):
    before = run(DREAM, book("b", "100 1# $a曹霑$d(清)", "245 10 $a紅樓夢"))
    later, new = run(before.output, twnaf=CAO_NAMES), run(DREAM, twnaf=CAO_NAMES).hubs["a"]
    assert later.lines("758") == [f"{line}$1{new}" for line in before.lines("758")]
    assert [links[0].same_as for links in later.links.values()] == [(hub,) for hub in before.hubs.values()]
    assert not later.questions
    for tables in ({"twnaf": CAO_NAMES}, {}):
        assert run(later.output, **tables).output.read_bytes() == later.output.read_bytes()


def test_a_hub_that_stood_for_namesakes_is_not_carried_over(run):
    texts = [
        run(book(name, f"{WANG}$d{dates}", "245 10 $a中國史綱")).output.read_text(encoding="utf-8") + "\n"
        for name, dates in (("a", "(唐)"), ("b", "(清)"))
    ]
    together = run(*texts)
    assert together.sets == {"a", "b"}
    assert [(links[0].same_as, len(links[0].split_from)) for links in together.links.values()] == [((), 1)] * 2
    assert together.questions


def test_a_corrected_title_keeps_its_hub_and_asks(run):
    before = run(DREAM)
    later = run(before.output.read_text(encoding="utf-8").replace("$a紅樓夢", "$a廢藝齋集稿"))
    assert later.hubs == before.hubs
    assert ["would now be gathered" in question["reasons"] for question in later.questions] == [True]


def test_a_record_reaches_its_creators_hub_without_other_records(run):
    table = CAO_NAMES.replace("creator\n", "titles\n").replace(",\n", ",紅樓夢 / 曹雪芹著\n")
    headings = [("曹霑", "紅樓夢"), ("Cao, Xueqin", "Hong lou meng"), ("Tsao, Hsueh-chin", "Hung lou meng")]
    alone = [run(book("a", f"100 1# $a{name}", f"245 10 $a{title}"), twnaf=table).hubs for name, title in headings]
    assert alone == [run(DREAM, twnaf=table).hubs] * 3


def test_a_name_that_several_bear_is_not_moved_by_one_of_them(run):
    table = TABLE + "".join(f'https://library.example/n{year},person,"王明, {year}-",,\n' for year in (1950, 1970))
    bare = book("b", WANG, "245 10 $a中國史綱")
    result = run(book("a", f"{WANG}$d1950-", "245 10 $a中國史綱"), bare, own=table)
    assert result.hubs["b"] == run(bare).hubs["b"] != result.hubs["a"]
    assert "near-identical name" in result.rows("758")[1]["reasons"]


def test_namesakes_do_not_meet_in_an_undated_authority(run):
    texts = [book(name, f"{WANG}$d{dates}", "245 10 $a中國史綱") for name, dates in (("a", "(唐)"), ("b", "(清)"))]
    assert run(*texts, own=TABLE + "https://library.example/n1,person,王明,,\n").sets == {"a", "b"}


def test_each_selection_and_each_part_is_a_work(run):
    twice = ["魯迅選集", "魯迅雜文選", "周樹人先生文集", "魯迅集", "Selected tales", "The best of Lu Xun"]
    parts = ["", " :$b古代篇", " :$b現代篇", " :$bvolume 2", " :$bstudent workbook", ".$n1", ".$n2", ".$n2,$p唐"]
    titles = [*twice, *twice, *(f"文學史{part}" for part in parts)]
    creator = {True: "100 1# $aLu, Xun", False: "100 1# $a魯迅"}
    result = run(*(book(at, creator[title.isascii()], f"245 10 $a{title}") for at, title in enumerate(titles)))
    assert len(set(result.hubs.values()) - {None}) == len(titles)


def test_pride_and_prejudice(run, shared):
    result = run(shared / "corpus/legacy/pride-and-prejudice-fixed.mrc")

    hubs = {"hers": [], "other novels": [], "readers": []}
    for record in records(result.output):
        if record.find("100") and record.kind == "bibliographic":
            by_austen = record.find("100")[0].first("a").lower().startswith("austen")
            title = record.find("240", "245")[0].first("a").lower().replace("&", "and").strip(" /:;.")
            if title == "pride and prejudice":
                hubs["hers" if by_austen else "readers"].append(hub_links(record)[0].hub)
            elif title in ("sense and sensibility", "emma"):
                hubs["other novels"].append(hub_links(record)[0].hub)
    hub = max(hubs["hers"], key=hubs["hers"].count)
    assert hubs["hers"].count(hub) >= 0.97 * len(hubs["hers"]) > 140
    assert min(map(len, hubs.values())) > 10
    assert hub not in hubs["other novels"] + hubs["readers"]
