"""Whether a field and its 880 name the same person or thing."""

from rapidfuzz.fuzz import ratio

from enrich.matching.contradiction import contradiction
from enrich.matching.coverage import comparable_forms, shares_most_words
from enrich.matching.rules import Rules
from reconcilers.model import Entity, Form, Query
from reconcilers.names.folding import fold, script
from reconcilers.names.keys import names_a_person
from reconcilers.names.persons import parse_person
from reconcilers.names.romanisation import sounds

# Scripts that write their vowels, so that a letter-by-letter transliteration is close to any romanisation.
_ALPHABETS = ("CYRILLIC", "GREEK", "ARMENIAN", "GEORGIAN")
_SPELT_ALIKE = 55
_SOUNDS_ALIKE = 80


def only_880_fits(query: Query, paired: Form, entity: Entity, rules: Rules) -> bool:
    """Whether the field itself is plainly not this entity, whatever its 880 says."""
    own = query._replace(forms=tuple(form for form in query.forms if form != paired))
    is_person = names_a_person(query.kind, own.forms[0])
    if sounds(own.forms[0].text) & sounds(paired.text):
        return False
    # The labels of Wikidata and its like are translations, which say nothing against a romanisation.
    alike = comparable_forms(own.forms[0], entity) if is_person or entity.source not in rules.open_sources else []
    if not alike:
        return _are_two_names(own.forms[0], paired, is_person)
    if not is_person:
        return not any(shares_most_words(form, other) for form in own.forms for other in alike)
    if contradiction(own, entity, rules):
        return True
    # Syllables are short, so that two Chinese names resemble each other more than any two Western ones do.
    return all(_sound_unlike(own.forms[0], other, is_person) for other in (*alike, paired))


def _sound_unlike(form: Form, other: Form, is_person: bool) -> bool:
    ours, theirs = (parse_person(one).sounds if is_person else sounds(one.text) for one in (form, other))
    return bool(ours and theirs) and all(ratio(one, two) < _SOUNDS_ALIKE for one in ours for two in theirs)


def _are_two_names(romanised: Form, original: Form, is_person: bool) -> bool:
    if script(original.text) not in _ALPHABETS:
        return _sound_unlike(romanised, original, is_person)
    from anyascii import anyascii

    texts = (" ".join(parse_person(form).surname) if is_person else form.text for form in (romanised, original))
    ours, theirs = (fold(anyascii(text)) for text in texts)
    return ratio(ours, theirs) < _SPELT_ALIKE
