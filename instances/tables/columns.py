"""Which column of a table is which. Each is read, or refused, or ignored with a warning."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import cached_property
from itertools import islice

from ...core.errors import InputError, brief, unknown
from ..notes import some
from ..units import DISTANCE_UNITS, TIME_UNITS
from .sheets import Sheet, loosely

IGNORE = "ignore"
"""The role of a column that the user wants ignored."""
SAMPLE_ROWS = 1000

_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]\W*$")
_LAST_WORD = re.compile(
    r"(?:[\s_,/-]+(?:(?:in|en)[\s_]+)?|(?<=[a-z])(?=[A-Z][a-z]*$))([^\W\d_]+)\.?$"
)
_UNIT_WORDS = {*TIME_UNITS, *DISTANCE_UNITS, "deg", "degrees"}


def key_of(header: str) -> str:
    return "".join(words_of(header))


def words_of(header: str) -> list[str]:
    """Return the words of ``visitLength`` or ``Durée_de_visite``, in lower case without accents."""
    text = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200]))
    plain = "".join(c for c in text.casefold() if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", plain)


def split_unit(header: str) -> tuple[str, str]:
    """Return a header's name, and what stands in its brackets or is its last word and a unit."""
    header = unicodedata.normalize("NFKC", header[:200])
    match = _BRACKETS.search(header)
    if not match and (last := _LAST_WORD.search(header)) and last[1].lower() in _UNIT_WORDS:
        match = last
    return (header[: match.start()], match[1].strip()) if match else (header, "")


class Vocabulary:
    """The roles of one kind of table, and for each the headers that mean it."""

    def __init__(self, names: Mapping[str, str], several: Iterable[str], prefix: str = "") -> None:
        self.roles = [*names, IGNORE]
        self.several = {*several, IGNORE}
        """The roles that more than one column may have."""
        self.prefix = prefix
        """What comes before these roles in ``--column``."""
        self.meaning = {key_of(n): role for role, text in names.items() for n in text.split(", ")}

    def role_of(self, header: str) -> str | None:
        return self.meaning.get(key_of(header)) or self.meaning.get(key_of(split_unit(header)[0]))

    def nearest(self, header: str) -> str | None:
        """Return the role of which `header` may be a misspelling."""
        near = get_close_matches(key_of(split_unit(header)[0]), self.meaning, n=1, cutoff=0.8)
        return self.meaning[near[0]] if near else None

    def own(self, by_role: Mapping[str, object]) -> list[str]:
        """Return those of the user's roles that are meant for this kind of table."""
        return [r for r in by_role if r.startswith(self.prefix) and (self.prefix or "." not in r)]


