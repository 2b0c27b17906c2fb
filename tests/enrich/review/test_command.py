import io

import pytest

from enrich.cli import review
from enrich.review.screen import ReviewApp


def test_without_a_terminal_it_explains_the_spreadsheet(ran):
    out = ran.cli("review").out
    assert f"--import {ran.report / 'review.csv'}" in out
    assert "試算表" in ran.cli("review", "--language", "zh-TW").out


def test_without_a_report(library):
    assert library.cli("review").status == 2
    assert "not a run's report folder" in library.cli("review", library.folder).err


def test_apply_writes_the_output_again(ran):
    assert ran.take(ran.filled({"王明": "Q77"}), "--apply").status == 0
    assert ran.output.read_text(encoding="utf-8").count("entity/Q77") == 2


def test_apply_by_itself_does_not_open_the_screen(ran, monkeypatch):
    ran.take(ran.filled({"王明": "Q77"}))
    monkeypatch.setattr(review, "_at_a_terminal", lambda: True)
    monkeypatch.setattr(ReviewApp, "run", lambda app, mouse: pytest.fail("the screen was opened"))
    assert ran.cli("review", "--apply").status == 0
    assert ran.output.read_text(encoding="utf-8").count("entity/Q77") == 2


@pytest.mark.parametrize(("reply", "links"), [("y\n", 2), ("n\n", 0)])
def test_leaving_offers_to_write_the_output_again(ran, monkeypatch, reply, links):
    monkeypatch.setattr(review, "_at_a_terminal", lambda: True)
    monkeypatch.setattr(ReviewApp, "run", lambda app, mouse: app.review.accept(1))
    monkeypatch.setattr("sys.stdin", io.StringIO(reply))
    uri = ran.sheet()[0]["candidate_1"].split()[-1]
    assert "Decisions saved: 1. Questions left: 1." in ran.cli("review").out
    assert ran.output.read_text(encoding="utf-8").count(uri) == links


def test_decisions_go_to_the_runs_workspace_from_any_folder(ran, cli, monkeypatch, tmp_path):
    monkeypatch.delenv("MARC_ENRICH_WORKSPACE")
    monkeypatch.chdir(tmp_path)
    assert cli("review", ran.report, "--import", ran.filled({"王明": "none"})).status == 0
    assert len(ran.decisions().in_force()) == 1
