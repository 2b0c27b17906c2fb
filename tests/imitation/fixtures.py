import pytest

from reconcilers.services import Services
from tests.imitation.server import CONTACT, Imitation


@pytest.fixture
def server(monkeypatch):
    # Loading the certificate authorities takes longer than most tests, and plain HTTP needs none.
    monkeypatch.setattr("ssl.SSLContext.load_verify_locations", lambda *_, **__: None)
    with Imitation() as imitation:
        yield imitation


@pytest.fixture
def services(server, tmp_path):
    """Opens the services as a new run would, on one cache."""
    opened = []

    def open_services(online=True, max_requests=None, time_limit=None, others=None, **settings):
        options = server.options(**settings) | (others or {})
        limits = {"max_requests": max_requests, "time_limit": time_limit}
        opened.append(Services(tmp_path / "replies", CONTACT, options, online=online, **limits))
        return opened[-1]

    yield open_services
    for each in opened:
        each.__exit__()
