"""The fuzzer's targets on seeded damage to good files: each is read and written, or refused with a cause."""

import runpy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import ROOT

FUZZ = runpy.run_path(str(ROOT / "tools/fuzz.py"))
edits = st.lists(
    st.tuples(
        st.integers(0, 10**6),
        st.integers(0, 3),
        st.binary(max_size=3) | st.sampled_from([b"0", b"-1", b"99", b"/", b"\n"]),
    ),
    min_size=1,
    max_size=4,
)


@pytest.mark.parametrize("name", FUZZ["TARGETS"])
def test_damage_is_survived_or_refused(name):
    seeds = FUZZ["seeds"](name)
    assert all(FUZZ["TARGETS"][name](seed) for seed in seeds)

    @given(st.sampled_from(seeds), edits)
    @settings(max_examples=80)
    def damaged(data, changes):
        for position, removed, added in changes:
            position %= len(data) + 1
            data = data[:position] + added + data[position + removed :]
        assert FUZZ["TARGETS"][name](data) in (True, False)

    damaged()
