"""Rosters, sheets and settings, as people and their programs save them. The people are invented."""

import csv
import io
import random
from datetime import datetime

import pytest

from classes import write_files
from predprey_classroom.errors import UserError
from predprey_classroom.export.columns import grade_column, maximum_of, read_number
from predprey_classroom.lms import read_gradesheet
from predprey_classroom.people.directory import Directory
from predprey_classroom.people.person import Person
from predprey_classroom.settings import read_settings
from workbooks import write_workbook

SHEETS = {
    "Canvas": [
        ["Student", "ID", "SIS Login ID", "Section", "Quiz (1)", "Mini (2)"],
        ["    Points Possible", "", "", "", "5.00", "40.00"],
        ["Müller, Zoë", "101", "zm", "A", "4.00", ""],
        ["Doe, Jane", "102", "jd", "A", "", ""],
    ],
    "Moodle": [
        ["Identifier", "Full name", "Status", "Grade", "Maximum Grade", "Feedback comments"],
        ["Participant 101", "Zoë Müller", "Submitted", "", "40.00", "- good,\nvery"],
        ["Participant 102", "Jane Doe", "No submission", "", "40.00", ""],
    ],
    "Blackboard": [
        ["Last Name", "First Name", "Username", "Student ID", "mini [Total Pts: 40 Score] |7"],
        ["Müller", "Zoë", "101", "9", "Needs Grading"],
        ["Doe", "Jane", "102", "8", ""],
    ],
    "Brightspace": [
        ["OrgDefinedId", "First Name", "Last Name", "mini Points Grade <Numeric MaxPoints:40>"],
        ["#101", "Zoë", "Müller", ""],
        ["#102", "Jane", "Doe", "3"],
    ],
    "folder": [
        ["Student ID", "Name", "Grade", "Out of"],
        ["101", "Zoë Müller", "", "40"],
        ["102", "Jane Doe", "", "40"],
    ],
}


def saved_some_way(rows, rng, folder):
    case, pad = rng.choice([str, str.upper, str.lower]), rng.choice(["{}", " {} "]).format
    rows = [[pad(case(title)) for title in rows[0]], *rows[1:]]
    for _ in range(rng.randint(0, 2)):
        rows.insert(rng.randint(1, len(rows)), rng.choice([[], [""] * len(rows[0])]))
    rows = rng.choice([[], [["Ecology, spring term"], []]]) + rows
    if rng.random() < 0.3:
        return write_workbook(folder / f"s{rng.choice(['.xlsx', '.xls', '.ods'])}", {"One": rows})
    text = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(text, delimiter=rng.choice(",;\t"), quoting=quoting).writerows(rows)
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    return write_files(folder, {"s.csv": text.getvalue().encode(encoding)}) / "s.csv"


@pytest.mark.parametrize("system", SHEETS)
def test_sheet_means_the_same_however_it_was_saved(system, tmp_path):
    rng = random.Random(system)
    for _ in range(60):
        sheet = read_gradesheet(saved_some_way(SHEETS[system], rng, tmp_path))
        assert sheet.system.name == system, sheet.table
        assert [person.keys[0] for person in sheet.people.values()] == ["101", "102"]
        (zoe,) = Directory(sheet.people.values()).find(Person(["55"], "mullerzoe")).people
        assert zoe.keys[0] == "101"
        column = grade_column(sheet, "mini", None)
        assert sheet.titles[column.index].strip().lower().startswith(("mini", "grade"))
        assert {maximum_of(sheet, column, row, "mini", None) for row in sheet.people} == {40}


