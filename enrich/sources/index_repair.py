"""Open a slot's index, mending it first if it is damaged or was filed by another release."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from enrich.sources.index_build import load, rekey
from enrich.sources.index_store import IndexStore, Manifest, checksum, stamp
from enrich.sources.readers import Recipe
from reconcilers.common.errors import MarcEnrichError
from reconcilers.local import DamagedIndex, LocalSource

Notify = Callable[[str], None]


class Voice(NamedTuple):
    notify: Notify
    """Is told what the user must know."""
    stage: Notify
    """Is told what is being done, for a progress display."""


def is_unchanged(manifest: Manifest) -> bool:
    """Whether the authority files are as they were when they were loaded."""
    return manifest.file_stamps == list(map(stamp, manifest.recipe.files))


def open_added(slot: IndexStore, voice: Voice) -> LocalSource | None:
    """The index of a source that `index add` loaded, or None if it has just been removed."""
    manifest = _added_manifest(slot)
    if manifest is None:
        return None
    if source := _as_left(slot, manifest):
        return source
    with slot.locked(waiting(manifest.name, voice.notify)):
        if (manifest := _added_manifest(slot)) is None:
            return None
        if source := _sound(slot, manifest, voice):
            return source
        if gone := [str(path) for path in manifest.recipe.files if not path.is_file()]:
            raise _beyond_repair(manifest.name, f"{slot.folder / manifest.index} is damaged, and {gone[0]} is gone")
        voice.notify(f"The index of {manifest.name} is damaged, and is being rebuilt from its files.")
        return _loaded(slot, manifest.recipe, voice)


def open_copy(slot: IndexStore, recipe: Recipe, voice: Voice) -> LocalSource:
    """The index of files given to one run, loading them unless an earlier run did."""
    if (manifest := _copy_manifest(slot, recipe)) and (source := _as_left(slot, manifest)):
        return source
    with slot.locked(waiting(recipe.name, voice.notify)):
        if (manifest := _copy_manifest(slot, recipe)) and (source := _sound(slot, manifest, voice)):
            return source
        return _loaded(slot, recipe, voice)


def waiting(name: str, notify: Notify) -> Callable[[], None]:
    return lambda: notify(f"Waiting for another marc-enrich, which is loading {name} in this workspace.")


def _added_manifest(slot: IndexStore) -> Manifest | None:
    try:
        return slot.manifest()
    except DamagedIndex as damage:
        raise _beyond_repair(slot.likely_name, str(damage)) from None


def _copy_manifest(slot: IndexStore, recipe: Recipe) -> Manifest | None:
    try:
        manifest = slot.manifest()
    except DamagedIndex:
        return None
    return manifest if manifest and manifest.recipe == recipe and is_unchanged(manifest) else None


def _beyond_repair(name: str, cause: str) -> MarcEnrichError:
    return MarcEnrichError(
        f"The index of {name} cannot be rebuilt: {cause}. "
        f"Load it again with `marc-enrich index add {name} FILE`, or drop it with `marc-enrich index remove {name}`."
    )


def _opened(slot: IndexStore, manifest: Manifest) -> LocalSource | None:
    try:
        return LocalSource(slot.folder / manifest.index)
    except DamagedIndex:
        return None


def _as_left(slot: IndexStore, manifest: Manifest) -> LocalSource | None:
    """The usual case, which takes no lock and writes nothing, so that a run goes on while a newer file loads."""
    source = _opened(slot, manifest)
    if source and not (source.is_current and stamp(slot.folder / manifest.index) == manifest.index_stamp):
        source.close()
        return None
    return source


def _sound(slot: IndexStore, manifest: Manifest, voice: Voice) -> LocalSource | None:
    """The index, re-keyed if need be, unless it is damaged. One that was only copied or touched is sound."""
    index = slot.folder / manifest.index
    if stamp(index) != manifest.index_stamp:
        if not index.is_file() or checksum(index) != manifest.checksum:
            return None
        slot.write(replace(manifest, index_stamp=stamp(index)))
    source = _opened(slot, manifest)
    if source is None or source.is_current:
        return source
    voice.stage(f"Updating the index of {manifest.name} for this version of marc-enrich")
    with source:
        rekey(slot, manifest, source)
    return _current(slot)


def _loaded(slot: IndexStore, recipe: Recipe, voice: Voice) -> LocalSource:
    voice.stage(f"Loading {recipe.name}")
    result = load(slot, recipe, lambda doing: voice.stage(f"Loading {recipe.name}: {doing}"))
    if notes := result.notes():
        voice.notify("\n".join([str(result), *notes]))
    return _current(slot)


def _current(slot: IndexStore) -> LocalSource:
    manifest = slot.manifest()
    assert manifest is not None
    return LocalSource(slot.folder / manifest.index)
