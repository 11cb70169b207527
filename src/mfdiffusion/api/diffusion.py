"""Estimating the diffusion model and choosing whom to tell, in one process."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from mfdiffusion.api.advice import advise_on, request_advice
from mfdiffusion.api.fitting import fit_and_check
from mfdiffusion.api.request import CONFIG_KEYS, Execution, make_config, request_fit
from mfdiffusion.api.saving import load, save
from mfdiffusion.core.errors import ConfigError, EstimationError, InputError, warn
from mfdiffusion.data.village import Village
from mfdiffusion.estimation.criterion import surface_columns
from mfdiffusion.estimation.fit import Fit
from mfdiffusion.exhibits.seeding import Advice
from mfdiffusion.fitting.fitted import MOMENTS, Fitted
from mfdiffusion.fitting.hearing import hearing_note, hides_rates
from mfdiffusion.fitting.inputs import Inputs

Folder = str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class Estimation:
    """A fitted diffusion model, as `estimate` and `load_estimation` return it.

    Attributes
    ----------
    estimates : pandas.DataFrame
        A row for each `parameter`, with its `estimate`, its standard error `se`, its 95% interval
        from `ci_low` to `ci_high`, and whether it is `identified`. The moments add the same with
        the logit's error, in the columns that end in `_with_logit`: use those. The likelihood adds
        the chains' effective size `ess`, `r_hat`, whether the chains `awaited` these, and a row
        `unheard`: the share of households that did not hear in time to decide.
    method : str
        "moments" or "likelihood".
    checks : pandas.DataFrame
        A row for each `check`, with its `value`, whether it `passed`, and a `note` in plain words.
    logit : pandas.DataFrame
        A row for each `term` of the logit of take-up, with its `estimate`, `se`, `z` and `p`.
    draws : pandas.DataFrame
        Draws of the parameters, a column each, from the bootstrap or the posterior.
    surface : pandas.DataFrame
        The moments' `criterion` at each point of the grid, in each `step`.
    bootstrap : pandas.DataFrame
        The moments' estimate in each draw of the bootstrap, without the logit's error.

    Examples
    --------
    >>> import mfdiffusion, networkx as nx
    >>> club = nx.karate_club_graph()
    >>> for node, traits in club.nodes.items():
    ...     traits.update(leader=node == 0, adopted=traits["club"] == "Mr. Hi")
    >>> villages = mfdiffusion.villages_from_graphs({"club": club}, periods=4)
    >>> fit = mfdiffusion.estimate(villages, method="likelihood", max_sweeps=200)
    >>> list(fit.estimates.columns[:5])
    ['parameter', 'estimate', 'se', 'ci_low', 'ci_high']
    >>> passed = fit.checks.set_index("check")["passed"]
    >>> print(passed["network_pattern"], passed["clustered_errors"])  # One village is too few.
    True False
    """

    estimates: pd.DataFrame
    _fitted: Fitted = field(repr=False)

    @property
    def method(self) -> str:
        """The method of the fit: "moments" or "likelihood"."""
        return self._fitted.method

    @property
    def checks(self) -> pd.DataFrame:
        """A row for each `check`, with its `value`, whether it `passed`, and a `note`."""
        return self._fitted.checks.copy()

    @property
    def logit(self) -> pd.DataFrame:
        """A row for each `term` of the logit of take-up, with its `estimate`, `se`, `z` and `p`."""
        return self._fitted.logit.copy()

    @property
    def draws(self) -> pd.DataFrame:
        """Draws of the parameters, a column each: their uncertainty, as seeding uses it."""
        return pd.DataFrame(self._fitted.draws.points)

    @property
    def surface(self) -> pd.DataFrame:
        """The criterion at each point of the grid. The likelihood raises `EstimationError`."""
        return pd.DataFrame(surface_columns(self._grid_fit.surface))

    @property
    def bootstrap(self) -> pd.DataFrame:
        """The estimate in each draw of the bootstrap. The likelihood raises `EstimationError`."""
        return pd.DataFrame(self._grid_fit.draws)

    def save(self, folder: Folder) -> None:
        """Write the article, the tables, the figures, and all that `load_estimation` needs.

        They replace what mfdiffusion wrote there before. Advice stays only if it rests on this very
        fit, and your own files always stay. The subfolder `fit` holds the households' rows, so
        share it as you would the data.

        Parameters
        ----------
        folder : str or path
            It is made if need be.

        Raises
        ------
        InputError
            If the folder holds imported tables or the workflow's results, or if saving would
            replace an input of the fit, or a file that you wrote or edited.

        Examples
        --------
        >>> import mfdiffusion, networkx as nx, pathlib
        >>> club = nx.karate_club_graph()
        >>> for node, traits in club.nodes.items():
        ...     traits.update(leader=node == 0, adopted=traits["club"] == "Mr. Hi")
        >>> villages = mfdiffusion.villages_from_graphs({"club": club}, periods=4)
        >>> mfdiffusion.estimate(villages, method="likelihood", max_sweeps=200).save("results")
        >>> sorted(path.name for path in pathlib.Path("results").iterdir())
        ['article.html', 'estimates', 'figures', 'fit', 'manifest.json', 'tables']
        """
        save(Path(folder).expanduser(), self._fitted, keep_advice=True)

    @property
    def _grid_fit(self) -> Fit:
        if self._fitted.grid_fit is None:
            raise EstimationError(
                "the method likelihood has no surface and no bootstrap: see `draws`."
            )
        return self._fitted.grid_fit


@dataclass(frozen=True, eq=False)
class Seeding:
    """Advice on whom to tell first, as `choose_seeds` returns it.

    For a fit by the moments on its own villages, the columns below are at the point estimate.
    Those over the draws of the parameters then end in `_over_draws`, and are the ones to use.

    Attributes
    ----------
    strategies : pandas.DataFrame
        A row for each `strategy`: the households `told` and the expected share that takes up,
        `take_up`, in the average village; its `gain` over k actual leaders or, if a village has
        none, over random seeds; their 95% ranges `ci_low`, `ci_high`, `gain_low` and `gain_high`;
        and `random_seeds`, the number of households told at random that would do as well.
    households : pandas.DataFrame
        The choices, by `village`, `strategy` and `rank`: the `household`, its `score`, and
        `share_chosen`, the share of the parameters' draws under which greedy choice picks it. The
        strategy "greedy" is the advice.
    k : int
        The number of households to tell in each village.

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
    _fitted: Fitted = field(repr=False)
    _inputs: Inputs = field(repr=False)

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
        save(Path(folder).expanduser(), self._fitted, self._advice, self._inputs)


