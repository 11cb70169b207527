"""Planning an experiment: the power of several designs, and the lottery itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from mfdiffusion.api.diffusion import Estimation, Folder
from mfdiffusion.api.lottery_request import DesignColumns, column_of, make_lotteries
from mfdiffusion.api.plan_request import (
    Counts,
    PowerRequest,
    check_designs,
    check_draw,
    make_world,
    require_only_a_draw,
)
from mfdiffusion.api.request import make_config
from mfdiffusion.api.simulation_request import make_scenario
from mfdiffusion.api.villages import require_list
from mfdiffusion.core.errors import ConfigError
from mfdiffusion.core.frames import write_frame_as_csv
from mfdiffusion.core.input_files import InputFiles
from mfdiffusion.core.parallel import Execution
from mfdiffusion.inference.lottery.asking import interval_widths
from mfdiffusion.inference.lottery.design import Lottery
from mfdiffusion.inference.lottery.power import most_powerful, power_table
from mfdiffusion.model.own_model import OwnModel
from mfdiffusion.provenance.out_folder import LOTTERY, replacing, require_room_for_plan
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.planning import write_asking, write_power
from mfdiffusion.villages.description import inputs_of
from mfdiffusion.villages.village import Village


@dataclass(frozen=True, eq=False)
class Plan:
    """The power of some designs, and any lottery that was drawn, as `plan` returns them.

    Attributes
    ----------
    power : pandas.DataFrame
        A row for each number of `villages` and of households `told`. `effect` and `se` are the
        means of the estimate of `neighbour` and of its error. `power` and `power_exact` are the
        shares of data sets in which each 5% test finds it. `power_error` and `power_exact_error`
        are their Monte Carlo errors. It is empty if there were no `parameters`.
    asking : pandas.DataFrame
        For `q_n`, `q_p` and `unheard`, the mean width of the 95% interval `without_answers` and
        `with_answers` to who heard. It is empty unless `ask_heard` was given.
    lottery : pandas.DataFrame
        A row for each `village` and `household`, with `chosen` as 1 for those to tell, the columns
        of the design, and the `lottery_seed`. It is empty unless `draw` was given.

    Examples
    --------
    >>> import mfdiffusion, networkx as nx
    >>> villages = mfdiffusion.villages_from_graphs({"ring": nx.cycle_graph(40)}, periods=2)
    >>> print(mfdiffusion.plan(villages, draw=4, seed=2718).lottery["chosen"].sum())
    4
    """

    power: pd.DataFrame
    asking: pd.DataFrame = field(repr=False)
    lottery: pd.DataFrame = field(repr=False)
    _run: Mapping[str, Any] = field(repr=False)
    _inputs: InputFiles = field(repr=False)

    def save(self, folder: Folder) -> None:
        """Write the power as a table and a figure, and the lottery as `lottery.csv`.

        Parameters
        ----------
        folder : str or path
            It is made if need be. An earlier plan there is replaced, unless it drew a lottery.

        Raises
        ------
        InputError
            If the folder holds a lottery or other results, or a file of yours is in the way.

        Examples
        --------
        >>> import mfdiffusion, networkx as nx, pandas as pd
        >>> villages = mfdiffusion.villages_from_graphs({"ring": nx.cycle_graph(40)}, periods=2)
        >>> mfdiffusion.plan(villages, draw=4).save("study")
        >>> list(pd.read_csv("study/lottery.csv"))
        ['village', 'household', 'chosen', 'lottery_seed']
        """
        path, inputs = Path(folder).expanduser(), self._inputs.checksums()
        require_room_for_plan(path, inputs)
        with replacing(path, {"plan": self._run}, inputs) as scratch:
            if len(self.lottery):
                write_frame_as_csv(scratch / LOTTERY, self.lottery)
            if len(self.power):
                unit = "block" if self._run["block"] else "village"
                description, data_sets = self._run["description"], self._run["data_sets"]
                write_power(Destination(scratch), "power", self.power, description, data_sets, unit)
            if len(self.asking):
                write_asking(Destination(scratch), self.asking, self._run["description"])


def plan(
    villages: Sequence[Village],
    parameters: Estimation | Mapping[str, float] | None = None,
    *,
    take_up: float | None = None,
    model: str | OwnModel | None = None,
    village_counts: Counts = None,
    told: Counts = None,
    data_sets: int | None = None,
    ask_heard: float | None = None,
    draw: int | None = None,
    block: str | None = None,
    eligible: str | None = None,
    study: str | None = None,
    seed: int | None = None,
    sociability: float | None = None,
    allow: str | Sequence[str] = (),
    threads: int | None = None,
) -> Plan:
    """Tell how often `experiment` would find the effect of a neighbour, and draw its lottery.

    Parameters
    ----------
    villages : list
        Networks like those of the study. Their leaders and outcomes play no part.
    parameters : Estimation or dict, optional
        A fit, or stated rates, as in `simulate`. Without them, only the lottery is drawn.
    take_up : float, optional
        The chance of taking up once informed. A dict needs it. For a fit, it replaces the logit.
    model : str or OwnModel, default "information"
        The model of a dict. A fit brings its own.
    village_counts : int or list of int, optional
        The numbers of villages to try: by default half, once and twice the number given. Each data
        set takes the given villages in random order, and repeats them if it needs more.
    told : int or list of int, default (5, 10, 25)
        The numbers of households to tell in each village, or in each block if there are blocks.
    data_sets : int, default 500
        Simulated experiments of each design.
    ask_heard : float, optional
        Also tell how far asking this share of households whether they had heard would narrow a
        fit's intervals. That takes eight short fits of the similarity model.
    draw : int, optional
        Draw the real lottery in these villages, with so many told in each village or block.
    block, eligible, study : str, optional
        Columns of the design, as in `experiment`.
    seed : int, default 1
        Every random draw follows from it. The same seed and villages give the same lottery.
    sociability : float, optional
        Of households that were not asked about their links, as in `simulate`.
    allow : str, optional
        "range" goes on although a covariate lies far outside the fit's range.
    threads : int, optional
        The default is one a core, up to 8. It changes no result.

    Returns
    -------
    Plan
        The power of each design, and the lottery.

    Raises
    ------
    ConfigError
        If there is nothing to do, or a setting is out of range or past a limit.
    InputError
        If a column is absent or malformed, or a design would tell every eligible household.

    Examples
    --------
    >>> import mfdiffusion, networkx as nx
    >>> graphs = {name: nx.random_regular_graph(4, 100, seed=name) for name in range(4)}
    >>> villages = mfdiffusion.villages_from_graphs(graphs, periods=3)
    >>> rates = {"q_n": 0.1, "q_p": 0.5}
    >>> result = mfdiffusion.plan(
    ...     villages, rates, take_up=0.4, village_counts=[3, 30], told=5, data_sets=50
    ... )
    >>> (result.power["power"] > 0.8).tolist()
    [False, True]
    """
    require_list(villages)
    request = None
    if parameters is None:
        settings = [take_up, model, village_counts, told, data_sets, ask_heard, sociability]
        require_only_a_draw(draw, settings)
    else:
        given = parameters._fit if isinstance(parameters, Estimation) else parameters
        scenario = make_scenario(given, take_up, model)
        request = PowerRequest(
            scenario, village_counts, told, data_sets, ask_heard, sociability, allow
        )
    columns = DesignColumns(block, eligible, study)
    return run_plan(villages, columns, request, draw, seed, Execution(threads))


def run_plan(
    villages: Sequence[Village],
    columns: DesignColumns,
    request: PowerRequest | None,
    draw: int | None,
    seed: int | None,
    execution: Execution,
) -> Plan:
    seed = make_config({"seed": seed}).seed
    lotteries, inputs = make_lotteries(villages, columns), inputs_of(villages)
    power, asking, drawn = pd.DataFrame(), pd.DataFrame(), pd.DataFrame()
    run: dict[str, Any] = {**columns._asdict(), "seed": seed}
    if draw is not None:
        run["draw"] = check_draw(draw, lotteries)
        drawn = _draw_lottery(lotteries, columns, run["draw"], seed)
    if request:
        designs, scenario = check_designs(request, lotteries), request.scenario
        world, mapper = (
            make_world(lotteries, request, seed),
            execution.mapper("Numbers told", "design"),
        )
        power = power_table(
            world, designs.village_counts, designs.told, designs.data_sets, seed, mapper
        )
        if designs.ask_heard:
            each_fit = execution.mapper("Asking who heard", "fit")
            asking = interval_widths(world, most_powerful(power), designs.ask_heard, seed, each_fit)
        run |= {
            "description": scenario.description,
            "parameters": scenario.point,
            "take_up": scenario.take_up,
            "sociability": request.sociability,
            **designs._asdict(),
        }
        if scenario.fit:
            inputs |= scenario.fit.inputs
    return Plan(power, asking, drawn, run, inputs)


def _draw_lottery(
    lotteries: Sequence[Lottery], columns: DesignColumns, told: int, seed: int
) -> pd.DataFrame:
    if taken := {"chosen", "lottery_seed"} & set(columns.names):
        raise ConfigError(f"the lottery has a column {min(taken)} of its own. Rename yours.")
    parts = []
    for lottery in lotteries:
        village, chosen = lottery.village, lottery.draw_for_real(told, seed).astype(int)
        ids = {"village": village.name, "household": village.households, "chosen": chosen}
        parts.append(pd.DataFrame(ids | {name: column_of(village, name) for name in columns.names}))
    return pd.concat(parts, ignore_index=True).convert_dtypes().assign(lottery_seed=seed)
