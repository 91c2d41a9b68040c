from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Literal, Self, TypeAlias, TypedDict, final

from typing_extensions import Unpack

from ._answers import Check, Explanation, Simulation, Verification

__all__ = [
    "Automaton",
    "ClosedLoop",
    "Group",
    "Model",
    "Rules",
    "Stepper",
    "Synthesis",
    "__version__",
    "inverse_relabel",
    "is_controllable",
    "is_equivalent",
    "is_nonconflicting",
    "load",
    "load_automaton",
    "localize",
    "minimize",
    "product",
    "project",
    "reduce",
    "relabel",
    "supremal",
    "trim",
]

__version__: str

_Name: TypeAlias = str | int
_Path: TypeAlias = str | PathLike[str]
_Automata: TypeAlias = Automaton | Iterable[Automaton]
_Method: TypeAlias = Literal["auto", "paper", "exact", "monolithic"]
_Relabeling: TypeAlias = Mapping[str, _Name] | Mapping[int, _Name]

class _Limits(TypedDict, total=False):
    max_states: int | None
    max_memory: int | None
    timeout: float | None

class _Supervision(_Limits, total=False):
    rules: Rules | _Path | Mapping[str, str] | None
    method: _Method | None
    agents: Mapping[str, int] | None

@final
class Automaton:
    def __new__(
        cls,
        name: str,
        *,
        initial: _Name | None,
        marked: Iterable[_Name],
        transitions: Iterable[Iterable[_Name]],
        controllable: Iterable[_Name] | None = None,
        events: Iterable[_Name] = ...,
        states: Iterable[_Name] = ...,
    ) -> Self: ...
    @property
    def name(self) -> str: ...
    @property
    def num_states(self) -> int: ...
    @property
    def num_transitions(self) -> int: ...
    @property
    def states(self) -> list[str]: ...
    @property
    def initial(self) -> str | None: ...
    @property
    def marked(self) -> list[str]: ...
    @property
    def events(self) -> list[str]: ...
    @property
    def controllable(self) -> list[str]: ...
    @property
    def transitions(self) -> list[tuple[str, str, str]]: ...
    @property
    def is_deterministic(self) -> bool: ...
    def named(self, name: str) -> Automaton: ...
    def save(self, path: _Path, format: str | None = None) -> list[Path]: ...
    def to_svg(self) -> str: ...
    def to_dot(self) -> str: ...
    def _repr_svg_(self) -> str: ...

@final
class Group:
    def __new__(
        cls,
        name: str,
        template: Automaton,
        agents: int,
        *,
        parallel: int | None = None,
        subgroups: int | None = None,
    ) -> Self: ...
    @property
    def name(self) -> str: ...
    @property
    def template(self) -> Automaton: ...
    @property
    def agents(self) -> int: ...
    @property
    def parallel(self) -> int | None: ...
    @property
    def subgroups(self) -> int: ...

@final
class Model:
    def __new__(
        cls,
        name: str,
        *,
        groups: Iterable[Group] = ...,
        plants: Iterable[Automaton] = ...,
        specs: Iterable[Automaton] = ...,
        relabel: _Relabeling | None = None,
    ) -> Self: ...
    @staticmethod
    def from_dict(
        fields: Mapping[str, object], *, constants: Mapping[str, int] | None = None
    ) -> Model: ...
    @property
    def name(self) -> str: ...
    @property
    def groups(self) -> list[Group]: ...
    @property
    def plants(self) -> list[Automaton]: ...
    @property
    def specs(self) -> list[Automaton]: ...
    def synthesize(
        self,
        method: _Method = "auto",
        *,
        agents: Mapping[str, int] | None = None,
        parallel: Mapping[str, int] | None = None,
        local: bool | None = None,
        reduce: bool = False,
        folding: bool = True,
        search_states: int | None = None,
        **limits: Unpack[_Limits],
    ) -> Synthesis: ...
    def verify(
        self,
        supervisor: _Automata | None = None,
        *,
        local: Mapping[str, Automaton] | None = None,
        agents: Mapping[str, int] | None = None,
        folding: bool = True,
        **limits: Unpack[_Limits],
    ) -> Verification: ...
    def rules(
        self,
        *,
        agents: Mapping[str, int] | None = None,
        count: bool = False,
        certificate: bool = False,
        groups: bool = True,
        **limits: Unpack[_Limits],
    ) -> Rules: ...
    def verify_rules(
        self,
        rules: Rules | _Path | Mapping[str, str],
        *,
        agents: Mapping[str, int] | None = None,
        groups: bool = True,
        **limits: Unpack[_Limits],
    ) -> Verification: ...
    def simulate(
        self,
        steps: int = 10_000,
        *,
        seed: int = 0,
        changes: Iterable[tuple[str, int, int]] = ...,
        trace: _Path | Iterable[str] | None = None,
        record: _Path | None = None,
        **keywords: Unpack[_Supervision],
    ) -> Simulation: ...
    def generate(
        self,
        language: Literal["rust", "c", "st", "plcopen"],
        folder: _Path | None = None,
        *,
        controllers: Iterable[str] = ...,
        templates: bool = False,
        **keywords: Unpack[_Supervision],
    ) -> dict[str, str]: ...
    def report(
        self, path: _Path | None = None, **keywords: Unpack[_Supervision]
    ) -> str: ...
    def closed_loop(self, **keywords: Unpack[_Supervision]) -> ClosedLoop: ...
    def save(self, path: _Path, format: str | None = None) -> list[Path]: ...

