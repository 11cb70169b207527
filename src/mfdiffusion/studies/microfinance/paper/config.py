"""The config of the diffusion paper's readings."""

from typing import Annotated, Literal

from pydantic import Field, field_validator, model_validator

from mfdiffusion.core.sections import MAYBE_NULL, Name, Probability, Section, Text
from mfdiffusion.inference.moments.config import Switches
from mfdiffusion.studies.microfinance.paper.readings import CODED, Reading, Weighting


class WorkingPaperReading(Section):
    label: Text
    switches: dict[str, bool] = Field(default_factory=dict)
    extra_periods: int = Field(default=0, ge=-12, le=12)

    @field_validator("switches")
    @classmethod
    def _known_switches(cls, switches: dict[str, bool]) -> dict[str, bool]:
        unknown = sorted(set(switches) - set(Switches.model_fields))
        if unknown:
            raise ValueError(f"{unknown[0]} is none of {', '.join(Switches.model_fields)}")
        return switches

    def specification(self) -> Reading:
        return Reading(self.label, self.switches, self.extra_periods)


class Rates(Section):
    q_n: Probability
    q_p: Probability


class ScienceReading(Section):
    label: Text
    weighting: Literal["two_step", "identity"]
    first_step: Annotated[Rates | None, MAYBE_NULL] = None

    @model_validator(mode="after")
    def _has_a_second_step(self) -> "ScienceReading":
        if self.first_step and self.weighting != "two_step":
            raise ValueError("first_step needs the weighting two_step")
        return self

    def specification(self) -> Weighting:
        first_step = self.first_step.model_dump() if self.first_step else None
        return Weighting(self.label, self.weighting, first_step)


class Readings(Section):
    working_paper: dict[Name, WorkingPaperReading]
    science: dict[Name, ScienceReading]

    @model_validator(mode="after")
    def _coded_changes_nothing(self) -> "Readings":
        coded = self.working_paper[CODED]
        if coded.switches or coded.extra_periods:
            raise ValueError(
                f"working_paper.{CODED} stands for the analyses as they are. Change those, or add "
                "a reading under another name"
            )
        return self

    @model_validator(mode="after")
    def _labels_differ(self) -> "Readings":
        for entries in (self.working_paper, self.science):
            labels = [entry.label for entry in entries.values()]
            if len(set(labels)) < len(labels):
                raise ValueError(f"two readings have the label {max(labels, key=labels.count)!r}")
        return self

    def of_working_paper(self) -> dict[str, Reading]:
        return {name: entry.specification() for name, entry in self.working_paper.items()}

    def of_science(self) -> dict[str, Weighting]:
        return {name: entry.specification() for name, entry in self.science.items()}
