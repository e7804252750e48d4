"""The text of a model's files, from a folder or an archive. Nothing is unpacked to disk."""

from __future__ import annotations

import hashlib
import itertools
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from ..errors import InputError
from ..readers.text import decoded

MEGABYTE = 2**20
MAX_MODEL_SIZE = 32 * MEGABYTE  # of the files that can hold tree-level physics, together
MAX_ARCHIVE_SIZE = 256 * MEGABYTE  # unpacked, with everything in it
MAX_ENTRIES = 20_000  # files and folders that are looked at
MAX_FOLDER_DEPTH = 3  # how far below the given path the model may lie

REQUIRED = ("parameters.py", "particles.py", "lorentz.py", "couplings.py", "vertices.py")
# Counterterms, decay widths and helper code: a tree amplitude depends on none of them.
_UNUSED = ("CT_", "decays.py", "object_library.py", "write_param_card.py", "build_restrict.py")
_OLD_FORMAT = "interactions.dat"


class _Entry(NamedTuple):
    path: PurePosixPath
    size: int
    open: Callable[[], IO[bytes] | None]


class ModelFiles:
    """The Python files and restriction cards of one model, by file name."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        source = Path(path).expanduser()
        try:
            folders = _contents(_entries(source))
        except (tarfile.TarError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
            raise InputError("the archive is cut off, damaged or encrypted; download it again") from None
        except OSError as error:
            raise InputError(f"it cannot be read: {error.strerror or error}") from None
        folder = _model_folder(folders)
        self.name = folder.name or re.sub(r"\.(tar|tar\.gz|tgz|zip)$", "", source.resolve().name)
        self._bytes = folders[folder]

    def __contains__(self, name: str) -> bool:
        return name in self._bytes

    def text(self, name: str) -> str:
        """One file, however it was saved, with plain line ends."""
        return decoded(self._bytes[name])

    @property
    def restrictions(self) -> list[str]:
        """The NAME of each restrict_NAME.dat."""
        cards = (name for name in self._bytes if name.endswith(".dat"))
        return sorted(name.removeprefix("restrict_").removesuffix(".dat") for name in cards)

    def fingerprint(self, names: Iterable[str]) -> str:
        """A SHA-256 of these files that does not depend on their place, packing, encoding or line ends."""
        digest = hashlib.sha256()
        for name in sorted(names):
            digest.update(name.encode() + b"\0" + self.text(name).rstrip().encode() + b"\0")
        return digest.hexdigest()


def stamp(path: str) -> object:
    """Something that changes whenever the files at this path do, and is quick to get."""
    source = Path(path)
    try:
        paths = [source]
        if source.is_dir():
            entries = itertools.islice(_walk(source, PurePosixPath()), MAX_ENTRIES)
            paths = [source / entry.path for entry in entries if _is_wanted(entry.path)]
        return tuple((x, (state := x.stat()).st_size, state.st_mtime_ns, state.st_ctime_ns) for x in paths)
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror}") from None


def _entries(source: Path) -> Iterator[_Entry]:
    if source.is_dir():
        yield from _walk(source, PurePosixPath())
    elif source.name in (*REQUIRED, "__init__.py"):
        raise InputError(f"it is one file of a model; give the whole folder, {source.parent}")
    elif source.is_file() and zipfile.is_zipfile(source):
        with zipfile.ZipFile(source) as archive:
            for item in archive.infolist():
                path = PurePosixPath(item.filename.replace("\\", "/"))
                yield _Entry(path, item.file_size, partial(archive.open, item))
    elif source.is_file() and not source.name.endswith(("gz", ".zip")) and not tarfile.is_tarfile(source):
        raise InputError("it is neither a folder nor a .tgz, .tar.gz or .zip archive")
    else:
        with tarfile.open(source) as tar:
            for member in tar:
                if member.offset_data + member.size > MAX_ARCHIVE_SIZE:
                    raise InputError(
                        f"it unpacks to more than the limit of {MAX_ARCHIVE_SIZE // MEGABYTE} MB"
                    )
                # A link has no text of its own, and is not followed.
                opener = partial(tar.extractfile, member) if member.isfile() else lambda: None
                yield _Entry(PurePosixPath(member.name), member.size, opener)


def _walk(root: Path, below: PurePosixPath) -> Iterator[_Entry]:
    folder = root / below
    is_model = (folder / "particles.py").exists()
    for path in folder.iterdir():
        if path.is_file():
            yield _Entry(below / path.name, path.stat().st_size, partial(_opened, path))
        elif path.is_dir() and not is_model and len(below.parts) < MAX_FOLDER_DEPTH:
            yield _Entry(below / path.name, 0, lambda: None)
            yield from _walk(root, below / path.name)


def _opened(path: Path) -> IO[bytes]:
    return path.open("rb")


def _is_wanted(path: PurePosixPath) -> bool:
    hidden = any(part.startswith((".", "__MACOSX")) for part in path.parts)
    if hidden or len(path.parts) > MAX_FOLDER_DEPTH + 1 or path.name.startswith(_UNUSED):
        return False
    return path.suffix == ".py" or path.match("restrict_*.dat") or path.name == _OLD_FORMAT


def _contents(entries: Iterable[_Entry]) -> dict[PurePosixPath, dict[str, bytes]]:
    folders: dict[PurePosixPath, dict[str, bytes]] = {}
    total = 0
    for count, entry in enumerate(entries, 1):
        if count > MAX_ENTRIES:
            raise InputError(f"it holds more than the limit of {MAX_ENTRIES} files; give the model's folder")
        if not _is_wanted(entry.path):
            continue
        total += entry.size
        if total > MAX_MODEL_SIZE:
            raise InputError(
                f"with {entry.path}, its files pass the limit of {MAX_MODEL_SIZE // MEGABYTE} MB"
            )
        if stream := entry.open():
            with stream:
                folders.setdefault(entry.path.parent, {})[entry.path.name] = stream.read(entry.size)
    return folders


def _model_folder(folders: dict[PurePosixPath, dict[str, bytes]]) -> PurePosixPath:
    found = [folder for folder, files in folders.items() if files.keys() & set(REQUIRED)]
    if not found and any(_OLD_FORMAT in files for files in folders.values()):
        raise InputError(
            "it is in MadGraph 4's old format (particles.dat, interactions.dat and Fortran couplings), "
            "not UFO; use a UFO version of it, as FeynRules writes with WriteUFO"
        )
    if not found:
        raise InputError(
            f"it is not a UFO model: it has no particles.py, nor one within {MAX_FOLDER_DEPTH} folders below"
        )
    found = [folder for folder in found if "particles.py" in folders[folder]] or found
    depth = min(len(folder.parts) for folder in found)
    nearest = sorted(folder for folder in found if len(folder.parts) == depth)
    if len(nearest) > 1:
        raise InputError(f"it holds several models; give the folder of one: {', '.join(map(str, nearest))}")
    if missing := [name for name in REQUIRED if name not in folders[nearest[0]]]:
        raise InputError(f"it lacks {', '.join(missing)}")
    return nearest[0]
