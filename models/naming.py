"""What follows a method's name: ``[@backend][:key=value,...]``."""

from typing import Any, NamedTuple

from ..core.errors import InputError, unknown
from ..core.options import declared, parsed, with_preset
from ..core.solving.method import Method
from .backends import catalogue


class Name(NamedTuple):
    method: str
    backend: str | None
    settings: dict[str, str]


def split_name(text: str) -> Name:
    head, _, rest = text.partition(":")
    method, at, backend = (part.strip() for part in head.partition("@"))
    settings: dict[str, str] = {}
    for setting in filter(str.strip, rest.split(",")):
        key, _, value = (part.strip() for part in setting.partition("="))
        if key in settings:
            raise InputError(f"{method}{': ' * bool(method)}option {key} is given twice")
        settings[key] = value
    return Name(method, backend if at else None, settings)


def options_for(method: Method, name: Name) -> Any:
    """Return the method's options. What it does not know is for its backend, if it has one."""
    try:
        return method.options(**with_preset(method.options, _values(method, name)))
    except InputError as error:
        raise InputError(f"{name.method}: {error}") from None


def _values(method: Method, name: Name) -> dict[str, Any]:
    known = declared(method.options)
    values: dict[str, Any] = {
        k: parsed(known[k], v) for k, v in name.settings.items() if k in known
    }
    others = {key: text for key, text in name.settings.items() if key not in known}
    if method.load_formulation is None:
        if name.backend is not None:
            raise InputError(unknown("backend", name.backend, ()))
        for key in others:
            raise InputError(unknown("option", key, known))
        return values
    backend = catalogue.DEFAULT_BACKEND if name.backend is None else name.backend
    if backend not in catalogue.BACKENDS:
        catalogue.adapter(backend)  # which refuses a name that Pyomo does not know
    native = ((key, catalogue.native_option(backend, key, v, known)) for key, v in others.items())
    return values | {"backend": backend, "native": tuple(native)}
