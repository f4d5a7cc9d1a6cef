"""The public benchmark files, against published optima."""

import pytest

from orienteer.compare import compare, solve
from orienteer.instances import read


@pytest.mark.parametrize("folder", ["sop", "msop", "dubins", "neighbourhoods", "top"])
def test_files_load_with_every_node_accounted_for(data, folder):
    files = sorted((data / folder).iterdir())
    assert files
    for problem in map(read, files[:: 1 + len(files) // 100]):
        customers = sum(len(cluster.nodes) for cluster in problem.clusters)
        assert customers + len({*problem.start, *problem.end}) == len(problem.nodes)


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("11berlin52_T40_p1", 37),
        ("11eil51_T80_p2", 2114),
        ("16eil76_T60_p2", 3119),
        ("14st70_RND_T40_p1", 56),
        ("20rat99_RND_T40_p2", 3624),
    ],
)
@pytest.mark.parametrize("method", ["bp", "bp:lns=off"])
def test_bp_proves_the_optima_of_archetti_carrabs_and_cerulli(data, method, name, optimum):
    result = solve(data / "sop" / f"{name}.sop", method)
    assert (result.status, result.profit) == ("optimal", optimum)


def test_four_families_agree_on_a_team_problem(cli, data):
    flags = "--vehicles", 2, "--split-budget", "--json"
    results = cli("compare", data / "sop/11berlin52_T40_p1.sop", *flags).json
    assert [result["profit"] for result in results] == [37] * 4
    assert [result["status"] for result in results] == ["optimal"] * 3 + ["feasible"]


@pytest.mark.parametrize(
    "file",
    [
        "sop/11berlin52_T40_p1.sop",
        "top/p2.2.k.txt",
        "msop/11eil51_T60_p2_v2.msop",
        "dubins/tsiligirides_problem_2_budget_15_r_50_s_04.sop",
    ],
)
def test_bp_cpsat_and_lns_agree(data, file):
    bp, cpsat, lns = compare(data / file, ["bp", "cpsat", "lns"])
    assert (bp.status, cpsat.status) == ("optimal", "optimal")
    assert bp.profit == cpsat.profit == lns.profit
