"""`auto` and `lns` on generated problems whose rules bind, and a first plan on 1,000 nodes.

python benchmarks/rules.py
"""

from itertools import count
from statistics import mean

from orienteer.compare import solve
from orienteer.core import Problem
from orienteer.instances import generate


def binding_problem(case: int) -> Problem:
    """Return the first draw in which a short LNS finds a plan, and loses by the constraints."""
    for seed in count(100 * case):
        problem = drawn(case, seed)
        free = solve(problem.replace(constraints=()), "lns:iterations=20000")
        ruled = solve(problem, "lns:iterations=20000")
        if ruled.profit is not None and free.profit is not None and ruled.profit < free.profit:
            return problem
    raise AssertionError


def drawn(case: int, seed: int) -> Problem:
    """Every fourth case is under rule all. All have constraints; the other rules take turns."""
    nodes, is_all = 60 + 2 * case, case % 4 == 3
    return generate(
        "random",
        seed=seed,
        nodes=nodes,
        clusters=nodes // (4 if is_all else 2 + case % 2),
        rule="all" if is_all else "any",
        spread=60 if is_all else 100,
        vehicles=2 + case % 2,
        required=2 if is_all else 3,
        exclusive=3,
        types=1 + case % 3,
        load=case % 5 < 3,
        split_windows=case % 5 == 3,
        closed_roads=0.2 * (case % 5 == 4),
    )


def main() -> None:
    print("| case | rule | auto | profit | bound | time | lns | shortfall |")
    print("|---:|---|---|---:|---:|---:|---:|---:|")
    proven, shortfalls = 0, []
    for case in range(20):
        problem = binding_problem(case)
        exact, quick = solve(problem, "auto", time_limit=60), solve(problem, "lns", time_limit=2)
        proven += exact.status == "optimal"
        if exact.profit:
            shortfalls.append(1 - (quick.profit or 0) / exact.profit)
        cells = case, problem.rule, exact.status, exact.profit, exact.bound
        shortfall = f"{shortfalls[-1]:.2%}" if exact.profit else "-"
        print(
            "|",
            " | ".join(map(str, cells)),
            f"| {exact.seconds:.1f} s | {quick.profit} | {shortfall} |",
            flush=True,
        )
    print(f"\nauto proves {proven} of 20; lns is {mean(shortfalls):.3%} short on average.")
    for rule in "any", "all":
        large = generate("random", nodes=1000, required=20, types=3, load=True, rule=rule)
        result = solve(large, "lns", time_limit=5)
        first = f"{result.trace[0][0]:.2f} s" if result.trace else "none"
        print(
            f"1,000 nodes, rule {rule}: {result.status}, first plan {first}, profit {result.profit}"
        )


if __name__ == "__main__":
    main()
