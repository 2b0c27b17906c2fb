import pytest

from enrich.common.workspace import Workspace
from enrich.sources.catalog import open_sources
from reconcilers.local import LocalSource
from tests.support import write


@pytest.fixture
def workspace():
    return Workspace.locate()


@pytest.fixture
def table(tmp_path):
    """Writes an authority table of these persons."""

    def written(*names, file="names.csv"):
        rows = (f"https://example.org/{file}/{number};person;{name}\n" for number, name in enumerate(names))
        return write(tmp_path / file, "uri;type;name\n", *rows)

    return written


@pytest.fixture
def notices():
    return []


@pytest.fixture
def headings(workspace, notices):
    """What a run would find in each source."""

    def found(*authorities):
        held = {}
        for name, path in open_sources(workspace, authorities, notify=notices.append).items():
            with LocalSource(path) as source:
                held[name] = [entity.preferred.label for entity in source.entities()]
        return held

    return found
