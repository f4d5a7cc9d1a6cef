"""The tuned constants of the LNS."""

from typing import NamedTuple

from ...core import Problem
from ...core.solving.graph.network import Network
from ...core.solving.method import outside_plain


class Tuning(NamedTuple):
    """The constants that all problems share. Kernels are compiled with them built in."""

    # Multi-start
    first_round_effort: float = 0.35
    """The first round's share of all iterations, or of the time."""
    first_round_cooling: float = 0.65
    """The share of the cooling schedule that the first round covers."""
    later_rounds: int = 4
    """The number of rounds after the first."""
    temperatures: int = 8
    """The number of temperatures that a chain passes in one round."""
    parents: int = 12
    """The least number of chains whose routes take part in crossover."""

    # Scales of profit
    small_profits: float = 0.1
    widest_scale: float = 20.0
    """A further scale follows if the mean profit is so many times this quantile of the profits."""
    scale_effort: float = 0.7
    """The most that any scale but the last takes of the iterations, or the time, that are left."""

    # One iteration
    start_unserved: float = 0.27
    """The chance that the destroy step is centred on an unserved site."""
    force_site: float = 0.65
    """The chance that this site is then inserted whatever it costs."""
    random_two_opt: float = 0.035
    """The chance that an iteration begins with a random 2-opt or 2-opt* move."""
    rebuild_route: float = 1.0
    """Divided by the number of nodes, the chance that a route's tail is rebuilt at random."""
    drop_excess: float = 0.9
    """The chance that routes over the budget lose stops before the acceptance test."""

    # Destroy
    second_centre: float = 0.22
    """The chance of also removing stops around one that pays poorly."""
    near_candidates: int = 18
    """The most unserved sites near the centre that the repair tries."""
    far_candidates: int = 6
    """The number of random sites that it tries as well."""

    # Repair
    strict_repair: float = 0.05
    """The chance that a repair inserts all that fits the budget, and nothing else."""
    blink: float = 0.01
    """The chance of skipping a position, as in Christiaens and Vanden Berghe's SISR."""
    try_all_up_to: int = 100
    """All positions are tried if stops times the site's nodes is at most this."""
    nearest_stops: int = 11
    """Otherwise, positions beside this many nearest stops are tried."""
    look_further: float = 0.1
    """The chance of then trying all positions for one of the site's nodes."""

    # Local search, perturbation and crossover
    two_opt_neighbours: int = 30
    """The number of a node's neighbours that 2-opt looks at."""
    perturbation_neighbours: int = 8
    """The number of nearest stops from which a random 2-opt move picks one."""
    segment_bias: float = 1.5
    """A segment's share of the parent route is a uniform number to this power."""

    # Penalty for excess time
    least_penalty: float = 0.03
    """The lower limit of the adaptive penalty."""
    most_penalty: float = 1e6
    """Its upper limit."""

    # Cluster selection, under rule all
    drop_cluster: float = 0.2
    """The chance that a proposal gives up a cluster."""
    add_cluster: float = 0.88
    """The chance that it adds one."""
    another_cluster: float = 0.3
    """The chance of each further cluster dropped or added."""
    cluster_bias: float = 1.4
    """How strongly the draw prefers to drop poor clusters and to add rich ones."""
    trial_iterations: int = 3
    """The least number of iterations for which a proposal is tried."""
    trial_iterations_per_site: float = 1.1
    """Further iterations for each site that the proposal moves."""
    trial_saving: float = 0.035
    """The mean legs that a trial is expected to save for each such site."""
    trial_temperature: float = 0.42
    """The temperature at the start of a trial, in the cost of a mean leg."""
    target_feasible_selections: float = 0.57
    """The share of feasible accepted plans that the penalty aims at."""
    selection_penalty_step: float = 0.04
    """How fast the penalty moves toward that target."""


TUNING = Tuning()


