"""Data on its way in and out."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from examples import ROOT, TIMES, decay

import cograd
from cograd import ModelError

NEAR = "var x {S}; minimize f: sum {s in S} (x[s] - c[s])^2;"
VECTOR = "set S; param c {S};" + NEAR
MATRIX = """set I; set J; param c {I, J}; var x {I, J};
minimize f: sum {i in I, j in J} (x[i, j] - c[i, j])^2;"""
ARCS = """set ARCS dimen 2; param c {ARCS}; var x {(i, j) in ARCS};
minimize f: sum {(i, j) in ARCS} (x[i, j] - c[i, j])^2;"""


@pytest.mark.parametrize("values", [
    [4, 5, 6], (4, 5, 6), range(4, 7), np.float32([4, 5, 6]), np.array([4, 0, 5, 0, 6])[::2],
    np.array([4, 5, 6], ">f8"), pd.Series([4, 5, 6]), pd.array([4, 5, 6], dtype="Int64"), np.ma.array([4, 5, 6]),
    iter([4, 5, 6])])
def test_an_array_numbers_its_set_from_one(values):
    model = cograd.loads(VECTOR, data={"c": values})
    assert model["S"] == [1, 2, 3]
    assert model["c"].tolist() == [4, 5, 6]
    assert model.solve()["x"] == pytest.approx([4, 5, 6])


def test_numbers_arrive_to_the_bit():
    values = np.array([0.1 + 0.2, 5e-324, -1.7976931348623157e308, np.inf])
    model = cograd.loads("param a; param b; param c {1..4};", data={"a": values[0], "b": values[1], "c": values})
    assert (model["a"], model["b"]) == tuple(values[:2])
    assert model["c"].tobytes() == values.tobytes()


def test_data_is_copied():
    values = np.array([1.0, 2.0])
    model = cograd.loads(VECTOR, data={"c": values}, tunable="c")
    values[:] = 9
    model["c"][:] = 7
    assert model.copy().solve()["x"] == pytest.approx([1, 2])


def test_an_array_tells_the_end_of_a_range():
    model = cograd.loads("param n; param m; set K := 1..m; param c {0..n by 2, K};", data={"c": np.ones((3, 4))})
    assert (model["n"], model["m"]) == (4, 4)


def test_a_scalar_replaces_a_definition():
    assert len(cograd.load(ROOT / "models/unconstrained/tridia.mod", data={"n": np.int64(7)}).start) == 7


def test_a_matrix_keeps_its_shape_in_any_memory_order():
    values = np.asfortranarray(np.arange(6.0).reshape(2, 3))
    model = cograd.loads(MATRIX, data={"c": values})
    assert (model["I"], model["J"]) == ([1, 2], [1, 2, 3])
    assert model.solve()["x"] == pytest.approx(values, abs=1e-6)
    assert model.declaration("x") == cograd.Declaration("x", "variable", (2, 3), ("I", "J"), 6, 0)


@pytest.mark.parametrize("values", [{"b": 2, "a é": 1}, pd.Series({"b": 2, "a é": 1})])
def test_keys_fill_a_set_in_their_order(values):
    result = cograd.loads(VECTOR, data={"c": values}).solve()
    assert result["S"] == ["b", "a é"]
    assert result.to_dict("x") == pytest.approx({"b": 2, "a é": 1})
    assert result["x['a é']"] == pytest.approx(1)


def test_keys_are_matched_to_a_listed_set_whichever_comes_first():
    model = cograd.loads(VECTOR, data={"c": {"b": 2, 1: 7, "1": 8}, "S": ["1", 1, "b"]})
    assert model["c"].tolist() == [8, 7, 2]
    assert model.index("x") == ["1", 1, "b"]


def test_keys_come_before_shapes():
    model = cograd.loads("set S; param a {S}; param b {S};", data={"a": [1, 2], "b": {"u": 3, "v": 4}})
    assert model["S"] == ["u", "v"]


FRAME = pd.DataFrame([[1, 2, 3], [4, 5, 6]], ["p", "q"], [10, 20, 30])


@pytest.mark.parametrize("values", [FRAME, FRAME.stack(), FRAME.stack().to_dict(), FRAME.to_dict("index")])
def test_two_subscripts_by_labels(values):
    result = cograd.loads(MATRIX, data={"c": values}).solve()
    assert result["x"].shape == (2, 3)
    table = result.to_pandas("x").unstack()
    assert (table.index.name, list(table.index), list(table.columns)) == ("I", ["p", "q"], [10, 20, 30])
    assert table.to_numpy() == pytest.approx(FRAME.to_numpy())


def test_a_frame_without_labels_counts_from_one():
    assert cograd.loads(MATRIX, data={"c": pd.DataFrame(np.eye(2))}).index("c")[1] == (1, 2)
    assert cograd.loads(MATRIX, data={"c": pd.DataFrame({"u": [1, 2]})}).index("c") == [(1, "u"), (2, "u")]


def test_the_columns_of_a_table_are_names():
    frame = pd.DataFrame({"S": ["u", "v"], "c": [3.0, 4.0]})
    for table in frame, frame.set_index("S"), frame.to_records(index=False):
        assert cograd.loads(VECTOR, data=table).solve().to_dict("x") == pytest.approx({"u": 3, "v": 4})


def test_a_sparse_index_set_is_flat():
    for data in {"c": {(1, "b"): 5, (2, "a"): 6}}, {"ARCS": [(1, "b"), (2, "a")], "c": [5, 6]}:
        result = cograd.loads(ARCS, data=data).solve()
        assert result["x"] == pytest.approx([5, 6])
        assert list(result.to_pandas("x").index) == result["ARCS"] == [(1, "b"), (2, "a")]


def test_one_set_may_serve_two_subscripts():
    model = cograd.loads("set N; param d {N, N} default 0;", data={"d": {("a", "b"): 1, ("c", "a"): 2}})
    assert model["N"] == ["a", "c", "b"]
    assert model["d"].tolist() == [[0, 0, 1], [2, 0, 0], [0, 0, 0]]


def test_sets_of_every_form():
    model = cograd.loads("set A; set B; set E; set P dimen 2; set N {A};", data={
        "A": {"y", "x", 3}, "B": {"k": 0, "j": 0}.keys(), "E": [], "P": np.array([[1, 2], [3, 4]]),
        "N": {"x": [1, 2], "y": [], 3: {"z"}}})
    assert [model[name] for name in "ABEP"] == [[3, "x", "y"], ["k", "j"], [], [(1, 2), (3, 4)]]
    assert model["N"] == {3: ["z"], "x": [1, 2], "y": []}


def test_strings_stay_strings():
    model = cograd.loads("param a symbolic; param b {1..2} symbolic; param c {1..2};",
                         data={"a": "12", "b": ["it's", 2], "c": {2: 5}})
    assert (model["a"], model["b"].tolist()) == ("12", ["it's", 2])
    assert model["c"] == pytest.approx([np.nan, 5], nan_ok=True)


def test_one_parameter_may_decide_the_entries_of_another():
    model = cograd.loads("param on {1..3}; param c {i in 1..3: on[i]};", data={"c": [7, 8], "on": [True, False, True]})
    assert model.index("c") == [1, 3]


def test_arrays_follow_a_data_file_and_replace_its_values():
    Path("m.dat").write_text("param: S: c := u 1 v 2;")
    assert cograd.loads(VECTOR, "m.dat", data={"c": [3, 4]}).solve().to_dict("x") == pytest.approx({"u": 3, "v": 4})
    assert cograd.loads(VECTOR, "m.dat", data={"c": {"v": 9}})["c"].tolist() == [1, 9]
    with pytest.raises(ModelError, match="'S' already has data"):
        cograd.loads(VECTOR, "m.dat", data={"S": ["w"]})


def test_tables():
    Path("t.csv").write_text("1,9\nNA,9\n3,9\n")
    with pytest.warns(cograd.ModelWarning, match="1 row of 3 is left out") as caught:
        model = cograd.loads(VECTOR, Path("t.csv"), columns=["c", "_"], skip_missing=True)
    assert caught[0].filename == __file__
    assert model["c"].tolist() == [1, 3]


@pytest.mark.parametrize(("text", "data", "complaint"), [
    (VECTOR, {"cc": [1]}, "no set or parameter 'cc'"),
    ("param cost;", {"cots": 1}, "did you mean 'cost'"),
    (VECTOR, {"c": [1], "x": [1]}, "'x' is neither"),
    (VECTOR, {"c": [1, np.nan]}, r"NaN at position \[1\]"),
    (VECTOR, {"c": [1, None]}, "missing value"),
    (VECTOR, {"c": pd.array([1, None], dtype="Int64")}, "missing value"),
    (VECTOR, {"c": np.ma.array([1, 2], mask=[0, 1])}, "missing value"),
    (VECTOR, {"c": [[1, 2], [3]]}, "differ in length"),
    (VECTOR, {"c": [2**53 + 1]}, "would be rounded"),
    (VECTOR, {"c": ["1.5"]}, "c takes numbers, not '1.5'"),
    (VECTOR, {"c": 1}, "data= needs a scalar parameter"),
    (VECTOR, {"S": [1, 2], "c": [1, 2, 3]}, "'c' takes 2 values, not 3"),
    (VECTOR, {"S": [1, 2], "c": [[1], [2]]}, "'c' takes 2 values, not 2 x 1"),
    (VECTOR, {"S": [1, 1]}, "member 2 of 'S' repeats"),
    (VECTOR, {"S": [(1, 2)]}, "has 1 component, not 2"),
    (VECTOR, {"S": {"a": 1}}, "takes members"),
    (VECTOR, {"S": ["a"], "c": {"b": 1}}, r"c\['b'\] is given, but is outside"),
    (VECTOR, {"S": ["a", "b"], "c": {"b": 1}}, r"c\['a'\] has no value"),
    (VECTOR, {"c": pd.Series([1, 2], ["a", "a"])}, r"c\['a'\] is given twice"),
    (VECTOR, {"c": {"a": [1, 2]}}, "one value for each key"),
    (MATRIX, {"c": {"a": 1}}, "takes 2 subscripts, but is given 1"),
    (MATRIX, {"I": [1, 2], "J": [1, 2, 3], "c": np.ones((3, 2))}, "takes 2 x 3 values, not 3 x 2"),
    (ARCS, {"ARCS": [(1, 2)], "c": np.ones((2, 2))}, "fill no array"),
    ("set A := 1..2; set N {A};", {"N": [1]}, "takes 1 subscript, but is given 0"),
    ("param c {1..2} := 1;", {"c": [1, 2]}, "declare it with 'default'"),
    ("set S; param c {S} > 0;" + NEAR, {"c": [1, -2]}, r"c\[2\] is -2, but is declared '> 0'"),
])
def test_bad_data_is_refused(text, data, complaint):
    with pytest.raises(ModelError, match=complaint):
        cograd.loads(text, data=data)


@pytest.mark.parametrize("data", [{"c": [1j]}, {"c": pd.date_range("2020", periods=2)}, {"c": [object()]}, {1: [2]},
                                  {"c": pd.Series([1], pd.to_datetime(["2020"]))}, [1, 2]])
def test_data_of_another_type_is_refused(data):
    with pytest.raises(TypeError, match="real numbers|must"):
        cograd.loads(VECTOR, data=data)


def test_tunables_change_without_compiling(fit):
    fit.solve()
    engine = fit._engine
    fit["y"] = decay(1.5)
    assert fit.solve()["k"] == pytest.approx(1.5, rel=1e-2)
    fit["y"] = {2: 0.25}
    assert fit["y"][:3].tolist() == [decay(1.5)[0], 0.25, decay(1.5)[2]]
    assert fit._engine is engine and fit.tunables == ["y"]


@pytest.mark.parametrize(("name", "value", "complaint"), [
    ("y", TIMES[1:], r"shape \(40,\), not \(39,\)"), ("y", {0: 1}, "no entry with the subscripts 0"),
    ("y", -2, "is declared '> -1'"), ("y", np.nan, "NaN"), ("y", "a", "one number"), ("t", TIMES, "tunable="),
    ("y", pd.Series([1, 2], [3, 3]), "twice"), ("ROWS", [1], "neither"), ("half_life", 1, "neither"),
    ("k", np.inf, "start of k is not finite"), ("half_lfe", 1, "did you mean 'half_life'")])
def test_a_refused_update_changes_nothing(fit, name, value, complaint):
    before = fit.objective(fit.start)
    with pytest.raises(ModelError, match=complaint):
        fit.update({"a": 3, name: value})
    assert fit.objective(fit.start) == before


def test_tunables_keep_restrictions_between_them_and_move_bounds():
    model = cograd.loads("param lo := 0; param hi >= lo, := 1; var x >= lo, <= hi; minimize f: x^2;",
                         tunable=["hi", "lo"])
    with pytest.raises(ModelError, match="declared '>= lo'"):
        model["lo"] = 2
    model.update({"hi": 3, "lo": 2})
    assert model.bounds == [(2, 3)]
    model["lo"] = 3
    assert model["x"] == 3


def test_starts_by_name():
    model = cograd.loads("var u {1..2, 1..2}; var v := 7; fix v; fix u[1, 1]; var w = 2 * u[2, 2]; s.t. c: w + v >= 0;")
    model["u"] = [[1, 2], [3, 4]]
    model["u[2,1]"] = 5
    assert model.start.tolist() == [0, 2, 5, 4, 7]
    assert (model["w"], model["c"]) == (8, 15)
    assert model.variable_names[1] == "u[1,2]" and model.names == ["u", "v", "w", "c"] and "w" in model
    with pytest.raises(ModelError, match="'v' is fixed"):
        model["v"] = 1
    with pytest.raises(KeyError):
        model["u[3,3]"]
