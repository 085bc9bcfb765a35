"""Writing a set of files into a directory: all or none, and never over anyone else's.

    check_directory(directory, ["result.json", "*.png"])  # before a long solve
    with writing(directory, "run") as staging:
        write_json(staging / "result.json", document)

A manifest in the directory lists each file that we wrote, with its command and its digest.
A file is ours for as long as it has that digest, so one that the user has edited is theirs.
"""

import hashlib
import json
import os
import re
import shutil
import time
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypedDict

from cases.errors import OutputError

MANIFEST = ".microsink.json"
SCRATCH_PREFIX = ".microsink-unfinished-"
ABANDONED_AFTER = 24 * 3600  # seconds; younger scratch may belong to a run in progress

_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\..*)?", re.IGNORECASE)


class Entry(TypedDict):
    command: str
    sha256: str


def default_directory(name: str) -> Path:
    """Where results go without `--out`. The name is made fit for any file system."""
    folder = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", name)[:80].strip(". ") or "case"
    return Path("results", f"_{folder}" if _WINDOWS_DEVICE.fullmatch(folder) else folder)


def check_directory(directory: Path, patterns: Iterable[str] = ()) -> None:
    """Raise OutputError now if files that match these glob patterns could not be written.

    Leaves nothing behind, and does not create the directory.
    """
    with explained(directory):
        nearest = next(path for path in (directory, *directory.parents) if os.path.lexists(path))
        if not nearest.is_dir():
            raise OutputError(f"cannot write to {directory}: {nearest} is not a folder")
        with _scratch_folder(nearest) as scratch:
            (scratch / "probe").write_bytes(b"\0")
        found = (path for pattern in patterns for path in directory.glob(pattern))
        _refuse_foreign(directory, [path.relative_to(directory).as_posix() for path in found])


@contextmanager
def writing(directory: Path, command: str, *, add: bool = False) -> Iterator[Path]:
    """Yield an empty folder whose contents, subfolders too, then move into `directory`.

    The files that `command` wrote there before are removed, unless `add` is set. If the block
    or the move fails or is interrupted, the directory stays as it was. Any OSError, in the
    block too, becomes an OutputError.
    """
    with explained(directory):
        created = [path for path in (directory, *directory.parents) if not path.exists()]
        try:
            directory.mkdir(parents=True, exist_ok=True)
            with _scratch_folder(directory) as scratch:
                (scratch / "new").mkdir()
                yield scratch / "new"
                _publish(scratch, directory, command, add)
        except BaseException:
            _remove_if_empty(created)
            raise
        for path in directory.glob(f"{SCRATCH_PREFIX}*"):
            with suppress(OSError):
                if time.time() - path.stat().st_mtime > ABANDONED_AFTER:
                    shutil.rmtree(path)


def write_json(path: Path, document: Mapping[str, Any]) -> None:
    path.write_text(json.dumps(document, indent=1, allow_nan=False) + "\n", encoding="utf-8")


@contextmanager
def explained(target: Path) -> Iterator[None]:
    """Turn a full disk, a read-only folder and the like into one line."""
    try:
        yield
    except OSError as error:
        raise OutputError(f"cannot write to {target}: {error.strerror or error}") from error


@contextmanager
def _scratch_folder(parent: Path) -> Iterator[Path]:
    # Not tempfile's: on Windows, files keep its owner-only access when they are moved out.
    scratch = parent / f"{SCRATCH_PREFIX}{uuid.uuid4().hex[:8]}"
    scratch.mkdir()
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _publish(scratch: Path, directory: Path, command: str, add: bool) -> None:
    staged = scratch / "new"
    new = {
        path.relative_to(staged).as_posix(): Entry(command=command, sha256=_digest(path))
        for path in sorted(staged.rglob("*"))
        if path.is_file()
    }
    _refuse_foreign(directory, new)
    others = {name: entry for name, entry in _manifest(directory).items() if name not in new}
    kept = {name: entry for name, entry in others.items() if add or entry["command"] != command}
    stale = [name for name in others.keys() - kept if _is_ours(directory / name, others[name])]
    write_json(staged / MANIFEST, {"files": kept | new})
    for name in (*new, MANIFEST):
        with (staged / name).open("r+b") as file:
            os.fsync(file.fileno())  # some file systems report a full disk only now
    # Old and new files never stand side by side, and the manifest always covers those present.
    leaving = [name for name in (*stale, *new, MANIFEST) if (directory / name).exists()]
    _move_all(
        [(directory / name, scratch / "old" / name) for name in leaving]
        + [(staged / name, directory / name) for name in (MANIFEST, *new)]
    )
    for name in stale:
        _remove_if_empty(directory / folder for folder in Path(name).parents[:-1])


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    begun = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            begun.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(begun):
            if not source.exists():
                target.replace(source)
        raise


def _refuse_foreign(directory: Path, names: Iterable[str]) -> None:
    manifest = _manifest(directory)
    for name in names:
        path = directory / name
        if os.path.lexists(path) and not _is_ours(path, manifest.get(name)):
            why = "has been edited" if name in manifest else "was not written by microsink"
            raise OutputError(
                f"{path} {why}, so it will not be overwritten; move it, or choose another folder"
            )


def _manifest(directory: Path) -> dict[str, Entry]:
    """Empty if it is missing or damaged: then no file counts as ours."""
    try:
        listed = json.loads((directory / MANIFEST).read_text(encoding="utf-8"))["files"]
        return {
            name: Entry(command=entry["command"], sha256=entry["sha256"])
            for name, entry in listed.items()
            if not Path(name).anchor and ".." not in Path(name).parts
        }
    except (FileNotFoundError, ValueError, KeyError, TypeError, AttributeError):
        return {}


def _is_ours(path: Path, entry: Entry | None) -> bool:
    if entry is None or path.is_symlink() or not path.is_file():
        return False
    return _digest(path) == entry["sha256"]


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _remove_if_empty(folders: Iterable[Path]) -> None:
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()
