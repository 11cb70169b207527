"""Comparing two fits by how well they predict held-out outcomes."""

import pandas as pd

from mfdiffusion.api.diffusion import Estimation
from mfdiffusion.core.errors import InputError
from mfdiffusion.inference.checks.comparison import compare_held_out


def compare_fits(first: Estimation, second: Estimation) -> pd.Series:
    """Say how much better one fit predicts held-out outcomes than another.

    Fit the same households twice, such as with and without the links' layers, to ask whether
    those help. Both fits need `validate=True`.

    Parameters
    ----------
    first, second : Estimation
        Two fits of the same households and outcomes.

    Returns
    -------
    pandas.Series
        `gain` is the first's log score less the second's, so the first is better if it is above 0.
        Its error `se`, its 95% interval from `ci_low` to `ci_high`, and the two-sided `p` come
        from its spread across the `units` that were held out: villages or, in one, households.

    Raises
    ------
    InputError
        If a fit has no held-out scores, or the two predict different households or outcomes.

    Examples
    --------
    The karate club's own links predict its factions better than shuffled ones do.

    >>> import mfdiffusion, networkx as nx
    >>> club = nx.karate_club_graph()
    >>> for node, traits in club.nodes.items():
    ...     traits.update(leader=node == 0, adopted=traits["club"] == "Mr. Hi")
    >>> shuffled = nx.create_empty_copy(club)
    >>> shuffled.add_edges_from(nx.gnm_random_graph(34, 78, seed=0).edges)
    >>> quick = {"method": "likelihood", "max_sweeps": 100, "similarity_check": False}
    >>> fits = [
    ...     mfdiffusion.estimate(
    ...         mfdiffusion.villages_from_graphs({"club": graph}, periods=4), validate=True, **quick
    ...     )
    ...     for graph in (club, shuffled)
    ... ]
    >>> print(mfdiffusion.compare_fits(*fits)["gain"] > 0)
    True
    """
    if not (isinstance(first, Estimation) and isinstance(second, Estimation)):
        raise InputError("pass two results of estimate or load_estimation.")
    gain = compare_held_out(first._fit, second._fit, ("the first fit", "the second fit"))
    return pd.Series(gain._asdict())
