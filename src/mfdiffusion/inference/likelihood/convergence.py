"""What a fit's estimates and chains say of their own convergence."""

import pandas as pd

from mfdiffusion.inference.likelihood.diagnostics import R_HAT_LIMIT, stay_apart


def worst_r_hat(estimates: pd.DataFrame) -> float:
    """The largest R-hat of what the chains waited for."""
    return float(estimates["r_hat"][estimates["awaited"]].max())


def chains_disagree(estimates: pd.DataFrame) -> bool:
    """A fit by the moments has no chains, so none that disagree."""
    return "awaited" in estimates and worst_r_hat(estimates) >= R_HAT_LIMIT


def separate_modes(chains: pd.DataFrame, estimates: pd.DataFrame) -> str:
    """Say where the chains stay, in each quantity in which they never meet. Otherwise empty."""
    by_chain, found = chains[chains["kept"]].groupby("chain"), []
    for name in estimates["parameter"][estimates["awaited"]]:
        series = [draws.to_numpy() for _chain, draws in by_chain[name]]
        if stay_apart(series):
            found.append(f"{name} near {', '.join(f'{draws.mean():.3f}' for draws in series)}")
    return "; ".join(found)
