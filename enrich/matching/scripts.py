"""Whether a field and its 880 name the same person or thing."""

from rapidfuzz.fuzz import ratio

from enrich.matching.contradiction import contradiction
from enrich.matching.coverage import comparable_forms, shares_most_words
from enrich.matching.rules import Rules
from reconcilers.model import Entity, Form, Query
from reconcilers.names.folding import fold, script
from reconcilers.names.keys import names_a_person
from reconcilers.names.persons import parse_person

# Scripts that write their vowels, so that a letter-by-letter transliteration is close to any romanisation.
_ALPHABETS = ("CYRILLIC", "GREEK", "ARMENIAN", "GEORGIAN")
_ALIKE = 55


def only_880_fits(query: Query, paired: Form, entity: Entity, rules: Rules) -> bool:
    """Whether the field itself is plainly not this entity, whatever its 880 says."""
    own = query._replace(forms=tuple(form for form in query.forms if form != paired))
    is_person = names_a_person(query.kind, own.forms[0])
    if not (alike := comparable_forms(own.forms[0], entity)):
        return is_person and _are_two_names(own.forms[0], paired)
    if not is_person:
        return not any(shares_most_words(form, other) for form in own.forms for other in alike)
    if contradiction(own, entity, rules):
        return True
    # Syllables are short, so that two Chinese names resemble each other more than any two Western ones do.
    return all(_sound_unlike(own.forms[0], other) for other in alike) and _sound_unlike(own.forms[0], paired)


def _sound_unlike(form: Form, other: Form) -> bool:
    ours, theirs = parse_person(form).sounds, parse_person(other).sounds
    return bool(ours and theirs) and all(ratio(one, two) < 80 for one in ours for two in theirs)


def _are_two_names(romanised: Form, original: Form) -> bool:
    if script(original.text) not in _ALPHABETS:
        return _sound_unlike(romanised, original)
    from anyascii import anyascii

    ours, theirs = (fold(anyascii(" ".join(parse_person(form).surname))) for form in (romanised, original))
    return ratio(ours, theirs) < _ALIKE
