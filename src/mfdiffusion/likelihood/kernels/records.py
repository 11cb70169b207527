"""What the sampler's kernels read and write. All villages lie end to end in one graph.

A rate q is held as its hazard, -log(1 - q), in which the likelihood is concave.
"""

from typing import NamedTuple

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints

# Places among the hazards. An informed household's is its outcome, and those of `outside` go last.
Q_N, Q_P, INITIAL, OUTSIDE = range(4)
UNKNOWN = 2


class Data(NamedTuple):
    """A household's time is the period in which it decides, and `periods` + 1 is never.

    In round s it hears from outside at `exposure` times hazard `outside + s * by_period`.
    """

    start: Array
    neighbour: Array
    village: Array
    periods: Array
    # Whether its time and outcome are known. If not, this is where its time starts.
    settled: Bools
    first_time: Array
    leader: Bools
    outcome: Array
    outside: Array
    exposure: Floats
    by_period: int
    # Households with the same covariates share a row of `design`.
    row: Array
    design: Floats
    # With an intercept for each village, its rows start here. Otherwise empty.
    village_rows: Ints
    free: Bools
    # Of the gamma distribution that the villages' `outside` hazards share; 1 for a flat prior.
    shape: int
    # A sweep ends with so many joint steps, if the hazard of q_n is below `quiet`.
    joint_steps: int
    quiet: float


class State(NamedTuple):
    """`spread` holds the precision of the villages' intercepts, and the rate of that gamma."""

    time: Array
    takes: Array
    hazards: Floats
    coefficients: Floats
    intercepts: Floats
    spread: Floats
    # Of the joint steps, and how many sweeps have had them.
    momentum: Floats
    visits: Ints


class Work(NamedTuple):
    """Memory, and what follows from the state."""

    # For each household: its chance of missing the news in the round in which it heard (else 0),
    # and its informed neighbours in that round by outcome.
    miss: Floats
    tellers: Array
    # For each row of the design: its chance of take-up, its informed, and its takers.
    chance: Floats
    informed: Floats
    takers: Floats
    offset: Floats
    ones: Floats
    # Hearers who are alike share a cell: (count, non-takers, takers, hazard, exposure).
    cells: Floats
    cell_of_hash: Array
    terms: Floats
    # Rounds survived, by village and hazard.
    survived: Floats
    by_time: Floats
    counts: Array
    weights: Floats
    # By a neighbour's outcome and head start: what it adds to two pairs of packed counts.
    heard: Array
    powers: Floats
    spared: Floats
    newton: Floats


class Reduced(NamedTuple):
    """Memory for the joint steps, in which the silent non-takers are summed out."""

    silent: Bools
    # The time by which a non-taker has told it.
    deadline: Array
    # Its taking neighbours' talk: the tellings that failed, and those in the round when it heard.
    rounds: Array
    tellers: Array
    # Its chance of no news from outside: ever if it is silent, else in one round.
    spared: Floats
    # Powers of 1 - q_p, and a bound on the log of the factor by which a telling helps a hearer.
    powers: Floats
    surprise: Floats
    residual: Floats
    root: Floats
    force: Floats
    move: Floats
    start: Floats
    saved: Floats


class Kept(NamedTuple):
    """Each sweep's parameters, and sums over the sweeps for the complete-data scores."""

    draws: Floats
    rate_scores: Floats
    residuals: Floats