def estimate(
    villages: Sequence[Village],
    *,
    method: str = MOMENTS,
    similarity: bool | None = None,
    similarity_check: bool | None = None,
    placebo: str | None = None,
    validate: bool = False,
    seed: int | None = None,
    bootstrap_draws: int | None = None,
    effective_size: int | None = None,
    max_sweeps: int | None = None,
    threads: int | None = None,
    progress: bool = False,
    **analysis: Any,
) -> Estimation:
    """Fit the diffusion model to villages, and check the fit.

    In the model, the leaders hear first. A household that hears decides once whether to take up,
    by a logit in its covariates. In each later period it tells each neighbour with chance `q_p` if
    it took up, and `q_n` if it did not. The likelihood adds `outside`, the chance in each period
    of hearing from outside the network. Notes, and the checks that fail, go to standard error.

    Parameters
    ----------
    villages : list
        As `read_villages`, `villages_from_frames` or `villages_from_graphs` returns them.
    method : {"moments", "likelihood"}, default "moments"
        "moments" is the published estimator. It needs leaders and every outcome in each village,
        and six villages unless `weighting="identity"`. "likelihood" is more precise, needs none of
        these, and uses any dates of adoption.
    similarity : bool, default False
        For the likelihood: let neighbours share an unobserved taste for taking up, so that their
        being alike does not pass for talk. The row `unheard` of the estimates then says whether
        hearing mattered, and the row `similarity` gives the taste's s.d. in log odds.
    similarity_check : bool, default True
        Check any other fit against short chains of that model.
    placebo : str, optional
        A column of 0 and 1 that cannot spread, such as the kind of roof. It is fitted too, and the
        check `placebo` fails if it seems to spread. It must be among the columns that were read.
    validate : bool, default False
        Also predict outcomes that are held out of the fit, for the check `prediction`.
    seed : int, default 1
        Every random draw follows from it.
    bootstrap_draws : int, default 1000
        For the moments: the draws of the bootstrap over villages.
    effective_size : int, default 400
        For the likelihood: the chains run until each rate has this many effective draws.
    max_sweeps : int, default 20000
        For the likelihood: each chain stops after this many sweeps at the latest.
    threads : int, optional
        By default one for each core, up to 8. No result depends on it.
    progress : bool, default False
        Show progress bars.
    **analysis
        Keys of an analysis in the config, chiefly for the moments: `model` ("information",
        "single_q", "endorsement", "endorsement_single_q", "distance" or "nested"), `moments`
        ("case1" to "case4", or "alternative"), `weighting` ("two_step" or "identity"), `draws`
        (2000 simulations of each village) and `grid` (a list of values for each parameter).

    Returns
    -------
    Estimation
        Read its `checks` before its `estimates`.

    Raises
    ------
    InputError
        If the villages lack something that the method needs.
    ConfigError
        If a setting is unknown or out of range.
    EstimationError
        If the data cannot identify the model.

    Examples
    --------
    In Zachary's karate club, let the instructor tell first, and his faction be the takers.

    >>> import mfdiffusion, networkx as nx
    >>> club = nx.karate_club_graph()
    >>> for node, traits in club.nodes.items():
    ...     traits.update(leader=node == 0, adopted=traits["club"] == "Mr. Hi")
    >>> villages = mfdiffusion.villages_from_graphs({"club": club}, periods=4)
    >>> fit = mfdiffusion.estimate(villages, method="likelihood", effective_size=100)
    >>> rates = fit.estimates.set_index("parameter")["estimate"]
    >>> print(f"q_p = {rates['q_p']:.1f}, outside = {rates['outside']:.1f}")
    q_p = 0.4, outside = 0.0
    """
    if misplaced := sorted(analysis.keys() & CONFIG_KEYS.keys()):
        raise ConfigError(f"estimate takes no {misplaced[0]}: it is for reading or for seeding.")
    keywords = analysis | {
        "similarity": similarity,
        "similarity_check": similarity_check,
        "seed": seed,
        "bootstrap_draws": bootstrap_draws,
        "effective_size": effective_size,
        "max_sweeps": max_sweeps,
    }
    request = request_fit(keywords, method, placebo, validate)
    fitted = fit_and_check(villages, request, Execution(threads, progress))
    if hides_rates(fitted.estimates):
        warn(hearing_note(fitted.estimates))
    for note in fitted.failed_checks["note"]:
        warn(note)
    return Estimation(fitted.estimates.copy(), fitted)


