"""王明 and 汪明 are both `Wang, Ming`: a decision about one says nothing about the other."""

import pytest

from tests.support import table

HEADING = "Wang, Ming, 1950-"


def book(library, number, script, tag="100"):
    paired = [f"=880  1\\$6{tag}-01$a{script},$d1950-"] if script else []
    return library.book(number, number, f"={tag}  1\\{'$6880-01' * bool(script)}$aWang, Ming,$d1950-", *paired)


def decide(library, script, answer=2, *, this_record_only=False):
    rows = [(f"{HEADING}{end}", f"https://example.org/p/{at}") for at, end in ((1, 2001), (2, 2002))]
    table(library.people, ("name", "uri"), *rows)
    library.run(book(library, "b1", script), book(library, "b2", script))
    if this_record_only:
        review = library.review()
        review.next_record()
        review.accept([candidate.entity.uri[-1] for candidate in review.candidates].index(str(answer)) + 1)
    else:
        library.answer({HEADING: answer})


@pytest.mark.parametrize(
    ("decided", "met", "outcome", "offered"),
    [
        ("王明", "王明", "2", False),
        ("王明", "汪明", "review", False),
        ("王明", "", "review", True),
        ("", "王明", "review", True),
        ("", "", "2", False),
    ],
)
def test_a_choice_binds_under_the_same_880_and_is_offered_where_one_is_missing(library, decided, met, outcome, offered):
    decide(library, decided)
    assert library.run(book(library, "b9", met))["b9", "100"] == outcome
    assert any("mei chose" in row["candidate_1"] for row in library.sheet()) == offered


def test_none_of_these_does_not_close_the_question_about_a_homophone(library):
    decide(library, "王明", "none")
    links = library.run(book(library, "b1", "王明"), book(library, "b9", "汪明"))
    assert (links["b1", "100"], links["b9", "100"]) == ("unmatched", "review")


def test_a_choice_for_one_record_does_not_reach_a_homophone_in_that_record(library):
    decide(library, "王明", this_record_only=True)
    assert library.run(book(library, "b1", "王明"))["b1", "100"] == "2"
    assert library.run(book(library, "b1", "汪明", tag="700"))["b1", "700"] == "review"
