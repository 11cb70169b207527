"""Writing all the exhibits of one fit."""

from mfdiffusion.core.files import write_csv
from mfdiffusion.inference.checks.held_out import held_out_unit
from mfdiffusion.inference.curves import adoption_curves
from mfdiffusion.inference.fit import Fit
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.fit import figures, tables
from mfdiffusion.reporting.fit.grid_figures import write_estimate_figures
from mfdiffusion.reporting.fit.grid_tables import logit_table, main_estimates_table
from mfdiffusion.reporting.network_drawing import village_network
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.villages.dates import has_dates


def write_fit(destination: Destination, fitted: Fit) -> None:
    estimates, first = fitted.estimates, fitted.villages[0]
    if fit := fitted.search:
        table = main_estimates_table(
            fit.surface, fit.draws, len(fitted.villages), {}, False, estimates
        )
        write_estimate_figures(destination, fit.surface, fit.draws)
    else:
        table = tables.posterior_table(estimates)
        write_figure(destination, "posterior", figures.posterior_figure, fitted.chains, estimates)
        write_figure(destination, "chains", figures.chains_figure, fitted.chains, estimates)
    title = "The leaders' logit" if fit else "The logit of take-up"
    logit = logit_table(fitted.logit, fitted.logit_note, title)
    write_tables(destination, table, logit, tables.checks_table(fitted.checks))
    if len(fitted.prediction):
        unit = held_out_unit(fitted.villages)
        write_tables(destination, tables.prediction_table(fitted.prediction, unit=unit))
    prepared_villages = fitted.prepare_own()
    if has_dates([prepared.village for prepared in prepared_villages], fitted.options.outcome):
        curves = adoption_curves(prepared_villages, fitted.draws, fitted.seed)
        write_tables(destination, tables.curves_table(curves))
        write_figure(destination, "adoption_curve", figures.curve_figure, curves)
    write_figure(destination, "village_network", village_network, first)
    rows = estimates.assign(**destination.marks).to_dict("records")
    write_csv(destination.folder / "estimates" / "main.csv", rows)
