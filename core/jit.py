"""The decorator for numba kernels, with a disk cache that cannot go stale.

numba checks only a function's own file before it trusts its cache, so a change to a callee in
another file would be missed. Each package's kernels are therefore cached in a folder named by
a digest of all of them. Where no folder is writable, they compile afresh in every process.
"""

import hashlib
import inspect
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import platformdirs
from numba import njit
from numba.core import config

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {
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
    folder = _cache_folder(Path(inspect.getfile(function)).parent)
    settings: Any = config
    usual, settings.CACHE_DIR = settings.CACHE_DIR, folder
    try:
        return cast(F, njit(cache=bool(folder), **_OPTIONS)(function))
    finally:
        settings.CACHE_DIR = usual


@cache
def _cache_folder(package: Path) -> str:
    digest = hashlib.sha256(Path(__file__).with_name("network.py").read_bytes())
    for source in map(Path.read_bytes, [Path(__file__), *sorted(package.glob("*.py"))]):
        if b"@kernel" in source:
            digest.update(source)
    home = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("orienteer")
    folder = Path(home, "kernels", digest.hexdigest()[:16])
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return ""
    return str(folder)
