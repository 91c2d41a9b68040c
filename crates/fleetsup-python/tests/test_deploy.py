"""Simulation, generated code, the page and the closed loop."""

import fleetsup
import pytest
from fleetsup import Model
from test_rules import LINE


@pytest.fixture
def line():
    return Model.from_dict(LINE)


@pytest.mark.parametrize("method", [None, "auto"])
def test_a_recorded_run_replays_and_the_closed_loop_takes_it(line, method, tmp_path):
    path = tmp_path / "run.txt"
    run = line.simulate(300, seed=4, record=path, method=method)
    assert run
    assert (run.ending, run.steps, run.activity["a"].most_busy) == ("completed", 300, 2)
    assert sum(event.taken for event in run.events.values()) == 300
    entries = path.read_text().splitlines()
    assert line.simulate(trace=path, method=method) == run
    assert line.simulate(trace=entries, method=method) == run
    loop = line.closed_loop(method=method)
    assert [loop.step(entry) for entry in entries] == entries


def test_the_fleet_changes_within_the_proof(factory):
    run = factory.simulate(changes=[("input", 5, 10), ("input", -2, 20)])
    assert (run.changes[0], run.activity["input"].agents) == (("input", 5, 10), 6)
    refused = factory.simulate(changes=[("input", 1, 0)], method="exact")
    assert not refused
    assert (refused.ending, refused.steps) == ("refused", 0)
    with pytest.raises(fleetsup.InputError, match="did you mean `input`"):
        factory.simulate(changes=[("inptu", 1, 0)])


def test_a_trace_stops_at_its_first_wrong_entry(line):
    run = line.simulate(trace=[f"a[{j}].start" for j in (1, 2, 3)])
    assert (run.ending, run.steps) == ("refused", 2)
    assert run.fault.startswith("entry 3 of the trace: the rule")


def test_the_closed_loop_says_why_not_and_stays(line):
    loop = line.closed_loop(agents={"a": 1000})
    assert [loop.step("a.start"), loop.step("a[7].start")] == [
        "a[1].start",
        "a[7].start",
    ]
    with pytest.raises(fleetsup.ForbiddenError, match="a.busy = 2"):
        loop.step("a.start")
    assert not loop.is_allowed("a.start")
    assert (loop.state("a[7]"), loop.allowed("a[7]")) == ("busy", ["finish"])
    loop.step("join b[4]")
    assert (loop.sizes, loop.values["a.busy"]) == ({"a": 1000, "b": 4}, 2)
    assert not loop.is_marked
    loop.reset()
    assert loop.is_marked
    with pytest.raises(fleetsup.InputError, match="no event"):
        loop.is_allowed("a[1].strat")


def test_code_is_returned_and_written(line, factory, tmp_path):
    files = line.generate("c", tmp_path, controllers=["a"], rules=line.rules())
    assert list(files) == ["line_events.h", "line_a.h", "line_a.c"]
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files
    assert list(factory.generate("plcopen")) == ["small_factory.xml"]
    with pytest.raises(fleetsup.InputError, match="no controller `c`"):
        line.generate("st", controllers=["c"])
    with pytest.raises(fleetsup.InputError, match="none of rust"):
        line.generate("java")


def test_without_a_correct_supervisor_there_is_only_a_page(line, tmp_path):
    page = line.report(tmp_path / "line.html")
    assert "a.busy + n &lt; 2" in page
    assert (tmp_path / "line.html").read_text(encoding="utf-8") == page
    with pytest.raises(fleetsup.RefusedError) as wrong:
        line.simulate(rules={})
    assert wrong.value.witness
    hopeless = Model.from_dict({**LINE, "invariants": {"never": "false"}})
    with pytest.raises(fleetsup.NoSupervisorError):
        hopeless.generate("c")
    assert "No supervisor" in hopeless.report()


def test_keywords_are_checked(line):
    with pytest.raises(fleetsup.LimitError):
        line.simulate(10**15, timeout=0.05)
    with pytest.raises(TypeError, match="'sed'"):
        line.simulate(sed=1)
    with pytest.raises(fleetsup.InputError, match="takes no `method`"):
        line.report(rules={}, method="exact")
