"""Writing a file without harming what is there. Every file that a user asks for goes through here.

A regular file is replaced only once its successor is whole, and keeps its owner, its permissions
and its links. A pipe or a device is written through. A read-only file or a database is refused.
"""

import os
import secrets
import shutil
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..core import InputError

File = str | os.PathLike[str]

_SQLITE_HEADER = b"SQLite format 3\0"
_MOST_SYMLINKS = 40


def write_file(file: File, data: bytes) -> None:
    """Make `data` the content of `file`, or raise `InputError` and leave the file as it was."""
    check_writable(file)
    path = Path(file)
    with explaining_failure(file):
        if (descriptor := descriptor_of(path)) is not None:
            _write_descriptor(descriptor, data)
        elif is_stream(path):
            path.write_bytes(data)
        elif not path.exists():
            _replace(path.resolve(), data)
        elif path.stat().st_nlink > 1:
            _overwrite(path, data)
        else:
            try:
                _replace(path.resolve(), data)
            except PermissionError:  # we may write the file, but not its folder or its owner
                _overwrite(path, data)


def write_new_file(file: File, data: bytes) -> str:
    """Write under the first free name of ``a.png``, ``a-2.png`` and so on, and return that name."""
    wanted = path = Path(file)
    copy = 1
    with explaining_failure(file):
        while True:
            try:
                _create(path, data)
            except FileExistsError:
                copy += 1
                path = wanted.with_stem(f"{wanted.stem}-{copy}")
            else:
                return str(path)


def check_writable(file: File) -> None:
    """Raise `InputError` if `file` must not be written. Call it before work that takes long."""
    path, name = Path(file), os.fspath(file)
    with explaining_failure(file):
        try:
            mode = path.stat().st_mode
        except FileNotFoundError:
            path.resolve().parent.stat()  # the folder must exist
            return
        if stat.S_ISDIR(mode):
            raise InputError("cannot be written: it is a folder", file=name)
        if descriptor_of(path) is None and is_read_only(path):
            raise InputError("cannot be written: it is read-only", file=name)
        if stat.S_ISREG(mode) and _is_database(path):
            cause = "is a run store or another SQLite database, so choose another name"
            raise InputError(cause, file=name)


def is_read_only(path: Path) -> bool:
    """Return whether an existing file is protected. One with no write bit is, even from root."""
    return not path.stat().st_mode & 0o222 or not os.access(path, os.W_OK)


def is_stream(file: File) -> bool:
    """Return whether `file` is a pipe, a device or an open descriptor such as ``/dev/stdout``."""
    try:
        mode = Path(file).stat().st_mode
    except (OSError, ValueError):
        return False
    return not (stat.S_ISREG(mode) or stat.S_ISDIR(mode)) or descriptor_of(file) is not None


def descriptor_of(file: File) -> int | None:
    """Return the descriptor that a name such as ``/dev/stdout`` or ``/dev/fd/3`` stands for."""
    path, descriptors = Path(file), Path("/dev/fd").resolve()
    for _ in range(_MOST_SYMLINKS):
        if path.name.isdecimal() and path.parent.resolve() == descriptors:
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


@contextmanager
def explaining_failure(file: File) -> Iterator[None]:
    """Turn the operating system's errors into an `InputError` that names `file`."""
    if "\0" in os.fspath(file):
        raise InputError("cannot be written: its name has a null character", file=os.fspath(file))
    try:
        yield
    except OSError as error:
        cause = f"cannot be written: {error.strerror or error}"
        raise InputError(cause, file=os.fspath(file)) from None


def _is_database(path: Path) -> bool:
    with path.open("rb") as stream:
        return stream.read(len(_SQLITE_HEADER)) == _SQLITE_HEADER


def _write_descriptor(descriptor: int, data: bytes) -> None:
    """Write at the descriptor's position. Opening its file anew would empty a log behind ``>>``."""
    if descriptor == 1 and sys.stdout:
        sys.stdout.flush()
    with os.fdopen(descriptor, "wb", closefd=False) as stream:
        stream.write(data)


def _create(path: Path, data: bytes, mode: int = 0o666) -> None:
    """Make a file that does not exist yet. After a failure, no part of it is left."""
    stream = open(path, "xb", opener=lambda name, flags: os.open(name, flags, mode))  # noqa: SIM115
    try:
        with stream:
            stream.write(data)
    except BaseException:
        path.unlink()
        raise


def _replace(path: Path, data: bytes) -> None:
    """Write a draft beside `path`, and then rename it, which happens whole or not at all."""
    draft = path.with_name(f".orienteer-{secrets.token_hex(8)}.tmp")
    exists = path.exists()
    _create(draft, data, 0o600 if exists else 0o666)
    try:
        if exists:
            _copy_permissions(path, draft)
        draft.replace(path)
    finally:
        with suppress(FileNotFoundError):
            draft.unlink()


def _copy_permissions(source: Path, target: Path) -> None:
    old, new = source.stat(), target.stat()
    if (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
        os.chown(target, old.st_uid, old.st_gid)
    shutil.copystat(source, target)  # the mode and the access control list, but also the times
    os.utime(target)


def _overwrite(path: Path, data: bytes) -> None:
    """Write into the file itself. It grows first, so that a full disk spares the old content."""
    size = path.stat().st_size
    try:
        with path.open("ab") as stream:
            stream.write(data[size:])
    except BaseException:
        os.truncate(path, size)
        raise
    with path.open("r+b") as stream:
        stream.write(data[:size])
        stream.truncate(len(data))
