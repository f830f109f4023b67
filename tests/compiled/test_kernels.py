"""The decorators and the stack scratch arrays, on tiny kernels and through both pipelines."""

import math
from types import ModuleType

import numba
import numpy as np
import pytest
from numba.core import compiler

from tieline import compiled

SOURCE = """
import math
from tieline.compiled import cube, exposed, inline, inner, integers, kernel, matrix, vector
from tieline.compiled import shaped, wide

@inline
def fused(a, b, c):
    return a * b + c

@inner
def scaled(a, b, c, divisor):
    return fused(a, b, c) / divisor + a / divisor + b / 10.0

@kernel
def arithmetic(rows, divisor, out):
    for i in range(len(rows)):
        out[i] = scaled(rows[i, 0], rows[i, 1], rows[i, 2], divisor)

twin = exposed(scaled)

@wide
def fused_columns(columns, out):
    for p in range(len(out)):
        out[p] = fused(columns[0, p], columns[1, p], columns[2, p])

@kernel
def side_by_side(columns, out):
    fused_columns(columns, out)

@kernel
def corners(numbers):
    shaped(numbers[1:], 2, 3)[1, 2] = -1
    return shaped(numbers, 3)[-1], shaped(numbers, 2, 2, 2)[1, 0, 1], len(shaped(numbers, 4, 0))

@kernel
def calls_a_kernel(numbers):
    return corners(numbers)[0]

@kernel
def extremes(a, b):
    return a / b, math.isnan(a / b)

@inner
def times(x, factor):
    return x * factor

@kernel
def constants(x):
    return times(x, 2) + times(x, 3)

@inner
def scribble(size):
    own = vector(size)
    own[:] = -1.0
    return own[size - 1]

@kernel
def scratch(out):
    layers, rows, columns = out.shape
    v, m, n = vector(columns), matrix(rows, columns), integers(rows, columns)
    c = cube(layers, rows, columns)
    for i in range(layers):
        for j in range(rows):
            for k in range(columns):
                v[k], m[j, k], n[j, k], c[i, j, k] = k, 10 * j, 2**60 + j * k, 100 * i
    last = scribble(out.size)
    for i in range(layers):
        layer = c[i]
        for j in range(rows):
            for k in range(columns):
                out[i, j, k] = v[k] + m[j][k] + layer[j, k] + 1000 * (n[j, k] - 2**60) + last
    return v.strides, m.strides, n.strides, c.strides

@kernel
def many_calls(count):
    total = 0.0
    for i in range(count):
        total += scribble(500 + i % 2)
    return total

@kernel
def on_the_heap(x):
    return (x + x)[0]
"""


@pytest.fixture(scope="module", params=["link only", "fallback"])
def pipeline(request):
    return request.param


@pytest.fixture(scope="module")
def tiny(pipeline, tmp_path_factory):
    folder = tmp_path_factory.mktemp("tiny")
    (folder / "tiny.py").write_text(SOURCE)
    module = ModuleType("tiny")
    tried = {numba.version_info.short} if pipeline == "link only" else set()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compiled, "LINK_ONLY_TRIED", tried)
        patch.setattr(compiled, "cache_directory", lambda: folder)
        exec(compile(SOURCE, folder / "tiny.py", "exec"), vars(module))
    return module


def test_the_version_of_numba_chooses_the_pipeline(tiny, pipeline):
    tiny.constants(1.0)
    assert (tiny.times._compiler.pipeline_class is compiler.Compiler) == (pipeline == "fallback")
    (result,) = tiny.times.overloads.values()
    assert isinstance(result.library, compiled._LinkOnlyLibrary) == (pipeline == "link only")


def test_arithmetic_rounds_exactly_as_written(tiny):
    """A fused multiply-add or a reciprocal would let two builds of a kernel differ."""
    rows, out = np.random.default_rng(1).normal(size=(500, 3)), np.empty(500)
    tiny.arithmetic(rows, 3.7, out)
    expected = [(a * b + c) / 3.7 + a / 3.7 + b / 10.0 for a, b, c in rows.tolist()]
    assert out.tolist() == expected
    assert [tiny.twin(*row, 3.7) for row in rows.tolist()] == expected
    tiny.side_by_side(rows.T.copy(), out)
    assert out.tolist() == [a * b + c for a, b, c in rows.tolist()]


@pytest.mark.parametrize("kind", [float, int])
def test_a_shaped_array_is_a_view_as_in_numpy(tiny, kind):
    for run in (tiny.corners, tiny.corners.py_func):
        numbers = np.arange(10, dtype=kind)
        assert run(numbers) == (2, 5, 4)
        assert numbers.tolist() == [0, 1, 2, 3, 4, 5, -1, 7, 8, 9]


def test_a_kernel_does_not_wait_for_the_machine_code_of_another(tiny):
    numbers = np.arange(10, dtype=np.uint64)
    assert tiny.calls_a_kernel(numbers) == 2
    assert (numba.typeof(numbers),) not in tiny.corners.signatures


def test_division_by_zero_gives_infinity_or_nan(tiny):
    assert tiny.extremes(-1.0, 0.0) == (-math.inf, False)
    assert tiny.extremes(0.0, 0.0)[1]


def test_a_callee_is_compiled_once_for_all_constant_arguments(tiny):
    assert tiny.constants(1.5) == 7.5
    assert tiny.times.signatures == [(numba.float64, numba.int64)]


@pytest.mark.parametrize("shape", [(1, 1, 1), (2, 3, 4), (5, 2, 7)])
def test_scratch_arrays_are_laid_out_as_in_numpy_and_never_overlap(tiny, shape):
    i, j, k = np.indices(shape)
    arrays = [np.empty(shape[2:]), np.empty(shape[1:]), np.empty(shape[1:]), np.empty(shape)]
    for run in (tiny.scratch, tiny.scratch.py_func):
        out = np.empty(shape)
        with pytest.MonkeyPatch.context() as patch:
            if run is not tiny.scratch:
                patch.setattr(tiny, "scribble", tiny.scribble.py_func)
            assert run(out) == tuple(array.strides for array in arrays)
        assert np.array_equal(out, k + 10 * j + 100 * i + 1000 * j * k - 1)


def test_a_callee_gives_its_scratch_back(tiny):
    """Together these calls take 400 MB, far more than any stack."""
    assert tiny.many_calls(100_000) == -100_000


def test_a_kernel_that_needs_the_heap_is_refused(tiny):
    with pytest.raises((RuntimeError, numba.core.errors.NumbaError), match="NRT"):
        tiny.on_the_heap(np.ones(2))


def test_other_libraries_keep_their_own_cache(tiny):
    assert not numba.config.CACHE_LOCATOR_CLASSES
