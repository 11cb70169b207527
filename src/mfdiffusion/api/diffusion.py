"""Estimating the diffusion model in one process, and reading a saved fit."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from mfdiffusion.api.fitting import fit_as_requested
from mfdiffusion.api.request import CONFIG_KEYS, request_fit
from mfdiffusion.api.saving import load, save
from mfdiffusion.core.errors import ConfigError, EstimationError, warn
from mfdiffusion.core.parallel import Execution
from mfdiffusion.inference.estimators import DEFAULT_METHOD
from mfdiffusion.inference.evidence import fit_evidence, is_measured
from mfdiffusion.inference.fit import Fit
from mfdiffusion.inference.likelihood.hearing import hearing_note, hides_rates
from mfdiffusion.inference.moments.criterion import surface_columns
from mfdiffusion.inference.moments.estimator import MomentsFit
from mfdiffusion.inference.moments.search import GridSearch
from mfdiffusion.model.own_model import OwnModel
from mfdiffusion.villages.village import Village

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
    evidence : str
        What the fit rests on: measured hearing, or the model alone. Printing a fit opens with it.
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
    _fit: Fit = field(repr=False)

    def __repr__(self) -> str:
        return f"{self.evidence}\n{self.estimates}"

    @property
    def evidence(self) -> str:
        """What the fit rests on: measured hearing, or the model alone."""
        return fit_evidence(self._fit)

    @property
    def method(self) -> str:
        """The method of the fit: "moments" or "likelihood"."""
        return self._fit.method

    @property
    def checks(self) -> pd.DataFrame:
        """A row for each `check`, with its `value`, whether it `passed`, and a `note`."""
        return self._fit.checks.copy()

    @property
    def logit(self) -> pd.DataFrame:
        """A row for each `term` of the logit of take-up, with its `estimate`, `se`, `z` and `p`."""
        return self._fit.logit.copy()

    @property
    def draws(self) -> pd.DataFrame:
        """Draws of the parameters, a column each: their uncertainty, as seeding uses it."""
        return pd.DataFrame(self._fit.draws.points)

    @property
    def surface(self) -> pd.DataFrame:
        """The criterion at each point of the grid. The likelihood raises `EstimationError`."""
        return pd.DataFrame(surface_columns(self._search.surface))

    @property
    def bootstrap(self) -> pd.DataFrame:
        """The estimate in each draw of the bootstrap. The likelihood raises `EstimationError`."""
        return pd.DataFrame(self._search.draws)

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
        save(Path(folder).expanduser(), self._fit, keep_advice=True)

    @property
    def _search(self) -> GridSearch:
        if not isinstance(self._fit, MomentsFit):
            raise EstimationError(
                f"the method {self.method} has no surface and no bootstrap: see `draws`."
            )
        return self._fit.search


def estimate(
    villages: Sequence[Village],
    *,
    method: str = DEFAULT_METHOD,
    similarity: bool | None = None,
    similarity_check: bool | None = None,
    prior: str | None = None,
    placebo: str | None = None,
    validate: bool = False,
    seed: int | None = None,
    bootstrap_draws: int | None = None,
    refine_grid: bool | None = None,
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
        these, and uses any dates of adoption and any answers to who heard.
    similarity : bool, default False
        For the likelihood: let neighbours share an unobserved taste for taking up, so that their
        being alike does not pass for talk. The row `unheard` of the estimates then suggests
        whether hearing mattered, and the row `similarity` gives the taste's s.d. in log odds.
    similarity_check : bool, default True
        Check any other fit against short chains of that model.
    prior : {"open", "flat"}, default "open"
        That model's prior of the rates. "open" leaves `unheard` open on these networks, and "flat"
        all but assumes that everyone hears. The model without tastes always has flat rates.
    placebo : str, optional
        A column of 0 and 1 that cannot spread, such as the kind of roof. It is fitted too, and the
        check `placebo` fails if it seems to spread. It must be among the columns that were read.
    validate : bool, default False
        Also predict outcomes that are held out of the fit, for the check `prediction`.
    seed : int, default 1
        Every random draw follows from it.
    bootstrap_draws : int, default 1000
        For the moments: the draws of the bootstrap over villages.
    refine_grid : bool, default False
        For the moments: add values to the grid until the data set the width of each interval.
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
        "single_q", "endorsement", "endorsement_single_q", "distance", "nested" or an `OwnModel`),
        `moments` ("case1" to "case4", or "alternative"), `weighting` ("two_step" or "identity"),
        `draws` (2000 simulations of each village) and `grid` (a list of values for each parameter).
        Where some households were not asked about their links, `sociability` (1) multiplies the
        links that are added, and `completions` (20) counts the guesses at them.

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
        "prior": prior,
        "seed": seed,
        "bootstrap_draws": bootstrap_draws,
        "refine_grid": refine_grid,
        "effective_size": effective_size,
        "max_sweeps": max_sweeps,
    }
    request = request_fit(keywords, method, placebo, validate)
    fit = fit_as_requested(villages, request, Execution(threads, progress))
    if hides_rates(fit.estimates):
        warn(hearing_note(fit.estimates, is_measured(fit)))
    for note in fit.failed_checks["note"]:
        warn(note)
    return Estimation(fit.estimates.copy(), fit)


def load_estimation(folder: Folder, model: OwnModel | str | None = None) -> Estimation:
    """Read a saved fit. The data that it was fitted to need not be there any more.

    Parameters
    ----------
    folder : str or path
        Where `Estimation.save`, `Seeding.save`, `mfdiffusion estimate` or `mfdiffusion seed` wrote.
    model : OwnModel or str, optional
        For a fit of a model of your own: that model, or its `module:name`. A saved fit never
        imports code by itself.

    Returns
    -------
    Estimation
        The same fit, which gives the same advice.

    Raises
    ------
    InputError
        If the folder holds no saved fit, or a damaged one, or one that needs its `model`.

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
    fit = load(Path(folder).expanduser(), model)
    return Estimation(fit.estimates.copy(), fit)
