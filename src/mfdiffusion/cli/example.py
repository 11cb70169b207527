"""`mfdiffusion example`: write the made-up surveys, and say what is true of each."""

from pathlib import Path

from mfdiffusion.cli import example_surveys as made
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.files import write_csv

SIZE = 120


def write_examples(folder: Path) -> None:
    rates = ", ".join(f"{name} = {value}" for name, value in made.TRUTH.items())
    ratio = made.STRENGTHS["advice"] / made.STRENGTHS["kin"]
    surveys = {
        "survey.csv": (
            made.example_survey(made.ENTERED, SIZE, entered=True),
            f"people talk with {rates}",
        ),
        "new_survey.csv": (
            made.example_survey(made.NOT_ENTERED, SIZE, entered=False),
            "villages that have not been entered",
        ),
        "alike_survey.csv": (
            made.example_survey(made.ENTERED, SIZE, entered=True, talk=False),
            "everyone has heard, and neighbours merely share a taste",
        ),
        "sampled_survey.csv": (
            made.sampled_survey(),
            f"half were asked, and advice carries news {ratio:g} times as well as kin",
        ),
        "baseline.csv": (made.baseline_survey(), "the villages of an experiment, before it"),
        "endline.csv": (
            made.endline_survey(),
            f"the same after a lottery; {made.SHARE_ASKED:.0%} were asked whether they had heard",
        ),
    }
    for name in surveys:
        if (folder / name).exists():
            raise InputError(
                f"{folder / name}: is there already. Move it, or choose another folder."
            )
    print("Wrote these surveys, which are made up:")
    for name, (rows, about) in surveys.items():
        write_csv(folder / name, rows)
        print(f"  {folder / name}: {about}.")