class RuleTuning(NamedTuple):
    """The constants of the chain for problems with constraints, a fleet or several windows."""

    # Penalties
    first_penalty: float = 10.0
    """The first price of violating a constraint by its largest weight, in highest profits."""
    penalty_rise: float = 1.02
    """The factor on a constraint's penalty in each iteration that violates it."""
    penalty_fall: float = 0.996
    """The factor on all penalties in each iteration that violates none."""
    least_violation: float = 0.05
    """What is added to every violation, so that a small one is worth mending."""
    time_price: float = 0.3
    """The price of all the fleet's hours, as a share of the plan's profit."""

    # Moves
    mend_constraint: float = 0.5
    """The chance of centring on a node of a violated constraint, if there is one."""
    any_centre: float = 0.45
    """Otherwise, the chance of centring on any node, and not on a stop."""
    force: float = 0.6
    """The chance that an unserved centre is inserted whatever it costs."""
    drop_cluster: float = 0.2
    """The chance that a served centre's cluster is given up."""
    most_removed: int = 12
    """The most stops that are removed around the centre."""
    scattered: float = 0.1
    """The chance that they are removed anywhere instead."""
    adopt_route: float = 0.05
    """The chance that a vehicle takes over another route."""
    clear_route: float = 0.02
    """The chance that a vehicle loses its whole route."""
    walk: float = 0.02
    """The chance of inserting a random walk. It is higher on small problems."""

    # Repair
    near_candidates: int = 15
    """The most unserved sites near the centre that the repair tries."""
    far_candidates: int = 8
    """The number of random sites that it tries as well."""
    noise: float = 1.9
    """The widest spread of the noise on profits. It must be under 2."""
    fixed_cost: float = 0.003
    """The least that an insertion counts as taking of the budget."""
    two_opt_stops: int = 15
    """A route of more stops gets 2-opt only now and then."""


WITH_RULES = RuleTuning()


class LongRouteTuning(NamedTuple):
    """The constants of the search for one long route."""

    least_customers: int = 250
    least_stops: int = 60
    """It takes problems of so many customers, if its first route has so many stops."""

    # Epochs
    population: int = 100
    """The most routes that the first epoch builds. Each later one may build so many more."""
    winners: int = 12
    """The number of past epochs whose winners are kept."""
    building_effort: float = 0.6
    crossing_effort: float = 0.6
    polishing_effort: float = 0.6
    """The most that each step takes of the iterations, or the time, that are left."""

    # Price of time
    first_rate: float = 0.7
    """The first guess at the rate, as a share of what a route earns per unit of time."""
    widths: tuple[float, ...] = (0.2, 0.05)
    """The widths of the price, in budgets, with which the epochs begin in turn."""
    narrowing: float = 0.97
    final_width: float = 0.04
    """The factor on the width in each generation, and the width at which that ends."""
    last_width: float = 0.02
    """The width at the end of polishing."""
    kick_step: float = 5.0
    generation_step: float = 0.3
    """How fast the rate adapts: in as many kicks as there are nodes, and in one generation."""

    # Construction
    in_regions: float = 0.5
    """The chance that the first tour covers only the customers near a few centres."""
    most_regions: int = 4
    most_surplus: float = 1.6
    """The most centres, and the most such customers for each stop of the best route."""
    first_strings: int = 20
    """The number of random strings of which the poorest is cut out."""
    longest_string: float = 0.5
    """The longest such string, as a share of the route."""

    # Annealing
    first_kicks: float = 0.5
    last_kicks: float = 15.0
    """For each node, the kicks that a new route gets, and the most that polishing takes."""
    hot: float = 0.15
    cold: float = 0.015
    """The range of temperatures, in the price of a mean leg."""
    temperatures: int = 5
    neighbours: int = 10
    """The length of the neighbour lists."""
    depth: int = 2
    """The most 3-opt moves in one Lin-Kernighan chain."""

    # Kicks. Those that are none of the first three ruin and recreate a region.
    double_bridge: float = 0.25
    cut_string: float = 0.1
    grow: float = 0.2
    """The chances of a double bridge, of cutting out a string, and of adding a whole region."""
    walk: int = 3
    """The random steps between the cuts of a double bridge."""
    kick_strings: int = 3
    most_cut: float = 0.03
    """The strings that a kick chooses from, and the share of the budget that one may save."""
    most_grown: int = 30
    most_ruined: int = 15
    """The largest regions."""
    noise: float = 1.5
    """The highest factor on the rate while a region is recreated."""

    # Crossover
    cycles: int = 2
    """The most AB-cycles that a route takes from another in one generation."""
    generations: float = 5.0
    """The most generations, divided by the square root of the number of nodes."""
    idle_share: float = 0.05
    idle_generations: int = 5
    """Crossing ends when, so many times in a row, at most this share of the routes take a cycle."""


