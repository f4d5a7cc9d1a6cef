"""A hash that changes with what a user's object does, and stays the same from session to session.

A pickle will not do: it holds file names and line numbers, which differ each time that a notebook
runs. So a function counts by its bytecode, and by the values and own functions that it names.
"""

import hashlib
import io
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from ....models.api import is_model
from .calling import is_users

_NOT_BEHAVIOUR = {"__dict__", "__weakref__", "__module__", "__doc__", "__firstlineno__"}
_NOT_BEHAVIOUR |= {"_abc_impl", "__slotnames__"}


def fingerprint(value: object) -> str:
    digest = hashlib.sha256()
    for part in _parts(value, {}):
        digest.update(part if isinstance(part, bytes) else f"{part}\0".encode(errors="replace"))
    return digest.hexdigest()[:32]


def _parts(value: Any, inside: dict[int, object]) -> Iterator[str | bytes]:
    """`inside` holds the objects that lead to `value`, any of which it may refer back to."""
    if value is None or isinstance(value, int | float | complex | str | bytes):
        yield value if isinstance(value, bytes) else repr(value)
    elif id(value) not in inside:
        inside[id(value)] = value
        yield type(value).__name__
        if isinstance(value, set | frozenset):
            yield from sorted(str(list(_parts(each, inside))) for each in value)
        else:
            for each in _contents(value):
                yield from _parts(each, inside)
        del inside[id(value)]


def _contents(value: Any) -> list[Any]:
    """Return what decides the behaviour of `value`."""
    if isinstance(value, list | tuple):
        return [len(value), *value]
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, CodeType):
        return [value.co_code, value.co_names, value.co_varnames, value.co_consts]
    if isinstance(value, FunctionType):
        return _of_function(value)
    if isinstance(value, ModuleType):
        return _of_module(value)
    if isinstance(value, type):
        return _of_class(value)
    if isinstance(value, property):
        return [value.fget, value.fset]
    if is_model(value):
        value.pprint(text := io.StringIO())
        return [text.getvalue()]
    if callable(value) and (inner := getattr(value, "__wrapped__", None)):
        return [inner]  # as under numba.njit or functools.cache
    try:
        reduced = value.__reduce_ex__(4)
    except Exception:  # a lock or an open file, say, which has no value to speak of
        return []
    parts = [reduced] if isinstance(reduced, str) else reduced
    return [list(part) if isinstance(part, Iterator) else part for part in parts]


def _of_function(function: FunctionType) -> list[Any]:
    code = function.__code__
    closure = [_held(c) for c in function.__closure__ or ()]
    if not is_users(code.co_filename):
        return [function.__module__, function.__qualname__, [c for c in closure if callable(c)]]
    named = {n: function.__globals__[n] for n in sorted(_names(code)) if n in function.__globals__}
    return [code, function.__defaults__, function.__kwdefaults__, closure, named]


def _held(cell: Any) -> Any:
    try:
        return cell.cell_contents
    except ValueError:  # the variable has no value yet
        return None


def _names(code: CodeType) -> set[str]:
    inner = (_names(each) for each in code.co_consts if isinstance(each, CodeType))
    return set(code.co_names).union(*inner)


def _of_module(module: ModuleType) -> list[Any]:
    file = getattr(module, "__file__", None)
    is_own = file and is_users(file) and Path(file).is_file()
    return [module.__name__, Path(file).read_bytes() if file and is_own else None]


def _of_class(cls: type) -> list[Any]:
    members = {k: v for k, v in vars(cls).items() if k not in _NOT_BEHAVIOUR}
    functions = (getattr(member, "__func__", member) for member in members.values())
    files = [f.__code__.co_filename for f in functions if isinstance(f, FunctionType)]
    if not any(is_users(file) and file != "<string>" for file in files):
        return [cls.__module__, cls.__qualname__]
    return [cls.__name__, cls.__bases__, {k: getattr(v, "__func__", v) for k, v in members.items()}]
