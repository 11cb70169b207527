"""Where each chain begins. Chains begin far apart, so that their agreement means something."""

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.seeds import generator
from mfdiffusion.inference.likelihood.kernels.cholesky import take_root
from mfdiffusion.inference.likelihood.kernels.logit import PRIOR_PRECISION
from mfdiffusion.inference.likelihood.kernels.records import UNKNOWN, State, Tastes
from mfdiffusion.inference.likelihood.kernels.tastes import PRIOR_VILLAGE_SD, SIMILARITY_PRIOR_SD
from mfdiffusion.inference.likelihood.memory import make_state
from mfdiffusion.inference.likelihood.setup import SamplerSetup

# Of q_n, q_p and the other rates: corners far apart, and far from most posteriors.
STARTS = ((0.01, 0.02, 0.3), (0.6, 0.05, 0.005), (0.02, 0.8, 0.01), (0.5, 0.6, 0.2))
# The same for the similarity model, and then the similarity. The even chains begin with a barrier
# to hearing and little taste, and the odd ones with a strong taste and nearly everyone informed.
SIMILAR_STARTS = (
    (0.05, 0.3, 0.01, 0.2),
    (0.9, 0.9, 0.9, 2.0),
    (0.01, 0.15, 0.08, 0.5),
    (0.3, 0.5, 0.9, 1.5),
)
FIRST_STEP_LENGTH = 0.05
# The similarity and the intercept are less certain than they look when the tastes are held fixed,
# so the steps in the similarity and the coefficients are made this much longer.
STRETCH = 1.7


def starting_state(setup: SamplerSetup, seed: int, number: int) -> State:
    """Start the chain of this number at its corner of the rates, with random coefficients."""
    data, starts = setup.data, SIMILAR_STARTS if setup.has_tastes else STARTS
    q_n, q_p, other, *_ = starts[number % len(starts)]
    rates = np.array([q_n, q_p, *[other] * (len(data.free) - 2)])
    rng, terms = generator(seed, "likelihood start", number), data.design.shape[1]
    hazards = np.where(data.free, -np.log1p(-rates), 0.0)
    coefficients = np.append(rng.normal(), rng.normal(0, 0.1, terms - 1))
    return make_state(data, setup.unseen, hazards, coefficients, rng)


def starting_tastes(setup: SamplerSetup, state: State, seed: int, number: int) -> Tastes:
    """Start the similarity model's part of that chain, with tastes drawn from their prior."""
    data, scales, smoothing = setup.data, setup.taste_scales, setup.smoothing
    assert scales is not None
    assert smoothing is not None
    households, sizes = len(data.row), np.bincount(data.village)
    known = data.outcome[data.outcome != UNKNOWN]
    take_up = (known.sum() + 1) / (len(known) + 2)
    weight = take_up * (1 - take_up)  # Roughly one household's information on its index.
    village_information = weight * sizes if len(sizes) > 1 else np.zeros(0)

    state.coefficients[0] = np.log(take_up / (1 - take_up))
    similarity = SIMILAR_STARTS[number % len(SIMILAR_STARTS)][-1]
    noise = generator(seed, "likelihood tastes", number).normal(size=households)
    effects = np.zeros(len(village_information))
    position = np.concatenate([[similarity], state.coefficients, effects, noise])
    root = _information_root(data.design, weight) / STRETCH
    return Tastes(
        scale=scales[data.village],
        root=root,
        village_information=village_information,
        position=position,
        village_sd=np.array([PRIOR_VILLAGE_SD if len(effects) else 0.0]),
        step_length=np.array([FIRST_STEP_LENGTH]),
        taste=np.empty(households),
        momentum=np.empty(len(position)),
        gradient=np.empty(len(position)),
        old_position=np.empty(len(position)),
        move=np.empty(len(root)),
        smoothing=smoothing._replace(old=smoothing.old.copy(), new=smoothing.new.copy()),
    )


def _information_root(design: Floats, weight: float) -> Floats:
    """Return the Cholesky root of the rough information of the similarity and the coefficients."""
    households, terms = design.shape
    information = np.zeros((1 + terms, 1 + terms))
    information[0, 0] = weight * households + SIMILARITY_PRIOR_SD**-2
    information[1:, 1:] = weight * np.einsum("hi,hj->ij", design, design)
    information[1:, 1:] += PRIOR_PRECISION * np.eye(terms)
    take_root(information, len(information))
    return information
