"""What a fit has read, in words."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from mfdiffusion.core.arrays import Array
from mfdiffusion.core.input_files import InputFiles
from mfdiffusion.core.words import counted
from mfdiffusion.villages.answers import answers_of
from mfdiffusion.villages.coding import Source
from mfdiffusion.villages.graph import connected_part
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import HEARD, Village


def describe_villages(
    villages: Sequence[Village],
    outcome: str = "adopted",
    verb: str = "Read",
    covariates: bool = True,
) -> str:
    """One line that counts households, leaders, takers and links, and names the covariates."""
    households = sum(village.size for village in villages)
    links = sum(len(village.links) for village in villages)
    among = [_count(sum(village.leader.sum() for village in villages), "leader")]
    if all(outcome in village.outcomes for village in villages):
        among.append(_count(sum(village.outcome(outcome).sum() for village in villages), "taker"))
        if unknown := sum((~village.known(outcome)).sum() for village in villages):
            among.append(f"{unknown:,} with no known outcome")
    terms = list(villages[0].covariates) if covariates else []
    return (
        f"{verb} {counted(len(villages), 'village')}, {households:,} households "
        f"({', '.join(among)}) and {links:,} links, {describe_links(villages[0].links)}. "
        f"{_share_asked(villages)}{_answers_on_hearing(villages)}"
        f"Covariates: {', '.join(terms) or 'none'}."
    )


def describe_links(links: Links) -> str:
    """What was declared of them, as words to follow "links"."""
    kinds = {
        (False, False): "without direction or weight",
        (True, False): "with direction but no weights",
        (False, True): "with weights but no direction",
        (True, True): "with direction and weights",
    }
    words = kinds[links.directed, links.weighted]
    if not links.layers:
        return words
    return f"in {counted(len(links.layers), 'layer')} ({', '.join(links.layers)}), {words}"


def outside_giants(villages: Sequence[Village]) -> Iterator[str]:
    """A line on the households that the moments leave out, if there are any."""
    if outside := sum(village.size - connected_part(village).size for village in villages):
        yield f"Left out {counted(outside, 'household')} outside their village's giant component."


def unlinked_households(villages: Sequence[Village]) -> Iterator[str]:
    """A line on the households without any link, if there are any."""
    if count := sum(len(_unlinked(village)) for village in villages):
        share = count / sum(village.size for village in villages)
        meaning = "They count as having no neighbours, but their links may only be unmeasured."
        if any(village.has_unseen_links for village in villages):
            meaning = "They may have links that the survey did not see."
        yield f"Households with no link: {count:,} ({share:.1%}). {meaning}"


def unlinked_seeds(villages: Sequence[Village], seeds: pd.DataFrame) -> Iterator[str]:
    """A line on how many seeds have no link, if any household has none.

    `seeds` has the columns `village` and `household`.
    """
    unlinked = {(village.name, each) for village in villages for each in _unlinked(village)}
    if not unlinked:
        return
    count = sum(seed in unlinked for seed in zip(seeds["village"], seeds["household"], strict=True))
    line = f"Advised seeds with no link: {count:,} of {len(seeds):,}."
    if count:
        line += (
            " They are chosen only because no neighbour could tell them. If their links are "
            "unmeasured, that is no reason."
        )
    yield line


def sources_of(villages: Sequence[Village]) -> list[Source]:
    """One for each reading that these villages came from. A user may have joined several."""
    return list(dict.fromkeys(village.source for village in villages))


def inputs_of(villages: Sequence[Village]) -> InputFiles:
    """The files of every reading that these villages came from."""
    inputs = InputFiles()
    for source in sources_of(villages):
        inputs |= InputFiles.read_in(Path(source.read_in), source.files)
    return inputs


def _share_asked(villages: Sequence[Village]) -> str:
    """A sentence and a space, if the user said who was asked."""
    if all(village.surveyed is None for village in villages):
        return ""
    asked = sum(v.size if v.surveyed is None else int(v.surveyed.sum()) for v in villages)
    share = asked / sum(village.size for village in villages)
    return f"Asked about their links: {counted(asked, 'household')} ({share:.0%}). "


def _answers_on_hearing(villages: Sequence[Village]) -> str:
    """A sentence and a space, if the user said who heard."""
    with_answers = [village for village in villages if HEARD in village.outcomes]
    if not with_answers:
        return ""
    asked = sum(int(village.known(HEARD).sum()) for village in with_answers)
    heard = sum(int(answers_of(village, "adopted").heard.sum()) for village in with_answers)
    return (
        f"Asked whether they had heard: {counted(asked, 'household')} ({heard:,} had, "
        f"{asked - heard:,} had not). "
    )


def _unlinked(village: Village) -> Array:
    """The ids of the households without any link."""
    return village.households[village.degree == 0]


def _count(count: int, thing: str) -> str:
    return counted(count, thing) if count else f"no {thing}s"
