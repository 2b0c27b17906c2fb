"""Made-up MARC authority files, and runs of single fields against them."""

from tests.support import AUTHORITY, record_text, write

NAMES = "http://id.loc.gov/authorities/names/"
SUBJECTS = "http://id.loc.gov/authorities/subjects/"


def mrk(line):
    """`710 2#$aName` as MarcEdit text."""
    return f"={line[:3]}  {line[4:6].replace('#', chr(92))}{line[6:]}"


def authority(number, *lines, thesaurus="a"):
    fixed = f"=008  200101n|\\az{thesaurus}nnaabn{chr(92) * 10}|a\\aaa{chr(92) * 6}"
    lccn = [f"=010  \\\\$a{number}"] if number[0] in "nsg" else []
    return record_text(f"=001  {number}", fixed, *lccn, *map(mrk, lines), leader=AUTHORITY)


def book(*lines):
    return record_text("=001  b1", "=245  00$aTide tables.", *map(mrk, lines))


def saved(folder, **records):
    return {name: write(folder / f"{name}.mrk", *listed) for name, listed in records.items()}
