"""Subjects, places, bodies and works that look alike. Only link or no link is asserted."""

import pytest

from reconcilers.model import Form, Kind, Standing
from tests.enrich.matching.weighing_support import entity, linked, verdict


@pytest.mark.parametrize(
    ("kind", "heading", "label"),
    [
        ("topic", "Salt War, 1945-", "Salt War, 1945"),
        ("topic", "Salt War, 1945-", "Tea War, 1945-1950"),
        ("topic", "鐘錶", "鍾錶"),
        ("topic", "Mines, Salt (Law)", "Salt mines (Geology)"),
        ("topic", "Mines, Salt--History", "Salt mines--Law"),
        ("topic", "Ely (Minn.)", "Minnesota--Ely"),
        ("place", "Ely (Minn.)", "Minnesota--Duluth"),
        ("place", "Ely (Minn.)", "Nevada--Ely"),
        ("place", "Ely", "Minnesota--Ely"),
        ("place", "Ely (Minn.)--History", "Minnesota--Ely"),
        ("organization", "鹽業博物館編", "茶業博物館"),
        ("meeting", "Salt Forum (3rd : 1990 : Ely)", "Salt Forum (3rd : 1990 : Bath)"),
        ("meeting", "Salt Forum (1990 : Ely)", "Salt Forum (1990)"),
    ],
)
def test_not_linked(kind, heading, label):
    assert not linked(verdict(heading, label, kind=Kind(kind), vocabulary="lcnaf"))


@pytest.mark.parametrize(
    ("kind", "heading", "variant"),
    [
        ("topic", "Mercury", "Mercury (Planet)"),
        ("topic", "Salt minning", "Salt mining"),
        ("topic", "Pate", "Pâté"),
        ("topic", "鐘錶", "鍾錶"),
        ("organization", "鐘氏", "鍾氏"),
        ("meeting", "Salt Forum (4th : 1991 : Ely)", "Salt Forum (3rd : 1990 : Ely)"),
    ],
)
def test_a_near_miss_of_a_reference_is_no_better_than_one_of_a_heading(kind, heading, variant):
    assert not linked(verdict(heading, entity("Something else", Kind(kind), variants=[variant]), kind=Kind(kind)))


def test_the_closest_of_a_records_forms_counts():
    planet = entity("Mercury (Planet)", Kind.TOPIC, variants=["Hermes (Planet)", "Hermes (Star)"])
    assert linked(verdict("Hermes (Planet)", planet, kind=Kind.TOPIC))


@pytest.mark.parametrize(
    ("heading", "kind", "theirs", "source", "links"),
    [
        ("Ely Salt Club--History", "organization", "topic", "lcsh", True),
        ("Ely Salt Club--History", "organization", "place", "wikidata", False),
        ("Maps--Early works", "genre", "topic", "lcsh", False),
        ("Ely Salt Club", "organization", "topic", "fast", False),
        ("Ely Salt Club", "organization", "topic", "lcsh", True),
        ("Ely Salt Club", "organization", "work", "lcsh", False),
        ("Isle of Ely", "organization", "place", "wikidata", False),
        ("Ely Salt Club", "organization", "organization", "wikidata", True),
        ("Ely Club", "organization", "organization", "wikidata", False),
        ("鹽業會", "organization", "organization", "wikidata", False),
        ("鹽業博物館", "organization", "organization", "wikidata", True),
        ("Quillon, Ada, 1900-1980", "person", "work", "lcsh", False),
    ],
)
def test_the_same_words_for_another_kind_or_in_another_source(heading, kind, theirs, source, links):
    found = verdict(heading, entity(heading, Kind(theirs), source), kind=Kind(kind), vocabulary="lcsh")
    assert bool(linked(found)) == links


