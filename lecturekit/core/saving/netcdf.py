"""The file itself."""

import hashlib
import io
import json
import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from lecturekit.core import files, validate
from lecturekit.core.saving.decoding import Decoder
from lecturekit.core.saving.encoding import Encoder

VERSION = 1
# MIGRATIONS[n] turns the manifest and the arrays of version n into those of version n + 1.
MIGRATIONS: dict[int, Callable[[dict[str, Any], dict[str, Any]], None]] = {}
_MAGIC = b"\x89HDF\r\n\x1a\n"
_COMPRESS_FROM = 4096  # bytes


def write(value: Any, path: Path) -> None:
    import h5netcdf

    encoder = Encoder()
    manifest = json.dumps(
        {"root": encoder.encode(value, ""), "own": list(encoder.own)},
        allow_nan=False,
        separators=(",", ":"),
    )
    arrays = {name: _storable(variable.values) for name, variable in encoder.variables.items()}
    buffer = io.BytesIO()  # HDF5 does not always survive a full disk
    with h5netcdf.File(buffer, "w") as file:
        for name, (dims, original, attrs) in encoder.variables.items():
            values = arrays[name]
            for dim, size in zip(dims, values.shape, strict=True):
                if dim not in file.dimensions:
                    file.dimensions[dim] = size
            options = (
                {"compression": "gzip", "compression_opts": 1, "shuffle": True}
                if values.nbytes > _COMPRESS_FROM and values.dtype != object
                else {}
            )
            variable = file.create_variable(
                name, dims, _text() if values.dtype == object else values.dtype, **options
            )
            variable[...] = values
            variable.attrs.update(attrs | ({"dtype": "bool"} if original.dtype == bool else {}))
        file.attrs.update(
            lecturekit_format=VERSION,
            lecturekit_kind=type(value).__name__,
            lecturekit_manifest=manifest,
            lecturekit_sha256=_digest(manifest, arrays),
        )
    files.write_whole(path, buffer.getbuffer())


def read(path: Path, own: Mapping[str, Any]) -> Any:
    version, manifest, arrays = _contents(path)
    for step in range(version, VERSION):
        MIGRATIONS[step](manifest, arrays)
    if missing := [key for key in manifest["own"] if key not in own]:
        example = ", ".join(f"{key!r}: ..." for key in manifest["own"])
        raise ValueError(
            f"{path} was saved with code of your own, which a file does not hold: "
            f"{', '.join(missing)}. Pass it in again, as in lk.load(path, own={{{example}}})."
        )
    try:
        return Decoder(arrays, own).decode(manifest["root"])
    except (
        LookupError,
        AttributeError,
        TypeError,
        ValueError,
        ArithmeticError,
        RecursionError,
    ) as error:
        hint = " Is what you passed as own the same as was saved?" if manifest["own"] else ""
        raise ValueError(f"{path} cannot be put together again: {error!s}{hint}") from error


def fingerprint(value: Any) -> str:
    """A checksum of what would be saved."""
    encoder = Encoder()
    manifest = json.dumps(encoder.encode(value, ""))
    return _digest(manifest, {k: _storable(v.values) for k, v in encoder.variables.items()})


def _contents(path: Path) -> tuple[int, dict[str, Any], dict[str, Any]]:
    import h5netcdf

    foreign = ValueError(
        f"{path} was not written by lk.save. For data files, see lk.read_points, lk.read_table and "
        "lk.read_image; other netCDF files open with xarray."
    )
    damaged = ValueError(f"{path} is truncated or damaged. Go back to a copy, or save it again.")
    with path.open("rb") as raw:
        if (start := raw.read(8)) != _MAGIC:
            raise damaged if _MAGIC.startswith(start) else foreign
        try:
            with h5netcdf.File(raw, "r", phony_dims="sort", decode_vlen_strings=True) as file:
                attrs = dict(file.attrs)
                version = int(attrs.get("lecturekit_format", 0))
                variables = dict(file.variables) if 0 < version <= VERSION else {}
                size = sum(8 * math.prod(each.shape) for each in variables.values())
                arrays = {
                    k: np.asarray(v[...]) for k, v in variables.items() if size <= validate.memory()
                }
        except (OSError, LookupError, ValueError, TypeError, RuntimeError, AttributeError) as error:
            raise damaged from error
    if version <= 0:
        raise foreign
    if version > VERSION:
        raise ValueError(
            f"{path} has format {version}, and this lecturekit reads up to {VERSION}. Upgrade it."
        )
    validate.fits_in_memory(f"The contents of {path}", size, "Open it with xarray, in pieces.")
    manifest = str(attrs.get("lecturekit_manifest"))
    if _digest(manifest, arrays) != attrs.get("lecturekit_sha256"):
        raise damaged
    return version, json.loads(manifest), arrays


def _text() -> Any:
    import h5py

    return h5py.string_dtype()


def _storable(values: Any) -> Any:
    """netCDF has no booleans, times or half floats."""
    kind = values.dtype.kind
    if kind in "UO":
        return values.astype(object)
    wanted = {"b": np.int8, "m": np.int64, "M": np.int64}.get(kind, values.dtype.newbyteorder("="))
    if kind == "f" and values.dtype.itemsize > 8:
        raise TypeError("An array of long doubles cannot be saved; convert it to float64.")
    return values.astype(np.float32 if values.dtype == np.float16 else wanted, copy=False)


def _digest(manifest: str, arrays: dict[str, Any]) -> str:
    digest = hashlib.sha256(manifest.encode())
    for _, values in sorted(arrays.items()):
        if values.dtype.kind in "UO":
            digest.update(json.dumps(values.ravel().tolist()).encode())
        else:
            digest.update(np.ascontiguousarray(values, values.dtype.newbyteorder("<")).data)
    return digest.hexdigest()
