"""Fit demand, and work out the policy's effect on take-up and welfare."""

from mfdiffusion.core.errors import warn
from mfdiffusion.core.job import run
from mfdiffusion.importing.inventory import RawFile
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.welfare import results
from mfdiffusion.studies.welfare.bednets import SUBSTITUTE_CONTROLS, ColumnNames, read_experiment
from mfdiffusion.studies.welfare.exhibits import figures, robustness, tables
from mfdiffusion.studies.welfare.policy import Policy
from mfdiffusion.studies.welfare.specifications import Assumptions


def main(
    file: RawFile,
    encoding: str | None,
    columns: ColumnNames,
    coordinates: tuple[str, ...] | None,
    assumed: Assumptions,
    policy: Policy,
    shares: tuple[float, ...],
    ranges: tuple[float, ...],
    draws: int,
    game_samples: int,
    seed: int,
    destination: Destination,
) -> None:
    data = read_experiment(file, columns, encoding, coordinates)
    substitutes = destination.notice and columns == ColumnNames()
    controls_note = SUBSTITUTE_CONTROLS if substitutes else ""
    outcomes, failures = results.fit_all(data, assumed, policy)
    logit = outcomes["logit"]
    *others, distribution = tables.logit_tables(logit, assumed, shares, draws, seed)
    curves = [results.take_up_curve(each) for each in (logit, outcomes["logit_no_spillover"])]
    write_tables(destination, *tables.data_tables(data, controls_note))
    write_tables(destination, *tables.specification_tables(outcomes, failures, controls_note))
    pairs = robustness.pairs_table(data, assumed, policy)
    growth = robustness.growth_table(game_samples, seed)
    write_tables(destination, *others, distribution, pairs, growth)
    write_tables(destination, robustness.shocks_table(outcomes, assumed, draws, seed))
    write_tables(destination, *robustness.spatial_tables(logit, assumed, ranges))
    write_figure(destination, "welfare_pair_bounds", figures.pairs_figure, pairs.data)
    write_figure(destination, "welfare_theorems", figures.growth_figure, growth.data)
    write_figure(destination, "welfare_take_up", figures.take_up_figure, *curves)
    write_figure(destination, "welfare_fixed_points", figures.fixed_point_figure, logit)
    write_figure(destination, "welfare_variation", figures.distribution_figure, distribution.data)
    for fault in results.policy_faults(logit):
        warn(f"welfare: {fault}")
    cautions = {caution for outcome in outcomes.values() for caution in results.cautions(outcome)}
    if count := len(cautions) + len(failures):
        warn(f"welfare: the article and tables/welfare_bounds.md have {count} cautions.")


if __name__ == "__main__":
    run(main)
