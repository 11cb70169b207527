"""The networks among a village's surveyed people, as boolean matrices."""

from collections import defaultdict

import numpy as np

from mfdiffusion.core.arrays import Bools
from mfdiffusion.studies.social_quilts.raw.quilt_village import QuiltVillage

Networks = dict[str, Bools]
# Base and context, in the order of the authors' columns.
PAIRS = (
    ("PF", "PF"), ("PF", "All1"), ("IF", "IF"), ("IF", "All1"), ("H", "H"), ("H", "All1"),
    ("All1", "All1"), ("PF", "All"), ("IF", "All"), ("H", "All"), ("All", "All"), ("Fav", "Fav"),
    ("Fav", "All1"), ("Fav", "All"), ("PF", "Fav"), ("IF", "Fav"),
)  # fmt: skip
HEADLINE = ("Fav", "PF", "IF", "H", "All")
PRIVATE_PAIRS = (
    *((base, context) for context in ("All+tv", "All+tv+coworker") for base in HEADLINE),
    *((base, "All+tv+coworker") for base in ("tv", "coworker", "All+tv+coworker")),
)


def build_networks(village: QuiltVillage) -> Networks:
    """Every network by name. Rows follow `village.survey`. A private layer needs its files."""

    named = nomination_matrices(village)

    def mutual(gives: str, receives: str) -> Bools:
        """Pairs with an exchange in both directions, each of which either person may report."""
        flow = named[gives] | named[receives].T
        return np.asarray(flow & flow.T)

    def mentioned(question: str) -> Bools:
        """Pairs in which either person names the other."""
        return np.asarray(named[question] | named[question].T)

    physical = mutual("borrowmoney", "lendmoney") | mutual("keroricego", "keroricecome")
    intangible = mutual("helpdecision", "giveadvice") | mentioned("medic")
    hedonic = mutual("visitgo", "visitcome") | mentioned("nonrel")
    networks = {"PF": physical, "IF": intangible, "Fav": physical | intangible, "H": hedonic}
    networks["All1"] = networks["Fav"] | hedonic
    networks["All"] = networks["All1"] | mentioned("templecompany") | mentioned("rel")
    if {"tvgo", "tvcome"} <= set(village.questions):
        networks["tv"] = mentioned("tvgo") | mentioned("tvcome")
        networks["All+tv"] = networks["All"] | networks["tv"]
        if "coworker" in village.questions:
            networks["coworker"] = mentioned("coworker")
            networks["All+tv+coworker"] = networks["All+tv"] | networks["coworker"]
    return networks


def nomination_matrices(village: QuiltVillage) -> Networks:
    """Who named whom among the surveyed, by question."""
    people, said = village.survey["person"], village.nominations
    kept = np.isin(said["target"], people)
    source, target = (np.searchsorted(people, said[end][kept]) for end in ("source", "target"))
    questions = said["question"][kept].astype(str)
    matrices: Networks = defaultdict(lambda: np.zeros((len(people), len(people)), bool))
    for question in village.questions:
        asked = questions == question
        matrices[question][source[asked], target[asked]] = True
    return matrices


def between_households(village: QuiltVillage, network: Bools) -> Bools:
    """Surveyed households, in order of id, linked where any two of their members are."""
    ids, household = np.unique(village.survey["hhid"], return_inverse=True)
    matrix = np.zeros((len(ids), len(ids)), bool)
    first, second = np.nonzero(network)
    matrix[household[first], household[second]] = True
    np.fill_diagonal(matrix, False)
    return matrix
