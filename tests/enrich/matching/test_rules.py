from typing import get_args

import pytest

from enrich.matching.evidence import Unweighted, Weighted
from enrich.matching.rules import Rules, evidence_names, has
from reconcilers.common.config import rule_table


def test_the_table_weighs_exactly_the_evidence_that_the_code_names():
    assert set(rule_table("matching")["weights"]) == set(get_args(Weighted))


def test_all_evidence_has_its_wording():
    assert {*get_args(Weighted), *get_args(Unweighted)} <= rule_table("messages/evidence").keys()


def test_a_mistyped_name_fails_and_does_not_weigh_nothing():
    with pytest.raises(KeyError):
        Rules.load().reason("years_conflcit")
    with pytest.raises(KeyError):
        has([], "years_conflcit")
    with pytest.raises(KeyError, match="years_conflcit"):
        evidence_names(["same_name", "years_conflcit"])
