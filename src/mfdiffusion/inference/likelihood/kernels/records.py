"""What the sampler's kernels read and write. All villages lie end to end in one graph.

A rate q is held as its hazard, -log(1 - q), in which the log likelihood is concave. A household's
`time` is the period in which it decides, and its `periods` + 1 stands for never.
"""

from typing import NamedTuple

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.model.kernels.smoothing import Smoothing

# Places among the hazards. An informed household tells at the hazard whose place is its outcome,
# 0 or 1. If `outside` differs by period, the hazards of its later rounds follow OUTSIDE.
Q_N, Q_P, INITIAL, OUTSIDE = range(4)
# The outcome of a household for which it is missing.
UNKNOWN = 2
# The column of `Kinds.silence`, after Q_N and Q_P, for a household that has yet to hear.
NOT_TELLING = 2
# A rate of 1 in all but 13 digits. Beyond it, dividing by the chance of silence would fail.
LOWEST_HAZARD, HIGHEST_HAZARD = 1e-12, 30.0


class Data(NamedTuple):
    """What is observed, and the choice of model. All chains share it, and it never changes.

    The exception is the graph of villages with unseen links, which each chain rewrites in a copy.
    """

    # Household i's neighbours are `neighbour[first_link[i] : first_link[i + 1]]`.
    first_link: Ints
    neighbour: Array
    # 1 if links differ in strength. Ways of one village that have the same weights are of a kind.
    # Each place in `neighbour` then has the kinds of the ways in from and out to that neighbour.
    weighted: int
    kind_in: Array
    kind_out: Array
    # For each kind, its weight in each layer, and its village. An average link's weights.
    kind_weights: Floats
    kind_village: Array
    mean_weights: Floats
    # For each household. It is `settled` if both its time and its outcome are known, as for one
    # that says it never heard. It `must_hear` if it took up, or says that it heard.
    village: Array
    periods: Array
    leader: Bools
    outcome: Array
    settled: Bools
    must_hear: Bools
    starting_time: Array
    # Each household's row of `design`. Those with the same covariates share one, unless they
    # have tastes.
    row: Array
    design: Floats
    # Which hazards are parameters. Only that of `initial` may be fixed, and then it is 0.
    free: Bools
    # The rungs of their prior: each one's decay, and the log of its weight. See `rungs.py`.
    prior_decays: Floats
    prior_log_weights: Floats
    # 1 if each round of talk has its own hazard from outside, and otherwise 0.
    by_period: int
    # A sweep ends with the joint steps if the hazard of q_n is below this.
    joint_below: float


class Unseen(NamedTuple):
    """The candidates for links that the survey missed: see `unseen.py`."""

    # As in `Data`, for the surveyed links and all the candidates together.
    first_link: Ints
    neighbour: Array
    kind_in: Array
    kind_out: Array
    # For each place in `neighbour`, its candidate's number. A surveyed link has one past the last.
    candidate: Array
    # For each candidate, its two households, and its prior chance of being there.
    ends: Array
    chance: Floats
    # 1 if news goes only from a candidate's first household to its second.
    directed: int


class State(NamedTuple):
    """Where one chain stands."""

    time: Array
    # 1 for a household that heard in time and took up. It is drawn where the outcome is missing.
    takes: Array
    hazards: Floats
    # One number: the decay of the prior's present rung.
    prior_decay: Floats
    coefficients: Floats
    # Of each layer, on no particular scale. Links without layers have one, which never moves.
    strengths: Floats
    # Whether each candidate is there, and then True for the surveyed links.
    linked: Bools
    # The joint steps' momentum, and the number of sweeps that have had them.
    momentum: Floats
    joint_sweeps: Ints


class Kinds(NamedTuple):
    """The part of `Work` for links that differ in strength: see `weighted.py`."""

    # For each kind: its strength, and the log likelihood's derivative by that.
    strength: Floats
    by_strength: Floats
    # `[kind, outcome]`: the chance that a telling fails, the tellings that must have failed, and
    # those made in the round in which their hearer heard.
    silence: Floats
    failed: Ints
    tried: Ints
    # A row with the kind and the teller's outcome for each of the latter, in order of hearer.
    tellings: Array
    first_telling: Array
    # For each hazard, its successes and its trials in those rounds. A trial counts by its strength.
    successes: Floats
    last_rounds: Floats
    # For each layer, its successes, and the rate of its strength's gamma distribution.
    layer_successes: Floats
    layer_decays: Floats