@final
class Rules:
    @property
    def rules(self) -> dict[str, str]: ...
    @property
    def definitions(self) -> dict[str, str]: ...
    @property
    def initial(self) -> str | None: ...
    @property
    def listens_to(self) -> dict[str, list[str]]: ...
    @property
    def correct_for(self) -> dict[str, list[int | None]] | None: ...
    @property
    def maximal_for(self) -> dict[str, list[int | None]] | None: ...
    @property
    def guarantee(self) -> str: ...
    @property
    def states(self) -> int | None: ...
    @property
    def counted_states(self) -> int | None: ...
    def save(self, path: _Path) -> list[Path]: ...
    def save_certificate(self, path: _Path) -> list[Path]: ...

@final
class Synthesis:
    @property
    def method(self) -> _Method: ...
    @property
    def model(self) -> Model: ...
    @property
    def supervisor(self) -> Automaton: ...
    @property
    def local(self) -> dict[str, Automaton]: ...
    @property
    def reduced(self) -> Automaton | None: ...
    @property
    def folded(self) -> list[Automaton]: ...
    @property
    def correct_for(self) -> dict[str, list[int | None]]: ...
    @property
    def maximal_for(self) -> dict[str, list[int | None]] | None: ...
    @property
    def guarantee(self) -> str: ...
    @property
    def notes(self) -> list[str]: ...
    @property
    def checks(self) -> list[Check]: ...
    def explain(
        self, trace: Iterable[_Name], event: _Name, **limits: Unpack[_Limits]
    ) -> Explanation: ...
    def stepper(
        self, group: str | None = None, **limits: Unpack[_Limits]
    ) -> Stepper: ...
    def save(
        self,
        folder: _Path,
        format: str = "json",
        *,
        over_agents: bool = False,
        **limits: Unpack[_Limits],
    ) -> list[Path]: ...

@final
class ClosedLoop:
    @property
    def values(self) -> dict[str, int]: ...
    @property
    def sizes(self) -> dict[str, int]: ...
    @property
    def is_marked(self) -> bool: ...
    def step(self, entry: _Name) -> str: ...
    def is_allowed(self, entry: _Name) -> bool: ...
    def allowed(self, agent: str) -> list[str]: ...
    def state(self, agent: str) -> str: ...
    def reset(self) -> None: ...

@final
class Stepper:
    @property
    def state(self) -> str: ...
    @property
    def allowed(self) -> list[str]: ...
    def is_allowed(self, event: _Name) -> bool: ...
    def step(self, event: _Name) -> None: ...
    def reset(self) -> None: ...

def load(
    path: _Path | None = None,
    *,
    plants: Iterable[_Path] = ...,
    specs: Iterable[_Path] = ...,
    components: Iterable[str] = ...,
    controllable: Iterable[_Name] = ...,
    all_observable: bool = False,
    disable_absent: bool = False,
    constants: Mapping[str, int] | None = None,
) -> Model: ...
def load_automaton(path: _Path, *, all_observable: bool = False) -> Automaton: ...
def product(*automata: Automaton, **limits: Unpack[_Limits]) -> Automaton: ...
def trim(automaton: Automaton) -> Automaton: ...
def project(
    automaton: Automaton, keep: Iterable[_Name], **limits: Unpack[_Limits]
) -> Automaton: ...
def minimize(automaton: Automaton, **limits: Unpack[_Limits]) -> Automaton: ...
def relabel(automaton: Automaton, mapping: _Relabeling) -> Automaton: ...
def inverse_relabel(automaton: Automaton, mapping: _Relabeling) -> Automaton: ...
def supremal(
    plants: _Automata, specs: _Automata, **limits: Unpack[_Limits]
) -> Automaton: ...
def is_controllable(
    plants: _Automata, candidate: _Automata, **limits: Unpack[_Limits]
) -> Check: ...
def is_nonconflicting(*automata: Automaton, **limits: Unpack[_Limits]) -> Check: ...
def is_equivalent(a: Automaton, b: Automaton, **limits: Unpack[_Limits]) -> Check: ...
def reduce(
    plants: _Automata, supervisor: Automaton, **limits: Unpack[_Limits]
) -> Automaton: ...
def localize(
    plants: _Automata, supervisor: Automaton, **limits: Unpack[_Limits]
) -> dict[str, Automaton]: ...
