"""Simulating the spread of news and take-up, from a fit or from stated rates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral
from pathlib import Path
from typing import Any

import pandas as pd

from mfdiffusion.api.diffusion import Estimation, Folder
from mfdiffusion.api.new_villages import with_sociability
from mfdiffusion.api.request import make_config
from mfdiffusion.api.seeding import Seeding
from mfdiffusion.api.simulation_request import Scenario, Seeds, make_scenario, with_seeds
from mfdiffusion.api.villages import require_list
from mfdiffusion.core.errors import ConfigError, InputError, say, warn
from mfdiffusion.core.frames import write_frame_as_csv
from mfdiffusion.core.input_files import InputFiles
from mfdiffusion.core.words import counted
from mfdiffusion.model.network import split_layers
from mfdiffusion.model.own_model import OwnModel
from mfdiffusion.model.simulated_data import households_frame, spread_curves, with_history
from mfdiffusion.model.simulation import FullHistories, simulate_in_full
from mfdiffusion.provenance.out_folder import OF_SIMULATIONS, replacing, require_room
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.simulation import write_curves
from mfdiffusion.villages.completion import review_completion
from mfdiffusion.villages.description import inputs_of
from mfdiffusion.villages.village import Village

DRAWS = 100
MAX_ROWS = 20_000_000
HOUSEHOLDS = OF_SIMULATIONS[0]


@dataclass(frozen=True, eq=False)
class Simulation:
    """Simulated histories, as `simulate` returns them.

    Attributes
    ----------
    households : pandas.DataFrame
        A row for each `draw` (from 0), `village` and `household`. `heard` says whether it heard in
        time to decide, and `adopted` whether it took up. `period` is the one in which it decided,
        from 1, and is missing if it never did. `told_by` is the household that told it: one at
        random, if several did at once. That is missing for seeds, and for news from outside alone.
    curves : pandas.DataFrame
        For each `period`, the mean shares that have `heard` and `adopted` by then. The columns
        that end in `_low` and `_high` hold 95% of the draws.

    Examples
    --------
    >>> import mfdiffusion, networkx as nx
    >>> villages = mfdiffusion.villages_from_graphs({"street": nx.path_graph(4)}, periods=3)
    >>> rates = {"q_n": 1, "q_p": 1}
    >>> result = mfdiffusion.simulate(villages, rates, take_up=1, seeds={"street": [0]})
    >>> result.curves["adopted"].tolist()
    [0.25, 0.5, 0.75]
    """

    households: pd.DataFrame = field(repr=False)
    curves: pd.DataFrame
    _villages: Sequence[Village] = field(repr=False)
    _histories: Sequence[FullHistories] = field(repr=False)
    _run: Mapping[str, Any] = field(repr=False)
    _inputs: InputFiles = field(repr=False)

    def to_villages(self, draw: int = 0, *, dates: bool = True) -> list[Village]:
        """Give the villages with one simulated history as their data, ready for `estimate`.

        Parameters
        ----------
        draw : int, default 0
            The history, counted from 0.
        dates : bool, default True
            Whether the takers keep their periods of adoption.

        Returns
        -------
        list
            The villages, with their own links and covariates, and with the seeds as leaders.

        Examples
        --------
        >>> import mfdiffusion, networkx as nx
        >>> graphs = {name: nx.random_regular_graph(4, 200, seed=name) for name in range(6)}
        >>> villages = mfdiffusion.villages_from_graphs(graphs, periods=5)
        >>> seeds = dict.fromkeys(graphs, range(20))
        >>> rates = {"q_n": 0.1, "q_p": 0.5}
        >>> result = mfdiffusion.simulate(villages, rates, take_up=0.5, seeds=seeds, draws=1)
        >>> fit = mfdiffusion.estimate(
        ...     result.to_villages(0), method="likelihood", max_sweeps=200, similarity_check=False
        ... )
        >>> print(f"{fit.estimates.set_index('parameter')['estimate']['q_p']:.1f}")
        0.5
        """
        draws = len(self._histories[0].period)
        if not is_whole(draw) or not 0 <= draw < draws:
            raise ConfigError(f"draw must be a whole number from 0 to {draws - 1}, not {draw!r}.")
        note = f"The outcomes are simulated: draw {draw}. {self._run['description']}"
        return with_history(self._villages, self._histories, draw, dates, note)

    def save(self, folder: Folder) -> None:
        """Write the households' rows, and the adoption curves as a table and a figure.

        Parameters
        ----------
        folder : str or path
            It is made if need be. An earlier simulation there is replaced.

        Raises
        ------
        InputError
            If the folder holds other results of mfdiffusion, or a file of yours is in the way.

        Examples
        --------
        >>> import mfdiffusion, networkx as nx, pandas as pd
        >>> villages = mfdiffusion.villages_from_graphs({"street": nx.path_graph(4)}, periods=3)
        >>> rates = {"q_n": 0.1, "q_p": 0.5}
        >>> result = mfdiffusion.simulate(villages, rates, take_up=0.5, seeds={"street": [0]})
        >>> result.save("what_if")
        >>> len(pd.read_csv("what_if/simulation/households.csv"))
        400
        """
        path, inputs = Path(folder).expanduser(), self._inputs.checksums()
        require_room(path, "simulation", OF_SIMULATIONS, inputs)
        with replacing(path, {"simulation": self._run}, inputs) as scratch:
            write_frame_as_csv(scratch / HOUSEHOLDS, self.households)
            write_curves(Destination(scratch), self.curves, self._run["description"])


def simulate(
    villages: Sequence[Village],
    parameters: Estimation | Mapping[str, float],
    *,
    take_up: float | None = None,
    model: str | OwnModel | None = None,
    seeds: Seeds | Seeding | None = None,
    draws: int = DRAWS,
    seed: int | None = None,
    sociability: float | None = None,
    allow: str | Sequence[str] = (),
) -> Simulation:
    """Simulate who hears and who takes up, period by period.

    All of a village's households are simulated, whatever their outcomes in the data.

    Parameters
    ----------
    villages : list
        As `read_villages`, `villages_from_frames` or `villages_from_graphs` returns them.
    parameters : Estimation or dict
        A fit, which is simulated at its estimates and needs its covariates in the villages. Or the
        model's parameters, such as `{"q_n": 0.1, "q_p": 0.5}`. The information model may add
        `outside` and `initial`, and any model a strength `layer:<name>` for each layer.
    take_up : float, optional
        The chance of taking up once informed. A dict needs it. For a fit, it replaces the logit.
    model : str or OwnModel, default "information"
        The model of a dict, as in `estimate`. A fit brings its own.
    seeds : pandas.DataFrame, str, path, dict or Seeding, optional
        Who is told first, in place of the leaders: a table with the columns `village` and
        `household`, a list of households for each village, or the advice of `choose_seeds`.
    draws : int, default 100
        The histories of each village. Times the households, at most 20 million.
    seed : int, default 1
        Every random draw follows from it.
    sociability : float, optional
        Where some households were not asked about their links: how sociable they are, with 1 as
        the rest. The news spreads on completed networks. By default it is the fit's, or 1.
    allow : str, optional
        "range" goes on although a covariate lies far outside the fit's range.

    Returns
    -------
    Simulation
        Each household's fate in each draw, and the adoption curves.

    Raises
    ------
    InputError
        If nobody is told first and no news comes from outside, if `seeds` names an unknown
        household, or if the villages lack a covariate of the fit.
    ConfigError
        If a parameter is missing, unknown or out of range.

    Examples
    --------
    Along a street on which everyone takes up and tells, the news moves one house a period.

    >>> import mfdiffusion, networkx as nx
    >>> villages = mfdiffusion.villages_from_graphs({"street": nx.path_graph(4)}, periods=3)
    >>> rates = {"q_n": 0, "q_p": 1}
    >>> mfdiffusion.simulate(villages, rates, take_up=1, seeds={"street": [0]}, draws=1).households
       draw village household  heard  adopted  period told_by
    0     0  street         0   True     True       1    None
    1     0  street         1   True     True       2       0
    2     0  street         2   True     True       3       1
    3     0  street         3  False    False    <NA>    None
    """
    require_list(villages)
    given = parameters._fit if isinstance(parameters, Estimation) else parameters
    scenario = make_scenario(given, take_up, model)
    if isinstance(seeds, Seeding):
        seeds = seeds._advice.recommended[["village", "household"]]
    return run_scenario(scenario, *with_seeds(villages, seeds), draws, seed, sociability, allow)


def run_scenario(
    scenario: Scenario,
    villages: Sequence[Village],
    of_seeds: InputFiles,
    draws: int,
    seed: int | None,
    sociability: float | None,
    allow: str | Sequence[str],
) -> Simulation:
    """The villages' leaders are told first. `of_seeds` is the file that listed them, if one did."""
    seed = make_config({"seed": seed}).seed
    _require_size(villages, draws)
    _require_news(scenario, villages)
    options = with_sociability(scenario.options, sociability, villages)
    for line in review_completion(villages, options.sociability, options.completions):
        say(line)
    scenario, (point, _) = replace(scenario, options=options), split_layers(scenario.point)
    prepared_villages = scenario.prepare(villages, seed, allow)
    histories = [simulate_in_full(each, point, draws) for each in prepared_villages]
    run = {
        "description": scenario.description,
        "model": scenario.options.model.name,
        "parameters": scenario.point,
        "take_up": scenario.take_up,
        "sociability": options.sociability,
        "draws": int(draws),
        "seed": seed,
    }
    inputs = inputs_of(villages) | of_seeds
    if scenario.fit:
        inputs |= scenario.fit.inputs
    curves = spread_curves(histories, max(each.periods for each in prepared_villages))
    return Simulation(
        households_frame(villages, histories), curves, villages, histories, run, inputs
    )


def _require_size(villages: Sequence[Village], draws: int) -> None:
    if not is_whole(draws) or draws < 1:
        raise ConfigError(f"draws must be a whole number from 1, not {draws!r}.")
    if (rows := draws * sum(village.size for village in villages)) > MAX_ROWS:
        raise ConfigError(
            f"draws times households is {rows:,}, past the limit of {MAX_ROWS:,}. Use fewer draws."
        )


def _require_news(scenario: Scenario, villages: Sequence[Village]) -> None:
    """Refuse a simulation in which nobody could hear, and note the villages where nobody can."""
    from_outside = any(scenario.point.get(name) for name in ("outside", "initial"))
    model = scenario.options.model
    if from_outside or not model.has_talk:
        return
    unseeded = sum(not village.leader.any() for village in villages)
    if unseeded == len(villages) and not model.own:  # A user's model may have other news.
        raise InputError(
            "no village has a leader, so nobody would hear. Say whom to tell with seeds."
        )
    if unseeded:
        warn(f"nobody is told first in {counted(unseeded, 'village')}.")


def is_whole(value: Any) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)
