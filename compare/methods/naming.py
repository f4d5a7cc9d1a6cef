"""Method names: ``name[@backend][:key=value,...]``, where a name may be ``file.py:function``."""

import math
import re
import symtable
from dataclasses import Field
from pathlib import Path
from typing import Any, NamedTuple

from ...core.errors import InputError, brief, unknown
from ...core.options import SWITCHES, declared, with_preset
from ...core.solving.method import Method
from ...models.backends import catalogue
from ...models.methods import USER_FORMULATION
from .registry import METHODS

_OWN = re.compile(r"\s*(.+?\.py)(?::(\w*)|(?=@|$))(.*)", re.DOTALL)


class Choice(NamedTuple):
    """A method with its options, and the name that the user gave for both."""

    label: str
    method: Method
    options: Any

    @property
    def backend(self) -> str | None:
        return getattr(self.options, "backend", None)

    def missing(self) -> str | None:
        """Say what to install for the method and its backend, if anything."""
        return self.method.missing() or (self.backend and catalogue.missing(self.backend))


def choose(label: str) -> Choice:
    """Parse a method's name, or raise an `InputError` that lists what is valid."""
    if not isinstance(label, str):
        raise InputError(f"a method is named by text such as 'bp', not {brief(label)}")
    own = _OWN.fullmatch(label) if re.split("[@:]", label)[0].strip() not in METHODS else None
    head, _, settings = (own[3] if own else label).partition(":")
    name, at, backend = (part.strip() for part in head.partition("@"))
    values: dict[str, Any] = {}
    if own and not name:
        name, method, values = own[1], USER_FORMULATION, _function(own[1], own[2])
    elif name in METHODS and not own:
        method = METHODS[name]
    else:
        raise InputError(
            f"{unknown('method', label if own else name, METHODS)}, or FILE.py:FUNCTION"
        )
    try:
        if method.load_formulation:
            values["backend"] = _backend(backend) if at else catalogue.DEFAULT_BACKEND
        elif at:
            raise InputError(unknown("backend", backend, ()))
        values |= _settings(method, values.get("backend"), settings)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return Choice(label, method, method.options(**with_preset(method.options, values)))


def _backend(name: str) -> str:
    if name not in catalogue.BACKENDS:
        catalogue.adapter(name)
    return name


def _settings(method: Method, backend: str | None, settings: str) -> dict[str, Any]:
    """Parse the options. What the method does not know is for its backend, if it has one."""
    known = declared(method.options)
    values: dict[str, Any] = {}
    for setting in filter(str.strip, settings.split(",")):
        key, _, text = (part.strip() for part in setting.partition("="))
        if key in values:
            raise InputError(f"option {key} is given twice")
        if key in known:
            values[key] = _value(known[key], text)
        elif backend:
            values[key] = catalogue.native_option(backend, key, text, known)
        else:
            raise InputError(unknown("option", key, known))
    native = tuple((key, values.pop(key)) for key in list(values) if key not in known)
    return values | {"native": native} if native else values


def _value(option: Field[Any], text: str) -> bool | float | str:
    if choices := option.metadata.get("choices"):
        if text.lower() not in choices:
            raise InputError(unknown(option.name, text, choices))
        return text.lower()
    kind: Any = type(option.default)
    low, high = option.metadata["low"], option.metadata["high"]
    if kind is bool:
        if text.lower() in SWITCHES:
            return SWITCHES[text.lower()]
        wanted = "true or false"
    else:
        try:
            number = float(text)
            if math.isfinite(number) and low <= number <= high and kind(number) == number:
                return kind(number)
        except ValueError:
            pass
        span = f"of {low} or more" if high == math.inf else f"from {low} to {high}"
        wanted = f"a {'whole ' * (kind is int)}number {span}"
    raise InputError(f"option {option.name} must be {wanted}, not {brief(text)}")


def _function(file: str, function: str | None) -> dict[str, Any]:
    """Find `function` in `file`, without running it."""
    if not function:
        raise InputError(f"name the function too, as in {file}:build")
    path = Path(file).expanduser()
    try:
        source: Any = path.read_bytes()
        symbols = symtable.symtable(source, file, "exec").get_symbols()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=file) from None
    except (SyntaxError, ValueError) as error:
        cause = f"not valid Python: {getattr(error, 'msg', error)}"
        raise InputError(cause, file=file, line=getattr(error, "lineno", None) or None) from None
    bound = [s.get_name() for s in symbols if s.is_assigned() or s.is_imported()]
    if function not in bound and b"import *" not in source:
        defined = [symbol.get_name() for symbol in symbols if symbol.is_namespace()]
        raise InputError(unknown("function", function, defined), file=file)
    return {"file": str(path.resolve()), "function": function}
