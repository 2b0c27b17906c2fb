"""The names of all evidence, so that mypy catches a mistyped one. config/messages/evidence.toml words each."""

from typing import Literal

Weighted = Literal[
    "same_name", "variant_name", "reworded_name", "fuller_name", "shorter_name", "swapped_name", "near_name",
    "same_sound", "part_of_name", "other_forenames", "short_name", "confused_character", "role_word",
    "possible_role_word", "other_script", "other_diacritics", "other_characters", "both_scripts_agree",
    "second_script_differs", "qualifier_agrees", "byname_agrees", "numeral_agrees", "qualifier_missing", "relative",
    "qualifier_added", "qualifier_differs", "numeral_differs", "fuller_form_unconfirmed", "fuller_form_differs",
    "attribution_differs", "both_years_agree", "year_agrees", "year_roughly_agrees", "year_slips", "year_differs",
    "years_conflict", "birthday_differs", "birthday_unconfirmed", "same_period", "period_fits", "period_adjoins",
    "opposite_ends", "period_conflicts", "dynasty_agrees", "dynasty_may_agree", "present_era", "dynasty_adjoins",
    "country_unconfirmed", "dynasty_conflicts", "dates_not_understood", "only_heading_dated", "only_candidate_dated",
    "established_form", "distinctive_name", "common_name", "namesakes", "common_name_varies", "same_heading",
    "same_wording", "variant_heading", "abbreviated_heading", "open_date_closed", "period_closed", "inverted_heading",
    "place_reentered", "other_punctuation", "heading_qualifier_added", "heading_qualifier_missing",
    "heading_qualifier_differs", "same_meeting", "other_number", "other_hierarchy", "near_heading", "related_kind",
    "other_kind", "label_not_unique", "same_title", "creator_agrees", "creator_resembles", "creator_differs",
    "title_alone", "generic_title", "title_agrees", "isbn_agrees", "coauthor_agrees", "born_too_late",
    "similar_name", "uncommon_name", "only_completed", "words_agree", "word_agrees", "activity_agrees",
    "affiliation_agrees", "period_covers",
]  # fmt: skip
"""Each has its weight in config/matching.toml."""

Unweighted = Literal[
    "unmarked_word", "acronym", "undifferentiated", "possible_duplicate", "replaces", "split_record",
    "subdivision_record", "deleted_record", "twins", "close_runner_up", "bare_name", "not_sure", "needs_dates",
    "more_bearers", "ruled_out", "other_name", "known_word", "own_main_term", "too_little_agrees", "homophone",
    "needs_own_record", "needs_right_record", "needs_right_dates", "needs_kind", "needs_creator", "needs_full_title",
    "needs_qualifier", "needs_characters", "needs_spelling", "needs_full_name", "needs_period", "needs_parent",
    "needs_authority_dates", "needs_more_than_label", "needs_closer_dates", "needs_more_than_name",
]  # fmt: skip
"""Doubts and remarks, which add no points."""

Evidence = Weighted | Unweighted
