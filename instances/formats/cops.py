"""The ``.cops`` files of Almeida, Valle and Macharet.

There a *subgroup* pays if all its nodes are visited, and a *cluster* lets one of its subgroups
be chosen. With one subgroup to a cluster, that is rule ``all``. With one node to a subgroup, and
one profit to a cluster, it is rule ``any``. Anything else is another problem, and is refused.
"""

from ...core import Problem
from ..source import Source
from .tsplib import Document, Group

_SUBGROUPS, _CLUSTERS = "GTSP_SUBGROUP_SECTION", "GTSP_CLUSTER_SECTION"
_NAME = "Clustered Orienteering Problem with Subgroups (COPS)"

Groups = dict[int, Group]


def parse(source: Source) -> Problem:
    document = Document(source)
    document.allow_sections([_SUBGROUPS, _CLUSTERS], ".cops")
    nodes = document.nodes(first_id=0)
    subgroups = document.groups(_SUBGROUPS, "SUBGROUPS", "subgroup", "subgroup profit node...")
    clusters = _clusters(document, subgroups)
    start, end = (
        document.named(key, clusters, "cluster") for key in ("START_CLUSTER", "END_CLUSTER")
    )
    paying = {name: cluster for name, cluster in clusters.items() if cluster not in (start, end)}
    rule = "all" if all(len(cluster.members) == 1 for cluster in paying.values()) else "any"
    if rule == "any":
        _refuse_mix(source, paying, subgroups)
    for name in (*start.members, *end.members):
        if subgroups[name].profit != 0 or len(subgroups[name].members) > 1:
            cause = f"subgroup {name} is a start or end, so it must be one node with profit 0"
            raise source.error(subgroups[name].line, cause)

    def flat(cluster: Group) -> Group:
        parts = [subgroups[name] for name in cluster.members]
        line = parts[0].line if len(parts) == 1 else cluster.line
        return Group(line, parts[0].profit, [node for part in parts for node in part.members])

    flattened = {name: flat(cluster) for name, cluster in paying.items()}
    return document.problem(nodes, flattened, flat(start), flat(end), rule)


def _clusters(document: Document, subgroups: Groups) -> Groups:
    """Read the clusters, among which every subgroup must stand exactly once."""
    source = document.source
    clusters = document.groups(_CLUSTERS, "CLUSTERS", "cluster", "cluster subgroup...")
    if all(_repeats_profit(cluster, subgroups) for cluster in clusters.values()):
        clusters = {name: c._replace(members=c.members[1:]) for name, c in clusters.items()}
    owner: dict[int, int] = {}
    for name, cluster in clusters.items():
        for member in cluster.members:
            if member not in subgroups:
                raise source.error(
                    cluster.line, f"cluster {name} names subgroup {member}, which does not exist"
                )
            if member in owner:
                raise source.error(
                    cluster.line, f"subgroup {member} is in cluster {owner[member]} already"
                )
            owner[member] = name
    if unowned := subgroups.keys() - owner:
        name = min(unowned)
        if not document.closed:
            cause = (
                f"the file seems cut off: it stops in mid-line and no cluster holds subgroup {name}"
            )
            raise source.error(source.last_line, cause)
        raise source.error(subgroups[name].line, f"subgroup {name} is in no cluster")
    return clusters


def _repeats_profit(cluster: Group, subgroups: Groups) -> bool:
    """Whether a row reads ``cluster profit subgroup...``, as in files converted from ``.sop``."""
    profit, *names = cluster.members
    return bool(names) and all(n in subgroups and subgroups[n].profit == profit for n in names)


def _refuse_mix(source: Source, clusters: Groups, subgroups: Groups) -> None:
    chooser = next(name for name, cluster in clusters.items() if len(cluster.members) > 1)
    for name, cluster in clusters.items():
        for member in cluster.members:
            subgroup = subgroups[member]
            if len(subgroup.members) > 1:
                fault = f"it mixes the rules, as cluster {chooser} chooses among subgroups ('any') "
                fault += f"and subgroup {member} needs several nodes ('all')"
            elif subgroup.profit != subgroups[cluster.members[0]].profit:
                fault = f"the subgroups of cluster {name} differ in profit"
            else:
                continue
            cause = f"this is a {_NAME}, which Orienteer does not solve: {fault}"
            raise source.error(subgroup.line, cause)
