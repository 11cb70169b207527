"""Choosing whom to tell first, from a fitted diffusion model."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from mfdiffusion.api.advice import advise_on, request_advice
from mfdiffusion.api.diffusion import Estimation, Folder
from mfdiffusion.api.request import make_config
from mfdiffusion.api.saving import save
from mfdiffusion.core.errors import InputError, warn
from mfdiffusion.core.input_files import InputFiles
from mfdiffusion.core.parallel import Execution
from mfdiffusion.inference.fit import Fit
from mfdiffusion.reporting.seeding import Advice
from mfdiffusion.villages.village import Village


@dataclass(frozen=True, eq=False)
class Seeding:
    """Advice on whom to tell first, as `choose_seeds` returns it.

    For a fit by the moments on its own villages, the columns below are at the point estimate.
    Those over the draws of the parameters then end in `_over_draws`, and are the ones to use.

    Attributes
    ----------
    strategies : pandas.DataFrame
        A row for each `strategy`: the households `told` and the expected share that takes up,
        `take_up`, in the average village; its `gain` over the row "actual leaders" or, if a village
        has none, over random seeds; their 95% ranges `ci_low`, `ci_high`, `gain_low` and
        `gain_high`; and `random_seeds`, the number of households told at random that would do as
        well. "actual leaders" tells k of a village's leaders, or all if it has fewer. A gain then
        comes partly from telling more households, and a note says so.
    households : pandas.DataFrame
        The choices, by `village`, `strategy` and `rank`: the `household`, its `score`, and
        `share_chosen`, the share of the parameters' draws under which greedy choice picks it. The
        strategy "greedy" is the advice.
    k : int
        The number of households to tell in each village.
    evidence : str
        What the advice rests on: measured hearing, or the model alone. Printing it opens with this.

    Examples
    --------
    >>> import mfdiffusion, networkx as nx
    >>> club = nx.karate_club_graph()
    >>> for node, traits in club.nodes.items():
    ...     traits.update(leader=node == 0, adopted=traits["club"] == "Mr. Hi")
    >>> villages = mfdiffusion.villages_from_graphs({"club": club}, periods=4)
    >>> fit = mfdiffusion.estimate(villages, method="likelihood", max_sweeps=200)
    >>> advice = mfdiffusion.choose_seeds(fit, k=2)
    >>> advice.households.query("strategy == 'degree'")["household"].tolist()
    ['33', '0']
    >>> take_up = advice.strategies.set_index("strategy")["take_up"]
    >>> print(take_up["greedy"] > take_up["random"])
    True
    """

    strategies: pd.DataFrame
    households: pd.DataFrame
    k: int
    _advice: Advice = field(repr=False)
    _fit: Fit = field(repr=False)
    _inputs: InputFiles = field(repr=False)

    def __repr__(self) -> str:
        return f"{self.evidence}\n{self.strategies}"

    @property
    def evidence(self) -> str:
        """What the advice rests on: measured hearing, or the model alone."""
        return self._advice.evidence

    def save(self, folder: Folder) -> None:
        """Write the advice, with the fit that it rests on, as `mfdiffusion seed` does.

        Parameters
        ----------
        folder : str or path
            It is made if need be. What mfdiffusion wrote there before is replaced.

        Raises
        ------
        InputError
            For the folders that `Estimation.save` refuses.

        Examples
        --------
        >>> import mfdiffusion, networkx as nx, pandas as pd
        >>> club = nx.karate_club_graph()
        >>> for node, traits in club.nodes.items():
        ...     traits.update(leader=node == 0, adopted=traits["club"] == "Mr. Hi")
        >>> villages = mfdiffusion.villages_from_graphs({"club": club}, periods=4)
        >>> fit = mfdiffusion.estimate(villages, method="likelihood", max_sweeps=200)
        >>> mfdiffusion.choose_seeds(fit, k=2).save("advice")
        >>> len(pd.read_csv("advice/seeding/households.csv").query("strategy == 'greedy'"))
        2
        """
        save(Path(folder).expanduser(), self._fit, self._advice, self._inputs)


def choose_seeds(
    estimation: Estimation,
    k: int | None = None,
    *,
    villages: Sequence[Village] | None = None,
    seeds: pd.DataFrame | Folder | None = None,
    allow: str | Sequence[str] = (),
    sociability: float | None = None,
    choice_draws: int | None = None,
    scoring_draws: int | None = None,
    parameter_draws: int | None = None,
    threads: int | None = None,
    progress: bool = False,
) -> Seeding:
    """Choose the seeds, the households to tell first, and compare ways of choosing them.

    Greedy choice adds, one at a time, the household that brings the most expected takers. It is
    set against centralities, random seeds and the actual leaders, on simulated histories that
    played no part in choosing. All of it takes the fitted model as true.

    Parameters
    ----------
    estimation : Estimation
        A fit of a model with diffusion and without endorsement.
    k : int, default 5
        The number of households to tell in each village. In a smaller village, all are told.
    villages : list, optional
        New villages to advise on, in place of the fitted ones. They need the fit's covariates,
        but no leaders and no outcomes. Their `periods` say how far to look ahead.
    seeds : pandas.DataFrame, str or path, optional
        A choice of your own to score too: a table with the columns `village` and `household`.
    allow : str, optional
        "range" advises on new villages although a covariate lies far outside the fit's range,
        which is otherwise taken for a code or another unit, and refused.
    sociability : float, optional
        Where some households were not asked about their links: how sociable they are, with 1 as
        the rest. By default it is the fit's.
    choice_draws : int, default 200
        The simulated histories on which the greedy choice is made.
    scoring_draws : int, default 500
        The fresh histories on which each strategy is scored.
    parameter_draws : int, default 25
        The draws of the parameters over which those histories are spread.
    threads : int, optional
        By default one for each core, up to 8. No result depends on it.
    progress : bool, default False
        Show progress bars.

    Returns
    -------
    Seeding
        Each strategy's expected take-up, and the households that it chooses.

    Raises
    ------
    InputError
        If the new villages lack a covariate of the fit or have one far outside its range, or if
        `seeds` names an unknown household.
    ConfigError
        If a setting is out of range, or the fitted model cannot advise.

    Examples
    --------
    Fit the karate club, and advise on a new village in which all links lead to household 0.

    >>> import mfdiffusion, networkx as nx
    >>> club = nx.karate_club_graph()
    >>> for node, traits in club.nodes.items():
    ...     traits.update(leader=node == 0, adopted=traits["club"] == "Mr. Hi")
    >>> villages = mfdiffusion.villages_from_graphs({"club": club}, periods=4)
    >>> fit = mfdiffusion.estimate(villages, method="likelihood", max_sweeps=200)
    >>> new = mfdiffusion.villages_from_graphs({"star": nx.star_graph(20)}, periods=3)
    >>> advice = mfdiffusion.choose_seeds(fit, k=1, villages=new)
    >>> advice.households.query("strategy == 'greedy'")[["village", "rank", "household"]]
      village  rank household
    0    star     1         0
    """
    if not isinstance(estimation, Estimation):
        raise InputError("pass the result of estimate or load_estimation.")
    fit, execution = estimation._fit, Execution(threads, progress)
    config = make_config(
        {
            "k": k,
            "choice_draws": choice_draws,
            "scoring_draws": scoring_draws,
            "parameter_draws": parameter_draws,
        }
    )
    model, terms = fit.options.model, fit.effective_terms
    request = request_advice(
        fit.villages, model, terms, config, new=villages, seeds=seeds, allow=allow
    )
    advice = advise_on(fit, request, execution, sociability)
    if advice.caution:
        warn(advice.caution)
    strategies, households = advice.comparison.strategies, advice.comparison.households
    return Seeding(strategies.copy(), households.copy(), advice.k, advice, fit, request.inputs)
