"""A decision is never undone without a word."""

import shutil

from enrich.decisions.backups import KEPT, Backups

WANG = "王明"


def chosen(library):
    return [decision.uri[-1:] for decision in library.decisions().in_force()]


def test_a_lost_file_is_remarked_on_and_its_backup_restores_it(ran):
    file = ran.workspace / "decisions.sqlite"
    ran.answer({WANG: 1})
    older = file.read_bytes()
    ran.answer({WANG: 2})
    backup = Backups(file).fullest().path
    for content, status, said in ((b"", 1, "is empty"), (older, 0, "lacks decisions"), (None, 0, "is missing")):
        file.unlink() if content is None else file.write_bytes(content)
        ending = ran.cli("decisions", "list")
        assert (ending.status, said in ending.err, str(backup) in ending.err) == (status, True, True)
    shutil.copy(backup, file)
    assert (ran.cli("decisions", "list").err, chosen(ran)) == ("", ["2"])


def test_a_few_backups_are_kept_and_always_the_fullest(ran):
    ran.answer({WANG: 1})
    backups = Backups(ran.workspace / "decisions.sqlite")
    fullest = shutil.copy(backups.fullest().path, backups.fullest().path.with_name("decisions.2001.99-entries.sqlite"))
    for _ in range(KEPT + 2):
        decisions = ran.decisions()
        decisions.add(decisions.in_force()[0])
        decisions.close()
    assert (len(backups.all()), backups.fullest().path) == (KEPT + 1, fullest)


def test_an_old_sheet_does_not_revert_a_correction(ran):
    first = {WANG: "https://example.org/p/1"}
    ran.take(ran.filled(first), "--reviewer", "jo")
    assert "which jo decided" in ran.take(ran.filled({WANG: "https://example.org/p/2"}), "--reviewer", "mei").err
    ending = ran.take(ran.filled(first | {"Müller, Anna, 1900-": "https://example.org/p/3"}))
    assert (ending.status, "mei changed it" in ending.err, chosen(ran)) == (3, True, ["2", "3"])
    assert (ran.take(ran.filled(first), "--overrule").status, chosen(ran)) == (0, ["3", "1"])


def test_an_old_sheet_or_export_does_not_bring_back_what_was_removed(ran):
    ran.answer({WANG: 1})
    export = ran.folder / "export.json"
    ran.cli("decisions", "export", export)
    ran.cli("decisions", "remove", WANG, "--reviewer", "jo")
    assert "jo removed it" in ran.take(ran.folder / "filled.csv").err
    assert "jo removed it" in ran.cli("decisions", "import", export).out
    assert chosen(ran) == []
    ran.cli("decisions", "import", export, "--theirs")
    assert chosen(ran) == ["1"]


def test_a_heading_with_a_direction_mark_is_spelt_out_and_still_answered(library):
    library.run(library.book("b1", "\u2067山居", f"=100  1\\$a{WANG}\u2069"))
    sheet = (library.report / "review.csv").read_text(encoding="utf-8")
    assert "\\u2067" in sheet and "\u2067" not in sheet and "\u2069" not in sheet
    assert library.take(library.filled({library.sheet()[0]["heading"]: "1"}, ["heading", "decision"])).status == 0
    assert "\u2067" not in library.cli("decisions", "export").out
