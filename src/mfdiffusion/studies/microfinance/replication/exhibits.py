"""The table of network statistics, apart from the others because it needs scipy."""

from collections.abc import Sequence

import pandas as pd

from mfdiffusion.reporting.tables import Table
from mfdiffusion.studies.microfinance.replication.leader_statistics import leader_statistics
from mfdiffusion.villages.graph import giant_component
from mfdiffusion.villages.village import Village


def network_statistics_table(villages: Sequence[Village]) -> Table:
    giants = [giant_component(village) for village in villages]
    in_r, in_matlab = zip(*map(leader_statistics, giants), strict=True)
    means = {"R": pd.DataFrame(in_r).mean(), "Matlab": pd.DataFrame(in_matlab).mean()}
    note = (
        f"Means of {len(giants)} village means. A leader is at distance 2 from itself. The Matlab "
        "variant collapses the distance to one number where a single leader took up."
    )
    data = pd.DataFrame(means).rename_axis("statistic").reset_index()
    return Table("network_statistics", "Distances to leaders", data, [note])