class Work(NamedTuple):
    """What follows from the state, and memory for the steps."""

    # For each hazard, exp(-hazard): the chance that one telling, or one round's news, fails.
    silence: Floats
    # `silence_powers[Q_N or Q_P, k]` is the chance that k such tellings all fail.
    silence_powers: Floats
    # The same, for k up to the number of periods.
    rounds_of_silence: Floats
    # For each household, in the round in which it heard: its chance of missing the news (0 if
    # there is no such round), and its informed neighbours, counted by outcome and by strength.
    miss: Floats
    tellers: Floats
    # `failures[village, hazard]` counts the tellings, or rounds of news, that must have failed.
    failures: Floats

    # For each row of the design: its chance of take-up, its informed households, and its takers.
    chance: Floats
    informed: Floats
    takers: Floats
    # For the logit's step: a square matrix, and then three vectors.
    newton: Floats

    # For the rates' step: see `tally.py` and `rates.py`.
    tellings_by_lead: Ints
    cells: Floats
    cell_of_hash: Array
    terms: Floats

    # For the household whose time is being redrawn: see `times.py`.
    neighbours_at: Array
    by_time: Floats
    weights: Floats

    kinds: Kinds


class Collapsed(NamedTuple):
    """The model with the silent non-takers' times summed out: see `silent.py` and `joint.py`."""

    silent: Bools
    # For each household: the time by which some non-taker has told it, or never.
    deadline: Array
    # Takers' tellings to each household: those that failed before the round in which it heard,
    # and those made in that round.
    failed_tellings: Array
    last_tellings: Array
    # Its chance of no news from outside: in any period if it is silent, else in one round.
    no_news: Floats
    # `taker_silence[k]` is the chance that k tellings by takers all fail.
    taker_silence: Floats

    # The log posterior's derivative by each row's index, and by the joint steps' coordinates.
    residual: Floats
    gradient: Floats
    # The Cholesky root of the information, which scales the steps.
    root: Floats
    move: Floats
    # What a rejected step goes back to. The parameters are the hazards, then the coefficients.
    old_momentum: Floats
    old_parameters: Floats


class Kept(NamedTuple):
    """What a run of sweeps reports."""

    # A row for each sweep: the hazards, the coefficients, any layers' shares of their summed
    # strengths and, in the similarity model, the similarity and the villages' s.d.
    draws: Floats
    # For each sweep, the share of households that never heard.
    unheard: Floats
    # Sums over the sweeps of the complete-data scores: each village's by the rates' logits, the
    # layers' shares and the similarity, and each household's by its index of take-up.
    rate_scores: Floats
    layer_scores: Floats
    similarity_scores: Floats
    residuals: Floats


class Tastes(NamedTuple):
    """The similarity model's part of a chain: see `tastes.py`.

    Its `position` holds the similarity, the coefficients, the villages' effects and the
    households' noise, in that order. The similarity has either sign, and its size is reported.
    """

    # Fixed. For each household, the factor that gives its village's tastes a mean variance of 1.
    scale: Floats
    # Rough information, which sets the momentum's scale: the Cholesky root of that of the
    # similarity and the coefficients, and that of each village's effect. One village has none.
    root: Floats
    village_information: Floats

    # The state. The last two hold one number each.
    position: Floats
    village_sd: Floats
    step_length: Floats

    # Each household's taste, before it is multiplied by the similarity.
    taste: Floats
    # Memory.
    momentum: Floats
    gradient: Floats
    old_position: Floats
    move: Floats
    smoothing: Smoothing


class Replay(NamedTuple):
    """Memory for working out the times again under other rates: see `replay.py`."""

    # Village v's households are those from `first_household[v]` to before the next's.
    first_household: Ints
    # For each household: the sum of hazards at which it hears, what is left of that sum, and the
    # hazard of its informed neighbours' talk.
    threshold: Floats
    remaining: Floats
    talk: Floats
    # Lists of households: those yet to hear, and those who have just heard.
    waiting: Array
    hearers: Array
    proposal: Floats
    proposed_strengths: Floats
    # For each kind of proposal, how often it was tried, and the sum of its accepted squared moves.
    tries: Floats
    gains: Floats
