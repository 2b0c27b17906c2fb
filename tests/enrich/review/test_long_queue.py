"""The order of questions, the list of one pattern, what tells namesakes apart, and names with only a dynasty."""

import pytest
from rich.cells import cell_len

from enrich.report.questions.namesakes import facts_line
from enrich.report.questions.patterns import Pattern
from enrich.report.questions.phrases import Refusal
from enrich.review.search import unweighed
from reconcilers.common.config import rule_table
from tests.enrich.review.test_screen import press, uris
from tests.support import table

NAMES = [f"王{given}" for given in "山川海林雲雨雪風松竹梅蘭"]


def uri(number):
    return f"https://example.org/p/{number}"


@pytest.fixture
def queue(library):
    """Twelve bare names with one dated bearer each, and two with a pair of bearers. 李白 is in two records."""
    rows = [(f"{name}, 19{at + 10}-", uri(at), "person", f"{name}文集") for at, name in enumerate(NAMES)]
    pairs = [(name, year) for name in ("李白", "李黑") for year in (1901, 1951)]
    rows += [(f"{name}, {year}-", uri(at), "person", "") for at, (name, year) in enumerate(pairs, 100)]
    table(library.people, ("name", "uri", "type", "titles"), *rows)
    names = ["李黑", *NAMES, NAMES[5], NAMES[5], "李白", "李白", "李白", "李白", "李白"]
    library.run(*(library.book(f"b{at}", f"雜記{at}", f"=100  1\\$a{name}") for at, name in enumerate(names)))
    return library


def test_questions_come_by_the_records_gained_for_the_doubt(queue):
    rows = queue.sheet()
    assert [(row["heading"], row["records"]) for row in rows[:3]] == [(NAMES[5], "3"), ("李白", "5"), (NAMES[0], "1")]
    assert rows[-1]["heading"] == "李黑"
    assert [entry.heading for entry in queue.review().entries] == [row["heading"] for row in rows]
    assert len({row["pattern"] for row in rows}) == 2
    assert rows[0]["pattern"].startswith("person, twnaf, one candidate: the name is the same; ")
    assert "…" not in rows[0]["pattern"] + rows[1]["pattern"]


def test_a_list_is_accepted_but_for_its_exceptions_and_undone_in_one_step(queue):
    steps = [], ["l"], ["1", "down", "space"], ["enter"], ["enter"]
    first, opened, listed, warned, accepted = press(queue, *steps)
    assert "l: 12 alike" in first
    assert all(text in listed for text in ("11 ticked, 1 left open", ">[ ] 王山", "王川, 1911-", "王川文集", "雜記2"))
    assert "雜記13 | 雜記14" in opened
    assert "not seen: 4" in warned
    assert "Accepted: 11" in accepted and "11 settled, 3 left" in accepted
    assert sorted(uris(queue)) == sorted(map(uri, range(1, 12)))
    found = queue.run()
    assert [found[f"b{at}", "100"] for at in (1, 2, 6, 13)] == ["review", "1", "5", "5"]


def test_undo_takes_back_the_whole_list_and_then_the_step_before(queue):
    *_, undone = press(queue, ["s", "n", "l", "pagedown", "enter"], ["u"], language="zh-TW")
    assert "已復原清單中的 12 個決定" in undone
    assert uris(queue) == [""]
    review = queue.review()
    review.accept(1)
    review.skip()
    assert review.accept_all(review.checklist().chosen()) == 11
    assert [len(review.undo()), review.left, len(review.undo()), review.left] == [11, 12, 1, 13]


def test_nothing_is_ticked_where_no_candidate_leads_and_escape_saves_nothing(queue):
    listed, refused, back = press(queue, ["s", "l"], ["enter"], ["a", "escape"])
    assert "0 ticked, 2 left open" in listed
    assert "Nothing is ticked." in refused
    assert "Question 2 of 14" in back
    assert uris(queue) == []


def test_a_candidate_with_dates_in_its_heading_is_not_said_to_lack_them(queue):
    (listed,) = press(queue, ["s", "l"])
    assert "李白, 1901-" in listed
    assert "nothing more is known" in listed


def test_a_list_leaves_alone_what_was_decided_by_record_or_by_a_colleague(queue):
    mine, theirs = queue.review(), queue.review("jo")
    mine.next_record()
    mine.refuse_all()
    checklist = mine.checklist()
    assert NAMES[5] not in [entry.heading for entry in checklist.entries]
    theirs.narrow(NAMES[0])
    theirs.refuse_all()
    assert (len(checklist.entries), mine.accept_all(checklist.chosen())) == (11, 10)
    assert uri(0) not in uris(queue)
    with pytest.raises(Refusal, match="No question"):
        mine.checklist()


@pytest.mark.parametrize(("scores", "ticked"), [([0.7], True), ([0.9, 0.6], True), ([0.7, 0.7], False), ([0.5], False)])
def test_rows_start_ticked_only_for_a_likely_candidate_that_leads(scores, ticked):
    assert Pattern.of("person", "twnaf", scores, ()).has_favourite is ticked


def test_the_lists_keys_fit():
    assert max(map(cell_len, rule_table("messages/patterns")["keys"].values())) <= 80


def test_a_candidates_line_starts_with_what_its_namesakes_lack():
    blank = unweighed(uri(1))
    titles = ("OCLC, May 3, 2001", "Shared anthology", "Knots")
    one = blank.entity._replace(birth="1950", occupations=("Authors", "Riggers"), titles=titles)
    other = blank.entity._replace(uri=uri(2), occupations=("Authors",), titles=("Shared anthology",))
    line = facts_line(one, [blank._replace(entity=entity) for entity in (one, other)])
    assert line.startswith("1950 -; Riggers; Knots; Authors; ")


@pytest.fixture
def monks(library):
    rows = [("玄覺 (唐)", uri(1), "person"), ("玄覺 (唐)", uri(2), "person"), ("道澄遠 (宋)", uri(3), "person")]
    table(library.people, ("name", "uri", "type"), *rows)
    return library


@pytest.mark.parametrize("name", ["$a玄覺$d(唐)", "$a(唐)玄覺"])
def test_a_name_with_only_a_dynasty_is_decided_for_the_records_shown(monks, name):
    shown, later = (monks.book(number, title, f"=100  0\\{name}") for number, title in (("b1", "證道"), ("b2", "語錄")))
    monks.run(shown)
    monks.answer({monks.sheet()[0]["heading"]: 2})
    assert monks.run(shown, later) == {("b1", "100"): "2", ("b2", "100"): "review"}
    assert monks.sheet()[0]["candidate_1"].endswith(uri(2))


def test_a_rejected_link_of_such_a_name_is_not_made_in_other_records(monks):
    shown, later = (monks.book(number, f"語錄{number}", "=100  0\\$a道澄遠$d(宋)") for number in ("b1", "b2"))
    assert monks.run(shown) == {("b1", "100"): "3"}
    review = monks.review()
    review.switch()
    review.refuse_all()
    assert monks.run(shown, later) == {("b1", "100"): "unmatched", ("b2", "100"): "review"}
