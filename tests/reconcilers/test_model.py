import inspect
import json
from types import SimpleNamespace

import pytest

from reconcilers import model
from reconcilers.model import Entity, Form, Kind, Standing, entity_data, entity_from

LISTS = ["dynasties", "titles", "isbns", "occupations", "associates", "identifiers", "control_numbers", "former_uris"]
BY_NAME = {
    "source": "s",
    "uri": "u",
    "kind": "person",
    "preferred": ["Lin", "1895-", ""],
    "variants": [["林", "", ""], ["Title", "", "Creator"]],
    "birth": "1895",
    "death": "1976",
    **{name: [name] for name in [*LISTS, "creator_uris"]},
    "standing": "replaced",
    "replaced_by": ["v"],
}
DETAILS = dict(list(BY_NAME.items())[5:])
WHOLE = Entity(
    *("s", "u", Kind.PERSON, Form("Lin", "1895-"), (Form("林"), Form("Title", creator="Creator")), "1895", "1976"),
    **{name: (name,) for name in [*LISTS, "creator_uris"]},
    standing=Standing.REPLACED,
    replaced_by=("v",),
)
MARC = ("100", "1 ", (("a", "Lin,"), ("d", "1895-")))


def as_stored(data):
    return json.loads(json.dumps(data))


@pytest.mark.parametrize("entity", [WHOLE, Entity("", "", Kind.UNKNOWN, Form(""))])
def test_an_entity_comes_back_with_its_types(entity):
    assert repr(entity_from(as_stored(entity_data(entity)))) == repr(entity)


@pytest.mark.parametrize(
    ("stored", "source"),
    [
        pytest.param(BY_NAME, "", id="decision"),
        pytest.param(list(BY_NAME.values()), "", id="reply"),
        pytest.param(["u", "person", ["Lin", "1895-", ""], ["林", ["Title", "", "Creator"]], DETAILS], "s", id="index"),
    ],
)
def test_what_the_first_release_stored_is_read_whole(stored, source):
    assert repr(entity_from(stored, source)) == repr(WHOLE)


@pytest.fixture
def later():
    """The model module, with fields added to Form and Entity and no other change."""
    text = inspect.getsource(model)
    text = text.replace("\n    @property\n    def label", "    added: tuple = ()\n\n    @property\n    def label")
    text = text.replace("\n\nclass Answer(", "    pairs: tuple = ()\n    flag: bool = True\n\n\nclass Answer(")
    names = {"__name__": __name__}
    exec(text, names)
    return SimpleNamespace(**names)


def test_added_fields_are_stored_and_an_earlier_reader_ignores_them(later):
    variants = (later.Form("林"), later.Form("Ling", added=MARC))
    entity = later.Entity("s", "u", Kind.PERSON, later.Form("Lin", added=MARC), variants, pairs=MARC[2], flag=False)
    stored = as_stored(later.entity_data(entity))
    assert later.entity_from(stored) == entity
    assert entity_from(stored) == Entity("s", "u", Kind.PERSON, Form("Lin"), (Form("林"), Form("Ling")))
    assert later.form_data(entity.preferred) == ("Lin", "", "")


@pytest.mark.parametrize("stored", [BY_NAME, list(BY_NAME.values())])
def test_added_fields_take_their_defaults_in_what_was_stored_before(later, stored):
    entity = later.entity_from(stored)
    assert (entity.preferred.added, entity.flag, entity.replaced_by) == ((), True, ("v",))
