"""From villages and an estimator to a checked fit, with an account of what was done."""

from collections.abc import Sequence
from dataclasses import replace

from mfdiffusion.core.errors import warn
from mfdiffusion.core.words import counted
from mfdiffusion.inference.checks.suite import FurtherFits, with_checks
from mfdiffusion.inference.estimator import Estimator, ItsFit
from mfdiffusion.villages.completion import review_completion
from mfdiffusion.villages.description import (
    describe_villages,
    inputs_of,
    outside_giants,
    sources_of,
    unlinked_households,
)
from mfdiffusion.villages.village import Village


def fit_and_check(
    estimator: Estimator[ItsFit],
    villages: Sequence[Village],
    further: FurtherFits,
    others: Sequence[Village] = (),
    cautions: Sequence[str] = (),
) -> ItsFit:
    """The `others` were read but are not to be fitted. `cautions` are the caller's, to be shown.

    All that is said on the way is also kept in the fit's `reading`, for its article.
    """
    execution, options = further.execution, estimator.options
    cautions = [*cautions, *estimator.review(villages, others)]
    reading = [describe_villages(villages, options.outcome)]
    if others:
        reading.append(f"Left out {counted(len(others), 'village')}, as the config asks.")
    reading += unlinked_households(villages)
    if estimator.giants_only:
        reading += outside_giants(villages)
    reading += review_completion(villages, options.sociability, options.completions)
    for line in reading:
        execution.tell(line)
    for line in cautions:
        warn(line)

    fit = estimator.fit(villages, execution, "Fitting", others)
    for line in estimator.covariate_notes(fit):
        execution.tell(line)
        reading.append(line)

    notes_on_files = [note for source in sources_of(villages) for note in source.notes]
    return replace(
        with_checks(estimator, fit, further),
        reading=(*reading, *cautions, *notes_on_files),
        inputs=inputs_of([*villages, *others]),
    )
