"""The files of the published values, by target."""

from pathlib import Path

from mfdiffusion.reporting.scorecard.published import printed_values

FOLDER = Path(__file__).with_name("values")
OF_REPLICATION = (FOLDER / "r_replication.yaml",)
OF_PAPER = tuple(
    FOLDER / f"{name}.yaml"
    for name in ("working_paper", "science_quoted", "science_structural", "science")
)


def replication_estimates() -> dict[str, str]:
    """The R replication's rates with their errors, as printed."""
    printed = printed_values(OF_REPLICATION, "main_estimates")
    return {name: f"{printed[name, 'estimate']} ({printed[name, 'se']})" for name in ("q_n", "q_p")}
