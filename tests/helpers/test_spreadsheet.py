"""Files as spreadsheet programs save them all give the same cells."""

import csv
import io
import zipfile

import numpy as np
import pytest

from predprey_helpers.spreadsheet import decode_text, read_sheets

ROSTER = [["Name", "ID", "Score"], ["Müller, José", "007", "1,5"], [], [" Zoë ", "8", 'a "b"\nc']]


def as_text(rows, delimiter=",", newline="\r\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=newline).writerows(rows)
    return text.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(raw, **options):
        (tmp_path / "table.csv").write_bytes(raw)
        (sheet,) = read_sheets(tmp_path / "table.csv", **options)
        return sheet

    return read


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_cells_survive_any_encoding_and_delimiter(read, encoding, delimiter):
    assert read(as_text(ROSTER, delimiter).encode(encoding))[:3] == (ROSTER, delimiter, encoding)


@pytest.mark.parametrize("newline", ["\n", "\r", "\r\n"])
@pytest.mark.parametrize("ending", [True, False])
def test_line_endings(read, newline, ending):
    text = newline.join(["a,b", "1,2"]) + newline * ending
    assert read(text.encode()).rows == [["a", "b"], ["1", "2"]]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Иванов Пётр", "Смирнова Анна", "Кузнецов Дмитрий"]),
        ("cp1253", ["Νίκος Παππάς", "Μαρία Ιωάννου"]),
        ("cp949", ["김민준", "이서연", "박지훈"]),
    ],
)
def test_other_code_pages_are_recognised(read, encoding, names):
    rows = [["name", "id"], *([name, str(i)] for i, name in enumerate(names))]
    assert read(as_text(rows).encode(encoding)).rows == rows


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1250", "Łukasz Wałęsa"), ("cp932", "山田 太郎")]
)
def test_a_name_too_short_to_tell_its_code_page_keeps_its_row_and_is_flagged(read, encoding, name):
    sheet = read(f"name,id\n{name},17\n".encode(encoding))
    assert [row[1] for row in sheet.rows] == ["id", "17"]
    assert sheet.is_legacy
    assert not read(f"name,id\n{name},17\n".encode()).is_legacy


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_text_is_decoded_as_notepad_saves_it(encoding):
    text = 'title = "Écologie"\r\n'
    assert decode_text(text.encode(encoding), "a.toml") == (text, encoding)


@pytest.mark.parametrize("names", [["José Núñez"], ["Пётр", "Анна"], ["山田", "鈴木", "佐藤"]])
@pytest.mark.parametrize("stray", [b"Ren\xe9e,9", b"Ann\xa0Lee,9", b"Zo\xc3"])
def test_a_stray_byte_in_utf_8_is_found_and_garbles_no_other_name(read, names, stray):
    raw = as_text([["name", "id"], *([name, "1"] for name in names)]).encode()
    with pytest.raises(ValueError, match=f"not valid utf-8 .* on line {len(names) + 2}"):
        read(raw + stray)


def test_a_mark_is_dropped_under_a_given_encoding_and_bad_bytes_are_named():
    assert decode_text(b"\xef\xbb\xbfa", "a.toml", "utf-8") == ("a", "utf-8")
    with pytest.raises(ValueError, match="a.toml is not valid utf-8 text at byte 1"):
        decode_text(b"a\xff", "a.toml", "utf-8")


def test_spaces_do_not_split_a_list_of_names(read):
    assert read(b"Full name\nJane Doe\n").rows == [["Full name"], ["Jane Doe"]]


def test_a_given_encoding_is_obeyed(read):
    assert read("a,ř\n".encode("cp1250"), encoding="cp1250").rows == [["a", "ř"]]
    with pytest.raises(ValueError, match="not the name of a text encoding"):
        read(b"a,b\n", encoding="excel")


@pytest.mark.parametrize(
    ("text", "delimiter", "last"),
    [
        ("sep=;\na,b;c\n", ";", ["a,b", "c"]),
        ("1,5;2,5\n3,5;4,5\n", ";", ["3,5", "4,5"]),
        ("Counts; spring\na,b\n1,2\n", ",", ["1", "2"]),
        ('a,"b;c"\n1,"2;3"\n', ",", ["1", "2;3"]),
        ("id\nada\n", ",", ["ada"]),
    ],
)
def test_the_delimiter_is_not_confused_with_punctuation(read, text, delimiter, last):
    sheet = read(text.encode())
    assert (sheet.delimiter, sheet.rows[-1]) == (delimiter, last)


@pytest.mark.parametrize(
    ("raw", "cause"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf,,\r\n ,,\r\n", "is empty"),
        (np.random.default_rng(0).bytes(2000), "binary"),
        (bytes(100), "binary"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "damaged or incomplete workbook"),
        (b"<!DOCTYPE html><html>", "web page"),
        (b'a,b\n1,"2\n3,4\n', "row 2: a quotation mark"),
    ],
    ids=["empty", "blank cells", "noise", "zeros", "xls", "html", "open quote"],
)
def test_other_files_are_refused_with_the_cause(read, raw, cause):
    with pytest.raises(ValueError, match=cause):
        read(raw)


def test_workbooks_folders_and_missing_files_are_named(tmp_path):
    with zipfile.ZipFile(tmp_path / "book.csv", "w") as workbook:
        workbook.writestr("xl/workbook.xml", "<workbook/>")
    for name, cause in [
        ("book.csv", "workbook"),
        (".", "folder"),
        ("none.csv", "no file none.csv"),
    ]:
        with pytest.raises(ValueError, match=cause):
            read_sheets(tmp_path / name)
