"""Writing all the exhibits of one fit."""

from mfdiffusion.core.files import write_csv
from mfdiffusion.inference.checks.held_out import held_out_unit
from mfdiffusion.inference.curves import adoption_curves
from mfdiffusion.inference.fit import Fit
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.fit import figures, tables
from mfdiffusion.reporting.fit.grid_tables import logit_table
from mfdiffusion.reporting.fit.methods import PRESENTATIONS
from mfdiffusion.reporting.network_drawing import village_network
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.villages.dates import has_dates


def write_fit_exhibits(destination: Destination, fit: Fit) -> None:
    presentation = PRESENTATIONS[fit.method]
    presentation.write_estimates(destination, fit)
    logit = logit_table(fit.logit, fit.logit_note, presentation.logit_title)
    write_tables(destination, logit, tables.checks_table(fit.checks))
    if len(fit.prediction):
        unit = held_out_unit(fit.villages)
        write_tables(destination, tables.prediction_table(fit.prediction, unit=unit))
    prepared_villages = fit.prepare_own()
    if has_dates([prepared.village for prepared in prepared_villages], fit.options.outcome):
        curves = adoption_curves(prepared_villages, fit.draws, fit.seed)
        write_tables(destination, tables.curves_table(curves))
        write_figure(destination, "adoption_curve", figures.curve_figure, curves)
    write_figure(destination, "village_network", village_network, fit.villages[0])
    rows = fit.estimates.assign(**destination.marks).to_dict("records")
    write_csv(destination.folder / "estimates" / "main.csv", rows)
