"""Closed lists that ship with the product: types, areas, languages, relators, RDA elements and source codes."""

from reconcilers.vocabularies.code_lists import CodeList, code_list, is_identifier_source, is_subject_source
from reconcilers.vocabularies.elements import element_label, element_uri, find_element
from reconcilers.vocabularies.roles import Role, role_of_code, roles_in

__all__ = [
    "CodeList",
    "Role",
    "code_list",
    "element_label",
    "element_uri",
    "find_element",
    "is_identifier_source",
    "is_subject_source",
    "role_of_code",
    "roles_in",
]
