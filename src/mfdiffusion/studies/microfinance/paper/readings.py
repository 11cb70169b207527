"""The readings of the diffusion paper: the ways to run it that its texts and code allow."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from mfdiffusion.model.specification import Analysis

# The headline reading of each version follows its words, as far as we have seen them.
WORKING_PAPER_HEADLINE, SCIENCE_HEADLINE = "worded", "two_step"
# The reading that stands for the config's analyses as they are.
CODED = "coded"
# The points at which a reading is simulated, as the tables name them.
OUR_ESTIMATE, STATED_RATES = "our estimate", "the paper's rates"
# The analyses that are the panels of the working paper's Table 6.
PANELS = (
    "wp_information",
    "endorsement_eigenvector",
    "distance",
    "alternative_moments",
    "placebo_tile",
    "nested",
)


@dataclass(frozen=True)
class Reading:
    """A change to each of the working paper's analyses: to its moments, and to its periods."""

    label: str
    switches: dict[str, bool]
    extra_periods: int = 0

    def of(self, analysis: Analysis) -> Analysis:
        """The analysis under this reading. A change that cannot affect it is not made, so that
        readings which agree on it share one fit."""
        moments, options = analysis.moments, analysis.options
        if moments.case != "alternative":
            moments = replace(moments, case=moments.case, **self.switches)
        if analysis.model.has_talk:
            options = replace(options, extra_periods=options.extra_periods + self.extra_periods)
        return replace(analysis, moments=moments, options=options)


@dataclass(frozen=True)
class Weighting:
    """A reading of the Science version: how its moments are weighted.

    `first_step`, if given, is the point that stands in for the first step's estimate.
    """

    label: str
    weighting: str
    first_step: dict[str, float] | None = None


def readings_of(model: str, readings: Mapping[str, Reading]) -> dict[str, Reading]:
    """The paper's panels are run under every reading, and our variants of them as coded only."""
    return dict(readings) if model in PANELS else {CODED: readings[CODED]}


def name_under(model: str, reading: str) -> str:
    """What the tables call a model under a reading. As coded, it keeps its own name."""
    return model if reading == CODED else f"{model}_{reading}"
