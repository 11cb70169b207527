"""The study's keys of the config."""

from mfdiffusion.core.sections import Probability, Section, Simulations
from mfdiffusion.studies.microfinance.audit.config import Audit
from mfdiffusion.studies.microfinance.network.config import NetworkConfig
from mfdiffusion.studies.microfinance.paper.config import Readings


class Synthetic(Section):
    q_n: Probability
    q_p: Probability


class MicrofinanceSettings(Section):
    synthetic: Synthetic
    paper: Simulations
    readings: Readings
    audit: Audit
    network: NetworkConfig
