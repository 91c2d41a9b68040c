"""Verdicts with their evidence."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Check:
    """One property, true in an `if` when it holds.

    Otherwise `witness` is a shortest list of events that shows the failure, if any can.
    """

    name: str
    holds: bool
    witness: list[str] | None
    detail: str

    def __bool__(self) -> bool:
        return self.holds


@dataclass(frozen=True)
class Verification:
    """What `Model.verify` found, true in an `if` when the closed loop is `correct`.

    That means safe, controllable and nonblocking. `maximal` is `None` if it is not correct,
    or was too large to decide.
    """

    correct: bool
    maximal: bool | None
    checks: list[Check]

    def __bool__(self) -> bool:
        return self.correct


@dataclass(frozen=True)
class Explanation:
    """What `Synthesis.explain` found. It prints as its `reason`.

    An "unsafe" event would break `specs` or block, as `witness` shows. A "bounded" one is
    held back only by k. For a "disabled" one the search for the reason was too large.
    """

    ruling: Literal["allowed", "impossible", "unsafe", "bounded", "disabled"]
    reason: str
    specs: list[str]
    witness: list[str] | None

    def __str__(self) -> str:
        return self.reason


@dataclass(frozen=True)
class EventFigures:
    """How often an event was taken, that for each step, and before how many it was held back."""

    taken: int
    throughput: float
    held_back: int


@dataclass(frozen=True)
class GroupFigures:
    """A group's size at the end, and how many of it were outside their initial state."""

    agents: int
    mean_busy: float
    most_busy: int
    utilization: float


@dataclass(frozen=True)
class Simulation:
    """What `Model.simulate` found, true in an `if` unless there is a `fault`.

    `changes` are those that were made, each with the step at which it was.
    """

    ending: Literal["completed", "finished", "deadlock", "violation", "refused"]
    fault: str | None
    steps: int
    events: dict[str, EventFigures]
    activity: dict[str, GroupFigures]
    changes: list[tuple[str, int, int]]

    def __bool__(self) -> bool:
        return self.fault is None
