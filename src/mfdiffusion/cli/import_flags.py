"""The flags of `mfdiffusion import`. Each is the keyword of `import_survey` with that name."""

import argparse
import re
from collections.abc import Sequence

from mfdiffusion.cli.values import list_of, list_of_headings, path

TAKE_CODES = ("--never", "--unknown")


def add_import_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("survey", type=path, help="a CSV, Stata, SPSS, parquet, Excel or R file")
    add("--out", type=path, required=True, help="the folder for the three tables and their page")
    add("--household", required=True, **list_of_headings(), help="each row's id, or its parts")
    add("--village", **list_of_headings(), help="leave it out for a study of one village")
    add("--leader", metavar="COLUMN", help="1 for those who were told first")
    add("--covariates", **list_of_headings(), help="the other columns to keep")
    add(
        "--unknown",
        **list_of("CODES"),
        help='codes for "don\'t know": -99 in every column, or age=99 in one',
    )
    add("--sheet", metavar="NAME", help="the survey's sheet or R data frame, if several could be")
    add("--encoding", help="of files that are not Unicode, such as cp1252")
    add(
        "--allow",
        **list_of("CHECKS"),
        help="go on despite these: unmatched, remarks, codes, hub, dense, gap, starts",
    )
    add = parser.add_argument_group("several rows for a household").add_argument
    add("--members", action="store_true", help="each row is a member: join them")
    add("--wave", metavar="COLUMN", help="each row is of this wave, which dates an adoption")
    _add_links(parser)
    _add_kinds_of_link(parser)
    _add_adoption(parser)


def with_codes_attached(arguments: Sequence[str]) -> list[str]:
    """Turn `--never -99,-88` into `--never=-99,-88`, or argparse takes the codes for a flag."""
    attached: list[str] = []
    for word in arguments:
        if attached and attached[-1] in TAKE_CODES and re.match(r"-[0-9]", word):
            attached[-1] += f"={word}"
        else:
            attached.append(word)
    return attached


def _add_links(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("links in the survey's own columns").add_argument
    add(
        "--nominations",
        **list_of_headings(),
        help="with the ids that a row names, such as 'net1?' or 'kin*,friend*'",
    )
    add(
        "--tick-boxes",
        **list_of_headings(),
        help="of 0 and 1, with an id at the end of each name, such as 'friend_*'",
    )
    add = parser.add_argument_group("links in a table of their own").add_argument
    add(
        "--edges",
        type=path,
        action="append",
        metavar="FILE",
        help="a list of pairs, a matrix, GraphML or Pajek; repeat it, or use a *, for several",
    )
    add("--edges-sheet", **list_of_headings("NAMES"), help="their sheets or R objects")
    add(
        "--edges-village", **list_of_headings(), help="their village, if not named as in the survey"
    )
    add("--source", **list_of_headings(), help="who names")
    add("--target", **list_of_headings(), help="who is named, such as 'alter?'")
    add(
        "--ends",
        choices=("ids", "positions", "positions-from-0"),
        help="whether a link's ends are ids, or count the survey's rows from 1 or from 0",
    )
    add("--node-id", metavar="ATTRIBUTE", help="of a graph's nodes, with the households' ids")
    add("--linked", **list_of_headings(), help="where all pairs are listed: 1 for a link")
    add("--no-header", action="store_true", help="the columns are then called 1, 2, 3, ...")
    add = parser.add_argument_group("for any links").add_argument
    add(
        "--keep-unsurveyed",
        action="store_true",
        help="keep those who are named but have no row, with unknown outcomes",
    )
    add("--target-village", **list_of_headings(), help="the village of who is named")
    add("--surveyed", metavar="COLUMN", help="1 for those who were asked about their links, else 0")


def _add_kinds_of_link(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("direction, weights and layers").add_argument
    add(
        "--direction",
        choices=("from-named", "to-named"),
        help="news goes from the one named ('whom do you ask?'), or to them ('whom do you tell?')",
    )
    add("--weight", metavar="COLUMN", help="each link's weight, in a list")
    add(
        "--weight-from",
        choices=("cells", "repeats"),
        help="the weight is a matrix's entry, or how often the pair is named",
    )
    add("--layer", metavar="COLUMN", help="each link's kind of tie, in a list")
    add(
        "--layer-from",
        choices=("tables", "relations"),
        help="each file, sheet or R object is a layer, or each of Pajek's relations",
    )
    add(
        "--layer-columns",
        **list_of_headings("NAME=COLUMNS"),
        help="the survey's columns of nominations by layer, such as 'kin=kin*,advice=ask?'",
    )


def _add_adoption(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("adoption").add_argument
    add("--adopted", metavar="COLUMN", help="0 or 1")
    add("--heard", metavar="COLUMN", help="1 if heard in time, 0 if not, blank if not asked")
    add("--adoption-period", metavar="COLUMN", help="a period from 1, or a year, month or day")
    add("--never", **list_of("CODES"), help="what that column holds for those who never adopted")
    add("--period-length", metavar="LENGTH", help="such as week, month, '4 months' or year")
    add("--date-format", metavar="FORMAT", help="where dates are ambiguous, such as %%d/%%m/%%Y")
    add(
        "--start",
        type=_number_or_text,
        help="the date of period 1, a column of them, or earliest for each village's first "
        "adoption (1, or the date of the first adoption anywhere)",
    )
    add(
        "--periods",
        type=_number_or_text,
        help="a number, a last date, or a column of either (up to the last adoption)",
    )


def _number_or_text(text: str) -> int | str:
    return int(text) if re.fullmatch("-?[0-9]+", text) else text
