"""A tiny problem that makes the search for few moves call its kernel."""

import numpy as np

from duecourse.model.generate import lee_bhaskaran_pinedo
from duecourse.search.mending.mender import Baseline, Mender
from duecourse.search.randomness import new_random


def rehearse_mending() -> None:
    plant, old = lee_bhaskaran_pinedo(5).plant, [np.arange(5)]
    baseline = Baseline(plant, old, pinned=np.zeros(1, np.int64), promised=plant.deadline)
    Mender(baseline, new_random(0), stop_flag=np.zeros(1, np.int64)).go_to(old)
