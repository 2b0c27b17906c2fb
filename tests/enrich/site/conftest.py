import pytest

from tests.enrich.site.serving import AUTHORITIES, BOOKS, MORE_AUTHORITIES, publication, serving
from tests.library import libraries, library  # noqa: F401
from tests.support import write


@pytest.fixture(scope="session")
def published(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    files = {"books": BOOKS, "authorities": AUTHORITIES, "more": MORE_AUTHORITIES}
    return publication(folder, *(write(folder / f"{name}.mrk", *records) for name, records in files.items()))


@pytest.fixture(scope="session")
def site(published):
    with serving(published) as site:
        yield site
