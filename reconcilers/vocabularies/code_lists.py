"""Lists of codes and their terms, from config/vocabularies/."""

from collections import defaultdict
from functools import cache, cached_property

from reconcilers.common.config import rule_table
from reconcilers.identifiers import comparable
from reconcilers.vocabularies.wording import term_key


class CodeList:
    """A list whose URIs are one base and a code."""

    def __init__(self, name: str) -> None:
        table = rule_table(f"vocabularies/{name}")
        self.base: str = table["uri"]
        self.terms: dict[str, list[str]] = {
            code: [terms] if isinstance(terms, str) else terms for code, terms in table["terms"].items()
        }
        """The current codes, each with its English term first."""
        self.discontinued = frozenset(table.get("discontinued", "").split())
        self._registry: dict[str, int | str] = table.get("registry", {})

    def uri(self, code: str) -> str:
        """The URI of a current code; empty for any other."""
        return self.base + code if code in self.terms else ""

    def registry_uri(self, code: str) -> str:
        """The RDA Registry's URI for a type's code; empty where it has none, as for `other`."""
        return f"{self._registry['uri']}{self._registry[code]}" if code in self._registry else ""

    def code_in(self, uri: str) -> str:
        """The code that a URI of this list ends in, whether or not the list has it; empty for any other URI."""
        base, _, code = comparable(uri).rpartition("/")
        return code.removesuffix(".html") if base.lower() == comparable(self.base).lower() else ""

    def codes(self, term: str) -> frozenset[str]:
        """The codes that a term may stand for. Mostly one, but 卷 is both a roll and a volume."""
        return frozenset(self._codes_by_term.get(term_key(term), ()))

    @cached_property
    def _codes_by_term(self) -> dict[str, list[str]]:
        codes = defaultdict(list)
        for code, terms in self.terms.items():
            for term in terms:
                codes[term_key(term)].append(code)
        return codes


@cache
def code_list(name: str) -> CodeList:
    """`content`, `media`, `carrier`, `areas`, `languages` or `relators`."""
    return CodeList(name)


@cache
def _source_codes(use: str) -> frozenset[str]:
    return frozenset(rule_table("vocabularies/source-codes")[use].split())


def is_subject_source(code: str) -> bool:
    """Whether this is the $2 code of a subject or genre vocabulary."""
    return code in _source_codes("subjects")


def is_identifier_source(code: str) -> bool:
    """Whether this is a registered code for 024 $2."""
    return code in _source_codes("identifiers")
