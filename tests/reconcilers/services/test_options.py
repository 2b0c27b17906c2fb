import pytest

from reconcilers.common.errors import UsageError
from reconcilers.services import ServiceOptions, Services

ENDPOINT = "http://127.0.0.1:1/reconcile"


def opened(tmp_path, contact="cataloguer@example.org", **options):
    return Services(tmp_path, contact, {name: ServiceOptions(**given) for name, given in options.items()}, online=False)


def test_sources_follow_the_services_that_are_enabled(tmp_path):
    services = opened(tmp_path, viaf={"enabled": False}, ldt={"enabled": True}, guild={"endpoint": ENDPOINT})
    assert " ".join(services.reconcilers()) == "lcnaf lcsh lcshac lcgft lcdgt lchub wikidata isni twnaf lcstt guild"
    assert (services.service_of("lcgft"), services.service_of("twnaf")) == ("loc", "ldt")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"wikdata": {}}, "sources.wikidata"),
        ({"lcnaf": {}}, "sources.loc"),
        ({"loc": {"base_url": "http://localhost:1/path"}}, "nothing more"),
        ({"loc": {"base_url": "http://localhost:port"}}, "not an http"),
        ({"loc": {"base_url": "http://user:secret@localhost"}}, "no password"),
        ({"loc": {"endpoint": ENDPOINT}}, "base_url"),
        ({"../up": {"endpoint": ENDPOINT}}, "lower-case"),
        ({"mine": {"endpoint": ENDPOINT, "uri_template": "https://example.org/"}}, "{id}"),
        ({"mine": {"endpoint": ENDPOINT, "serves": {"lcsh": "topic"}}}, "Both loc and mine"),
        ({"contact": "me"}, "e-mail"),
        ({"contact": "me@example.org\r\nX-Other: 1"}, "e-mail"),
    ],
)
def test_a_wrong_setting_is_explained(tmp_path, options, message):
    with pytest.raises(UsageError) as raised:
        opened(tmp_path, **options)
    assert message in str(raised.value)
