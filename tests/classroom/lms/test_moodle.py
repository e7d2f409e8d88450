"""From Moodle's zip to the files that would be uploaded. The people here are invented."""

import pytest

from classes import read_csv, work
from predprey_classroom.course import Course
from predprey_classroom.lms import read_gradesheet
from predprey_classroom.people.roster import save_roster

pytestmark = pytest.mark.slow

ALL, HALF = work(), work("jacobian")  # 13 and 5 of 20
ZIP = {
    "Jane Doe_501_assignsubmission_file_/mini.ipynb": ALL,
    "Rick Roe_502_assignsubmission_file/mini.ipynb": HALF,
}
TITLES = {
    "en": "Identifier,Full name,Email address,Status,Group,Grade,Maximum grade,Can change,Comments",
    "es": "Identificador,Nombre completo,Correo,Estado,Grupo,Calificación,Calificación máxima,a,b",
    "de": "ID,Vollständiger Name,E-Mail-Adresse,Status,Gruppe,Bewertung,Bestwertung,a,b",
    "fi": "Tunniste,Koko nimi,Sähköposti,Tila,Ryhmä,Arvosana,Maksimiarvosana,Voi muuttaa,Palaute",
    "ja": "識別子,フルネーム,メール,ステータス,グループ,評点,最大評点,変更可,コメント",
}
WORDS = {"en": "Participant ", "es": "Participante", "de": "Teilnehmer/in", "fi": "Osallistuja "}
PEOPLE = [(501, "Jane Doe", "Team A"), (502, "Rick Roe", "Team_B"), (503, "Ann Lee", "Team A")]


def worksheet(language="en", most="100.00", people=(*PEOPLE, (12, "Olga Outsider", "Team C"))):
    word = WORDS.get(language, "参加者")
    rows = [
        f'{word}{number},{name},{name[:3]}@example.org,Sent,{group},,"{most}",Yes,- good plot'
        for number, name, group in people
    ]
    return "\n".join([TITLES[language], *rows])


def uploaded(desk):
    return [row[5] for row in read_csv(desk.results / "upload.csv")[1:]]


@pytest.mark.parametrize("language", TITLES)
def test_worksheet_is_scaled_in_any_language_and_otherwise_kept(language, desk):
    desk.grade(ZIP)
    desk.export(worksheet(language))
    expected = read_csv(desk.root.parent / "lms.csv")
    expected[1][5], expected[2][5] = "65", "25"
    assert read_csv(desk.results / "upload.csv") == expected
    assert expected[1][-1] == "- good plot"
    assert (desk.results / "upload.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def test_decimal_commas_and_an_old_code_page(desk):
    desk.grade(ZIP)
    assert "read as cp1252" in desk.export(worksheet("de", "10,00").encode("cp1252"))
    assert uploaded(desk) == ["6,5", "2,5", "", ""]
    assert read_csv(desk.results / "upload.csv")[0][1] == "Vollständiger Name"


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        (worksheet(most=""), "does not give the maximum"),
        (worksheet(most="Fail\nPass"), "graded on a scale"),
        (worksheet("fi", most="1\n2\n3"), "graded on a scale"),
        (worksheet(most="5").replace("Maximum grade", "Scale"), "graded on a scale"),
        (worksheet("fi", most=""), "--column"),
        (
            worksheet().replace("nt 50", "nt 70"),
            "its name fits 701 (Jane Doe), but its id does not",
        ),
    ],
)
def test_doubtful_worksheet_is_refused(sheet, words, desk):
    desk.grade(ZIP)
    assert words in desk.refusal(sheet)


@pytest.mark.parametrize("language", ["en", "es", "fi"])
def test_groups_grade_goes_to_every_member_and_not_to_the_participant_of_that_number(
    language, desk
):
    files = {"Team A_12_assignsubmission_file_/x.ipynb": ALL}
    desk.grade(files | {"Team B_501_assignsubmission_file/x.ipynb": HALF})
    desk.export(worksheet(language))
    assert uploaded(desk) == ["65", "25", "65", ""]
    assert desk.feedback_zip().keys() == {
        "Team A_12_assignsubmission_file_/feedback.html",
        "Team B_501_assignsubmission_file_/feedback.html",
    }
    desk.run("totals")
    totals = {row[1]: row[-1] for row in read_csv(desk.root / "results" / "totals.csv")[1:]}
    assert totals == {"Jane Doe": "13", "Ann Lee": "13", "Rick Roe": "5"}


