"""What the survey's directed nominations say of the households that it did not ask."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from mfdiffusion.studies.microfinance.raw.karnataka import LAYERS
from mfdiffusion.studies.social_quilts.raw.quilt_village import QuiltVillage


class Counts(NamedTuple):
    """Of one village, or summed. A nomination is one household's naming another in any layer."""

    asked: float
    others: float
    people_asked: float
    people_others: float
    # Ordered pairs from an asked household to one that was asked, and to one that was not.
    pairs_asked: float
    pairs_others: float
    named_asked: float
    named_others: float
    # Of those among the asked, the ones that are returned.
    returned: float
    # Pairs of households that were both not asked.
    pairs_unseen: float


def count_nominations(village: QuiltVillage) -> Counts:
    homes, asked = village.people["hhid"], np.unique(village.survey["hhid"])
    others = np.setdiff1d(homes, asked)
    rows = village.nominations
    pairs = (
        np.column_stack([rows["source"], rows["target"]])[np.isin(rows["question"], LAYERS)] // 100
    )
    named = {(source, target) for source, target in pairs.tolist() if source != target}
    to_asked = int(np.isin([target for _, target in named], asked).sum())
    return Counts(
        asked=len(asked),
        others=len(others),
        people_asked=int(np.isin(homes, asked).sum()),
        people_others=int(np.isin(homes, others).sum()),
        pairs_asked=len(asked) * (len(asked) - 1),
        pairs_others=len(asked) * len(others),
        named_asked=to_asked,
        named_others=len(named) - to_asked,
        returned=sum((target, source) in named for source, target in named),
        pairs_unseen=len(others) * (len(others) - 1) / 2,
    )


def measures(counts: Counts) -> dict[str, float]:
    """`share_implied` supposes that those not asked name others as rarely as they are named."""
    names_asked, names_others = (
        counts.named_asked / counts.pairs_asked,
        counts.named_others / counts.pairs_others,
    )
    ratio = names_others / names_asked
    # A pair is linked if either names the other.
    linked = names_asked * (2 - counts.returned / counts.named_asked)

    def unseen(sociability: float) -> float:
        with_one_asked = counts.pairs_others * max(sociability * linked - names_others, 0)
        return with_one_asked + counts.pairs_unseen * sociability**2 * linked

    return {
        "named_if_asked": names_asked,
        "named_if_not_asked": names_others,
        "ratio": ratio,
        "ratio_of_people": (counts.people_others / counts.others)
        / (counts.people_asked / counts.asked),
        "returned": counts.returned / counts.named_asked,
        "share_implied": unseen(ratio) / unseen(1),
    }


def sociability_rows(by_village: Sequence[Counts]) -> Iterator[dict[str, Any]]:
    """Each measure of all villages together, with its error by the jackknife over villages."""
    if len(by_village) < 2:
        return
    table = np.array(by_village, float)
    without_each = [measures(Counts(*rest)) for rest in table.sum(axis=0) - table]
    for name, value in measures(Counts(*table.sum(axis=0))).items():
        error = np.std([each[name] for each in without_each]) * np.sqrt(len(table) - 1)
        yield {"measure": name, "estimate": value, "se": error}
