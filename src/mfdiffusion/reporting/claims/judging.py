"""Judging every claim on a run's tables. To add a study, list its claims here."""

from collections.abc import Mapping

from mfdiffusion.reporting.claims.records import Claim, Finding
from mfdiffusion.reporting.claims.rules import OPEN
from mfdiffusion.reporting.results import MissingResultError, Results
from mfdiffusion.studies.exact_moments import claims as exact
from mfdiffusion.studies.microfinance.claims import r_replication, science, working_paper
from mfdiffusion.studies.social_quilts import claims as quilts
from mfdiffusion.studies.welfare import claims as welfare

# By the target whose tables they need, in the order of the article.
CLAIMS: dict[str, tuple[Claim, ...]] = {
    "paper": (*working_paper.CLAIMS, *science.CLAIMS),
    "main": r_replication.CLAIMS,
    "quilts": quilts.CLAIMS,
    "exact": exact.CLAIMS,
    "welfare": welfare.CLAIMS,
}


def judge(results: Results, caveats: Mapping[str, str]) -> list[dict[str, str]]:
    """The rows of `tables/claims.csv`, for the targets that were built.

    `caveats` says for each of those why it is no replication, if it is not. Its claims then
    cannot be checked.
    """
    return [
        _row(target, claim, _find(claim, results, caveats[target]))
        for target, claims in CLAIMS.items()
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