class Columns:
    """The header of one table. The user's ``--column`` comes first, and then the known names."""

    def __init__(self, sheet: Sheet, vocabulary: Vocabulary) -> None:
        self.sheet, self.source, self.vocabulary = sheet, sheet.source, vocabulary
        self.line, self.headers = sheet.header
        self._roles: dict[int, str] = {}
        given = self.source.given.columns
        for flag in vocabulary.own(given):
            if (role := flag.removeprefix(vocabulary.prefix)) not in vocabulary.roles:
                raise InputError(unknown("role for a column", role, vocabulary.roles))
            for header in given[flag]:
                self.assign(role, self._find(header))
        self.chosen = set(self._roles.values())
        """The roles that the user has settled."""
        for at in self.free:
            if (role := vocabulary.role_of(self.headers[at])) and role not in self.chosen:
                self.assign(role, at)

    def __contains__(self, role: str) -> bool:
        return role in self._roles.values()

    def __getitem__(self, role: str) -> int:
        return self.all(role)[0]

    def all(self, role: str) -> list[int]:
        return [at for at, own in self._roles.items() if own == role]

    @property
    def free(self) -> list[int]:
        """The columns without a role."""
        return [at for at in range(len(self.headers)) if at not in self._roles]

    def assign(self, role: str, at: int) -> None:
        if self._roles.get(at, role) != role:
            raise self.error(f"{self.name(at)} cannot be both {self._roles[at]} and {role}")
        if role in self and at != self[role] and role not in self.vocabulary.several:
            pair = f"{self.name(self[role])} and {self.name(at)}"
            cause = f"the columns {pair} mean the same"
            if self.headers[at] == self.headers[self[role]]:
                cause = f"the column {self.name(at)} is there twice"
            raise self.error(f"{cause}; add {self.flag(IGNORE, at)}")
        self._roles[at] = role

    def release(self, at: int) -> None:
        del self._roles[at]

    def sample(self, at: int) -> list[str]:
        """Return the first filled cells of a column."""
        return [cells[at] for cells in self._top_rows if at < len(cells) and cells[at]]

    def unit(self, role: str, at: int) -> str:
        """Return the word that ``--unit`` or the header gives as a column's unit."""
        given = self.source.given.units.get(self.vocabulary.prefix + role)
        header = self.headers[at]
        return given or ("" if key_of(header) in self.vocabulary.meaning else split_unit(header)[1])

    def name(self, at: int) -> str:
        return brief(self.headers[at]) if self.headers[at] else f"number {at + 1}"

    def flag(self, role: str, at: int | None = None) -> str:
        """Return the flag that gives a column a role, ready for a shell."""
        header = "HEADER" if at is None else self.headers[at]
        if at is not None and (self.headers.count(header) > 1 or not _is_quotable(header)):
            header = str(at + 1)
        quoted = header if re.fullmatch(r"[\w.-]+", header) else f'"{header}"'
        return f"--column {self.vocabulary.prefix}{role}={quoted}"

    def error(self, cause: str) -> InputError:
        return self.source.error(self.line, cause)

    def refuse(self, doubts: Mapping[int, str], missing: Sequence[str] = ()) -> None:
        """Refuse a header that lacks roles, or has columns that may have the role in `doubts`."""
        causes = []
        if missing:
            flags = " ".join(map(self.flag, missing))
            free = [self.headers[at] for at in self.free if self.headers[at]]
            among = f", where HEADER is one of {some(free, 12)}" if free else ""
            causes.append(
                f"the header needs a column named {', '.join(missing)}; add {flags}{among}"
            )
        for at, role in islice(doubts.items(), 8):
            causes.append(
                f"the column {self.name(at)} is unknown, but seems to matter; "
                f"call it {role}, or add {self.flag(role, at)} or {self.flag(IGNORE, at)}"
            )
        if causes:
            raise self.error(". And ".join(causes))

    def account(self, units: Mapping[str, str], what: str = "") -> None:
        """Say which column is what, in which of the `units`, and warn of those that are ignored."""
        read = [
            f"{role} from {self.name(at)}" + (f" {units[role]}" if role in units else "")
            for at, role in sorted(self._roles.items())
            if role != IGNORE
        ]
        self.source.tell(f"read {what}{', '.join(read)}")
        if ignored := [self.name(at) for at in self.free if self.sample(at)]:
            columns = "the column" + "s" * (len(ignored) > 1)
            cure = f"{self.flag('ROLE')} gives one a role"
            self.source.warn(f"ignored {columns} {', '.join(ignored[:30])}; {cure}")

    @cached_property
    def _top_rows(self) -> list[list[str]]:
        return [row.cells for row in islice(self.sheet.below_header(), SAMPLE_ROWS)]

    def _find(self, header: str) -> int:
        if (at := position_of(header, self.headers)) is not None:
            return at
        if header.isdecimal() and 1 <= int(header[:9]) <= len(self.headers):
            return int(header[:9]) - 1
        raise self.error(unknown("column", header, map(brief, filter(None, self.headers))))


def position_of(header: str, headers: Sequence[str]) -> int | None:
    """Find a header as the user typed it: exactly, in any case, or without its unit."""
    for form in str, loosely, key_of, lambda text: key_of(split_unit(text)[0]):
        found = [at for at, other in enumerate(headers) if form(other) == form(header) != ""]
        if found:
            return found[0]
    return None


def _is_quotable(header: str) -> bool:
    return 0 < len(header) <= 60 and header.isprintable() and not re.search(r'["$`\\!]', header)
