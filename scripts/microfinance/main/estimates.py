"""Write the main estimates, with intervals that carry the logit's error, and their checks."""

from pathlib import Path

from mfdiffusion.core.errors import warn
from mfdiffusion.core.files import write_csv
from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_parquet, write_parquet
from mfdiffusion.importing.origin import Origin
from mfdiffusion.inference.checks.suite import with_checks
from mfdiffusion.inference.moments.criterion import read_surface, write_surface
from mfdiffusion.inference.moments.divergence import read_divergence
from mfdiffusion.inference.moments.estimator import MomentsEstimator
from mfdiffusion.inference.moments.logit import read_logit
from mfdiffusion.inference.moments.search import GridSearch
from mfdiffusion.model.specification import Analysis, count_points
from mfdiffusion.model.uncertainty import write_draws
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.fit.grid_tables import logit_table, main_estimates_table
from mfdiffusion.reporting.fit.tables import checks_table
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.common.design import true_parameters
from mfdiffusion.studies.microfinance.published import replication_estimates
from mfdiffusion.villages.storage import read_villages


def main(
    villages: list[Path],
    logit: Path,
    divergence: Path,
    surface: Path,
    draws: Path,
    analysis: Analysis,
    refine_grid: bool,
    seed: int,
    origin: Origin,
    destination: Destination,
    out: Path,
    draws_out: Path,
    refined: list[Path],
) -> None:
    """With `refine_grid`, the `refined` files take the finer grid's surface and bootstrap."""
    search = GridSearch(read_surface(surface), read_parquet(draws).columns)
    estimator = MomentsEstimator(analysis, count_points(search.draws), seed, refine_grid)
    stages = read_logit(logit), read_divergence(divergence), search
    fit = with_checks(estimator, estimator.finish(read_villages(villages), *stages))
    published = {"R replication": replication_estimates()} if origin.kind == "karnataka" else {}
    table = main_estimates_table(
        fit.search.surface,
        fit.search.draws,
        len(fit.villages),
        true_parameters(origin),
        published,
        fit.estimates,
    )
    write_tables(
        destination, logit_table(fit.logit, fit.logit_note), table, checks_table(fit.checks)
    )
    if refine_grid:
        write_surface(refined[0], fit.search.surface)
        write_parquet(refined[1], fit.search.draws)
    write_draws(draws_out, fit.draws)
    write_csv(out, fit.estimates.assign(**destination.marks).to_dict("records"))
    if failed := ", ".join(fit.failed_checks["check"]):
        warn(f"the moments' fit fails the checks {failed}: see tables/checks.md.")


if __name__ == "__main__":
    run(main)
