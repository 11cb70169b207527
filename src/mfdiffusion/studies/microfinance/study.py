"""The study's record."""

from pathlib import Path

from mfdiffusion.core.errors import ConfigError
from mfdiffusion.importing.origin import Download
from mfdiffusion.studies.microfinance.claims import r_replication, science, working_paper
from mfdiffusion.studies.microfinance.config import MicrofinanceSettings
from mfdiffusion.studies.microfinance.data import CENSUS, LAYERS, VILLAGES
from mfdiffusion.studies.microfinance.published import OF_PAPER, OF_REPLICATION
from mfdiffusion.studies.microfinance.raw import karnataka
from mfdiffusion.studies.study import Run, Study, Target


def _lacks_villages(run: Run) -> str:
    return "at least two villages" if len(run.sample) == 1 else ""


def _likelihood_lacks(run: Run) -> str:
    if "likelihood" in run.config.analyses:  # An analysis of the user's may have had it first.
        return "its own name, which one of the config's analyses has"
    return _lacks_villages(run)


def _network_lacks(run: Run) -> str:
    main = run.config.main
    needed = main.moments.count + 1 if main.weighting == "two_step" else 2
    return f"at least {needed} villages" if len(run.sample) < needed else ""


def _check_audit(run: Run) -> None:
    if run.config.analyses["fine"].model.name != "information":
        raise ConfigError("config analyses.fine.model: the audit needs the information model.")


MAIN = Target(
    "main",
    title="Passing the news",
    section="R replication",
    data=VILLAGES,
    analyses=("main",),
    published=OF_REPLICATION,
    borrows_from="paper",
    snapshot_tables=("logit", "network_statistics", "main_estimates", "checks"),
    snapshot_figures=("criterion_surface",),
)
PAPER = Target(
    "paper",
    title="The Diffusion of Microfinance",
    section="Diffusion of Microfinance",
    data=CENSUS,
    analyses=(
        "wp_information", "single_q", "endorsement_eigenvector", "endorsement_degree",
        "endorsement_equal", "endorsement_single_q", "distance", "alternative_moments",
        "placebo_tile", "nested",
    ),
    published=OF_PAPER,
    snapshot_tables=(
        "wp_table3", "wp_table4", "wp_table6", "wp_table7", "wp_leads", "wp_table6_readings",
        "wp_counterfactual_readings", "wp_table8_readings", "science_table2", "science_table3",
        "science_estimates", "science_counterfactual", "fresh_draws_shares",
    ),
    snapshot_figures=("wp_readings", "science_readings"),
)  # fmt: skip
AUDIT = Target(
    "audit",
    title="How far to trust the estimator",
    section="Audit",
    data=VILLAGES,
    is_ours=True,
    analyses=("fine",),
    lacks=_lacks_villages,
    check=_check_audit,
    snapshot_tables=(
        "audit_errors", "audit_coverage", "audit_noise", "audit_j_test", "audit_specifications",
    ),
    snapshot_figures=("audit_region", "audit_chart"),
)  # fmt: skip
LIKELIHOOD = Target(
    "likelihood",
    title="The full likelihood",
    section="Full likelihood",
    data=VILLAGES,
    is_ours=True,
    analyses=("main",),
    lacks=_likelihood_lacks,
    snapshot_tables=(
        "likelihood_estimates", "likelihood_planted", "likelihood_prediction", "likelihood_panel",
        "similarity_estimates", "similarity_checks", "similarity_planted",
    ),
)  # fmt: skip
SEEDING = Target(
    "seeding",
    title="Whom to tell first",
    section="Seeding",
    data=VILLAGES,
    is_ours=True,
    analyses=("main",),
    check=lambda run: run.config.main.model.require_seeding(),
    snapshot_tables=("seeding_strategies", "seeding_models", "seeding_power"),
    snapshot_figures=("seeding_take_up",),
)
NETWORK = Target(
    "network",
    title="The links that the survey missed",
    section="Network",
    data=LAYERS,
    is_ours=True,
    lacks=_network_lacks,
    snapshot_tables=(
        "network_estimates", "network_sociability", "network_advice", "network_layers",
        "network_prediction",
    ),
    snapshot_figures=("network_completion", "network_strengths"),
)  # fmt: skip

MICROFINANCE = Study(
    MicrofinanceSettings,
    targets=(MAIN, PAPER, AUDIT, LIKELIHOOD, SEEDING, NETWORK),
    templates=Path(__file__).with_name("templates"),
    claims={"paper": (*working_paper.CLAIMS, *science.CLAIMS), "main": r_replication.CLAIMS},
    credit=(
        "The villages' networks and take-up are the work of Banerjee, Chandrasekhar, Duflo and "
        "Jackson (2013, Science), and the R replication is by Motohashi, Shibuya and Suzuki (2020)."
    ),
    download=Download(
        karnataka.ARCHIVE,
        (
            "https://web.stanford.edu/~jacksonm/diffusion-science-data.zip",
            "https://dataverse.harvard.edu/api/access/datafile/2460959",
        ),
        "md5:a61cc1f89000677b46dcfbc492e81b64",
        "https://doi.org/10.7910/DVN/U3BIHX",
    ),
    text_keys=("audit.specifications",),
)
