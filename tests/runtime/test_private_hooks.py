"""Each private part of Numba is taken away or changed, in a process of its own."""

import os
import subprocess
import sys

import numba
import pytest

from duecourse.runtime.linking import KNOWN_RELEASES

PROGRAM = """
import sys
import numba
import numpy as np
from numba.core import caching, codegen, cpu

{change}

from duecourse.runtime import compiling, linking
from duecourse.search.stopping import is_raised

@compiling.inlined
def twice(value):
    return 2 * value

@compiling.subroutine
def total(values):
    return twice(values[0]) + twice(values[1])

@compiling.kernel
def answer(values):
    return total(values) + is_raised(values)

print(answer(np.array([0, 21])), linking.hooks_work(), type(answer._cache).__name__)
"""

CHANGES = {
    "none": ("", "42 True KernelCache"),
    "another release": ("numba.__version__ = '0.680.0'", "42 False KernelCache"),
    "a class is gone": ("del codegen.JITCodeLibrary", "42 False KernelCache"),
    "a method returns something else": (
        """
manager = codegen.CPUCodegen._module_pass_manager
def changed(self, **options):
    return manager(self, **options) if sys._getframe(1).f_globals is vars(codegen) else None
codegen.CPUCodegen._module_pass_manager = changed
""",
        "42 False KernelCache",
    ),
    "options and the cache differ": (
        """
del cpu.CPUTargetOptions.__bases__[0]._nrt
caching.NullCache.load_overload = lambda self, signature, context, more=None: None
""",
        "42 True NullCache",
    ),
}


@pytest.mark.skipif(not numba.__version__.startswith(KNOWN_RELEASES), reason="other hooks")
@pytest.mark.parametrize(("change", "expected"), CHANGES.values(), ids=CHANGES)
def test_kernels_work_whatever_happens_to_a_hook(change, expected, tmp_path):
    printed = subprocess.check_output(
        [sys.executable, "-c", PROGRAM.format(change=change)],
        env=os.environ | {"DUECOURSE_CACHE": str(tmp_path)},
        text=True,
    )
    assert printed.strip() == expected
