"""The runs of a study, and what makes two of them the same."""

import hashlib
import json
import os
import platform
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple

from ...core import Limits, Problem, Result
from ...core.values import tidy
from ...instances import native
from ...instances.panel import Case
from ..describe import versions
from ..memory import default_limit
from ..naming import choose
from ..registry import START_SHARE
from ..runner import Watcher, execute
from ..worker import Job


class Instance(NamedTuple):
    """What a report needs to know of a problem."""

    key: str
    """A hash of the problem's JSON form, name included."""
    name: str
    family: str
    nodes: int
    vehicles: int
    best_known: float | None
    proven: bool


@dataclass(frozen=True)
class Setting:
    """All about a run but its problem and its seed."""

    method: str
    limits: Limits
    relax: bool = False
    warm_start: bool = False
    is_start: bool = False
    """Whether this is the LNS run that others start from, or are held against."""

    @cached_property
    def description(self) -> str:
        """As JSON, with every option's value, and a hash of the file of a user's own model."""
        options = asdict(choose(self.method).options)
        if "file" in options:
            options["file"] = digest(Path(options["file"]).read_bytes())
        limits = {key: value and tidy(value) for key, value in asdict(self.limits).items()}
        return json.dumps(asdict(self) | {"limits": limits, "options": options}, sort_keys=True)

    @cached_property
    def key(self) -> str:
        return digest(self.description.encode())

    @cached_property
    def start(self) -> "Setting | None":
        limits = replace(self.limits, seconds=self.limits.seconds * START_SHARE)
        return Setting("lns", limits, is_start=True) if self.relax or self.warm_start else None


@dataclass(frozen=True, eq=False)
class Origin:
    """Where a problem comes from. A study holds few problems at once, so it may ask again."""

    case: Case
    reading: Mapping[str, Any] = field(default_factory=dict)
    given: Problem | None = None

    def problem(self) -> Problem:
        return self.given or self.case.problem(**self.reading)


class Task(NamedTuple):
    origin: Origin
    instance: Instance
    setting: Setting
    seed: int

    @property
    def key(self) -> tuple[str, str, int]:
        return self.instance.key, self.setting.key, self.seed


class Record(NamedTuple):
    instance: Instance
    setting: str
    """The key of the run's `Setting`."""
    result: Result

    @property
    def key(self) -> tuple[str, str, int]:
        return self.instance.key, self.setting, self.result.seed


class Order(NamedTuple):
    """A task with all that another machine needs to do it."""

    problem: Problem
    setting: Setting
    seed: int
    head: Result | None
    model: bytes | None
    """The file of a user's own model."""


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def as_bytes(problem: Problem) -> bytes:
    return native.dumps(problem).encode(errors="backslashreplace")


def instance_of(case: Case, problem: Problem, document: bytes) -> Instance:
    family = case.family or (Path(case.file).resolve().parent.name if os.sep in case.file else "")
    sizes = len(problem.nodes), problem.vehicles
    family = family or problem.variant
    return Instance(digest(document), problem.name, family, *sizes, case.best_known, case.proven)


def perform(order: Order, watch: Watcher | None = None, sharers: int = 1) -> Result:
    """Do a run. Without a memory limit of its own, it gets its part of what `sharers` have free."""
    setting, head = order.setting, order.head
    limits = replace(setting.limits, memory=setting.limits.memory or default_limit() / sharers)
    job = Job(order.problem, choose(setting.method), limits, order.seed, ())
    if setting.relax and head:
        return execute(job._replace(start=head.routes, relax=True), watch)
    return execute(job, watch, head)


@cache
def machine() -> str:
    """Describe this machine and its libraries, as JSON."""
    facts = {"host": platform.node(), "system": platform.platform(), "cores": os.cpu_count()}
    return json.dumps(facts | {"processor": _processor(), "versions": versions()}, sort_keys=True)


def _processor() -> str:
    cpus = Path("/proc/cpuinfo")
    lines = cpus.read_text().splitlines() if cpus.is_file() else ()
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())