@pytest.mark.parametrize(
    ("namesake", "links"),
    [
        (entity("Salterns", Kind.GENRE), True),
        (entity("Salterns", Kind.TOPIC, standing=Standing.SUBDIVISION), True),
        (entity("Salt works", Kind.TOPIC, variants=["Salterns"]), False),
    ],
)
def test_only_a_record_that_could_be_linked_rivals_a_reference(namesake, links):
    referring = entity("Salt pans", Kind.TOPIC, variants=["Salterns"])
    found = verdict("Salterns", namesake, referring, kind=Kind.TOPIC)
    assert linked(found) == ("Salt pans" if links else None)


def test_an_exact_label_in_wikidata_does_not_hide_an_item_that_differs_in_capitals():
    items = (entity(label, Kind.ORGANIZATION, "wikidata") for label in ("Ely Salt Club", "Ely salt club"))
    labelled = entity("Salters of Ely", Kind.ORGANIZATION, "wikidata", variants=["Ely Salt Club"])
    found = verdict("Ely Salt Club", *items, labelled, kind=Kind.ORGANIZATION)
    assert len(found.candidates) == 3


def test_a_subdivision_record_has_no_successor_for_a_heading():
    new = entity("Salt pans", Kind.TOPIC)
    old = entity("Salterns", Kind.TOPIC, standing=Standing.SUBDIVISION, replaced_by=(new.uri,))
    assert not linked(verdict("Salterns", old, new, kind=Kind.TOPIC))


@pytest.mark.parametrize("vocabulary", ["", "lcnaf"])
@pytest.mark.parametrize(
    ("heading", "work"),
    [
        (Form("鐘山集", creator="曹雪芹"), Form("鍾山集", creator="曹雪芹")),
        (Form("Salt roads", creator="Quillon, Ada"), Form("Salt roads")),
        (Form("Salt roads", creator="Quillon, Ada"), Form("Salt roads", creator="Quilon, Ada")),
        (Form("Salt roads", creator="Quillon, Ada"), Form("Salt roads", creator="Ada, Quillon")),
        (Form("Salt roads", creator="Quillon, Ada"), Form("Salt roads", creator="Follower of Ada Quillon")),
        (Form("Salt roads", creator="Orr, Tom, 1834-1920"), Form("Salt roads", creator="Orr, Tom, 1834-1901")),
        (Form("Salt roads", creator="Quillon, Ada"), Form("Salt roads", creator="曹雪芹")),
        (Form("Salt roads", creator="Quillon, Ada"), Form("Tea roads", creator="Quillon, Ada")),
    ],
)
def test_a_work_is_not_linked_when_its_title_or_creator_is_in_doubt(heading, work, vocabulary):
    candidate = entity(work.text, Kind.WORK, creator=work.creator)
    assert not linked(verdict(heading, candidate, kind=Kind.WORK, vocabulary=vocabulary))


def test_a_subdivided_heading_is_not_a_topic_that_only_refers_to_it():
    topic = entity("Salt clubs", Kind.TOPIC, "fast", variants=["Ely Salt Club--History"])
    assert not linked(verdict("Ely Salt Club--History", topic, kind=Kind.ORGANIZATION, vocabulary="lcsh"))


def test_a_body_is_not_a_subdivided_topic_that_refers_to_it():
    topic = entity("Salt--Societies", Kind.TOPIC, "fast", variants=["Ely Salt Club"])
    assert not linked(verdict("Ely Salt Club", topic, kind=Kind.ORGANIZATION, vocabulary="lcsh"))


def test_a_subdivided_name_is_not_confirmed_by_the_books_title():
    book = {"titles": ("Salt roads",)}
    near = entity("Ely Salt Club (Minn.)--History", Kind.ORGANIZATION, **book)
    assert not linked(verdict("Ely Salt Club--History", near, kind=Kind.ORGANIZATION, **book))


def test_a_place_is_not_confirmed_by_the_books_title():
    book = {"titles": ("Salt roads",)}
    assert not linked(verdict("Ely", entity("Ely (Minn.)", Kind.PLACE, **book), kind=Kind.PLACE, **book))
