"""The decorator for numba kernels, with a disk cache that cannot go stale.

numba checks only a function's own file before it trusts its cache, so it would miss a change to
a callee, a constant or a named tuple in another file. Kernels are therefore cached in a folder
named by a digest of all the source that they can import: `core`, and their own package.
Where no folder is writable, they compile afresh in every process.
"""

import hashlib
import inspect
import os
import tempfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, cached_property, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import platformdirs
from numba import njit
from numba.core import config, types

from .graph.network import Network, NetworkInKernel

F = TypeVar("F", bound=Callable[..., Any])

_ROOT = Path(__file__).resolve().parents[2]
_PACKAGES = ("heuristics", "colgen", "models")
"""The folders that hold kernels, apart from ``core``. Each imports only itself and ``core``."""

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "forceinline": True,
    "_nrt": False,
    "no_cfunc_wrapper": True,
}


def kernel(function: F) -> F:
    """Compile `function` with numba on first use.

    Kernels allocate nothing: they work in arrays that Python hands them. That lets numba skip
    reference counting, which would otherwise dominate small functions over named tuples.
    """
    return cast(F, _Kernel(function))


class _Kernel:
    """A function in two compiled forms: one for Python to call, and one for other kernels.

    The code that unpacks Python's arguments takes longer to compile than most kernels do, and the
    inner form has none.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._digest = _digest(Path(inspect.getfile(function)).parent)
        """Taken on import, since the files may be upgraded before the first call."""
        update_wrapper(self, function)

    def __call__(self, *arguments: Any) -> Any:
        if arguments and type(arguments[0]) is Network:
            return self.outer(NetworkInKernel(*arguments[0][:-1]), *arguments[1:])
        return self.outer(*arguments)

    @cached_property
    def outer(self) -> Any:
        folder = _writable_folder(self._digest)
        settings: Any = config
        usual, settings.CACHE_DIR = settings.CACHE_DIR, folder
        try:
            return njit(cache=bool(folder), **_OPTIONS)(self._function)
        finally:
            settings.CACHE_DIR = usual

    @cached_property
    def _inner(self) -> Any:
        options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
        inner: Any = njit(**options)(self._function)
        typed = inner.get_call_template
        inner.get_call_template = lambda args, kws: typed(tuple(map(_widened, args)), kws)
        return inner

    @property
    def _numba_type_(self) -> Any:
        return self._inner._numba_type_


def _widened(argument: Any) -> Any:
    """One type for constants and narrow integers, each of which would cost a compilation."""
    argument = types.unliteral(argument)
    return types.int64 if argument in (types.int32, types.uint32) else argument


def cache_folder() -> str:
    """Return a cache folder that changes with any of the project's kernels, or "" without one."""
    return _writable_folder(_source_digest(*_PACKAGES))


def _digest(folder: Path) -> str:
    """A kernel outside the project also depends on the files beside it."""
    for package in "core", *_PACKAGES:
        if folder.resolve().is_relative_to(_ROOT / package):
            return _source_digest(package)
    return _hashed(folder.glob("*.py"), _source_digest(*_PACKAGES))


@cache
def _source_digest(*packages: str) -> str:
    return _hashed(file for name in {"core", *packages} for file in (_ROOT / name).rglob("*.py"))


def _hashed(files: Iterable[Path], salt: str = "") -> str:
    digest = hashlib.sha256(salt.encode())
    for file in sorted(files):
        with suppress(OSError):  # such as an editor's lock file, which is a dangling link
            digest.update(file.read_bytes())
    return digest.hexdigest()[:16]


@cache
def _writable_folder(digest: str) -> str:
    home = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("orienteer")
    folder = Path(home, "kernels", digest)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return ""
    return str(folder)
