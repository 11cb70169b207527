"""What a fit has read, in words."""

from collections.abc import Iterator, Sequence

from mfdiffusion.data.formats.sheet import counted
from mfdiffusion.data.village import Village
from mfdiffusion.networks.graph import in_giant, village_graph


def describe_villages(
    villages: Sequence[Village],
    outcome: str = "adopted",
    verb: str = "Read",
    covariates: bool = True,
) -> str:
    households, links = sum(v.size for v in villages), sum(len(v.edges) for v in villages)
    kinds = {"leaders": sum(int(v.leader.sum()) for v in villages)}
    if all(outcome in village.outcomes for village in villages):
        kinds["takers"] = sum(int(v.outcome(outcome).sum()) for v in villages)
        if unknown := sum(int((~v.known(outcome)).sum()) for v in villages):
            kinds["with no known outcome"] = unknown
    among = ", ".join(
        f"{count:,} {kind}" if count else f"no {kind}" for kind, count in kinds.items()
    )
    return (
        f"{verb} {counted(len(villages), 'village')}, {households:,} households "
        f"({among}) and {links:,} links, without direction or weight. "
        f"Covariates: {', '.join(villages[0].covariates if covariates else ()) or 'none'}."
    )


def outside_giants(villages: Sequence[Village]) -> Iterator[str]:
    if outside := sum(int((~in_giant(village_graph(village))).sum()) for village in villages):
        yield f"Left out {counted(outside, 'household')} outside their village's giant component."
