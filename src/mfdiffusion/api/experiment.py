"""Analysing an experiment in which those told first were drawn by lot."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from mfdiffusion.api.diffusion import Estimation, Folder
from mfdiffusion.api.lottery_request import (
    DesignColumns,
    make_lotteries,
    refuse_households,
    review_blocks,
)
from mfdiffusion.api.request import make_config
from mfdiffusion.api.simulation_request import Seeds, make_scenario, with_seeds
from mfdiffusion.api.villages import require_list
from mfdiffusion.core.errors import InputError, warn
from mfdiffusion.core.input_files import InputFiles
from mfdiffusion.core.words import counted
from mfdiffusion.inference.evidence import LOTTERY_EVIDENCE
from mfdiffusion.inference.fit import Fit
from mfdiffusion.inference.lottery.analysis import effects_table, exposure_table, predicted_effects
from mfdiffusion.inference.lottery.balance import balance_table
from mfdiffusion.inference.lottery.design import Lottery
from mfdiffusion.provenance.out_folder import OF_EXPERIMENTS, replacing, require_room
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.lottery import imbalance_note, write_experiment
from mfdiffusion.villages.description import inputs_of
from mfdiffusion.villages.village import Village


@dataclass(frozen=True, eq=False)
class Experiment:
    """What a lottery shows, as `experiment` returns it.

    Attributes
    ----------
    effects : pandas.DataFrame
        A row for each `effect`: `own`, `neighbour`, and `neighbour:<layer>` for any layers. Each
        has its `estimate`, `se`, `ci_low`, `ci_high` (95%) and `p`, and `neighbour` has `p_exact`.
        Given a fit, there are also `predicted`, `predicted_low` and `predicted_high`.
    balance : pandas.DataFrame
        For each `trait`, its means among the `told` and the `not_told`, and a `p`. The last row
        tests all traits together.
    exposure : pandas.DataFrame
        For each number of `told_neighbours`, the `households` not told, their `take_up`, and the
        `take_up_by_chance` that other lotteries would show. The last row includes higher numbers.

    Examples
    --------
    >>> import mfdiffusion, networkx as nx
    >>> graphs = {name: nx.cycle_graph(40) for name in "abc"}
    >>> villages = mfdiffusion.villages_from_graphs(graphs, periods=2)
    >>> lots = mfdiffusion.plan(villages, draw=4).lottery
    >>> made_up = mfdiffusion.simulate(villages, {"q_n": 1, "q_p": 1}, take_up=1, seeds=lots)
    >>> mfdiffusion.experiment(made_up.to_villages()).exposure["take_up"].tolist()[:2]
    [0.0, 1.0]
    """

    effects: pd.DataFrame
    balance: pd.DataFrame = field(repr=False)
    exposure: pd.DataFrame = field(repr=False)
    _run: Mapping[str, Any] = field(repr=False)
    _inputs: InputFiles = field(repr=False)

    def __repr__(self) -> str:
        return f"{LOTTERY_EVIDENCE}\n{self.effects}"

    def save(self, folder: Folder) -> None:
        """Write the three tables, a figure of take-up by exposure, and the page `article.html`.

        Parameters
        ----------
        folder : str or path
            It is made if need be. An earlier experiment there is replaced.

        Raises
        ------
        InputError
            If the folder holds other results of mfdiffusion, or a file of yours is in the way.

        Examples
        --------
        >>> import mfdiffusion, networkx as nx, pandas as pd
        >>> villages = mfdiffusion.villages_from_graphs({"ring": nx.cycle_graph(40)}, periods=2)
        >>> lots = mfdiffusion.plan(villages, draw=4).lottery
        >>> made_up = mfdiffusion.simulate(villages, {"q_n": 1, "q_p": 1}, take_up=1, seeds=lots)
        >>> mfdiffusion.experiment(made_up.to_villages()).save("trial")
        >>> pd.read_csv("trial/tables/experiment.csv")["effect"].tolist()
        ['own', 'neighbour']
        """
        path, inputs = Path(folder).expanduser(), self._inputs.checksums()
        require_room(path, "experiment", OF_EXPERIMENTS, inputs)
        with replacing(path, {"experiment": self._run}, inputs) as scratch:
            destination = Destination(scratch, self._run["synthetic"])
            write_experiment(
                destination, self.effects, self.balance, self.exposure, self._run, inputs
            )


def experiment(
    villages: Sequence[Village],
    *,
    block: str | None = None,
    eligible: str | None = None,
    study: str | None = None,
    seeds: Seeds | None = None,
    fit: Estimation | None = None,
    seed: int | None = None,
    allow: str | Sequence[str] = (),
) -> Experiment:
    """Measure the effect of being told, and of one more neighbour's being told.

    The leaders are taken as drawn by lot, a fixed number in each village or block. No model of the
    spread is needed. Households with no known outcome still count as neighbours.

    Parameters
    ----------
    villages : list
        As `read_villages`, `villages_from_frames` or `villages_from_graphs` returns them, with the
        columns named below among their covariates. All covariates enter the test of balance.
    block : str, optional
        The column of the blocks within villages, if each block had a draw of its own.
    eligible : str, optional
        A column that is 1 for the households that could have been drawn. By default all could.
    study : str, optional
        A column that is 1 for the households whose outcomes are to be used. It must not depend on
        the lottery. By default all are.
    seeds : pandas.DataFrame, str, path or dict, optional
        Who was drawn, in place of the leaders, such as the `lottery` of a `Plan`.
    fit : Estimation, optional
        A fit, whose predictions of the effects are set beside the measured ones.
    seed : int, default 1
        Every random draw follows from it, such as the exact test's focal half. Fix it beforehand.
    allow : str, optional
        "range" goes on although a covariate lies far outside the fit's range.

    Returns
    -------
    Experiment
        The effects, the test of balance, and take-up by exposure.

    Raises
    ------
    InputError
        If no block has both told and untold households, if no outcome is known, if a column is
        absent or malformed, or if a household was told although it was not eligible.

    Examples
    --------
    >>> import mfdiffusion, networkx as nx
    >>> graphs = {name: nx.random_regular_graph(4, 200, seed=name) for name in range(8)}
    >>> villages = mfdiffusion.villages_from_graphs(graphs, periods=3)
    >>> lots = mfdiffusion.plan(villages, draw=10).lottery
    >>> rates = {"q_n": 0.3, "q_p": 0.6}
    >>> made_up = mfdiffusion.simulate(villages, rates, take_up=0.5, seeds=lots, draws=1)
    >>> effects = mfdiffusion.experiment(made_up.to_villages()).effects.set_index("effect")
    >>> print(effects["ci_low"]["neighbour"] > 0)
    True
    """
    require_list(villages)
    if fit is not None and not isinstance(fit, Estimation):
        raise InputError("pass as fit the result of estimate or load_estimation.")
    columns = DesignColumns(block, eligible, study)
    fitted = fit._fit if fit else None
    return run_experiment(*with_seeds(villages, seeds), columns, fitted, seed, allow)


def run_experiment(
    villages: Sequence[Village],
    of_seeds: InputFiles,
    columns: DesignColumns,
    fit: Fit | None,
    seed: int | None,
    allow: str | Sequence[str],
    synthetic: bool = False,
) -> Experiment:
    """`of_seeds` is the file that listed those told, if one did."""
    seed = make_config({"seed": seed}).seed
    designed = make_lotteries(villages, columns)
    _require_told_eligible(designed, columns)
    notes = review_blocks(designed, [each.count(each.village.leader) for each in designed])
    lotteries = _with_known_outcomes(designed)
    effects, inputs = effects_table(lotteries, seed), inputs_of(villages) | of_seeds
    if fit:
        prepared_villages = make_scenario(fit, None, None).prepare(villages, seed, allow)
        effects = effects.join(predicted_effects(lotteries, prepared_villages, fit.draws, seed))
        inputs |= fit.inputs
    balance = balance_table(lotteries, seed)
    notes += [*_missing_notes(designed), *_link_notes(villages), *_blank_notes(effects)]
    for note in filter(None, [*notes, imbalance_note(balance)]):
        warn(note)
    run = {
        **columns._asdict(),
        "design": _describe(lotteries),
        "notes": notes,
        "seed": seed,
        "synthetic": synthetic,
    }
    return Experiment(effects, balance, exposure_table(lotteries, seed), run, inputs)


def _require_told_eligible(lotteries: Sequence[Lottery], columns: DesignColumns) -> None:
    for lottery in lotteries:
        refuse_households(
            lottery.village,
            lottery.village.leader & ~lottery.eligible,
            f"was told, but its {columns.eligible} is 0. If it was told for certain, make it "
            "eligible, in a block of its own.",
        )


def _with_known_outcomes(lotteries: Sequence[Lottery]) -> list[Lottery]:
    if lacking := [
        each.village.name for each in lotteries if "adopted" not in each.village.outcomes
    ]:
        raise InputError(f"village {lacking[0]!r}: its households have no column adopted.")
    known = [
        replace(each, studied=each.studied & each.village.known("adopted")) for each in lotteries
    ]
    if not any(each.studied.any() for each in known):
        raise InputError("no household to be studied has a known outcome.")
    return known


def _describe(lotteries: Sequence[Lottery]) -> str:
    told = sum(int(each.village.leader.sum()) for each in lotteries)
    eligible = sum(len(each.entrants) for each in lotteries)
    blocks = sum(int((each.block_sizes > 0).sum()) for each in lotteries)
    studied = sum(int(each.studied.sum()) for each in lotteries)
    within = f"{counted(blocks, 'block')} of " if blocks > len(lotteries) else ""
    return (
        f"The lottery told {told:,} of {counted(eligible, 'eligible household')}, in {within}"
        f"{counted(len(lotteries), 'village')}. The outcomes of {studied:,} are studied."
    )


def _missing_notes(lotteries: Sequence[Lottery]) -> list[str]:
    missing = [each.studied & ~each.village.known("adopted") for each in lotteries]
    if not (count := sum(each.sum() for each in missing)):
        return []
    told = sum(
        each.village.leader[rows].sum() for each, rows in zip(lotteries, missing, strict=True)
    )
    return [
        f"the outcome is missing for {counted(count, 'household')} ({told:,} told). They count "
        "only as neighbours. The effects assume that the lottery did not decide whose is missing."
    ]


def _link_notes(villages: Sequence[Village]) -> list[str]:
    links = villages[0].links
    notes = {
        "a neighbour is one from whom a household can hear, by the links' direction.": (
            links.directed
        ),
        "each neighbour counts once, whatever the weight of its link.": links.weighted,
        "some households were not asked about their links. Only surveyed links count.": any(
            village.has_unseen_links for village in villages
        ),
    }
    return [note for note, applies in notes.items() if applies]


def _blank_notes(effects: pd.DataFrame) -> list[str]:
    no_estimate = effects["estimate"].isna()
    causes = {
        "no estimate for {}: among those studied, the lottery does not vary it on its own.": (
            no_estimate
        ),
        "no clustered error for {}: that needs a lottery which varies it in two villages.": (
            effects["se"].isna() & ~no_estimate
        ),
    }
    return [
        note.format(", ".join(effects["effect"][rows]))
        for note, rows in causes.items()
        if rows.any()
    ]
