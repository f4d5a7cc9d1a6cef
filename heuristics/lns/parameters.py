"""The tuned constants of the LNS."""

from typing import NamedTuple

from ...core.solving.graph.network import Network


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
    target_feasible: float = 0.13
    """The share of feasible plans that the adaptive penalty aims at."""
    penalty_step: float = 0.006
    """How fast the penalty moves toward that target."""

    # Destroy
    second_centre: float = 0.22
    """The chance of also removing stops around one that pays poorly."""
    near_candidates: int = 18
    """The most unserved sites near the centre that the repair tries."""
    far_candidates: int = 6
    """The number of random sites that it tries as well."""

    # Repair
    order_by_ratio: float = 0.4
    """The chance of inserting sites in order of value per added time."""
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

    # Penalty for time over the budget
    quadratic_penalty: float = 0.03
    """How much the penalty grows with each mean leg of excess."""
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
)
WINDOWS = PLAIN._replace(
    hot=0.9,
    cold=0.06,
    most_removed=9,
    singles=0.3,
    at_random=0.2,
    crossover=0.25,
    time_share=0.22,
    most_time=0.22,
)
GROUPED = WINDOWS._replace(
    grouped=True,
    hot=0.75,
    cold=0.13,
    steps_per_site=25.0,
    singles=0.5,
    crossover=0.02,
    time_share=0.5,
    most_time=0.26,
)


RULED = WINDOWS._replace(hot=0.9, cold=0.05, steps_per_site=10.0)
"""The chain for rules reads only these three."""


def parameters_for(net: Network) -> Parameters:
    if net.rules:
        return RULED
    if len(net.table.sites) > len(net.profit):
        return GROUPED
    return WINDOWS if net.windows else PLAIN
