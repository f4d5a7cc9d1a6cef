"""Call a user's code, and turn whatever goes wrong into a message that names its file and line."""

import inspect
import sysconfig
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from ....core.errors import MethodError

_ROOT = Path(__file__).resolve().parents[3]
_LIBRARIES = [
    *(Path(sysconfig.get_path(name)).resolve() for name in ("stdlib", "purelib", "platlib")),
    *(_ROOT / name for name in ("colgen", "compare", "core", "heuristics", "instances", "models")),
]


@cache
def is_users(file: str) -> bool:
    """Whether `file` is the user's own, and not part of Python, Orienteer or a library."""
    if file.startswith("<"):
        return not file.startswith("<frozen")
    path = Path(file).resolve()
    return "site-packages" not in path.parts and not any(map(path.is_relative_to, _LIBRARIES))


@contextmanager
def reporting(source: object) -> Iterator[None]:
    """`source` is named if no line of the user's is to blame."""
    try:
        yield
    except (MethodError, MemoryError):
        raise
    except NotImplementedError as error:
        raise MethodError(str(error) or "is not made for this problem", "unsupported") from None
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        own = [f for f in frames if is_users(f.filename) and not f.filename.endswith(".pyx")]
        place = f"{own[-1].filename}, line {own[-1].lineno}" if own else source
        cause = " ".join(str(error).split())
        raise MethodError(f"{place}: {type(error).__name__}: {cause}") from None


class UserFunction:
    """A user's function, with those of the method's parameters that it takes."""

    def __init__(self, function: Callable[..., Any], parameters: Mapping[str, Any]) -> None:
        self._function = function
        names = parameter_names(function)
        self._parameters = {k: v for k, v in parameters.items() if k in names or "**" in names}

    def __call__(self, *arguments: Any) -> Any:
        with reporting(self):
            result = self._function(*arguments, **self._parameters)
        return self._reported(result) if isinstance(result, Iterator) else result

    def __str__(self) -> str:
        name, code = name_of(self._function), getattr(self._function, "__code__", None)
        return f"{code.co_filename}, line {code.co_firstlineno}: {name}" if code else name

    def _reported(self, results: Iterator[Any]) -> Iterator[Any]:
        with reporting(self):
            yield from results


def name_of(function: Any) -> str:
    function = getattr(function, "func", function)  # that of a partial
    return getattr(function, "__name__", type(function).__name__)


def parameter_names(function: Callable[..., Any]) -> list[str]:
    """Return the names in a function's signature, with ``**`` if it takes any keyword."""
    with suppress(TypeError, ValueError):
        parameters = inspect.signature(function).parameters.values()
        return ["**" if p.kind == p.VAR_KEYWORD else p.name for p in parameters]
    return []
