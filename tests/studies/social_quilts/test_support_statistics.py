import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest
from statsmodels.discrete.discrete_model import Probit
from statsmodels.stats.contingency_tables import Table2x2
from statsmodels.stats.proportion import proportions_ztest

from mfdiffusion.studies.social_quilts import comparisons, covariates, probits
from mfdiffusion.studies.social_quilts.networks import PAIRS
from mfdiffusion.studies.social_quilts.random_graph import fit_every_pair


def test_hedonic_support_by_class_equals_the_authors_spreadsheets(real_people, reference_dir):
    theirs = pd.read_csv(reference_dir / "quilts_hedonic_by_pair.csv")
    villages = {int(each.village): each.with_base("H") for each in real_people}
    assert theirs.groupby("trait")["village"].nunique().to_dict() == {"age": 75, "microfinance": 38}
    for (trait, village), rows in theirs.groupby(["trait", "village"]):
        counts = covariates.count_by_class(villages[village], trait, {"age": 38})
        pairs, supported = counts[1 - rows["linked"], :, rows["members_with_trait"]].T
        assert pairs == pytest.approx(rows["pairs"].to_numpy())
        shares = supported / np.maximum(pairs, 1)
        assert shares == pytest.approx(rows["support"].fillna(0).to_numpy(), abs=1e-6)


def test_subcaste_classes_by_counting(with_private_files):
    village = covariates.person_pairs(with_private_files[0])
    village.traits.loc[::7, "subcaste"] = np.nan
    values, expected = village.traits["subcaste"].to_numpy(), np.zeros((2, 2, 2))
    for i, j in zip(*np.triu_indices(len(values), 1), strict=True):
        if not np.isnan(values[i] + values[j]):
            side, same = int(not village.linked[i, j]), int(values[i] == values[j])
            expected[side, :, same] += 1, village.supported[i, j]
    assert covariates.count_by_class(village, "subcaste", {}) == pytest.approx(expected)


def test_both_tests_equal_the_libraries(real_support):
    for row in comparisons.compare_bases(real_support).itertuples():
        assert row.above + row.below + row.ties == 75
        assert row.p == pytest.approx(binomtest(row.above, row.above + row.below).pvalue)
    for row in comparisons.linked_against_unlinked(real_support).itertuples():
        sizes = np.array([row.links, row.unlinked_pairs])
        plain = proportions_ztest(sizes * [row.support, row.inverse_support], sizes, 0, "larger")
        assert (row.z, row.p) == pytest.approx(plain, rel=1e-6, abs=1e-300)


def test_each_base_and_context_gets_its_own_log_odds_ratio(real_people):
    village = real_people[0]
    upper = np.triu_indices(len(village.linked), 1)
    for (base, context), row in zip(PAIRS, fit_every_pair([village]).itertuples(), strict=True):
        links, around = village.networks[base], village.networks[context] * 1.0
        plain = Table2x2(pd.crosstab(links[upper], (around @ around)[upper] > 0))
        assert (row.base, row.context) == (base, context)
        assert (row.ci_low, row.ci_high) == pytest.approx(plain.log_oddsratio_confint(0.01))


def test_the_subsamples_mean_and_spread_equal_those_of_drawn_subsamples(real_people):
    rows, rng = probits.partner_counts(real_people[:4])["linked"], np.random.default_rng(0)
    drawn = np.minimum(rows["yes"] + rows["no"], 3).to_numpy()
    design = np.repeat(rows[probits.TERMS].to_numpy(), drawn, axis=0)
    turn, fits = np.concatenate([np.arange(count) for count in drawn]), []
    for _draw in range(100):
        outcome = turn < np.repeat(rng.hypergeometric(rows["yes"], rows["no"], drawn), drawn)
        fits.append(Probit(outcome * 1.0, design).fit(disp=False).params)
    expected = probits.subsample_probit(rows)
    assert (np.abs(np.mean(fits, axis=0) - expected["mean"]) < 0.4 * expected["sd"]).all()
    assert np.std(fits, axis=0) == pytest.approx(expected["sd"].to_numpy(), rel=0.25)
