"""The full-text keys of a name, and the full-text queries that find them.

A name is filed by its folded words, in which each Han character is a word, and by the sound of every run of up to three
syllables, so that `Cao Xueqin`, `Ts'ao Hsüeh-ch'in` and `caoxueqin` all find 曹雪芹, and it finds them.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from reconcilers.common.config import rule_table
from reconcilers.names.dates import split_dates
from reconcilers.names.folding import fold
from reconcilers.names.han import HAN, has_han
from reconcilers.names.labels import from_name_title
from reconcilers.names.romanisation import sounds

_WORD = re.compile(f"[{HAN}]|[^ {HAN}]+")
_HAN_RUN = re.compile(f"[{HAN}]+")
_PIECE = re.compile(f"[{HAN}]+|[^ {HAN}]+")
_ADDITION = re.compile("[(（]")
_BREAK = re.compile(r"[.:=/;()\d]|--")
_PINYIN = frozenset(
    initial + final
    for initial, finals in rule_table("chinese")["romanisation"]["syllables"].items()
    for final in finals.split()
)
_LONGEST_SYLLABLE = 6
_RUN = 3
_MOST_PIECES = 12
_SHORTEST_PREFIX = 3
_LONGEST_SOUNDED = 40


class Keys(NamedTuple):
    """The columns of the full-text table."""

    whole: str
    words: str
    han_sounds: str
    latin_sounds: str


def _token(text: str) -> str:
    """The table's tokenizer would part words at the signs that `fold` keeps, as in C++."""
    return re.sub(r"[^\w\x80-\U0010ffff]", lambda sign: f"x{ord(sign[0]):x}", text)


@lru_cache(maxsize=1 << 16)
def _word_sounds(word: str) -> frozenset[str]:
    return sounds(word)


def _joined(parts: list[frozenset[str]]) -> set[str]:
    found = {""}
    for part in parts:
        found = {before + sound for before in found for sound in part}
    return found


def _runs(parts: list[frozenset[str]], shortest: int) -> Iterator[str]:
    for length in range(shortest, _RUN + 1):
        for start in range(len(parts) - length + 1):
            yield from _joined(parts[start : start + length])


def _han_sounds(run: str) -> Iterator[str]:
    """Read as a name, where a surname has its own reading, and as words, where 銀行 and 行為 differ."""
    from pypinyin import lazy_pinyin

    yield from _runs([_word_sounds(syllable) for syllable in lazy_pinyin(run)], 1)
    for length in range(1, _RUN + 1):
        yield from sounds(run[:length])


@lru_cache(maxsize=1 << 12)
def _syllables(word: str) -> tuple[str, ...]:
    """Those of a word in pinyin; none for any other. A syllable takes a consonant if it can: Jinan is ji-nan."""
    if word in _PINYIN:
        return (word,)
    ends = range(min(len(word) - 1, _LONGEST_SYLLABLE), 0, -1) if len(word) <= _LONGEST_SOUNDED else ()
    for end in sorted(ends, key=lambda end: word[end] in "aeiou"):
        if word[:end] in _PINYIN and (rest := _syllables(word[end:])):
            return word[:end], *rest
    return ()


def _latin_sounds(part: str) -> Iterator[str]:
    """Only of a part that is romanised Chinese throughout, or 馬克 would find every title with `make` in it."""
    words = part.split()
    if len(words) > 1 and not has_han(part) and all(map(_word_sounds, words)):
        yield from _runs([_word_sounds(each) for word in words for each in _syllables(word) or (word,)], 2)


def _wholes(name: str, kind: str) -> list[str]:
    """What a reader who wants just this may type: a title without its creator, a name without its dates."""
    if kind != "name":
        title = from_name_title(name).text if kind == "work" else name
        return [name, title, title.partition(" : ")[0]]
    bare = _ADDITION.split(split_dates(name)[0])[0]
    surname, _, forenames = bare.partition(",")
    return [name, bare, f"{forenames} {surname}", *([surname] if has_han(surname[1:]) else [])]


def keys(name: str, kind: str) -> Keys:
    folded = fold(name)
    words = _WORD.findall(folded)
    wholes = set(map(fold, _wholes(name, kind)))
    whole = {_token(each.replace(" ", "")) for each in wholes}
    whole.update(f"0s{sound}" for each in wholes if len(each) <= _LONGEST_SOUNDED for sound in sounds(each))
    han = {sound for run in _HAN_RUN.findall(folded) for sound in _han_sounds(run)}
    latin = {sound for part in {*_BREAK.split(name), *wholes} for sound in _latin_sounds(fold(part))}
    return Keys(" ".join(whole), " ".join(map(_token, words)), " ".join(han), " ".join(latin))


def _any(column: str, tokens: set[str] | frozenset[str]) -> str:
    return "(" + " OR ".join(f'{column} : "{_token(token)}"' for token in sorted(tokens)) + ")"


def _by_words(piece: str, is_last: bool) -> str:
    phrase = " ".join(map(_token, _WORD.findall(piece)))
    is_open = is_last and len(piece) >= _SHORTEST_PREFIX and not has_han(piece)
    return f'words : "{phrase}"' + (" *" if is_open else "")


def _by_sound(piece: str) -> str:
    """Han characters find romanised names, and the other way round, but never other characters that sound alike."""
    if has_han(piece):
        starts = range(max(len(piece) - _RUN, 0) + 1)
        return " AND ".join(_any("latin_sounds", sounds(piece[at : at + _RUN])) for at in starts)
    if whole := _word_sounds(piece):
        return _any("{han_sounds latin_sounds}", whole)
    heard = list(map(_word_sounds, _syllables(piece)))
    runs = (_joined(heard[at : at + _RUN]) for at in range(len(heard) - _RUN + 1))
    return " AND ".join(_any("{han_sounds latin_sounds}", run) for run in runs)


def queries(text: str) -> list[str]:
    """Full-text queries for what was typed, the closest first: the whole name, its sound, its words, their sounds."""
    pieces = [piece for word in text.split() for piece in _PIECE.findall(fold(word))][:_MOST_PIECES]
    if not pieces:
        return []
    by_words = [_by_words(piece, at == len(pieces)) for at, piece in enumerate(pieces, 1)]
    either = [
        f"({words} OR ({sound}))" if (sound := _by_sound(piece)) else words
        for piece, words in zip(pieces, by_words, strict=True)
    ]
    loose = " AND ".join(either)
    found = [_any("whole", {"".join(pieces)}), " AND ".join(by_words), loose]
    if heard := {f"0s{sound}" for sound in sounds(" ".join(pieces))}:
        found.insert(1, f"{_any('whole', heard)} AND {loose}")
    return list(dict.fromkeys(found))
