"""The households' own answers to whether they had heard in time to decide."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Bools
from mfdiffusion.villages.village import HEARD, Village


class Answers(NamedTuple):
    """Who was `asked`, and which of those `heard`. A taker or a leader has, or is `overruled`."""

    asked: Bools
    heard: Bools
    overruled: Bools


def answers_of(village: Village, outcome: str) -> Answers:
    """The answers are about what was adopted, so they say nothing of any other outcome."""
    if outcome != "adopted" or HEARD not in village.outcomes:
        return Answers(*np.zeros((3, village.size), bool))
    asked, says_so = village.known(HEARD), village.outcome(HEARD)
    must_have = village.leader | village.outcomes.get(outcome, False)
    return Answers(asked, asked & (says_so | must_have), asked & ~says_so & must_have)


def count_asked(villages: Iterable[Village], outcome: str) -> int:
    return sum(int(answers_of(village, outcome).asked.sum()) for village in villages)


def with_answers(village: Village, heard: Bools, asked: Bools) -> Village:
    """The village, in which those who are `asked` say truly whether they `heard`."""
    return replace(
        village,
        outcomes=village.outcomes | {HEARD: heard & asked},
        unknown=village.unknown | {HEARD: ~asked},
    )
