import json
from dataclasses import replace
from pathlib import Path

import pytest

from duecourse import (
    Calendar,
    InputError,
    Problem,
    evaluate,
    read,
    read_plan,
    read_result,
    solve,
    write,
)
from duecourse.formats.fingerprint import fingerprint
from tests.costs import SHOP_TERMS, START, TERMS, costly_plant

SAVED = Path(__file__).parent / "saved"


@pytest.mark.parametrize("machines", [1, 2])
@pytest.mark.parametrize("term", TERMS + SHOP_TERMS)
def test_each_cost_is_saved_at_format_3_and_has_its_own_fingerprint(term, machines, tmp_path):
    problem = replace(costly_plant(1, 6, machines, [term]), name="plant")
    write(problem, path := tmp_path / "plant.json")
    assert json.loads(path.read_text())["format"] == 3
    assert read(path) == problem and fingerprint(read(path)) == fingerprint(problem)
    assert fingerprint(problem) != fingerprint(costly_plant(1, 6, machines, []))
    with pytest.raises(InputError, match="cannot hold"):
        write(problem, tmp_path / "plant.instance")


def test_a_clock_that_changes_nothing_needs_no_new_format(tmp_path):
    calendar = Calendar(START, "h", ["Mon-Fri 6:00-14:00"], ["2027-01-06"])
    problem = Problem([30], [8], name="p", calendar=calendar, lateness="shifts")
    write(problem, path := tmp_path / "p.json")
    assert json.loads(path.read_text())["format"] == 1 and read(path) == problem


def test_the_frozen_sample_opens():
    schedule = evaluate(read(SAVED / "problem-3.json"), [0, 1])
    assert schedule.costs == {"tardiness": 14, "late_fee": 10, "setup": 7.5, "makespan": 30}
    assert schedule.forbidden_changeovers == ()


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx"])
def test_a_saved_plan_gives_back_the_times_that_tools_decide(ending, tmp_path):
    problem = Problem([[10, None], [None, 1]], [100, 1], tool=[0, 0], names=["A", "B"])
    write(result := solve(problem), path := tmp_path / f"plan.{ending}")
    assert evaluate(problem, read_plan(path, problem)).cost == result.cost == 0
    assert ending != "json" or read_result(path, problem).cost == 0
