"""Judging one claim on the snapshot's tables, with some cells changed."""

from support.snapshot import snapshot_results

from mfdiffusion.studies.registry import CLAIMS

EVERY_CLAIM = [claim for claims in CLAIMS.values() for claim in claims]
# Shared, since reading the tables takes far longer than judging a claim.
RESULTS = snapshot_results()


def claim_with(words):
    (claim,) = (claim for claim in EVERY_CLAIM if words in claim.statement)
    return claim


def judged(words, *changes):
    """The one claim with these words, after setting cells in the rows with the given keys."""
    originals = []
    try:
        for table, keys, cells in changes:
            rows = RESULTS.rows(table, **keys)
            assert rows
            for row in rows:
                assert cells.keys() <= row.keys()
                originals.append((row, dict(row)))
                row.update(cells)
        return claim_with(words).find(RESULTS)
    finally:
        for row, original in reversed(originals):
            row.update(original)
