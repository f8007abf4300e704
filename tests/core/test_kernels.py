import random
from array import array

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pysemparse._core import native
from tests.reference import text
from tests.reference.adagrad import adagrad

sequences = st.lists(st.sampled_from([0, 1, 2, 3, 65535]), max_size=20)


@pytest.mark.parametrize("path", native.simd_paths())
@given(st.lists(sequences, max_size=120), sequences, st.integers(0, 50))
def test_neighbours_agree_with_their_twin(path, stored, query, most):
    kernels = native.Kernels()
    kernels.store_questions(stored)
    found = kernels.nearest(query, most, native.simd_paths().index(path))
    assert found == text.nearest(stored, query, most)


@pytest.mark.parametrize("path", native.simd_paths())
@pytest.mark.parametrize("length", [1, 7, 16, 17, 64])
def test_neighbours_in_full_blocks(path, length):
    draw = random.Random(length)
    stored = [draw.choices(range(3), k=length) for _ in range(100)]
    kernels = native.Kernels()
    kernels.store_questions(stored)
    query = draw.choices(range(3), k=min(length + 2, 64))
    assert kernels.nearest(query, 40, native.simd_paths().index(path)) == text.nearest(
        stored, query, 40
    )


@pytest.mark.parametrize("path", native.simd_paths())
@pytest.mark.parametrize("length", [0, 5, 22])
def test_the_sieve_loses_no_neighbour(path, length):
    """Several sieves to a length, with repeated symbols and symbols whose marks collide."""
    draw, symbols = random.Random(length), [*range(12), 101, 102, 256, 257]
    stored = [draw.choices(symbols, k=draw.randint(4, 5)) for _ in range(2500)]
    kernels = native.Kernels()
    kernels.store_questions(stored)
    for query in (draw.choices(symbols, k=length) for _ in range(4)):
        found = kernels.nearest(query, 40, native.simd_paths().index(path))
        assert found == text.nearest(stored, query, 40)


@given(st.text("abc", max_size=64), st.text("abc", max_size=80))
def test_edit_distance_agrees_with_its_twin(a, b):
    assert native.edit_distance(a.encode(), b.encode()) == text.levenshtein(a, b)


@given(st.lists(st.integers(-20, 20), min_size=1, max_size=300), st.integers(1, 40))
def test_a_cell_keeps_the_best(scores, beam):
    offered = array("f", scores)
    native.Kernels().fill_cell(offered, beam)
    best = sorted(scores, reverse=True)[:beam]
    assert list(offered[: len(best)]) == best


# Neighbouring keys share a bucket, so these spill.
keys = st.sampled_from([*range(1, 30), *range(2**32 - 30, 2**32), 2**31])
gradients = st.lists(
    st.lists(st.tuples(keys, st.sampled_from([-2, -1, 0.5, 1])), min_size=1, max_size=30),
    min_size=1,
    max_size=25,
)


def trained(steps, rate, l1):
    kernels = native.Kernels()
    for terms in steps:
        kernels.update(
            array("I", [key for key, _ in terms]),
            array("f", [value for _, value in terms]),
            rate,
            l1,
        )
    return kernels


@given(gradients, st.sampled_from([0, 0.01, 0.3]), st.lists(keys, min_size=1))
def test_lazy_adagrad_agrees_with_its_eager_twin(steps, l1, fired):
    kernels, weights = trained(steps, 0.5, l1), adagrad(steps, 0.5, l1)[-1]
    expected = pytest.approx(sum(weights.get(key, 0) for key in fired), abs=1e-3)
    assert kernels.dot(array("I", fired)) == expected
    kernels.freeze(False)
    assert kernels.dot(array("I", fired)) == expected


@given(gradients, keys)
def test_averaging_agrees_with_its_twin(steps, key):
    kernels, history = trained(steps, 1, 0), adagrad(steps, 1, 0)
    kernels.freeze(True)
    mean = sum(weights.get(key, 0) for weights in history) / len(history)
    assert kernels.dot(array("I", [key])) == pytest.approx(mean, abs=1e-3)


def test_weights_survive_the_table_growing():
    steps = [
        [(1 + 2654435761 * (step * 500 + i) % (2**32 - 1), 1) for i in range(500)]
        for step in range(20)
    ]
    kernels = trained(steps, 1, 0)
    assert [kernels.dot(array("I", [key])) for key, _ in steps[0]] == pytest.approx([2**-0.5] * 500)
