"""What a name's role says about its part in a work."""

from enrich.marc.field import Field
from reconcilers.common.config import rule_table
from reconcilers.names.access_points import tidy
from reconcilers.vocabularies import code_list, role_of_code, roles_in

_RULES = rule_table("works")["creators"]


def _role_words(field: Field) -> list[str]:
    return [word for word in map(tidy, field.values("j" if field.tag[1:] == "11" else "e")) if word]


def _relators(field: Field) -> set[str]:
    codes = {role.code for words in _role_words(field) for role in roles_in(words)[0]}
    for value in field.values("4"):
        role = role_of_code(code_list("relators").code_in(value) or value)
        codes.update(found.code for found in ([role] if role else roles_in(value)[0]))
    return codes


def is_author(field: Field) -> bool:
    """Whether an added entry may be the work's creator: it says so, or states no role."""
    if field.values("ti5"):
        return False
    if relators := _relators(field):
        return not relators.isdisjoint(_RULES["authors"])
    return not _role_words(field) and not field.values("4")


def is_adapter(field: Field) -> bool:
    if field.values("t") or not field.values("ej4"):
        return False
    named = any(word in _RULES["adapter_words"] for word in _role_words(field))
    return named or not _relators(field).isdisjoint(_RULES["adapters"])
