"""Fit demand, and work out the policy's effect on take-up and welfare."""

from mfdiffusion.core.errors import warn
from mfdiffusion.core.job import run
from mfdiffusion.data.bednets import ColumnNames, read_experiment
from mfdiffusion.data.inventory import RawFile
from mfdiffusion.exhibits.destination import Destination
from mfdiffusion.exhibits.figures import write_figure
from mfdiffusion.exhibits.tables import write_tables
from mfdiffusion.exhibits.welfare import figures, tables
from mfdiffusion.welfare import results
from mfdiffusion.welfare.policy import Policy
from mfdiffusion.welfare.specifications import Assumptions


def main(
    file: RawFile,
    encoding: str | None,
    columns: ColumnNames,
    assumed: Assumptions,
    policy: Policy,
    shares: tuple[float, ...],
    draws: int,
    seed: int,
    destination: Destination,
) -> None:
    data = read_experiment(file, columns, encoding)
    outcomes, failures = results.fit_all(data, assumed, policy)
    logit = outcomes["logit"]
    *others, distribution = tables.logit_tables(logit, assumed, shares, draws, seed)
    curves = [results.take_up_curve(each) for each in (logit, outcomes["logit_no_spillover"])]
    write_tables(destination, *tables.data_tables(data))
    write_tables(destination, *tables.specification_tables(outcomes, failures))
    write_tables(destination, *others, distribution)
    write_figure(destination, "welfare_take_up", figures.take_up_figure, *curves)
    write_figure(destination, "welfare_fixed_points", figures.fixed_point_figure, logit)
    write_figure(destination, "welfare_variation", figures.distribution_figure, distribution.data)
    for name, reason in failures.items():
        warn(f"welfare, {name}: {reason}")
    for name, outcome in outcomes.items():
        for caution in results.cautions(outcome):
            warn(f"welfare, {name}: {caution}")


if __name__ == "__main__":
    run(main)
