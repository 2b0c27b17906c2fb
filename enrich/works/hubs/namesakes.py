"""Whether two headings' dates show two people, whose works must have separate hubs. Frozen, as `keys` is."""

from enum import IntEnum

from enrich.works.hubs.dates import Life, Span, parse_life
from enrich.works.hubs.dynasties import Era

# All in years.
_APPROXIMATELY = 10
_LONGEST_LIFE = 100
_LIKELY_LIFE = 60
_COMING_OF_AGE = 15
_NEAR_A_DYNASTY = 20
_BETWEEN_DYNASTIES = 50


class _Fit(IntEnum):
    AGREES = 0
    NEAR = 1
    CONFLICTS = 2


def dates_conflict(dates: str, other_dates: str) -> bool:
    life, other = parse_life(dates), parse_life(other_dates)
    if not life or not other:
        return False
    if life.has_years and other.has_years:
        return _years_conflict(life, other)
    return _era_conflicts(life.era, other) if life.era else _era_conflicts(other.era, life)


def _years_conflict(life: Life, other: Life) -> bool:
    pairs = (life.birth, other.birth), (life.death, other.death)
    fits = sorted(_year_fit(one, two) for one, two in pairs if one and two)
    if not fits:
        # Activity is dated loosely; birth and death are limits.
        allowance = (0, _APPROXIMATELY, _LONGEST_LIFE // 2)[bool(life.active) + bool(other.active)]
        theirs = _lifetime(other, _LONGEST_LIFE if life.active else 0)
        return _lifetime(life, _LONGEST_LIFE).distance(theirs) > allowance
    if any(one != two for one, two in zip(life.birthday, other.birthday, strict=False)):
        return True
    # 1950- and 1951- are two people, unless the other year agrees.
    return fits[0] is not _Fit.AGREES


def _year_fit(year: Span, other: Span) -> _Fit:
    distance = year.distance(other)
    if distance <= (_APPROXIMATELY if year.approximate or other.approximate else 0):
        return _Fit.AGREES
    return _Fit.CONFLICTS


def _lifetime(life: Life, length: int) -> Span:
    """The years in which the person may have been alive, taking a life of this length where an end is unknown."""
    if life.birth:
        return Span(life.birth.first, life.death.last if life.death else life.birth.last + length)
    if life.death:
        return Span(life.death.first - length, life.death.last)
    assert life.active
    return life.active


def _era_conflicts(era: Era, other: Life) -> bool:
    if era.countries and other.era:
        return era.countries.isdisjoint(other.era.countries)
    ours = [Span(*years) for years in era.dynasties]
    by_years = [_life_fit(dynasty, other) for dynasty in ours if other.has_years]
    by_dynasty = [_dynasty_fit(dynasty, Span(*theirs)) for dynasty in ours for theirs in other.era.dynasties]
    if _Fit.AGREES in by_dynasty:
        return False
    # A life can span two dynasties, but its years may show that this one did not.
    return min(by_years or by_dynasty, default=_Fit.AGREES) is _Fit.CONFLICTS


def _life_fit(dynasty: Span, life: Life) -> _Fit:
    lived = _lifetime(life, _LIKELY_LIFE)
    grown = min(lived.first + _COMING_OF_AGE, lived.last) if life.birth else lived.first
    if dynasty.distance(Span(grown, lived.last)) == 0:
        return _Fit.AGREES
    return _Fit.NEAR if dynasty.distance(lived) <= _NEAR_A_DYNASTY else _Fit.CONFLICTS


def _dynasty_fit(one: Span, other: Span) -> _Fit:
    for part, whole in (one, other), (other, one):
        if whole.first - _APPROXIMATELY <= part.first and part.last <= whole.last + _APPROXIMATELY:
            return _Fit.AGREES
    return _Fit.NEAR if one.distance(other) <= _BETWEEN_DYNASTIES else _Fit.CONFLICTS
