"""What a result rests on: measured hearing, a lottery, or the model alone. Each opens with this."""

from mfdiffusion.core.words import counted
from mfdiffusion.inference.fit import Fit
from mfdiffusion.villages.answers import answers_of, count_asked

MEASURED, LOTTERY, MODEL_ALONE = "measured hearing", "a lottery", "the model alone"


def rests_on(subject: str, evidence: str, detail: str) -> str:
    return f"This {subject} rests on {evidence}. {detail}"


LOTTERY_EVIDENCE = rests_on(
    "result",
    LOTTERY,
    "We take your word that those told first were drawn at random, a fixed number in each village "
    "or block. If so, it holds however alike neighbours are.",
)


def is_measured(fit: Fit) -> bool:
    """Whether the fit used an answer that told it anything, as no taker's or leader's does."""
    outcome = fit.options.outcome
    return fit.uses_answers and any(
        (answers_of(village, outcome).asked & ~village.leader & ~village.outcome(outcome)).any()
        for village in fit.villages
    )


def fit_evidence(fit: Fit, subject: str = "fit") -> str:
    """`subject` is the fit, or what follows from it."""
    outcome = fit.options.outcome
    asked = count_asked(fit.villages, outcome)
    if not is_measured(fit):
        if not asked:
            cause = "No household was asked"
        elif fit.uses_answers:
            cause = "Only takers and leaders were asked"
        else:
            cause = "The moments ignore the answers to"
        detail = (
            f"{cause} who heard, so that is inferred from who took up. Neighbours who are merely "
            "alike can look the same as talk."
        )
        return rests_on(subject, MODEL_ALONE, detail)
    households = sum(village.size for village in fit.villages)
    detail = f"It uses the answers of {asked:,} of {counted(households, 'household')}"
    if overruled := sum(int(answers_of(v, outcome).overruled.sum()) for v in fit.villages):
        detail += f" ({overruled:,} overruled, as a taker or a leader has heard)"
    return rests_on(subject, MEASURED, f"{detail}. From whom they heard is left to the model.")