@pytest.mark.parametrize("group", ["Team Z", "The Outsiders"])
def test_group_that_the_worksheet_does_not_name_goes_to_nobody(group, desk):
    desk.grade({**ZIP, f"{group}_12_assignsubmission_file_/x.ipynb": ALL})
    assert "its id belongs to 12 (Olga Outsider), but its name does not" in desk.export(worksheet())
    assert uploaded(desk) == ["65", "25", "", ""]


def test_group_and_participant_with_one_number_stay_apart(desk):
    folder = "{}_12_assignsubmission_file/x.ipynb".format
    desk.grade({folder("Team A"): ALL, folder("Olga Outsider"): HALF}, roster=worksheet())
    desk.export(worksheet())
    assert uploaded(desk) == ["65", "", "65", "25"]


def test_late_roster_moves_no_total_and_a_participants_extension_is_not_the_groups(desk):
    dates = "due = 2026-10-10\nhanded_in = { 'Team A' = 2026-10-11 }\n"
    desk.settings(f"[late]\npercent_per_day = 10\n[units.mini]\n{dates}")
    desk.grade({"Team A_12_assignsubmission_file/x.ipynb": ALL})
    desk.settings(f"[late]\npercent_per_day = 10\n[units.mini]\n{dates}extensions.12 = 2026-10-20")
    desk.grade(roster=worksheet())
    assert desk.changes() == {}
    assert desk.totals() == {"501": "11.7", "502": "", "503": "11.7", "12": ""}


@pytest.mark.parametrize("language", ["en", "fi"])
def test_rows_about_the_columns_and_locked_rows_are_left_alone(language, desk):
    desk.grade(ZIP)
    header, *rows = worksheet(language).replace('00",Yes', '00",No', 1).split("\n")
    printed = desk.export("\n".join([header, ",,,,,-,-,,", *rows, "Average,,,,,3,,,"]))
    assert uploaded(desk) == ["-", "", "25", "", "", "3"] and "was kept: 501 (Jane Doe)" in printed


def test_older_moodle_gives_each_member_a_copy(desk):
    folder = "Team A-{}_assignsubmission_file_/x.ipynb".format
    desk.grade({folder("Jane Doe_501"): ALL, folder("Ann Lee_503"): ALL})
    desk.export(worksheet())
    assert uploaded(desk) == ["65", "", "65", ""]


def test_blind_marking(desk):
    folder = "Teilnehmer_in_{}_assignsubmission_file_/x.ipynb".format
    desk.grade({folder(501): ALL, folder(502): HALF})
    rows = "".join(f"Teilnehmer/in{n};Abgegeben;;40,00;Ja;-\n" for n in (502, 501))
    desk.export(f"ID;Status;Bewertung;Bestwertung;Änderbar;Zuletzt geändert\n{rows}")
    assert list(desk.uploaded("ID", "Bewertung").values()) == ["10", "26"]
    assert "Teilnehmer in_501_assignsubmission_file_/feedback.html" in desk.feedback_zip()


def test_work_sent_by_mail_finds_its_row_and_its_feedback_folder(desk):
    desk.grade({"Jan@example.org.ipynb": ALL, "Roe, Rick.ipynb": HALF})
    assert "by name alone, so check them: Roe, Rick -> 502" in desk.export(worksheet())
    assert uploaded(desk) == ["65", "25", "", ""]
    assert "13 of 20" in desk.feedback_zip()["Jane Doe_501_assignsubmission_file_/feedback.html"]


