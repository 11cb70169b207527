"""How support varies with the traits of villages, pairs and people."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from statsmodels.genmod import families
from statsmodels.genmod.generalized_linear_model import GLM

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.data.quilt_village import QuiltVillage
from mfdiffusion.estimation.regression import CONSTANT, OBSERVATIONS, regress
from mfdiffusion.quilts import traits
from mfdiffusion.quilts.networks import between_households, build_networks
from mfdiffusion.quilts.support import common_neighbours, measure

# For each trait, the classes of pairs in which none, one or both have it.
CLASSES = {
    "education": ("both below", "mixed", "both above"),
    "subcaste": ("different", "same"),
    "gender": ("both male", "mixed", "both female"),
    "microfinance": ("neither", "mixed", "both"),
    "age": ("both below", "mixed", "both above"),
}
PERSON_TERMS = ["female", "age", "education", "rooms_per_person", "household_size"]


@dataclass(frozen=True, eq=False)
class Pairs:
    """One village's people or households: favor links, and common neighbours in All."""

    village: str
    traits: pd.DataFrame
    linked: Bools
    supported: Bools


def person_pairs(village: QuiltVillage) -> Pairs:
    networks = build_networks(village)
    supported = common_neighbours(networks["All"]) > 0
    return Pairs(village.name, traits.person_traits(village), networks["Fav"], supported)


def household_pairs(village: QuiltVillage) -> Pairs:
    """A household's traits are the means of its surveyed members'."""
    networks = build_networks(village)
    favors, context = (between_households(village, networks[name]) for name in ("Fav", "All"))
    means = traits.person_traits(village).groupby("hhid")[PERSON_TERMS].mean()
    return Pairs(village.name, means, favors, common_neighbours(context) > 0)


def village_regressions(villages: Sequence[QuiltVillage]) -> dict[str, pd.DataFrame]:
    """Support on the traits of the villages that have microfinance."""
    frame = pd.DataFrame(map(traits.village_traits, villages))
    terms, networks = list(frame), list(map(build_networks, villages))
    for name, base in (("favor", "Fav"), ("hedonic", "H")):
        frame[name] = [measure(layers[base], layers["All"])["support"] for layers in networks]
    return {name: regress(frame, name, terms, "nonrobust") for name in ("favor", "hedonic")}


def support_by_class(villages: Sequence[Pairs]) -> pd.DataFrame:
    """A class ranks highest in a village if no other has more support; a tie counts for both."""
    medians = pd.concat(each.traits for each in villages)[["education", "age"]].median()
    rows = []
    for trait, names in CLASSES.items():
        shares = np.array([_class_support(each, trait, medians) for each in villages])
        linked, unlinked = (pd.DataFrame(shares[:, side], columns=names) for side in (0, 1))
        summary = {
            "ratio": linked.mean() / unlinked.mean(),
            "highest_unlinked": unlinked.eq(unlinked.max(axis=1), axis=0).sum(),
            "highest_linked": linked.eq(linked.max(axis=1), axis=0).sum(),
            "linked": linked.mean(),
            "unlinked": unlinked.mean(),
        }
        rows.append(pd.DataFrame(summary).rename_axis("pair"))
    return pd.concat(rows, keys=CLASSES, names=["trait"]).reset_index()


def support_probits(villages: Sequence[Pairs]) -> dict[str, pd.DataFrame]:
    """Over ordered pairs, on the first one's traits. Pairs collapse to counts for each."""
    fits = {}
    for label, linked in (("linked", True), ("unlinked", False)):
        frames = []
        for number, each in enumerate(villages):
            pairs = (each.linked == linked) & ~np.eye(len(each.linked), dtype=bool)
            counts = {"yes": pairs & each.supported, "no": pairs & ~each.supported}
            totals = {name: matrix.sum(axis=1) for name, matrix in counts.items()}
            frames.append(each.traits[PERSON_TERMS].assign(**totals, village=number))
        rows = pd.concat(frames, ignore_index=True).dropna()
        fits[label] = _probit(rows[rows["yes"] + rows["no"] > 0])
    return fits


def _probit(rows: pd.DataFrame) -> pd.DataFrame:
    design = rows[PERSON_TERMS].assign(**{CONSTANT: 1.0})
    if np.linalg.matrix_rank(design) < design.shape[1] or not rows[["yes", "no"]].any().all():
        return pd.DataFrame({"term": design.columns, "estimate": np.nan, "se": np.nan, "p": np.nan})
    model = GLM(rows[["yes", "no"]], design, families.Binomial(families.links.Probit()))
    if rows["village"].nunique() > 1:
        fit = model.fit(cov_type="cluster", cov_kwds={"groups": rows["village"].to_numpy()})
    else:
        fit = model.fit(cov_type="HC0")
    result = pd.DataFrame({"estimate": fit.params, "se": fit.bse, "p": fit.pvalues})
    result.loc[OBSERVATIONS, "estimate"] = (rows["yes"] + rows["no"]).sum()
    return result.rename_axis("term").reset_index()


def _class_support(village: Pairs, trait: str, medians: Mapping[str, float]) -> Floats:
    """`support[linked or unlinked, class]`."""
    values = village.traits["female" if trait == "gender" else trait].to_numpy(float)
    known = ~np.isnan(values)
    if trait == "subcaste":
        classes = values[:, None] == values
    else:
        high = (values > medians.get(trait, 0.5)).astype(np.int8)
        classes = high[:, None] + high
    usable, count = np.triu(known[:, None] & known, 1), len(CLASSES[trait])
    shares = []
    for pairs in (usable & village.linked, usable & ~village.linked):
        totals = np.bincount(classes[pairs], minlength=count).astype(float)
        supported = np.bincount(classes[pairs], village.supported[pairs], count)
        shares.append(supported / np.where(totals > 0, totals, np.nan))
    return np.array(shares)
