"""The works that a bibliographic record names: the one that it manifests, and those in 6XX and 7XX."""

from typing import NamedTuple

from enrich.headings.records import paired_880
from enrich.headings.roles import is_adapter, is_author
from enrich.marc.field import Field
from enrich.marc.record import Record
from enrich.works import titles
from enrich.works.creators import name_keys
from enrich.works.hubs.keys import body_key, title_key, words
from reconcilers.common.config import rule_table

_TAGS = rule_table("works")["tags"]
_NAMING = frozenset((*_TAGS["subjects"], *_TAGS["added"]))
_MOVING_IMAGE = "g"
NOWHERE = -1


class Citation(NamedTuple):
    """A work as one record names it."""

    creators: tuple[Field, ...]
    """The creator's name, then its 880. None for a work entered under its title."""
    titles: tuple[str, ...]
    """The title, then its 880's."""
    position: int = NOWHERE
    """The index of the heading that names it; NOWHERE for a title proper."""
    whole: bool = False
    """Whether that heading names the work or a translation of it, with no version or subdivision."""
    languages: tuple[str, ...] = ()
    creator_position: int = NOWHERE
    """The index of the creator's own field, when it has one."""
    variants: tuple[str, ...] = ()
    distinction: str = ""
    """What keeps it apart from a work of the same creator and title."""
    generic: bool = False
    noted: bool = False
    """Whether the title is an original's, from 765 or a note."""


def named_works(record: Record) -> list[Citation]:
    """The works named in 6XX and 7XX. `Works` or `Poems` names no one work."""
    places = (
        position
        for position, (tag, data) in enumerate(record.fields)
        if tag in _NAMING and (tag[1] == "3" or b"\x1ft" in data)
    )
    return [cited for position in places if (cited := _in_heading(record, position)) and not cited.generic]


def _in_heading(record: Record, position: int) -> Citation | None:
    field = record.field(position)
    found = titles.in_both_scripts(record, field)
    by_title = field.tag[1:] in ("30", "40")
    creators = () if by_title else _creators(record, field)
    if not found or not (by_title or creators):
        return None
    languages = titles.named_languages(field.first("l")) if field.first("l") else ()
    subdivided = field.tag[0] == "6" and bool(field.values("vxyz"))
    whole = not (subdivided or titles.is_one_version(field) or (field.first("l") and not languages))
    return Citation(creators, found, position, whole, languages, generic=titles.is_generic_heading(field, found[0]))


def _creators(record: Record, field: Field) -> tuple[Field, ...]:
    names = []
    for named in filter(None, (field, paired_880(record, field))):
        named = named._replace(tag=field.tag)
        name = named._replace(subfields=named.subfields[: titles.title_start(named)])
        if name_keys(name)[0] and "\ufffd" not in "".join(name.values("abcd")):
            names.append(name)
    return tuple(names)


def own_work(record: Record, named: list[Citation]) -> Citation | None:
    """130, else the creator with 240, else with the original's title or the title proper. A title alone is no work."""
    places: dict[str, list[int]] = {}
    for position, (tag, _) in enumerate(record.fields):
        places.setdefault(tag, []).append(position)
    # With two 240s the record holds two works.
    uniform = places.get("130") or places.get("240", [])
    heading = record.field(uniform[0]) if len(uniform) == 1 else None
    cited = _in_heading(record, uniform[0]) if heading and not heading.values("k") else None
    if cited and cited.generic:
        cited = None
    creator = NOWHERE if "130" in places else _creator_position(record, places, bool(cited))
    creators = _creators(record, record.field(creator)) if creator != NOWHERE else ()
    if not creators and not (cited and "130" in places):
        return None
    cited = cited or _by_title_proper(record, heading, creators)
    if cited is None:
        return None
    taken = {title_key(title) for other in named for title in other.titles}
    # A body's treaties, laws and reports share their titles proper.
    with_proper = (cited.position != NOWHERE or cited.noted) and (not creators or creators[0].tag[1:] == "00")
    return cited._replace(
        creators=creators,
        creator_position=NOWHERE if not creators or record.field(creator).values("tk") else creator,
        languages=titles.translated_into(record, heading, cited.noted),
        variants=()
        if cited.distinction
        else titles.variant_titles(record, cited.titles, taken, with_proper=with_proper),
    )


def _creator_position(record: Record, places: dict[str, list[int]], has_uniform_title: bool) -> int:
    main = [position for tag in _TAGS["main"] for position in places.get(tag, ())]
    if main and has_uniform_title:
        return min(main)
    added = sorted(position for tag in ("700", "710", "711") for position in places.get(tag, ()))
    # The names in a film's record are of those who made it and of the novelist whom they adapted.
    if record.leader[6:7] == _MOVING_IMAGE and not has_uniform_title:
        return min(main, default=NOWHERE)
    adapters = [position for position in added if not has_uniform_title and is_adapter(record.field(position))]
    authors = (position for position in added if is_author(record.field(position)))
    return next(iter(adapters or main or authors), NOWHERE)


def _by_title_proper(record: Record, uniform: Field | None, creators: tuple[Field, ...]) -> Citation | None:
    proper = next(iter(record.find("245")), None)
    found = titles.in_both_scripts(record, proper) if proper else ()
    if not proper or not found:
        return None
    several = " ; " in found[0] or bool(proper.values("np"))
    original = "" if uniform or several else titles.original_title(record)
    noted = bool(title_key(original)) and not titles.is_generic(original)
    cited = Citation(creators, (original,) if noted else found, noted=noted)
    # Selections under the words of the whole's title are not the whole.
    title, whole = cited.titles[0], titles.work_title(uniform) if uniform else ""
    is_excerpt = set(words(title)) <= set(words(whole)) or title_key(title) == title_key(whole)
    if is_excerpt or any(titles.is_collection(title, creators) for title in cited.titles):
        return cited._replace(generic=True, distinction=_fingerprint(record))
    return cited._replace(distinction="moving image") if record.leader[6:7] == _MOVING_IMAGE else cited


def _fingerprint(record: Record) -> str:
    """Nothing but the publication itself tells one 文集 from another."""
    described = (value for field in record.find("020", "245", "250", "260", "264") for value in field.values("abcnp"))
    return body_key(" ".join((record.control("001"), *described)))
