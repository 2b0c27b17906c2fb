"""What the imitated services know. The numbers are made up unless `sources --check` asks for them."""

from dataclasses import dataclass, field

from stdnum.iso7064 import mod_11_2

NAMES = "http://id.loc.gov/authorities/names/"
DIRECTORIES = {
    "n": "authorities/names",
    "sh": "authorities/subjects",
    "gf": "authorities/genreForms",
    "dg": "authorities/demographicTerms",
    "sj": "authorities/childrensSubjects",
}


def isni_number(number):
    return f"{number:015d}" + mod_11_2.calc_check_digit(f"{number:015d}")


@dataclass
class Thing:
    name: str
    dates: str = ""
    tag: str = "100"
    title: str = ""
    lccn: str = ""
    hub: str = ""
    item: str = ""
    viaf: str = ""
    isni: str = ""
    variants: tuple = ()
    labels: dict = field(default_factory=dict)
    """Wikidata's labels by language; by default the name in direct order, under `mul`."""
    classes: tuple = ("Q5",)
    claims: dict = field(default_factory=dict)
    """Wikidata statements, in place of those that the other fields give."""
    lc_links: tuple = ()
    undifferentiated: bool = False
    use_instead: str = ""
    bare_hit: bool = False
    """Whether LC's search gives its label alone. Every key of a hit's `more` is optional."""
    description: str = ""
    """What a reconciliation service says of it."""
    former: tuple = ()
    """Ids that were merged into this one, of any service."""

    @property
    def heading(self):
        return ". ".join(filter(None, [", ".join(filter(None, [self.name, self.dates])), self.title]))

    @property
    def subfields(self):
        main, *subdivisions = self.name.split("--")
        parts = [("a", main + ("," if self.dates else "")), ("d", self.dates), ("t", self.title)]
        return [(code, value) for code, value in parts if value] + [("x", value) for value in subdivisions]

    @property
    def years(self):
        return [year if year.isdigit() else "" for year in self.dates.partition("-")[::2]]

    @property
    def directory(self):
        return DIRECTORIES["n" if self.lccn[0] == "n" else self.lccn[:2]]

    @property
    def lc_uri(self):
        return f"http://id.loc.gov/{self.directory}/{self.lccn}"

    @property
    def lc_labels(self):
        return (self.heading, *self.variants)

    @property
    def agent_uri(self):
        return f"http://id.loc.gov/rwo/agents/{self.lccn}" if self.lccn[0] == "n" and not self.title else ""

    @property
    def links(self):
        """The subfields that a heading for it should gain, as MarcEdit text."""
        parts = [
            self.lccn and f"$0{self.lc_uri}",
            self.isni and f"$1https://isni.org/isni/{self.isni}",
            self.viaf and f"$1http://viaf.org/viaf/{self.viaf}",
            self.item and f"$1http://www.wikidata.org/entity/{self.item}",
        ]
        return "".join(parts)


def everywhere(number, name, dates="", **details):
    """A thing that all four services know."""
    ids = {"lccn": f"n{90000000 + number}", "item": f"Q{9000 + number}", "viaf": str(7000 + number)}
    return Thing(name, dates, **{**ids, "isni": isni_number(number), **details})


KNOWN_TO_CHECK = [
    Thing("Franklin, Benjamin", "1706-1790", lccn="n79043402"),
    Thing("Adams, Douglas", "1952-2001", item="Q42"),
    Thing("Albergati Capacelli, Francesco", "1728-1804", viaf="24658555"),
    Thing("Swift, Taylor", "1989-", isni="0000000078519858"),
]
