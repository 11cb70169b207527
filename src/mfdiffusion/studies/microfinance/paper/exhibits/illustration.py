"""The working paper's Figures 1 to 5: the stages of one simulated run."""

from matplotlib.figure import Figure

from mfdiffusion.reporting.figures import BLUE, GREY, ORANGE, RED
from mfdiffusion.reporting.network_drawing import draw_links
from mfdiffusion.studies.microfinance.paper.illustration import POSITIONS, Run

TITLES = (
    "The leaders are informed, and decide",
    "Each passes the news on, with a chance that depends on its decision",
    "The newly informed decide",
    "All who are informed pass it on again",
    "The newly informed decide, and so on",
)


def stage_figure(run: Run, stage: int) -> Figure:
    """Even stages, from 0, show a period's decisions; odd ones show its talk."""
    period, talking = stage // 2 + 1, stage % 2 == 1
    decided = (run.informed_in > 0) & (run.informed_in <= period)
    just_told = (run.informed_in == period + 1) & talking
    figure = Figure(figsize=(6.2, 3.9))
    panel = figure.subplots()
    draw_links(panel, POSITIONS, run.edges, 1.0)
    for members, colour, marker, label in (
        (~decided & ~just_told, "white", "o", "Uninformed"),
        (just_told, "#F0E442", "o", "Just told"),
        (decided & run.takes, BLUE, "s", "Takes up"),
        (decided & ~run.takes, ORANGE, "D", "Does not"),
    ):
        x, y = POSITIONS[members].T
        panel.scatter(x, y, 170, colour, marker=marker, ec=GREY, label=label)
    for x, y in POSITIONS[run.leader]:
        panel.text(x, y, "L", color="white", weight="bold", ha="center", va="center_baseline")
    for teller, hearer in run.told[period] if talking else ():
        arrow = {"arrowstyle": "-|>", "color": RED, "lw": 1.8, "shrinkA": 8, "shrinkB": 7}
        panel.annotate("", POSITIONS[hearer], POSITIONS[teller], arrowprops=arrow)
    panel.set_title(f"Figure {stage + 1}. {TITLES[stage]}")
    figure.legend(loc="outside lower center", ncols=4, markerscale=0.8)
    return figure
