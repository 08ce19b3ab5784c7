"""Branches by their labels, and the way back to one."""

import pytest
from harness import SMALL_GEM, RefusedError, fluxrope, history, replayed, settings, summary, until

HEAT = {"kind": "heat", "at": [0, 1]}


def labels(run):
    return [row["label"] for row in run.call("branches")["branches"]]


def grow_branches(run):
    """Returns the end of each."""
    run.call("step", count=5)
    run.call("set", {"space.limiter": "barth", "time.pace": 1e3})
    run.call("step", count=10)
    run.call("refine", at=[0, 0], radius=2, levels=1)
    ends = [run.call("step", count=5)]
    run.call("rewind", step=12)
    run.call("perturb", HEAT)
    ends.append(run.call("step", count=3))
    run.call("rewind", step=3)
    run.call("set", {"output.every": 2})
    return [*ends, run.call("step", count=4)]


def test_each_branch_is_labelled_by_what_was_changed(start):
    run = start(*SMALL_GEM, "--set", "time.dt=0.1", "--paused")
    assert labels(run) == ["unchanged"]
    grow_branches(run)
    limiter = "space.limiter = barth at 0.5"
    assert labels(run) == [f"{limiter}; refine at 1.5", f"{limiter}; heat at 1.2", "unchanged"]
    rows = run.call("branches")["branches"]
    assert [(row["first_step"], row["last_step"]) for row in rows] == [(0, 20), (12, 15), (3, 7)]
    assert [row["last_time"] for row in rows] == pytest.approx([2, 1.5, 0.7])


def test_a_run_goes_back_to_any_branch_and_on_from_it(start):
    schedule = {"schedule": "[{time: 0.6, perturb: {kind: kick, at: [1, 0]}}]"}
    run = start(*SMALL_GEM, *settings(schedule), "--paused")
    ends = grow_branches(run)
    for branch in (0, 2, 1, 3):
        reached, left = run.call("rewind", branch=branch), ends[branch % 3]
        assert (reached["state"], reached["step"], reached["state_hash"]) == (
            "paused",
            left["step"],
            left["state_hash"],
        )
        assert labels(run)[-1] == labels(run)[branch]

    last = run.call("step", count=4)
    assert list(history()["step"]) == list(range(25))
    run.quit()
    assert replayed() == last["state_hash"]


def test_the_way_back_outlasts_a_kill(start):
    run = start(*SMALL_GEM, "--set", "time.dt=0.02", "--paused")
    run.call("step", count=400)
    run.call("perturb", HEAT)
    end = run.call("step", count=2)
    run.call("rewind", step=1)
    run.call("step")
    run.send("rewind", {"branch": 0})
    until(lambda: run.call("status")["step"] > 2)
    run.kill()
    fluxrope("run", "out", "--resume", "--steps", end["step"])
    assert summary()["state_hash"] == end["state_hash"]


@pytest.mark.parametrize("params", [{"branch": 1}, {"branch": -1}, {"branch": "0"}, {"branch": 0, "step": 1}])
def test_a_branch_that_has_not_been_left_is_refused(start, params):
    run = start(*SMALL_GEM, "--paused")
    run.call("step", count=3)
    run.call("rewind", step=1)
    before = run.call("step")
    with pytest.raises(RefusedError, match="has been left"):
        run.call("rewind", params)
    assert run.call("status") == before