def load_estimation(folder: Folder) -> Estimation:
    """Read a saved fit. The data that it was fitted to need not be there any more.

    Parameters
    ----------
    folder : str or path
        Where `Estimation.save`, `Seeding.save`, `mfdiffusion estimate` or `mfdiffusion seed` wrote.

    Returns
    -------
    Estimation
        The same fit, which gives the same advice.

    Raises
    ------
    InputError
        If the folder holds no saved fit, or a damaged one.

    Examples
    --------
    >>> import mfdiffusion, networkx as nx
    >>> club = nx.karate_club_graph()
    >>> for node, traits in club.nodes.items():
    ...     traits.update(leader=node == 0, adopted=traits["club"] == "Mr. Hi")
    >>> villages = mfdiffusion.villages_from_graphs({"club": club}, periods=4)
    >>> fit = mfdiffusion.estimate(villages, method="likelihood", max_sweeps=200)
    >>> fit.save("results")
    >>> mfdiffusion.load_estimation("results").estimates.equals(fit.estimates)
    True
    """
    fitted = load(Path(folder).expanduser())
    return Estimation(fitted.estimates.copy(), fitted)


def choose_seeds(
    estimation: Estimation,
    k: int | None = None,
    *,
    villages: Sequence[Village] | None = None,
    seeds: pd.DataFrame | Folder | None = None,
    allow: str | Sequence[str] = (),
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
        The number of households to tell in each village.
    villages : list, optional
        New villages to advise on, in place of the fitted ones. They need the fit's covariates,
        but no leaders and no outcomes. Their `periods` say how far to look ahead.
    seeds : pandas.DataFrame, str or path, optional
        A choice of your own to score too: a table with the columns `village` and `household`.
    allow : str, optional
        "range" advises on new villages although a covariate lies far outside the fit's range,
        which is otherwise taken for a code or another unit, and refused.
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
    fitted, execution = estimation._fitted, Execution(threads, progress)
    config = make_config(
        {
            "k": k,
            "choice_draws": choice_draws,
            "scoring_draws": scoring_draws,
            "parameter_draws": parameter_draws,
        }
    )
    model, terms = fitted.process.model, fitted.effective_terms
    request = request_advice(
        fitted.villages, model, terms, config, new=villages, seeds=seeds, allow=allow
    )
    advice = advise_on(fitted, request, execution)
    if advice.caution:
        warn(advice.caution)
    strategies, households = advice.comparison.strategies, advice.comparison.households
    return Seeding(strategies.copy(), households.copy(), advice.k, advice, fitted, request.inputs)
