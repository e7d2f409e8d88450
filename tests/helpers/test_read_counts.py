"""One record, however it is laid out and saved; and a named cause when it cannot be read."""

import io

import numpy as np
import pytest

from predprey_helpers.data import DataWarning, lynx_and_hare, read_counts

pytestmark = pytest.mark.filterwarnings("error", "ignore::ResourceWarning")

RECORD = [[1900, 1901, 1902], [30, 47.2, 0], [4, 6.1, 9.8]]
WIDE = "year,hare,lynx\n1900,30,4\n1901,47.2,6.1\n1902,0,9.8\n"
LONG = (
    "Site,Year,Species,Count\n7,1902,Canada lynx,9.8\n7,1900,Snowshoe hare,30\n"
    "7,1901,snowshoe HARE ,47.2\n7,1902,Snowshoe hare,0\n7,1900,Canada lynx,4\n"
    "7,1901,Canada lynx,6.1\n"
)


def read(text, **options):
    return np.array(read_counts(io.StringIO(text), "hare", "lynx", **options))


def continental(text):
    return text.replace(",", ";").replace(".", ",")


SAME = {
    "as it is": lambda text: text,
    "capitals": str.upper,
    "decimal commas": continental,
    "tabs": lambda text: text.replace(",", "\t"),
    "spaces": lambda text: text.replace(",", " , "),
    "blank rows": lambda text: text.replace("\n", "\n,,\n\n"),
    "empty columns": lambda text: "".join(f",{line},\n" for line in text.splitlines()),
    "title": lambda text: "Pelts\nDate,2020-01-31\n\n" + text,
    "title like a header": lambda text: "Hare, lynx, by year\n" + text,
    "reversed columns": lambda text: "\n".join(
        ",".join(r.split(",")[::-1]) for r in text.split("\n")
    ),
    "units in names": lambda text: text.replace("lynx", "lynx (per year)"),
    "a column that says total": lambda text: text.replace("\n", ",total\n"),
    "exponents": lambda text: text.replace("47.2", "4.72E+01"),
    "full-width digits": lambda text: text.replace("30", "３０"),
}


@pytest.mark.parametrize("change", SAME)
@pytest.mark.parametrize("table", [WIDE, LONG], ids=["wide", "long"])
def test_harmless_changes_give_the_same_record(table, change):
    assert read(SAME[change](table)).tolist() == RECORD


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_with_accented_names(tmp_path, encoding):
    path = tmp_path / "Zählung (2).CSV"
    path.write_bytes(continental(WIDE).replace("year;hare", "Année;Lièvre").encode(encoding))
    assert np.array(read_counts(path, "lièvre", "LYNX", time="année")).tolist() == RECORD


@pytest.mark.parametrize("seed", range(10))
def test_drawn_records_survive_a_round_trip_in_any_order(seed):
    rng = np.random.default_rng(seed)
    record = np.array([np.cumsum(rng.uniform(0.1, 3, 12)), *rng.lognormal(0, 6, (2, 12))])
    rows = [
        f"{t},{name},{value}"
        for name, values in zip(("hare", "lynx"), record[1:], strict=True)
        for t, value in zip(record[0], values, strict=True)
    ]
    text = "\n".join(["t,animal,seen", *rng.permutation(rows)])
    assert np.array_equal(read(continental(text) if seed % 2 else text), record)


