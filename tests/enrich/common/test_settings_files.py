import re
from pathlib import Path

import pytest

from enrich.common.settings_files import load_settings, setting_keys
from enrich.common.workspace import Workspace
from reconcilers.common.errors import UsageError


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path)


def test_each_layer_lies_over_the_one_before(workspace):
    workspace.settings_file.write_text('agency = "A"\n[links]\nlimit_024 = 3\nrelationships = "rda"', encoding="utf-8")
    settings = load_settings(workspace, "ncl", ["links.relationships=bibframe", "agency=B"], {"agency": "C"})
    assert settings.names.order[0] == "twnaf"
    assert settings.links.source_codes == ("twnaf",)
    assert (settings.links.limit_024, settings.links.relationships, settings.agency) == (3, "bibframe", "C")


def test_the_workspace_may_name_its_profile(workspace):
    workspace.settings_file.write_text('profile = "ncl"', encoding="utf-8")
    assert load_settings(workspace).names.order[0] == "twnaf"
    assert load_settings(workspace, "pcc").names.order[0] == "lcnaf"


def test_a_profile_may_be_a_file(workspace, tmp_path):
    profile = tmp_path / "ours.toml"
    profile.write_text('[names]\norder = ["ours"]', encoding="utf-8")
    assert load_settings(workspace, str(profile)).names.order == ("ours",)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "big5"])
def test_settings_open_as_notepad_saves_them(workspace, encoding):
    workspace.settings_file.write_bytes('# 國家圖書館的設定\r\nreviewer = "編目組"\r\n'.encode(encoding))
    assert load_settings(workspace).reviewer == "編目組"


@pytest.mark.parametrize("value", ["isni,viaf", '["isni", "viaf"]', "[isni,viaf]"])
def test_a_list_can_be_typed_in_any_shell(workspace, value):
    assert load_settings(workspace, None, [f"links.things={value}"]).links.things == ("isni", "viaf")


@pytest.mark.parametrize(
    ("assignment", "said"),
    [
        ("links.relationship=rda", "nearest is 'links.relationships'"),
        ("link.main_term=true", "nearest is 'links.main_term'"),
        ("hub_base=https://example.org/", "nearest is 'works.hub_base'"),
        ("sources.viaf.intervall=2", "nearest is 'sources.viaf.interval'"),
        ("links.relationships=dublin", "'relators', 'rda', 'bibframe'"),
        ("sources.loc.interval=-1", "greater than or equal to 0"),
        ("works.hub_base=example.org", "starts with http://"),
        ("links=rda", "group of settings"),
        ("links.main_term", "KEY=VALUE"),
    ],
)
def test_a_wrong_setting_is_explained(workspace, assignment, said):
    with pytest.raises(UsageError, match=re.escape(said)):
        load_settings(workspace, None, [assignment])


@pytest.mark.parametrize(("text", "said"), [("[link]\nmain_term = true", "links.main_term"), ("agency = TW", "line 1")])
def test_a_wrong_settings_file_is_named(workspace, text, said):
    workspace.settings_file.write_text(text, encoding="utf-8")
    with pytest.raises(UsageError, match=rf"marc-enrich\.toml.*{said}"):
        load_settings(workspace)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("main_term = True", "lower case"),
        ("main_term = no # for now", "true or false"),
        (r'profile = "C:\Users\me\ours.toml"', "backslash"),
        (r'profile = "C:\temp\new.toml"', "backslash"),
        (r'profile = "D:\"', "backslash"),
        (r"profile = C:\ours.toml", "single quotes"),
        ("agency = “TW”", "straight quotes"),
        ("agency = TW", "needs quotes"),
        ("contact = https://example.org/", "needs quotes"),
        ('agency ＝ "TW"', "full-width"),
        ('agency = "TW', "not closed"),
        ('agency: "TW"', "with ="),
        ("; ours", "begins with #"),
        ("agency =", "missing"),
        ("interval = 0,5", "0.5"),
        ('things = "isni", "viaf"', "A list"),
        ("things = [isni, viaf]", "A list"),
        ('things = ["isni", "viaf"', "A list"),
        ("[links", "square brackets"),
        ("main term = true", "without spaces"),
        ('reviewer = "again"', "twice"),
    ],
)
def test_a_slip_in_toml_is_named(workspace, line, cause):
    workspace.settings_file.write_text(f'reviewer = "“A” # B"\n{line}\nlanguage = "en"\n', encoding="utf-8")
    with pytest.raises(UsageError, match=rf"line 2 .*{re.escape(line)}\n.*{re.escape(cause)}"):
        load_settings(workspace)


@pytest.mark.parametrize(("text", "said"), [("#" * 2_000_000, "1 MB"), ("a = " + "[" * 5000, "nested")], ids=range(2))
def test_a_settings_file_past_a_limit_is_refused(workspace, text, said):
    workspace.settings_file.write_text(text, encoding="utf-8")
    with pytest.raises(UsageError, match=said):
        load_settings(workspace)


def test_an_unknown_profile_lists_the_known_ones(workspace):
    with pytest.raises(UsageError, match="ncl, pcc"):
        load_settings(workspace, "nlc")


def test_the_manual_lists_every_setting():
    manual = (Path(__file__).parents[3] / "docs" / "settings.md").read_text(encoding="utf-8")
    assert [key for key in setting_keys() if f"`{key}" not in manual] == []
