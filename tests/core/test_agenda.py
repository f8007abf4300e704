import math
from array import array

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pysemparse._core import native

scores = st.integers(-40, 40).map(lambda n: n / 4)
stream_lists = st.lists(
    st.lists(scores, min_size=1, max_size=12).map(lambda s: sorted(s, reverse=True)),
    min_size=1,
    max_size=8,
)


def agenda_of(streams, samples):
    kernels, flat = native.Kernels(), array("f", [score for stream in streams for score in stream])
    kernels.fill_agenda(flat, array("I", map(len, streams)), samples)
    return kernels, flat


@given(stream_lists)
def test_pops_come_best_first(streams):
    kernels, flat = agenda_of(streams, samples=False)
    assert [flat[kernels.step()] for _ in flat] == sorted(flat, reverse=True)
    assert kernels.step() is None


def test_figure_7():
    """The figure prints scores of 1 and -2, but its values of U are those of 2 and -3."""
    kernels, _ = agenda_of([[7], [5, 2] + [-3] * 98], samples=True)

    def bounds():
        mass = sum(weight for _, _, weight, _ in kernels.actions())
        return [size * weight / mass for _, size, weight, _ in kernels.actions()]

    assert bounds() == pytest.approx([0.88, 11.92], abs=0.005)
    kernels.step(epsilon=0.01)
    assert [size for _, size, _, _ in kernels.actions()] == [1, 1, 1, 98]
    assert bounds()[:2] == pytest.approx([0.88, 0.12], abs=0.005)
    assert bounds()[2:] == pytest.approx([0.006, 0.004], abs=0.0005)


@given(stream_lists, st.sampled_from([0.3, 0.01, 1e-4]))
def test_the_mass_left_unscored_is_within_epsilon(streams, epsilon):
    kernels, flat = agenda_of(streams, samples=True)
    kernels.step(epsilon)
    scored = {place for place, *_ in kernels.actions()}
    hidden = sum(math.exp(score) for place, score in enumerate(flat) if place not in scored)
    assert hidden <= epsilon * sum(map(math.exp, flat))


@given(stream_lists, st.lists(st.floats(0.001, 0.999), min_size=1, max_size=6))
def test_the_policy_and_its_gradient_agree_with_equations_4_and_5(streams, uniforms):
    kernels, flat = agenda_of(streams, samples=True)
    kernels.step(epsilon=0)
    waiting = [place for place, *_ in kernels.actions()]
    gradient = dict.fromkeys(waiting, 0.0)
    for uniform in uniforms[: len(flat)]:
        mass = sum(math.exp(flat[place]) for place in waiting)
        policy = {place: math.exp(flat[place]) / mass for place in waiting}
        chosen = kernels.step(0, uniform)
        before = sum(policy[place] for place in waiting[: waiting.index(chosen)])
        assert before - 1e-9 <= uniform <= before + policy[chosen] + 1e-9
        for place in waiting:
            gradient[place] += (place == chosen) - policy[place]
        waiting.remove(chosen)
    assert {place: share for place, _, _, share in kernels.actions()} == pytest.approx(
        gradient, abs=1e-9
    )
