"""Held-out answers to who heard: does the model foresee them?"""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.parallel import Execution
from mfdiffusion.inference.checks.basic import Check
from mfdiffusion.inference.checks.comparison import paired_gain
from mfdiffusion.inference.checks.held_out import Predictor, held_out_unit, score_folds, scored_in
from mfdiffusion.inference.fit import Fit
from mfdiffusion.villages.answers import answers_of, with_answers
from mfdiffusion.villages.village import HEARD, Village

NAME, MODEL, SHARE = "prediction_of_hearing", "the model of hearing", "the share that had heard"


def answers_check(fit: Fit, predictor: Predictor, execution: Execution) -> Check:
    """Its value is the model's gain in log score over one share for all.

    It fails only if the model is clearly worse: where everyone heard, there is nothing to gain.
    """
    answers = [answers_of(village, fit.options.outcome) for village in fit.villages]
    villages = [
        with_answers(v, a.heard, a.asked) for v, a in zip(fit.villages, answers, strict=True)
    ]
    unit, each_fold = held_out_unit(villages), execution.mapper("Validating answers", "fold")
    rows = score_folds(villages, {MODEL: predictor, SHARE: _one_share}, HEARD, fit.seed, each_fold)
    scores = pd.DataFrame(row for row in rows if row.get("households", 1))
    if scores.empty or scores[unit].nunique() < 2 or scores["log_score"].isna().any():
        note = f"Too few answers are left when {unit}s are held out, so none is predicted."
        return Check(NAME, np.nan, False, note)
    wide = scores.pivot(index=unit, columns="predictor", values="log_score")
    gain = paired_gain(wide[MODEL], wide[SHARE])
    worse = gain.ci_high < 0
    verdict = "worse" if worse else "better" if gain.ci_low > 0 else "not clearly better or worse"
    note = (
        f"On held-out {unit}s the model predicts who heard {verdict} than one share for all: its "
        f"log score gains {gain.gain:+.1f} (s.e. {gain.se:.1f})."
    )
    return Check(NAME, gain.gain, not worse, note)


def _one_share(villages: Sequence[Village]) -> Callable[[Village], Floats]:
    """Half an answer is added on each side, so that the share is never 0 or 1."""
    heard = np.concatenate([v.outcome(HEARD)[scored_in(v, HEARD)] for v in villages])
    return lambda village: np.full(village.size, (heard.sum() + 0.5) / (len(heard) + 1))
