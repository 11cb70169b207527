"""Judging every claim on a run's tables."""

from collections.abc import Mapping, Sequence

from mfdiffusion.reporting.claims.records import Claim, Finding
from mfdiffusion.reporting.claims.rules import OPEN
from mfdiffusion.reporting.results import MissingResultError, Results


def judge(
    by_target: Mapping[str, Sequence[Claim]], results: Results, caveats: Mapping[str, str]
) -> list[dict[str, str]]:
    """The rows of `tables/claims.csv`, for the targets that were built.

    `caveats` says for each of those why it is no replication, if it is not. Its claims then
    cannot be checked.
    """
    return [
        _row(target, claim, _find(claim, results, caveats[target]))
        for target, claims in by_target.items()
        if target in caveats
        for claim in claims
    ]


def _find(claim: Claim, results: Results, caveat: str) -> Finding:
    if caveat:
        return Finding("", caveat, OPEN)
    try:
        return claim.find(results)
    except MissingResultError:
        return Finding("", "This run's settings do not give the result.", OPEN)


def _row(target: str, claim: Claim, finding: Finding) -> dict[str, str]:
    return {
        "claim": claim.statement,
        "source": claim.source.name,
        "place": claim.place,
        "published": finding.published,
        "ours": finding.ours,
        "verdict": finding.verdict,
        "rule": claim.rule,
        "headline_verdict": finding.headline,
        "readings": "; ".join(f"{label}: {found}" for label, found in finding.readings.items()),
        "unseen": claim.source.unseen,
        "exhibit": claim.exhibit,
        "target": target,
    }
