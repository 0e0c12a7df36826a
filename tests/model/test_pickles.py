import pickle
from dataclasses import replace
from pathlib import Path

from duecourse import evaluate, solve

RELEASED = Path(__file__).parent / "saved/objects-1.pickle"


def test_objects_pickled_by_the_first_release_load_and_work():
    saved = pickle.loads(RELEASED.read_bytes())
    problem, result = saved["problem"], saved["result"]
    assert replace(problem) == problem
    assert evaluate(problem, result.sequence) == result.schedule
    assert result.schedule[1] == saved["row"] == (1, "B", 1, 6, 8.5, 6, 2.5, 7.5, 0)
    assert str(result.to_frame()["end"][1]) == "2027-01-04 14:30:00"
    assert solve(replace(problem, deadline=None), "edd").cost == result.cost


def test_objects_pickled_by_the_second_release_load_and_work():
    saved = pickle.loads(RELEASED.with_name("objects-2.pickle").read_bytes())
    problem, result = saved["problem"], saved["result"]
    assert replace(problem) == problem and problem.lateness == "worked"
    assert evaluate(problem, result.sequences) == result.schedule
    assert result.schedule.costs == {"tardiness": solve(problem).cost} == {"tardiness": 20}
    assert saved["row"] == result.schedule[1] and saved["row"].machine == 1
    assert saved["replan"].running == ("A", "B") and saved["comparison"].moved == ()
    assert "10 h late" in str(saved["explanation"]) and "It can end" in str(saved["promise"])
