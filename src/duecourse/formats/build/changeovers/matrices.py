"""Changeovers as a problem takes them: shared, or by machine where the machines differ."""

from collections.abc import Mapping, Sequence

import numpy as np

from duecourse.formats.build.changeovers.combining import Combiner
from duecourse.formats.build.changeovers.families import Families
from duecourse.formats.build.layout import Mask
from duecourse.model.checks import MAX_SETUP_ROWS
from duecourse.model.errors import InputError
from duecourse.model.instance import Floats


def setup_matrices(
    combiners: Mapping[str, Combiner], families: Families, machines: Sequence[str], eligible: Mask
) -> tuple[list[str], dict[str, tuple[Floats, Floats]]]:
    """The families that are kept; and for each combiner, its values between them and those of a
    first order."""
    count, runs = len(families.labels), families.run_on(eligible)
    all_rules = (rules for combiner in combiners.values() for rules in combiner.rules)
    differ = len(machines) > 1 and any(rules.differ_by_machine for rules in all_rules)
    if count > (limit := int(MAX_SETUP_ROWS / (len(machines) if differ else 1) ** 0.5)):
        raise InputError(f"changeovers between {count:,} kinds: the limit is {limit:,}")
    found = {name: _matrices(each, machines, runs, differ) for name, each in combiners.items()}
    kept = _kept(np.all([~np.isnan(each) for each in found.values()], axis=0), runs, families)
    shaped = {}
    for name, matrices in found.items():
        # An order may be moved or added later, and an unknown time must not look attractive then.
        matrices[np.isnan(matrices)] = matrices[np.isfinite(matrices)].max(initial=0)
        setup = matrices[:, kept][:, :, kept]
        first = matrices[:, count:, kept].reshape(len(machines), -1)
        is_shared = not differ and (first == first[0]).all()
        shaped[name] = setup if differ else setup[0], first[0] if is_shared else first
    return [families.labels[family] for family in kept], shaped


def _matrices(combiner: Combiner, machines: Sequence[str], runs: Mask, differ: bool) -> Floats:
    if differ:
        each = [
            combiner.matrix(at, f" on {name}", [combiner.now[at]], _can_follow(runs[[at]]))
            for at, name in enumerate(machines)
        ]
    else:
        each = [combiner.matrix(0, "", combiner.now, _can_follow(runs))]
    combiner.check()
    return np.array(each)


def _can_follow(runs: Mask) -> Mask:
    """Which families share one of these machines, and then which each machine runs."""
    distinct = np.unique(runs, axis=0).astype(np.float32)
    return np.vstack([distinct.T @ distinct > 0, runs])


def _kept(is_known: Mask, runs: Mask, families: Families) -> list[int]:
    """One without orders is kept if some machine has times between it and all that it runs."""
    kept = list(range(max(families.numbers) + 1))
    for family in range(len(kept), runs.shape[1]):
        both_ways = is_known[:, family] & is_known[:, : runs.shape[1], family]
        if ((both_ways | ~runs).all(axis=1) & runs.any(axis=1)).any():
            kept.append(family)
    return kept
