import pytest

from reconcilers.local import LocalSource, build_index
from reconcilers.model import Entity, Form, Kind, Query, Usage

PERSONS = "Quillon, Ada Beth", "Quillon, Tom", "Orr, Tom", "Orrery, Tom", *(f"Smith, Jo{'n' * n}" for n in range(20))
TOPICS = "Iceland", "Ireland--Salt mines", "Salt mines--Ireland"


@pytest.fixture(scope="module")
def ask(tmp_path_factory):
    path = tmp_path_factory.mktemp("usage") / "index.sqlite"
    labels = [(kind, label) for kind, listed in ((Kind.PERSON, PERSONS), (Kind.TOPIC, TOPICS)) for label in listed]
    entities = [Entity("ours", f"https://example.org/{at}", kind, Form(text)) for at, (kind, text) in enumerate(labels)]
    entities[1] = entities[1]._replace(variants=(Form("Quillon, Thomas"),))
    build_index(path, "ours", entities)
    with LocalSource(path) as source:
        yield lambda text, kind=Kind.PERSON: source.search([Query(kind, (Form(text),))])[0]


def test_a_names_words_are_counted_once_for_each_person(ask):
    assert ask("Quillon, Tom").usage == Usage(len(PERSONS), 2, (3,))
    assert ask("Orr, Tom").usage.surname == 1


def test_a_term_is_told_what_the_file_establishes(ask):
    assert ask("Iceland--Salt mines", Kind.TOPIC).usage.has_main_term
    assert not ask("Irland--Salt mines", Kind.TOPIC).usage.has_main_term
    assert ask("Salt mines--Iceland", Kind.TOPIC).usage.known_words == {"iceland"}
    assert not ask("Salt mines--Irland", Kind.TOPIC).usage.known_words


def test_initials_find_the_forenames_and_say_when_there_are_too_many(ask):
    found = ask("Quillon, A. B.")
    assert ([each.preferred.text for each in found.entities], found.complete) == (["Quillon, Ada Beth"], True)
    assert not ask("Smith, J.").complete
