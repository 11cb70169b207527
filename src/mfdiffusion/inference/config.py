"""The keys of the config that estimators read."""

from pydantic import Field

from mfdiffusion.core.sections import Name, Section
from mfdiffusion.inference.likelihood.config import Likelihood
from mfdiffusion.inference.moments.config import AnalysisConfig, Bootstrap
from mfdiffusion.model.specification import Analysis


class FitConfig(Section):
    seed: int = Field(ge=0)
    bootstrap: Bootstrap
    analysis_defaults: AnalysisConfig
    analyses: dict[Name, AnalysisConfig]
    likelihood: Likelihood

    @property
    def main(self) -> Analysis:
        """The analysis that `estimate` fits."""
        return self.analyses["main"].specification()
