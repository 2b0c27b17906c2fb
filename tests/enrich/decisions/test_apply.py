import shutil
import unicodedata

import pytest

from tests.support import AUTHORITY, field_lines, record_text, table

MULLER = "Müller, Anna, 1900-"
LC = "http://id.loc.gov/authorities/names/n0000000"


def test_a_run_makes_no_decisions_file(ran):
    assert not (ran.workspace / "decisions.sqlite").exists()


def test_a_decision_is_applied_with_its_identifiers_and_never_asked_again(ran):
    ran.answer({MULLER: 3, "王明": "none"})
    links = ran.run()
    assert (links["b1", "100"], links["b2", "100"], links["b3", "700"]) == ("3", "unmatched", "unmatched")
    assert "$0https://example.org/p/3$1http://www.wikidata.org/entity/Q1003" in ran.output.read_text(encoding="utf-8")
    assert "chosen by mei on 20" in (ran.report / "links.csv").read_text(encoding="utf-8")
    assert ran.sheet() == []


def test_it_survives_a_deleted_cache_and_a_removed_source(ran):
    ran.answer({MULLER: 3})
    shutil.rmtree(ran.workspace / "cache")
    assert ran.run(source=None)["b1", "100"] == "3"
    assert "Q1003" in ran.output.read_text(encoding="utf-8")


def test_it_holds_in_a_fresh_export_and_in_other_fields(ran):
    ran.answer({MULLER: 3})
    decomposed = unicodedata.normalize("NFD", "=700  1\\$aMÜLLER, Anna$d1900-$eeditor.")
    links = ran.run(ran.book("", "Neu", decomposed, "=600  14$aMüller, Anna,$d1900-"))
    assert (links["1", "700"], links["1", "600"]) == ("3", "3")


@pytest.mark.parametrize("answer", [1, "http://www.wikidata.org/entity/Q77", "none"])
def test_a_second_run_over_the_output_changes_nothing(library, answer):
    options = ("--profile", "ncl", "--set", "agency=XX")
    library.run(library.book("", "山居筆記", "=100  1\\$a王明,$e著"), options=options)
    library.answer({"王明": answer})
    library.run(options=options)
    first = library.output.read_text(encoding="utf-8")
    library.run(first, options=options)
    assert library.output.read_text(encoding="utf-8") == first
    assert library.sheet() == []


def test_a_bare_name_is_offered_first_in_new_records(ran):
    ran.answer({"王明": 2})
    links = ran.run(
        ran.book("b9", "新書", "=100  1\\$a王明"),
        ran.book("b3", "海邊的歌 /", "=700  1\\$a王, 明"),
        ran.book("b2", "另一檔案的第二筆", "=100  1\\$a王明"),
    )
    assert (links["b9", "100"], links["b3", "700"], links["b2", "100"]) == ("review", "2", "review")
    (row,) = ran.sheet()
    assert row["candidate_1"].endswith("/p/2")
    assert "mei chose this for other records" in row["candidate_1"]


def test_a_link_that_the_title_supports_outlasts_a_decision_on_other_records(library):
    records = library.book("b1", "中共五十年", "=100  1\\$a王明"), library.book("b2", "詩", "=100  1\\$a王明")
    assert library.run(*records) == {("b1", "100"): "1", ("b2", "100"): "review"}
    library.answer({"王明": 2})
    assert library.run() == {("b1", "100"): "1", ("b2", "100"): "2"}


def subjects(library):
    name = "$aMüller, Anna,$d1900-"
    endings = {"lcsh": f"10{name}", "fast": f"17{name}$2fast", "twnaf": f"17{name}$2twnaf"}
    return [library.book(number, "Über sie", f"=600  {field}") for number, field in endings.items()]


def test_a_choice_of_twnaf_holds_only_where_twnaf_may_be_used(ran):
    ran.answer({MULLER: 3})
    links = ran.run(*subjects(ran))
    assert [links[number, "600"] for number in ("lcsh", "fast", "twnaf")] == ["skipped", "skipped", "3"]


