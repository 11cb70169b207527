# Where the villages come from. The rules of the moments use this too.

from mfdiffusion.studies.microfinance.data import (
    census_files,
    head_age_files,
    logit_only,
    months_of,
    raw_village_files,
)
from mfdiffusion.studies.microfinance.likelihood.variants import similar_variants, variants
from mfdiffusion.studies.microfinance.raw import karnataka

LOGIT_ONLY = logit_only(RUN)
FOLDS = range(min(5, len(RUN.sample)))
HAS_CENSUS = "census" in RUN.data_sets
VARIANTS = variants(CONFIG.main.options, HAS_CENSUS)
SIMILAR_VARIANTS = similar_variants(CONFIG.main.options, HAS_CENSUS, CONFIG.likelihood.prior)


def census_if_any(wildcards):
    return [result("census/households.parquet")] if HAS_CENSUS else []


REFINES_GRID = CONFIG.bootstrap.refine_grid


def main_search(folder):
    """The surface or the bootstrap behind the main estimates, on the refined grid if there is one."""
    return result(f"{folder}/refined/main.parquet" if REFINES_GRID else f"{folder}/main.parquet")