LONG_ROUTE = LongRouteTuning()


def may_have_long_route(problem: Problem) -> bool:
    """Whether the search for one long route is worth compiling."""
    is_plain = problem.vehicles == 1 and not problem.has_windows and not outside_plain(problem)
    is_large = len(problem.clusters) >= LONG_ROUTE.least_customers
    return is_plain and is_large and all(len(cluster.nodes) == 1 for cluster in problem.clusters)


class Parameters(NamedTuple):
    """The constants that differ between kinds of problem."""

    grouped: bool
    """Whether any cluster needs more than one site."""
    hot: float
    """The first temperature, in mean cluster profits."""
    cold: float
    """The last temperature, likewise."""
    steps_per_site: float
    """The length of the first chain. Later chains of the first round are longer."""
    most_removed: int
    """The most stops that are removed around one centre."""
    singles: float
    """The chance of removing the nearest stops one by one, rather than strings through them."""
    at_random: float
    """The chance of repairing in random order."""
    crossover: float
    """The chance that an iteration is a crossover."""
    time_share: float
    """The price of all time, as a share of the penalty on excess time."""
    most_time: float
    """The upper limit of that price."""
    order_by_ratio: float
    """The chance of inserting sites in order of value per added time."""
    soft_windows: bool
    """Whether a chain may pass through plans that miss windows."""
    first_penalty: float
    """The penalty on excess time with which a chain starts."""
    target_feasible: float
    """The share of feasible plans that the penalty aims at."""
    penalty_step: float
    """How fast it moves toward that target."""
    quadratic_penalty: float
    """How much it grows with each mean leg of excess."""


PLAIN = Parameters(
    grouped=False,
    hot=3.0,
    cold=0.04,
    steps_per_site=4.0,
    most_removed=16,
    singles=0.5,
    at_random=0.4,
    crossover=0.1,
    time_share=0.18,
    most_time=0.14,
    order_by_ratio=0.4,
    soft_windows=False,
    first_penalty=1.0,
    target_feasible=0.13,
    penalty_step=0.006,
    quadratic_penalty=0.03,
)
WINDOWS = PLAIN._replace(
    hot=2.2,
    cold=0.13,
    most_removed=6,
    singles=0.3,
    at_random=0.2,
    crossover=0.35,
    time_share=0.22,
    most_time=0.05,
    order_by_ratio=0.15,
    soft_windows=True,
    first_penalty=3.0,
    target_feasible=0.25,
    penalty_step=0.012,
    quadratic_penalty=0.5,
)
GROUPED = PLAIN._replace(
    grouped=True,
    hot=0.75,
    cold=0.13,
    steps_per_site=25.0,
    most_removed=9,
    at_random=0.2,
    crossover=0.02,
    time_share=0.5,
    most_time=0.26,
)


RULED = PLAIN._replace(hot=0.9, cold=0.05, steps_per_site=10.0)
"""The chain for rules reads only these three."""


def parameters_for(net: Network) -> Parameters:
    if net.rules:
        return RULED
    if len(net.table.sites) > len(net.profit):
        return GROUPED
    return WINDOWS if net.windows else PLAIN
