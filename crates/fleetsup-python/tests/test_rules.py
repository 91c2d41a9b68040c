"""Models with counters, and their rules."""

from pathlib import Path

import fleetsup
import pytest
from fleetsup import Model

MACHINE = {
    "initial": "idle",
    "marked": ["idle"],
    "controllable": ["start"],
    "transitions": [("idle", "start", "busy"), ("busy", "finish", "idle")],
}
LINE = {
    "name": "line",
    "constants": {"places": 2},
    "groups": [{"name": name, "agents": 3, **MACHINE} for name in ("a", "b")],
    "counters": [
        {"name": "n", "capacity": "places", "changes": {"a.finish": 1, "b.start": -1}}
    ],
}


def test_rules_are_counted_saved_and_verified(tmp_path: Path) -> None:
    model = Model.from_dict(LINE)
    rules = model.rules(count=True)
    assert list(rules.rules) == ["a.start"]
    # Six pairs have a.busy + n <= 2, and b has four counts.
    assert rules.counted_states == 6 * 4
    assert rules.states == (3 + 2 * 3 + 3) * 8
    (path,) = rules.save(tmp_path / "rules.json")
    assert model.verify_rules(rules).maximal
    assert model.verify_rules(path).maximal


def test_rules_by_hand_get_a_verdict_and_a_witness() -> None:
    model = Model.from_dict(LINE, constants={"places": 3})
    strict = model.verify_rules({"a.start": "a.busy + n < 1"})
    assert strict.correct
    assert not strict.maximal
    loose = model.verify_rules({})
    assert not loose.correct
    assert loose.checks[0].witness
    with pytest.raises(fleetsup.InputError, match="did you mean `a.busy`"):
        model.verify_rules({"a.start": "a.bussy < 1"})


def test_a_model_with_counters_is_saved_and_loaded(tmp_path: Path) -> None:
    (path,) = Model.from_dict(LINE).save(tmp_path / "line.ron")
    loaded = fleetsup.load(path)
    assert repr(loaded) == "<Model 'line': 3 a, 3 b, 3 variables, 4 events>"
    assert loaded.synthesize("monolithic").supervisor.num_states == 96


def test_faults_quote_their_field() -> None:
    with pytest.raises(fleetsup.InputError, match='at "few": "m < 2": unknown name'):
        Model.from_dict({**LINE, "invariants": {"few": "m < 2"}})


def test_no_supervisor_is_an_exception() -> None:
    with pytest.raises(fleetsup.NoSupervisorError):
        Model.from_dict({**LINE, "invariants": {"never": "false"}}).rules()
