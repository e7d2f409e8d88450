"""Counts in workbooks, and in text whose columns are separated by spaces."""

import io
import random

import numpy as np
import pytest

from predprey_helpers.data import DataWarning, read_counts
from workbooks import write_workbook

pytestmark = pytest.mark.filterwarnings("error", "ignore::ResourceWarning")

RECORD = [[1900, 1901], [30, 47.2], [4, 6.1]]
WIDE = [["year", "hare", "lynx"], [1900, 30, 4], [1901, 47.2, 6.1]]
OTHER = [["year", "hare", "lynx"], [1, 2, 3]]


def read(source, **options):
    source = io.StringIO(source) if isinstance(source, str) else source
    return np.array(read_counts(source, "hare", "lynx", **options)).tolist()


@pytest.fixture
def book(tmp_path):
    return lambda **sheets: write_workbook(tmp_path / "counts.xlsx", sheets)


@pytest.mark.parametrize("suffix", [".xlsx", ".xlsm", ".xls", ".ods"])
def test_the_sheet_with_both_species_is_found(tmp_path, suffix):
    sheets = {
        "About": [["Hare and lynx", 2024]],
        "Key": [["year", "of the sale"], ["hare", "pelts"], ["lynx", "pelts"]],
        "Counts": [[], *([None, *row] for row in WIDE)],
        "Weather": [["year", "snow"], [1900, 3]],
    }
    assert read(write_workbook(tmp_path / f"counts{suffix}", sheets)) == RECORD


def test_several_sheets_need_a_choice_even_if_one_has_a_slip(book):
    for other in (OTHER, [["Jahr", "hare", "lynx"], [1, 2, 3]]):
        with pytest.raises(ValueError, match="several sheets: 'North', 'South'.*sheet="):
            read(book(North=other, South=WIDE))
    assert read(book(North=OTHER, South=WIDE), sheet="south") == RECORD


def test_a_wrong_choice_of_sheet_is_explained(book):
    with pytest.raises(ValueError, match="no sheet 'C'.*'A', 'B'"):
        read(book(A=WIDE, B=WIDE), sheet="C")
    with pytest.raises(ValueError, match="no sheet holds.*'A', 'B'"):
        read(book(A=[[1]], B=[[2]]))
    with pytest.raises(ValueError, match="Leave out sheet="):
        read("t,hare,lynx\n1,2,3", sheet="A")
    with pytest.raises(TypeError, match="sheet must be"):
        read(book(A=WIDE), sheet=0)


def test_a_stored_number_is_never_taken_for_grouped_digits(book):
    path = book(A=[WIDE[0], [1, 1.234, "2,5"]])
    assert read(path) == read(path, decimal=",") == [[1], [1.234], [2.5]]
    with pytest.raises(ValueError, match="could be 1.234 or 1234"):
        read(book(A=[WIDE[0], [1, "1.234", 2.5]]))


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ([1902, "#DIV/0!", 1], r"sheet 'A': '#DIV/0!' \(row 4, column 'hare'\) is not a number"),
        (["=A3+1", "=B3", "=C3"], "row 4 has a formula whose value was never saved"),
    ],
)
def test_a_cell_without_a_value_is_refused(book, row, cause):
    with pytest.raises(ValueError, match=cause):
        read(book(A=[*WIDE, row]))


SPACED = {
    "single": "year hare lynx\n1900 30 4\n1901 47.2 6.1\n",
    "aligned": "year   hare  lynx\r\n1900   30     4\r\n\r\n1901   47.2   6.1",
    "decimal commas": "year hare lynx\n1900 30,0 4,0\n1901 47,2 6,1\n",
    "title": "Hare, lynx, by year\nPelts 1900 to 1901\n\nyear hare lynx\n1900 30 4\n1901 47.2 6.1",
    "NumPy": "# year hare lynx\n1.9e+03 3.0e+01 4.0e+00\n1.901e+03 4.72e+01 6.1e+00\n",
    "web page": "year hare lynx\n1900 30 4\n1901 47.2 6.1".replace(" ", "\xa0"),
    "some tabs": "year hare lynx\n1900\t30 4\n1901 47.2\t6.1\n",
    "two-word names": "Year  Snowshoe hare  Canada lynx\n1900  30  4\n1901  47.2  6.1\n",
    "long": "year species n\n1900 hare 30\n1900 lynx 4\n1901 hare 47.2\n1901 lynx 6.1\n",
    "long, aligned": (
        "species        year  n\nSnowshoe hare  1900  30\nLynx           1900  4\n"
        "Snowshoe hare  1901  47.2\nLynx           1901  6.1\n"
    ),
    "write.table": '"year" "snowshoe hare" "lynx"\n"1" 1900 30 4\n"2" 1901 47.2 6.1\n',
    "no row names": '"year" "hare" "lynx"\n1900 30 4\n1901 47.2 6.1\n',
    "printed by R": "  year hare lynx\n1 1900 30.0  4.0\n2 1901 47.2  6.1\n",
    "printed by pandas": "   year  hare  lynx\n0  1900  30.0   4.0\n1  1901  47.2   6.1\n",
}


