"""Redrawing which of the links that the survey may have missed are there, given who heard when.

Each has the strength of an average link. The other steps see only the links that are there.
"""

import numpy as np

from mfdiffusion.inference.likelihood.kernels.records import Q_N, Q_P, Data, State, Unseen, Work
from mfdiffusion.model.kernels.draws import uniform
from mfdiffusion.native.jit import helper, i64, u64

ONE = u64(1)


@helper
def redraw_links(data: Data, state: State, work: Work, unseen: Unseen, key: np.uint64) -> None:
    """Redraw each candidate in turn, given the others, and keep `work.miss` true.

    Only the end that heard first can have told the other, so a link enters one household's term.
    """
    # `all_fail[takes, k]` is the chance that k tellings all fail.
    all_fail, linked = work.rounds_of_silence, state.linked
    for takes in (Q_N, Q_P):
        all_fail[takes, 0] = 1.0
        for count in range(1, all_fail.shape[1]):
            all_fail[takes, count] = all_fail[takes, count - 1] * work.silence[takes]

    for candidate in range(u64(len(unseen.chance))):
        one, other = unseen.ends[candidate, 0], unseen.ends[candidate, 1]
        lead = i64(state.time[other]) - i64(state.time[one])
        forth = (lead > 0) | (unseen.directed > 0)
        teller, hearer = (one, other) if forth else (other, one)
        lead = lead if forth else -lead
        outcome = state.takes[teller]
        silence, in_vain = (
            all_fail[outcome, u64(lead > 0)],
            all_fail[outcome, u64(max(lead - 1, 0))],
        )

        # The chances of its hearing with and without the link, both multiplied by `now`.
        now, miss = silence if linked[candidate] else 1.0, work.miss[hearer]
        miss = min(miss, now * (1 - 1e-15))
        with_it = unseen.chance[candidate] * in_vain * (now - miss * silence)
        without = (1 - unseen.chance[candidate]) * (now - miss)
        is_there = uniform(key, candidate) * (with_it + without) <= with_it
        linked[candidate] = is_there
        work.miss[hearer] = miss * (silence if is_there else 1.0) / now
    lay_links(data, state, unseen)


@helper
def lay_links(data: Data, state: State, unseen: Unseen) -> None:
    """Write the links that are there into the chain's own graph, in `data`."""
    laid = u64(0)
    for one in range(u64(len(state.time))):
        for link in range(u64(unseen.first_link[one]), u64(unseen.first_link[one + ONE])):
            # Every link is written and only some are counted, which needs no branch.
            data.neighbour[laid] = unseen.neighbour[link]
            if data.weighted:
                data.kind_in[laid], data.kind_out[laid] = (
                    unseen.kind_in[link],
                    unseen.kind_out[link],
                )
            laid += u64(state.linked[unseen.candidate[link]])
        data.first_link[one + ONE] = laid