def test_a_choice_of_lc_holds_in_lcsh_too(library):
    table(library.people, ("name", "uri"), (f"{MULLER}1980", f"{LC}1"), (f"{MULLER}1961", f"{LC}2"))
    library.run(source="lcnaf")
    library.answer({MULLER: f"{LC}2"})
    links = library.run(*subjects(library), source="lcnaf")
    assert [links[number, "600"] for number in ("lcsh", "fast", "twnaf")] == ["n00000002", "skipped", "skipped"]


def test_an_880_tells_two_romanised_headings_apart(library):
    def book(number, script):
        paired = [f"=880  1\\$6100-01$a{script},$d1950-"] if script else []
        return library.book(number, number, f"=100  1\\{'$6880-01' * bool(script)}$aWang, Ming,$d1950-", *paired)

    rows = [(f"Wang, Ming, 1950-{end}", f"https://example.org/p/{at}") for at, end in ((1, 2001), (2, 2002))]
    table(library.people, ("name", "uri"), *rows)
    library.run(book("b1", "王明"))
    library.answer({"Wang, Ming, 1950-": 2})
    links = library.run(book("b1", "王明"), book("b2", "汪明"), book("b3", ""))
    assert [links[number, "100"] for number in ("b1", "b2", "b3")] == ["2", "review", "review"]


def test_an_authority_record_gains_its_024s(library):
    library.run(*(record_text(f"=001  {number}", "=100  1\\$a王明", leader=AUTHORITY) for number in ("a1", "a2")))
    review = library.review()
    review.next_record()
    review.accept([candidate.entity.uri[-1] for candidate in review.candidates].index("2") + 1)
    assert library.run() == {("a1", "100"): "2", ("a2", "100"): "review"}
    assert sum("Q1002" in line for line in field_lines(library.output) if line.startswith("=024")) == 1


def test_a_work_is_named_in_758(library):
    works = [("Briefe", f"https://example.org/w/{number}", "work", "Müller, Anna, 1900-") for number in (1, 2)]
    table(library.people, ("name", "uri", "type", "creator"), *works)
    assert library.run()["b1", "758"] == "review"
    library.answer({library.sheet()[0]["heading"]: "https://example.org/w/2"})
    assert library.run()["b1", "758"] == "2"
    assert [line for line in field_lines(library.output) if line.startswith("=758") and "/w/2" in line]


def test_a_monastic_name_is_bare(library):
    table(
        library.people, ("name", "uri"), *((f"釋道猛, {year}-", f"https://example.org/p/{year}") for year in (411, 902))
    )
    library.run(library.book("b1", "甲", "=100  0\\$a釋道猛"))
    library.answer({"釋道猛": 411})
    assert library.run(library.book("b2", "乙", "=100  0\\$a釋道猛"))["b2", "100"] == "review"


def test_a_cmarc_record_is_known_again(library):
    coded = "=100  \\\\$a19900101d1990    k  y0chiy50      ea"
    library.run(record_text("=001  c1", coded, "=200  1\\$a山居筆記$f王明著", "=700  \\1$a王$b明"))
    assert [row["tags"] for row in library.sheet()] == ["700"]
    library.answer({"王明": 2})
    assert library.run()["c1", "700"] == "2"


def test_two_local_hubs_are_made_one(library):
    options = ("--set", "works.hub_base=https://example.org/hubs/")
    titles = {"b1": "Travels in the interior of Africa", "b2": "Travels in the interior of Afrika"}
    books = [library.book(number, title, "=100  1\\$aPark, Mungo,$d1771-1806") for number, title in titles.items()]
    library.run(*books, options=options)
    (row,) = library.sheet()
    assert "Travels" in row["heading"]
    review = library.review()
    review.next_record()
    assert review.only is None
    library.answer({row["heading"]: "1"})
    links = library.run(options=options)
    assert links["b1", "758"] == links["b2", "758"] == row["candidate_1"].rpartition("/")[2]