@pytest.mark.parametrize("form", SPACED)
def test_columns_separated_by_spaces(form):
    assert read(SPACED[form]) == RECORD


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("year hare lynx\n1900 30 4\n1901 6", "row 3 has 2 cells, but the header has 3"),
        ("year  hare  lynx\n1900        4\n1901  5     6", "row 2 has 2 cells"),
        ("day hare lynx\n1 1 234 5\n2 2 345 6", "row 2 has 4 cells"),
        ("  day hare lynx\n1 1 234 5\n2 2 345 6", "row 2 has 4 cells"),
        ("year  hare   lynx\n1900  1 234", "does not line up"),
        ("year snowshoe hare lynx\n1900 30 4", "the header has 4"),
        ("species year n\nlynx 1900 4\nhare 1900 3\nsnowshoe hare 1901 30", "row 4 has 4 cells"),
        ("   year  snowshoe hare  lynx\n0  1900             30     4", "not clear"),
        ("year hare lynx\n1900 1.234 4", "could be 1.234 or 1234"),
        ("year hare fox\n1900 30 4", "The columns are 'year', 'hare', 'fox'"),
        ("year hare lynx\nt\trabbit\tfox\n1\t2\t3", "The columns are 't', 'rabbit', 'fox'"),
        ("year, hare, lynx\n1900, 30, x", "'x' .* is not a number"),
    ],
)
def test_doubtful_spaces_are_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


def test_gaps_and_notes_in_a_spaced_table_are_named():
    with pytest.warns(DataWarning, match="Left out row 3, 5.*'hare' has no count at time 1901"):
        record = read("year hare lynx\n1900 30 4\n# 1 2\n1901 NA 6.1\nFrom the sales of 1937")
    np.testing.assert_array_equal(record, [RECORD[0], [30, np.nan], RECORD[2]])


def test_a_row_that_is_commented_out_is_not_read():
    with pytest.warns(DataWarning, match="Left out row 4"):
        assert read("name t n\nhare 1 2\nlynx 1 3\n#hare 2 9") == [[1], [2], [3]]


def test_a_no_break_space_groups_digits_among_plain_spaces():
    assert read("t hare lynx\n1 1\xa0234 5") == [[1], [1234], [5]]


@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_space_still_groups_digits_between_delimiters(delimiter):
    assert read("t,hare,lynx\n1,1 234,5 678".replace(",", delimiter)) == [[1], [1234], [5678]]


def test_drawn_aligned_tables_are_read_rightly_or_refused():
    rng, refused = random.Random(0), 0
    for _ in range(400):
        grouping, gaps, align = rng.choice(["", " "]), rng.choice([0, 0.2]), rng.choice("<>")
        record = [
            [t, *(np.nan if rng.random() < gaps else int(10 ** rng.uniform(0, 5)) for _ in "ab")]
            for t in range(rng.randint(1, 3))
        ]
        rows = [[f"{n:,}".replace(",", grouping).replace("nan", "") for n in r] for r in record]
        lines = ["".join(f"{cell:{align}9}" for cell in row) for row in [WIDE[0], *rows]]
        try:
            found = read("\n".join(lines))
        except ValueError:
            assert np.isnan(record).any(), lines
            refused += 1
        else:
            assert found == np.transpose(record).tolist(), lines
    assert 0 < refused < 200
