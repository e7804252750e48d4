"""Momenta and results in NumPy's .npy and .npz files. Nothing in them is unpickled."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

from ..errors import InputError, import_extra
from .axes import AXES, axis_named

Arrays: TypeAlias = Mapping[str, Any]  # by lower-case name; the one array of an .npy file has none

MAX_BYTES = 2**30
_RESULT_NAMES = ("amp2", "me", "me2", "m2", "matrix_element", "matrix_elements")


def holds_arrays(stream: Any) -> bool:
    """Whether an opened file is an .npy or an .npz one."""
    start = stream.peek(256)[:256]
    return bool(start.startswith(b"\x93NUMPY") or (start.startswith(b"PK\x03\x04") and b".npy" in start))


def read_arrays(stream: Any) -> Arrays:
    """All of them. The fields of a structured array count as arrays."""
    numpy, data = import_extra("numpy", "numpy"), stream.read(MAX_BYTES + 1)
    try:
        members = zipfile.ZipFile(io.BytesIO(data)).infolist() if data.startswith(b"PK") else []
        if max(len(data), sum(member.file_size for member in members)) > MAX_BYTES:
            raise InputError(f"its arrays are past the limit of {MAX_BYTES} bytes; split the file")
        loaded = numpy.load(io.BytesIO(data), allow_pickle=False)
        arrays = {name: numpy.asarray(loaded[name]) for name in loaded} if members else {"": loaded}
    except InputError:
        raise
    except (ValueError, EOFError, MemoryError, zipfile.BadZipFile, zlib.error) as error:
        if "pickle" in str(error):
            raise InputError("it holds Python objects; save an array of floats, or of strings") from None
        raise InputError(f"it is cut off or damaged: {error}") from None
    fields = {field: x[field] for x in arrays.values() for field in x.dtype.names or ()}
    return {name.lower(): x for name, x in {**arrays, **fields}.items() if not x.dtype.names}


def number_text(value: Any) -> str:
    """The shortest decimal that reads back as this element, in its own type."""
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _listed(arrays: Arrays) -> str:
    return ", ".join(f"{name} {x.shape}".strip() for name, x in arrays.items()) or "nothing"


def _points(array: Any, legs: int) -> Any | None:
    """With the shape (points, legs, 4), if that is what it holds."""
    shape = array.shape
    by_leg = shape[-2:] == (legs, 4) or (len(shape) == 2 and shape[1] == 4 and shape[0] % legs == 0)
    flat = len(shape) in (1, 2) and shape[-1] == 4 * legs
    return array.reshape(-1, legs, 4) if array.size and (by_leg or flat) else None


def array_momenta(arrays: Arrays, legs: int) -> Iterator[tuple[list[list[str]], str | None]]:
    """The rows E px py pz of each point, and its squared amplitude if an array gives one."""
    named = {axis_named(name): x for name, x in arrays.items()}
    if all(axis in named for axis in AXES) and len({named[axis].shape for axis in AXES}) == 1:
        arrays = {**arrays, "momenta": import_extra("numpy", "numpy").stack([named[x] for x in AXES], -1)}
    found = {name: x for name, array in arrays.items() if (x := _points(array, legs)) is not None}
    if len(found) != 1 and "momenta" not in found:
        raise InputError(
            f"it needs one array of the shape (points, {legs}, 4), or one named 'momenta', "
            f"with rows E px py pz; it holds {_listed(arrays)}"
        )
    points = found.get("momenta", next(iter(found.values())))
    results = next((arrays[name].ravel() for name in _RESULT_NAMES if name in arrays), None)
    if results is not None and len(results) != len(points):
        raise InputError(f"it holds {len(points)} point(s) and {len(results)} result(s)")
    for n, point in enumerate(points):
        yield [list(map(number_text, p)) for p in point], None if results is None else number_text(results[n])


def array_results(arrays: Arrays) -> Iterator[dict[str, Any]]:
    """Records as in a golden table, from the arrays that its export has. Without ids, they count from 1."""
    others = [x for name, x in arrays.items() if name != "id"]
    amp2 = next((arrays[name] for name in _RESULT_NAMES if name in arrays), None)
    amp2 = others[0] if amp2 is None and len(others) == 1 else amp2
    if amp2 is None or amp2.size != max(amp2.shape, default=1) or arrays.get("id", amp2).size != amp2.size:
        raise InputError(
            f"it needs an array amp2, with one value for each point and id; it holds {_listed(arrays)}"
        )
    ids = arrays["id"].ravel() if "id" in arrays else range(1, amp2.size + 1)
    for n, (name, value) in enumerate(zip(ids, amp2.ravel())):
        yield {"id": number_text(name), "amp2": number_text(value), "helicities": _helicities(arrays, n)}


def _helicities(arrays: Arrays, point: int) -> Iterator[dict[str, Any]]:
    for n, label in enumerate(arrays.get("helicities", ())):
        entry: dict[str, Any] = {"helicities": label}
        if "helicity_amp2" in arrays:
            entry["amp2"] = number_text(arrays["helicity_amp2"][point][n])
        if "amplitudes" in arrays:
            colours, values = arrays.get("colour_structures", [""]), arrays["amplitudes"][point][n].ravel()
            parts = ([number_text(x.real), number_text(x.imag)] for x in values)
            entry["amplitudes"] = dict(zip(map(number_text, colours), parts, strict=True))
        if len(entry) > 1:
            yield entry
