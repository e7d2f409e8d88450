"""Values by name and with pandas labels: they are read or refused, and never ignored."""

import sys

import numpy as np
import pandas as pd
import pytest

from predprey_helpers._names import column_of, frame, in_order, pick

SIR = ("S", "I", "R")


@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_labels_decide_the_order(kind):
    assert in_order("start", kind({"I": 1, "R": 0, "S": 999}), SIR) == [999, 1, 0]
    assert in_order("start", kind({"I": 1}), SIR, missing=7) == [7, 1, 7]


@pytest.mark.parametrize("given", [[3, 2, 1], np.array([3, 2, 1]), pd.Series([3, 2, 1])])
def test_values_with_no_labels_keep_their_places(given):
    assert in_order("start", given, SIR) is given


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"S": 1, "I": 2}, "must name S, I, R, but it names S, I$"),
        (pd.Series({"s": 1, "i": 2, "r": 3}), "names s, i, r"),
        (pd.Series([1, 2, 3], index=[2, 1, 0]), "names 2, 1, 0"),
        (pd.Series([1, 2, 3, 4], index=list("SIRS")), "twice"),
        (pd.DataFrame(columns=["day", *SIR]), "names day, S"),
    ],
)
def test_labels_that_do_not_match_are_refused(given, cause):
    with pytest.raises(ValueError, match=cause):
        in_order("start", given, SIR)


def test_a_model_with_no_names_refuses_a_dict_and_says_how_it_took_a_series():
    with pytest.raises(TypeError, match="no names"):
        in_order("start", {"hare": 3}, ())
    with pytest.warns(UserWarning, match="in the order lynx, hare"):
        assert in_order("start", pd.Series({"lynx": 4, "hare": 30}), ()) == [4, 30]


def test_a_species_is_chosen_by_name_or_by_column():
    assert column_of("I", SIR) == column_of(1, SIR, 3) == 1
    assert pick(np.arange(6).reshape(2, 3), "R", SIR).tolist() == [2, 5]
    with pytest.raises(KeyError, match="^There is no species 'E'. The species are S, I, R"):
        pick(np.zeros(3), "E", SIR)
    with pytest.raises(ValueError, match="from 0 to 2"):
        column_of(3, SIR, 3)


def test_a_frame_has_a_row_for_each_run_and_time(monkeypatch):
    counts = np.arange(12).reshape(2, 2, 3)
    assert frame(counts, SIR, run=range(2), t=[0.5, 2]).loc[(1, 0.5), "I"] == counts[1, 0, 1]
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ModuleNotFoundError, match="pip install pandas"):
        frame(counts[0], SIR, t=[0.5, 2])
