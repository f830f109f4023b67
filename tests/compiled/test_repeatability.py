"""A seed repeats a fit to the last bit, whatever the process did before."""

import json
import subprocess
import sys

import pytest

from tests.servers import PATIENCE_SECONDS, environment
from tieline.calculator.warmup import warm_up_calculator
from tieline.regression.warmup import warm_up

HISTORIES = {
    "a verdict first": "regression._exercise_verdict()",
    "the calculator first": "calculator._exercise(); calculator._exercise_search()",
    "a flash, then a verdict": "calculator._exercise_search(); regression._exercise_verdict()",
}
SCRIPT = """
import json
import tieline
from tieline.calculator import warmup as calculator
from tieline.intake.examples import template
from tieline.regression import warmup as regression
from tieline.intake import read_bytes
{history}
data = read_bytes(template(), "a.csv")
fits = [tieline.fit(data, tieline.FitOptions(model=model)) for model in ("nrtl", "margules3")]
print(json.dumps([fit.model_dump(mode="json", exclude={{"seconds"}}) for fit in fits]))
"""


def fits_after(history, blas_threads):
    printed = subprocess.check_output(
        [sys.executable, "-c", SCRIPT.format(history=history)],
        env=environment(OPENBLAS_NUM_THREADS=blas_threads),
        timeout=PATIENCE_SECONDS,
    )
    return json.loads(printed)


@pytest.fixture(scope="module")
def in_a_new_process():
    warm_up()
    warm_up_calculator()
    return fits_after("", blas_threads=1)


@pytest.mark.parametrize("history", HISTORIES)
def test_the_order_in_which_kernels_are_loaded_changes_no_digit(in_a_new_process, history):
    assert fits_after(HISTORIES[history], blas_threads=2) == in_a_new_process
