"""The settings and their defaults. A profile, `marc-enrich.toml` and `--set` override them, in that order."""

from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StringConstraints


def _listed(value: object) -> object:
    """`--set links.things=isni,viaf` is easier to type in any shell than a TOML array."""
    return [item.strip() for item in value.split(",") if item.strip()] if isinstance(value, str) else value


Names = Annotated[tuple[str, ...], BeforeValidator(_listed)]
WebAddress = Annotated[str, StringConstraints(pattern=r"^(https?://[^\s<>\"]+)?$")]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True, defer_build=True)


class NameSettings(Section):
    order: Names = ("lcnaf", "twnaf", "*")
    """The name files that give $0, first choice first. `*` stands for the library's own files."""


class LinkSettings(Section):
    relationships: Literal["relators", "rda", "bibframe", "none"] = "relators"
    identifier_024: Literal["coded", "uri"] = "coded"
    limit_024: int = Field(default=5, ge=0)
    things: Annotated[
        tuple[Literal["isni", "viaf", "wikidata", "lchub", "orcid", "lcrwo"], ...], BeforeValidator(_listed)
    ] = ("isni", "viaf", "wikidata", "lchub")
    """The schemes written to $1, in this order."""
    source_codes: Names = ()
    """The name files that are named in $2 when a heading is their preferred form."""
    main_term: bool = False
    """Link the main term of a subdivided subject whose whole string is not established."""
    provenance: bool = False
    """Describe each changed field in an 883."""
    update_headings: bool = False


class WorkSettings(Section):
    enabled: bool = True
    live: Literal["none", "uniform", "all"] = "uniform"
    """Which records' works the live services are asked about: those with a uniform title (130, 240), or all."""
    hub_base: WebAddress = ""
    relations: bool = False
    """Repeat a 7XX's $i relation to a matched work as a 758."""
    manifestation: bool = False
    """Add a 758 for the OCLC number in 035."""
    publisher_subfield: Annotated[str, StringConstraints(pattern=r"^[h-z012459]?$")] = ""
    """One that MARC does not define in 260 or 264."""


class CmarcSettings(Section):
    authority_source: str = ""
    """The one source whose numbers may be written to $3."""


class ExportSettings(Section):
    call_number: str = ""
    """The local field and subfields that hold call numbers, such as `945ab`."""


class SourceSettings(Section):
    enabled: bool | None = None
    base_url: WebAddress = ""
    interval: float | None = Field(default=None, ge=0)
    timeout: float | None = Field(default=None, gt=0)
    daily_budget: int | None = Field(default=None, ge=0)
    endpoint: WebAddress = ""
    """For a W3C reconciliation service: its address."""
    serves: dict[str, str] = {}
    """For a W3C reconciliation service: each source name that it serves, with the service's type for it."""
    uri_template: str = ""


class Settings(Section):
    contact: str = ""
    agency: Annotated[str, StringConstraints(pattern=r"^[!-~]*$")] = ""
    target: Literal["", "koha", "evergreen", "folio", "alma", "sierra"] = ""
    language: Literal["", "en", "zh-TW"] = ""
    reviewer: str = ""
    names: NameSettings = NameSettings()
    links: LinkSettings = LinkSettings()
    works: WorkSettings = WorkSettings()
    cmarc: CmarcSettings = CmarcSettings()
    export: ExportSettings = ExportSettings()
    sources: dict[str, SourceSettings] = {}
    matching: dict[str, float] = {}
    """Weights and thresholds, over those of config/matching.toml."""
