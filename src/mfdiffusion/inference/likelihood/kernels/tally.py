"""Counting all that the rates' likelihood needs to know of who heard when.

That is the number of failures at each hazard, and the round in which each household heard.
Households that heard in like rounds share a cell, so that the rates' step has few terms to sum.
"""

import numpy as np

from mfdiffusion.core.arrays import Ints
from mfdiffusion.inference.likelihood.kernels.records import (
    INITIAL,
    OUTSIDE,
    Q_N,
    Q_P,
    Data,
    State,
    Work,
)
from mfdiffusion.model.kernels.draws import hashed
from mfdiffusion.native.jit import helper, i64, u64

# Columns of `work.cells`: how many households heard in such a round, the non-takers and the takers
# who were telling each, and the place of the hazard at which other news came.
HEARERS, NON_TAKERS, TAKERS, BACKGROUND = range(4)
# The last axis of `work.tellings_by_lead`.
IN_LAST_ROUND, FAILED = range(2)
# One word holds two counts: the non-takers' in its low half, and the takers' in its high half.
HALF = 32
LOW_HALF = 2**HALF - 1
EMPTY = -1


def tabulate_tellings(periods: int) -> Ints:
    """Make `work.tellings_by_lead`, whose axes are a neighbour's lead, its outcome and the kind.

    A neighbour who decides k periods before a household tells it once in its last round, and
    k - 1 times in vain before that. The middle row is a lead of 0, and earlier rows lead by more.
    """
    lead = periods + 1 - np.arange(2 * periods + 3)
    counts = np.column_stack([lead > 0, np.maximum(lead - 1, 0)])
    return np.stack([counts, counts << HALF], axis=1)


@helper
def tally_hearing(data: Data, state: State, work: Work) -> int:
    """Fill in `work.failures`, `work.tellers` and `work.cells`. Return the number of cells."""
    failures, cells = work.failures, 0
    clear_failures(work)
    for slot in range(len(work.cell_of_hash)):
        work.cell_of_hash[slot] = EMPTY

    for one in range(u64(len(state.time))):
        if data.leader[one]:
            continue
        time, village = i64(state.time[one]), data.village[one]
        # A table stands in for branches on each neighbour, which the processor could not foresee.
        tellings = work.tellings_by_lead[u64(len(work.tellings_by_lead) // 2 - time) :]
        in_last_round = failed = 0
        for link in range(u64(data.first_link[one]), u64(data.first_link[one + u64(1)])):
            other = data.neighbour[link]
            in_last_round += tellings[state.time[other], state.takes[other], IN_LAST_ROUND]
            failed += tellings[state.time[other], state.takes[other], FAILED]
        non_takers, takers = in_last_round & LOW_HALF, in_last_round >> HALF
        work.tellers[one, Q_N], work.tellers[one, Q_P] = non_takers, takers

        failures[village, Q_N] += failed & LOW_HALF
        failures[village, Q_P] += failed >> HALF
        count_failed_news(data, work, village, time)
        if time <= data.periods[one]:
            cells = _add_to_cell(work, cells, non_takers, takers, background_place(data, time))
    return cells


@helper
def clear_failures(work: Work) -> None:
    for village in range(len(work.failures)):
        for place in range(work.failures.shape[1]):
            work.failures[village, place] = 0.0


@helper
def count_failed_news(data: Data, work: Work, village: int, time: int) -> None:
    """Add the rounds of news, other than talk, that a household with this time must have missed."""
    failures = work.failures
    if time > 1:
        failures[village, INITIAL] += 1
    if data.by_period:
        for talk in range(1, time - 1):
            failures[village, outside_place(data, talk)] += 1
    else:
        failures[village, OUTSIDE] += max(time - 2, 0)


@helper
def background_place(data: Data, time: int) -> int:
    """Return the place of the hazard, other than talk, that makes a household decide at `time`."""
    return outside_place(data, time - 1) if time > 1 else INITIAL


@helper
def outside_place(data: Data, talk: int) -> int:
    """Return the place of the hazard from outside in a round of talk. The first round is 1."""
    return OUTSIDE + (i64(talk) - 1) * data.by_period


@helper
def _add_to_cell(work: Work, cells: int, non_takers: int, takers: int, background: int) -> int:
    """Count one hearer in its cell, which a hash table finds. Return the new number of cells."""
    mask = len(work.cell_of_hash) - 1
    slot = i64(hashed(u64(non_takers << 40 | takers << 20 | background), 0)) & mask
    while work.cell_of_hash[slot] != EMPTY:
        cell = work.cells[work.cell_of_hash[slot]]
        same_tellers = cell[NON_TAKERS] == non_takers and cell[TAKERS] == takers
        if same_tellers and cell[BACKGROUND] == background:
            cell[HEARERS] += 1
            return cells
        slot = (slot + 1) & mask
    work.cell_of_hash[slot] = cells
    cell = work.cells[cells]
    cell[HEARERS], cell[BACKGROUND] = 1, background
    cell[NON_TAKERS], cell[TAKERS] = non_takers, takers
    return cells + 1