@pytest.mark.parametrize("gap", ["", "NA", "n/a", "#N/A", "-"])
def test_a_gap_is_kept_and_named(gap):
    with pytest.warns(DataWarning, match="'hare' has no count at time 1901"):
        record = read(WIDE.replace("47.2", gap))
    np.testing.assert_array_equal(record, [RECORD[0], [30, np.nan, 0], RECORD[2]])


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        (LONG.replace("7,1901,Canada lynx,6.1\n", ""), "'lynx' has no count at time 1901"),
        (LONG + "7,1900,Coyote,3\n", "Left out the rows of 'coyote'"),
        (LONG + "Total,11406,,97.1\n", "Left out row 8"),
        (WIDE.replace("\n", ",a\n") + "5703,77.2,19.9,Total\n", "Left out row 5"),
        (WIDE + "Total,77.2,19.9\n", "Left out row 5"),
        (WIDE.replace("lynx\n", "lynx\n,thousands,thousands\n"), "Left out row 2"),
    ],
)
def test_what_is_missing_or_left_out_is_named(text, remark):
    with pytest.warns(DataWarning, match=remark):
        assert read(text)[:2].tolist() == RECORD[:2]


@pytest.mark.parametrize(
    ("row", "decimal", "hare"),
    [
        ("1;1.234;2,5", None, 1234),
        ("1;1.234;2.5", None, 1.234),
        ("1;0,234;2", None, 0.234),
        ("1;1\xa0234;2", None, 1234),
        ("1;1,234;2", ",", 1.234),
        ("1;1,234;2", ".", 1234),
    ],
)
def test_other_numbers_or_the_option_settle_a_thousands_separator(row, decimal, hare):
    assert read(f"t;hare;lynx\n{row}", decimal=decimal)[1, 0] == hare


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("t;hare;lynx\n1;1.234;2", r"'1.234' \(row 2, column 'hare'\) could be 1.234 or 1234"),
        ('t,hare,lynx\n1,"1,234",2', "could be 1234 or 1.234"),
        ("t;hare;lynx\n1;1.5;2,5", "has a decimal point, but '2,5'"),
        (WIDE.replace(".", ","), "row 3 has 5 cells"),
        (WIDE.replace("47.2", "about 47"), r"'about 47' \(row 3, column 'hare'\) is not a number"),
        (WIDE.replace("47.2", "10³"), "is not a number"),
        (WIDE.replace("47.2", "1e999"), "is not a number"),
        (WIDE.replace("47.2", "-999"), "is negative"),
        (WIDE.replace("1901", "1900"), "rows 2 and 3 both count 'hare' at time 1900"),
        (WIDE.replace("1901", ""), "row 3 has a count but no time"),
        (WIDE.replace("190", "2024-03-1"), "If it is a date"),
        (WIDE.replace("year", "Jahr"), "Pass one of 'Jahr', 'hare', 'lynx' as time="),
        (WIDE.replace("lynx", "fox"), "The columns are 'year', 'hare', 'fox'"),
        (WIDE.split("\n", 1)[1], "no header row"),
        ("year,hare,lynx\n", "no rows of numbers"),
        ("year,hare,lynx\n1,2,\n", "no counts of 'lynx'"),
        ("year,month,hare,lynx\n1,2,3,4", "the time could be any of 'year', 'month'"),
        ("year,hare A,hare B,lynx\n1,2,3,4", "the prey could be any of"),
        (LONG.replace("Count", "Pelts"), "the count could be any of 'Site', 'Pelts'"),
        (LONG + "7,1903,,5\n", "row 8 names no species"),
    ],
)
def test_a_bad_or_ambiguous_table_is_refused_with_its_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


def test_options_choose_among_columns():
    assert read(LONG.replace("Count", "Pelts"), count="pelts").tolist() == RECORD
    assert read("year,month,hare,lynx\n1,2,3,4", time="month").tolist() == [[2], [3], [4]]


def test_bad_arguments():
    with pytest.raises(ValueError, match="io.StringIO"):
        read_counts(WIDE)
    with pytest.raises(TypeError, match="path or a stream"):
        read_counts(3)
    with pytest.raises(TypeError, match="prey must be a name"):
        read_counts("counts.csv", prey=1)
    with pytest.raises(ValueError, match="decimal must be"):
        read(WIDE, decimal=";")


def test_changing_the_pelts_does_not_change_the_next_copy():
    lynx_and_hare().B[:] = 0
    assert lynx_and_hare().B[0] == 30