@pytest.mark.parametrize(("language", "name"), [("en", "Default group"), ("fi", "Oletusryhmä")])
def test_students_in_no_group_do_not_share_a_grade(language, name, desk):
    sheet = worksheet(language, people=[PEOPLE[0], (502, "Rick Roe", name), (503, "Ann Lee", name)])
    files = {"Team A_12_assignsubmission_file/x.ipynb": ALL}
    desk.grade(files | {f"{name}_assignsubmission_file/x.ipynb": HALF}, roster=sheet)
    assert "flagged for review" in desk.export(sheet)
    assert uploaded(desk) == ["65", "", ""]
    assert any("in no group" in str(row) for row in desk.grades().values())
    desk.settings(f"[units.mini]\nowners = {{ '{name}' = 'Ann@example.org' }}")
    desk.export(sheet)
    assert uploaded(desk) == ["65", "", "25"]


def test_older_moodles_copies_for_students_in_no_group_are_flagged(desk):
    folder = "{}_assignsubmission_file_/x.ipynb".format
    desk.grade({folder("Default group-Ann Lee_503"): ALL, folder("Na-yeon Im_504"): ALL})
    statuses = {student: row["status"] for student, row in desk.grades().items()}
    assert statuses == {"503": "needs_review", "504": "repaired"}


def roster_from_another_unit(desk, sheet):
    save_roster(Course(desk.root), read_gradesheet(desk.file(sheet)).as_roster("earlier"))


@pytest.mark.parametrize("given_again", [False, True])
def test_number_from_another_units_worksheet_claims_no_work(given_again, desk):
    roster_from_another_unit(desk, worksheet())
    files = {"Participant_501_assignsubmission_file_/x.ipynb": ALL}
    desk.grade(files, roster=worksheet() * given_again)
    desk.export(worksheet(people=[(501, "Rick Roe", ""), (502, "Jane Doe", "")]))
    assert uploaded(desk) == ["65", ""]
    assert desk.term() == {"501": "0", "502": "13", "503": "0", "12": "0"}


def test_namesakes_keep_their_own_rows_when_the_numbers_change(desk):
    sheet = worksheet(people=[(501, "Jane Doe", ""), (502, "Jane Doe", "")])
    roster_from_another_unit(desk, sheet.replace("Jan@", "first@", 1).replace("Jan@", "second@"))
    desk.grade({"first@example.org.ipynb": ALL})
    desk.export(sheet.replace("Jan@", "second@", 1).replace("Jan@", "first@"))
    assert uploaded(desk) == ["", "65"]


def test_extension_that_fits_two_students_is_pointed_out(desk):
    roster_from_another_unit(desk, worksheet(people=[(502, "Jane Doe", ""), (501, "Rick Roe", "")]))
    desk.settings("[units.mini]\ndue = 2026-10-10\nextensions.501 = 2026-10-20")
    assert "'501' in predprey.toml fits several students" in desk.grade(ZIP)


@pytest.mark.parametrize(
    ("title", "on_time", "late"),
    [
        (
            "Last modified (submission)",
            "Monday, 5 October 2026, 11:50 AM",
            "Wednesday, 7 October 2026, 1:05 PM",
        ),
        (
            "Zuletzt geändert (Abgabe)",
            "Montag, 5. Oktober 2026, 11:50",
            "Mittwoch, 7. Oktober 2026, 13:05",
        ),
    ],
)
def test_worksheets_time_of_handing_in_counts(title, on_time, late, desk):
    desk.settings("[late]\npercent_per_day = 10\n[units.mini]\ndue = 2026-10-05T12:00:00")
    lines = worksheet().splitlines()
    times = (title, on_time, late, "-", "-")
    sheet = "\n".join(f'{line},"{time}"' for line, time in zip(lines, times, strict=True))
    desk.grade(ZIP)
    desk.export(sheet)
    assert uploaded(desk) == ["65", "17.5", "", ""]
    desk.grade(ZIP)
    assert [row["days_late"] for row in desk.grades().values()] == ["0", "3"]


def test_column_worth_nothing_says_so(desk):
    desk.grade(ZIP)
    assert "worth 0 points" in desk.refusal(worksheet(most="0.00"))
