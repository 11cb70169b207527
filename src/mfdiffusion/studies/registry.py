"""The list of studies, and what follows from it."""

from mfdiffusion.studies.exact_moments.study import EXACT_MOMENTS
from mfdiffusion.studies.microfinance.study import MICROFINANCE
from mfdiffusion.studies.social_quilts.study import SOCIAL_QUILTS
from mfdiffusion.studies.welfare.study import WELFARE

STUDIES = (MICROFINANCE, SOCIAL_QUILTS, EXACT_MOMENTS, WELFARE)

_EVERY_TARGET = [target for study in STUDIES for target in study.targets]
# In the order of the article.
TARGETS = {target.name: target for target in sorted(_EVERY_TARGET, key=lambda each: each.is_ours)}
DATA_SETS = {target.data.name: target.data for target in _EVERY_TARGET}
CLAIMS = {name: claims for study in STUDIES for name, claims in study.claims.items()}
PUBLISHED = tuple(file for target in TARGETS.values() for file in target.published)