@pytest.mark.parametrize(
    ("text", "keys", "name"),
    [
        ("id\nJane Doe", ("Jane Doe",), ""),
        ("id,name,email\nTeam 12,Ann,a@example.org", ("Team 12", "a@example.org"), "Ann"),
        ("id,name,year,credits\ns1001,Ann,2,30", ("s1001",), "Ann"),
        ("Name;Vorname;Matrikelnummer\nDoe;Jane;007", ("007",), "Jane Doe"),
        (
            "First name,Last name,ID number,Email address\nAl,Li,,a@example.org",
            ("a@example.org",),
            "Al Li",
        ),
    ],
)
def test_roster_of_ones_own(text, keys, name, tmp_path):
    sheet = read_gradesheet(write_files(tmp_path, {"roster.csv": text}) / "roster.csv")
    assert list(sheet.people.values()) == [Person(keys, name)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name\nJane", "no column of ids"),
        ("id,name\n1,Doe, Jane\n2,Ann\n3,Bo", "Row 2 .* more cells"),
        ("id,name\n1,Jane\n1,Ann", "Rows 2 and 3 .* share"),
        ("id,name\n,Jane", "gives no id"),
        ("id,name\n1.23457E+11,Jane", "rounded"),
        ("id,name\n#REF!,Jane", "formula with no value"),
        ("id,name\n#N/A,Jane", "gives no id"),
        ("id,name\n", "no students"),
    ],
)
def test_bad_roster_names_the_cause(text, words, tmp_path):
    with pytest.raises(UserError, match=words):
        read_gradesheet(write_files(tmp_path, {"roster.csv": text}) / "roster.csv")


def test_workbook_with_two_class_lists_is_refused(tmp_path):
    tabs = {"2026": [["id"], ["a"]], "2027": [["id"], ["b"]]}
    with pytest.raises(UserError, match=r"several tabs \(2026, 2027\)"):
        read_gradesheet(write_workbook(tmp_path / "class.xlsx", tabs))


@pytest.mark.parametrize(
    ("text", "value"),
    {
        **{"100": 100, "100.00": 100, "20,00": 20, "12.5": 12.5, "100.000": 100, "20,00000": 20},
        **{"1,000": 1000, "1,000.00": 1000, "1.000,50": 1000.5, "1 000,00": 1000},
        **{"1.000": None, "": None, "A": None, "1.2.3": None, "-5": None},
    }.items(),
)
def test_maximum_as_an_lms_writes_it(text, value):
    assert read_number(text) == value


SETTINGS = """format = 1
title = "Écologie"
timezone = "Europe/Berlin"
[units.mini]
due = 2027-02-05 23:59:00
extensions = { "zoë" = 2027-02-08, "j.doe" = 2027-02-09 }
"""


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("\n", "\r\n"),
        ("due", "Due"),
        ("[units", "[Units"),
        ("23:59:00", "23:59"),
        ("2027-02-05 23:59:00", '"2027-02-05T23:59"'),
        ('"Europe/Berlin"', "“Europe/Berlin”"),
        ('"j.doe"', "j.doe"),
        (" = ", "\xa0= "),
    ],
)
def test_settings_as_people_type_and_save_them(old, new, encoding, tmp_path):
    files = {"predprey.toml": SETTINGS.replace(old, new).encode(encoding)}
    settings = read_settings(write_files(tmp_path, files) / "predprey.toml")
    assert settings.title == "Écologie" and settings.units["mini"].due == datetime(
        2027, 2, 5, 22, 59
    )
    assert settings.units["mini"].extensions.keys() == {"zoë", "j.doe"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("format = 2", "upgrade predprey"),
        ("", "format = 1"),
        ("format = 1\n[limits]\ncell_second = 5", "no setting 'cell_second'"),
        ("format = 1\n[limits]\nmemory_mb = -1", "memory_mb must be a number"),
        ("format = 1\ntimezone = 'Mars'", "not a time zone"),
        ("format = 1\n[units.a]\ndue = 'Friday'", "without quotes"),
        ("format = 1\n[units.a]\ndue = 05/02/2027", "in `due = 05/02/2027`"),
        ("format = 1\n[units.a]\ngroups = 'yes'", "true or false"),
        ("format = 1\n[late", "Cannot use"),
    ],
)
def test_bad_settings_name_the_cause(text, words, tmp_path):
    with pytest.raises(UserError, match=words):
        read_settings(write_files(tmp_path, {"predprey.toml": text}) / "predprey.toml")
