"""How support varies with the traits of villages and pairs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.inference.regression.least_squares import regress
from mfdiffusion.studies.social_quilts import traits
from mfdiffusion.studies.social_quilts.networks import Networks, between_households, build_networks
from mfdiffusion.studies.social_quilts.raw.quilt_village import QuiltVillage
from mfdiffusion.studies.social_quilts.support import common_neighbours, support_and_clustering

# For each trait, the classes of pairs in which none, one or both have it.
CLASSES = {
    "education": ("both below", "mixed", "both above"),
    "subcaste": ("different", "same"),
    "gender": ("both male", "mixed", "both female"),
    "microfinance": ("neither", "mixed", "both"),
    "age": ("both below", "mixed", "both above"),
}
PERSON_TERMS = ["female", "age", "education", "rooms_per_person", "household_size"]
# The authors' Table 4 divides means that are already rounded.
AUTHORS_DIGITS = 3


@dataclass(frozen=True, eq=False)
class Pairs:
    """One village's people or households: links in a base, and common neighbours in a context."""

    village: str
    traits: pd.DataFrame
    networks: Networks
    linked: Bools
    supported: Bools

    def with_base(self, base: str) -> "Pairs":
        return replace(self, linked=self.networks[base])

    def with_context(self, context: str) -> "Pairs":
        return replace(self, supported=common_neighbours(self.networks[context]) > 0)


def person_pairs(village: QuiltVillage) -> Pairs:
    """The village's surveyed people, with the base Fav and the context All."""
    return _favors_within_all(village.name, traits.person_traits(village), build_networks(village))


def household_pairs(village: QuiltVillage, people: Pairs) -> Pairs:
    """The same between households, whose traits are the means of their surveyed members'."""
    networks = {name: between_households(village, people.networks[name]) for name in ("Fav", "All")}
    means = people.traits.groupby("hhid")[PERSON_TERMS].mean()
    return _favors_within_all(village.name, means, networks)


def _favors_within_all(village: str, known: pd.DataFrame, networks: Networks) -> Pairs:
    return Pairs(village, known, networks, networks["Fav"], common_neighbours(networks["All"]) > 0)


def village_regressions(
    villages: Sequence[QuiltVillage], people: Sequence[Pairs]
) -> dict[str, pd.DataFrame]:
    """Regress favor and hedonic support on the traits of the villages that have microfinance."""
    frame = pd.DataFrame(map(traits.village_traits, villages, (each.traits for each in people)))
    terms = list(frame)
    for name, base in (("favor", "Fav"), ("hedonic", "H")):
        frame[name] = [
            support_and_clustering(p.networks[base], p.networks["All"])[0] for p in people
        ]
    return {name: regress(frame, name, terms, "nonrobust") for name in ("favor", "hedonic")}


def support_by_class(villages: Sequence[Pairs]) -> pd.DataFrame:
    """For each trait and class of pair, mean support and the villages in which it is highest.

    A class is highest if no other has more support, so a tie counts for both. `ratio_reproduced` is
    the authors' ratio: of rounded means, in which a class without pairs has support 0.
    """
    medians = pd.concat(each.traits for each in villages)[["education", "age"]].median()
    rows = []
    for trait, names in CLASSES.items():
        counts = np.array([count_by_class(each, trait, medians) for each in villages])
        pairs, supported = counts[:, :, 0], counts[:, :, 1]
        shares = supported / np.where(pairs > 0, pairs, np.nan)
        linked, unlinked = (pd.DataFrame(shares[:, side], columns=names) for side in (0, 1))
        has_trait = pairs.any(axis=(1, 2))
        their_linked = linked[has_trait].fillna(0).mean().round(AUTHORS_DIGITS)
        their_unlinked = unlinked[has_trait].fillna(0).mean().round(AUTHORS_DIGITS)
        summary = {
            "ratio": linked.mean() / unlinked.mean(),
            "highest_unlinked": unlinked.eq(unlinked.max(axis=1), axis=0).sum(),
            "highest_linked": linked.eq(linked.max(axis=1), axis=0).sum(),
            "linked": linked.mean(),
            "unlinked": unlinked.mean(),
            "ratio_reproduced": their_linked / their_unlinked,
        }
        rows.append(pd.DataFrame(summary).rename_axis("pair"))
    return pd.concat(rows, keys=CLASSES, names=["trait"]).reset_index()


def count_by_class(village: Pairs, trait: str, medians: Mapping[str, float]) -> Floats:
    """One village's pairs, as `counts[linked or unlinked, all or only supported, class]`."""
    values = village.traits["female" if trait == "gender" else trait].to_numpy(float)
    # `member[person, group]`, and `classes[group, group]`, the class of a pair from those groups.
    if trait == "subcaste":
        levels = np.unique(values[~np.isnan(values)])
        member, classes = values[:, None] == levels, np.eye(len(levels), dtype=int)
    else:
        split = medians.get(trait, 0.5)
        member = np.column_stack([values <= split, values > split])
        classes = np.array([[0, 1], [1, 2]])
    groups, linked, supported = member.astype(np.float32), village.linked, village.supported
    sizes = member.sum(axis=0)
    # Counts of ordered pairs between each two groups.
    links = groups.T @ linked @ groups
    supported_links = groups.T @ (linked & supported) @ groups
    unlinked = np.outer(sizes, sizes) - np.diag(sizes) - links
    supported_unlinked = groups.T @ supported @ groups - supported_links
    ordered = (links, supported_links, unlinked, supported_unlinked)
    totals = [np.bincount(classes.ravel(), each.ravel(), len(CLASSES[trait])) for each in ordered]
    return np.reshape(totals, (2, 2, -1)) / 2
