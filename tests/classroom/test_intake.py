"""Layouts, attempts and hostile names. The people here are invented."""

import random
from dataclasses import replace

import pytest

from classes import BLANK, FULL, UNIT, as_bytes, outcomes, work, write_files, write_zip
from predprey_classroom.errors import UserError
from predprey_classroom.files import files_in
from predprey_classroom.intake.filing import take_in
from predprey_classroom.intake.names import safe_id, safe_path
from predprey_classroom.intake.receipts import read_receipts, timestamp_of, unmatched_files
from predprey_classroom.people.person import Person
from predprey_classroom.people.roster import save_roster

EARLY, LATEST, HALF = work("fixed_point"), work(), work("jacobian")
LAYOUTS = {
    "Canvas": {
        f"doejane_1234_98765_{UNIT}.ipynb": EARLY,
        f"doejane_LATE_1234_98799_{UNIT}-1.ipynb": LATEST,
        f"anon_77_98770_{UNIT}.ipynb": HALF,
    },
    "Moodle": {
        f"Jane Doe_1234_assignsubmission_file_/{UNIT}.ipynb": LATEST,
        f"Participant_77_assignsubmission_file_{UNIT}.ipynb": HALF,
        "Jane Doe_1234_assignsubmission_onlinetext/onlinetext.html": "hello",
    },
    "Blackboard": {
        f"HW_1_1234_attempt_2026-10-10-10-22-05_{UNIT}.ipynb": EARLY,
        f"HW_1_1234_attempt_2026-10-11-09-00-00_{UNIT}.ipynb": LATEST,
        "HW_1_1234_attempt_2026-10-11-09-00-00.txt": "receipt",
        f"HW_1_77_Versuch_2026-10-09-23-59-59_{UNIT}.ipynb": HALF,
    },
    "Brightspace": {
        f"1234-5678 - Jane Doe - Oct 10, 2026 1022 AM - {UNIT}.ipynb": EARLY,
        f"1234-5678 - Jane Doe - Oct 10, 2026 803 PM - {UNIT}.ipynb": LATEST,
        f"77-5678 - Ann Lee-Roe - Oct 9, 2026 4_17 PM/{UNIT}.ipynb": HALF,
        "index.html": "<html>",
    },
    "folder": {
        f"export/1234/{UNIT}/{UNIT}.ipynb": LATEST,
        "export/1234/00_start/00_start.ipynb": BLANK,
        "export/77.ipynb": HALF,
    },
}


def file_away(course, source, **limits):
    return take_in(course, UNIT, source, replace(course.settings.limits, **limits))


def submitted(course):
    return {
        folder.parent.name: {name: path.read_bytes() for name, path in files_in(folder).items()}
        for folder in course.root.glob(f"submitted/*/{UNIT}")
    }


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_is_recognised_and_the_latest_attempt_counts(layout, desk, tmp_path):
    printed = desk.grade(write_zip(tmp_path / "in.zip", LAYOUTS[layout]))
    assert f"({layout} layout)" in printed and "[unmatched-files]" not in printed
    found = outcomes(desk.root)
    assert found["1234"] == ("repaired" if layout == "Canvas" else "graded", FULL)
    assert found["77"] == ("graded", 5) and len(found) == 2


@pytest.mark.parametrize(
    ("name", "student", "utc"),
    [
        ("Homework 1_jdoe_attempt_2026-10-10-10-22-05_hw.ipynb", "jdoe", "2026-10-10 08:22:05"),
        (
            "HW_j.doe@example.org_intento_2026-12-01-00-00-01_a_b.ipynb",
            "j.doe@example.org",
            "2026-11-30 23:00:01",
        ),
        ("1-2 - Jane Doe - Oct 10, 2026 1205 AM - hw.ipynb", "1", "2026-10-09 22:05:00"),
        ("1-2 - Jane Doe - Oct 10, 2026 1205 PM - a - b.ipynb", "1", "2026-10-10 10:05:00"),
        ("1-2 - Doe - Roe - 10 October 2026 16_17/hw.ipynb", "1", "2026-10-10 14:17:00"),
        ("1-2 - Jane Doe - 4 févr. 2027 16 h 17/hw.ipynb", "1", "2027-02-04 15:17:00"),
        ("1-2 - Jane Doe - 4 de marzo de 2027 417 p. m./hw.ipynb", "1", "2027-03-04 15:17:00"),
        ("1-2 - Jane Doe - 2027-02-04 1617/hw.ipynb", "1", "2027-02-04 15:17:00"),
        ("1-2 - Jane Doe - 4_10_2027 1617/hw.ipynb", "1", "None"),
        ("Zoë O'Neil_12_assignsubmission_file/hw.ipynb", "12", "None"),
        ("doe_2026_01_euler.ipynb", "doe_2026_01_euler", "None"),
    ],
)
def test_names_give_the_student_and_the_time(name, student, utc, course, tmp_path):
    (course.root / "predprey.toml").write_text('format = 1\ntimezone = "Europe/Berlin"', "utf-8")
    course = type(course)(course.root)
    file_away(course, write_zip(tmp_path / "in.zip", {name: LATEST}))
    assert submitted(course)[student][f"{UNIT}.ipynb"] == as_bytes(LATEST)
    assert str(timestamp_of(course.student_folder("submitted", student, UNIT))) == utc


def test_blackboard_user_names_may_hold_underscores(course, tmp_path):
    names = [f"HW_1_{user}_attempt_2026-10-10-10-22-05_hw.ipynb" for user in ("j_doe", "roe")]
    file_away(course, write_zip(tmp_path / "in.zip", dict.fromkeys(names, LATEST)))
    assert submitted(course).keys() == {"j_doe", "roe"}


def test_older_download_does_not_replace_a_newer_attempt(course, tmp_path):
    name = "HW_jdoe_attempt_2026-10-{}-10-22-05_hw.ipynb".format
    for day, notebook in ((12, LATEST), (10, EARLY)):
        file_away(course, write_zip(tmp_path / "in.zip", {name(day): notebook}))
    assert submitted(course)["jdoe"][f"{UNIT}.ipynb"] == as_bytes(LATEST)


def test_student_cannot_hand_in_their_own_timestamp(course, tmp_path):
    files = {
        "a_1_assignsubmission_file/hw.ipynb": LATEST,
        "a_1_assignsubmission_file/timestamp.txt": "2001-01-01",
    }
    file_away(course, write_zip(tmp_path / "in.zip", files))
    assert timestamp_of(course.student_folder("submitted", "1", UNIT)) is None


def test_zip_cannot_write_outside_its_folder(course, tmp_path):
    files = {
        "../../up.ipynb": LATEST,
        f"{tmp_path}/absolute.ipynb": LATEST,
        "a.ipynb": LATEST,
        "b/../../c.ipynb": LATEST,
    }
    moodle = {"x_1_assignsubmission_file/../../../../out.ipynb": LATEST}
    for index, content in enumerate((files, moodle)):
        archive = write_zip(tmp_path / f"{index}.zip", content)
        before = set(tmp_path.parent.glob("*")), files_in(tmp_path).keys()
        file_away(course, archive)
        new = files_in(tmp_path).keys() - before[1]
        assert new and all(p.startswith(("course/submitted/", "course/results/")) for p in new)
        assert (
            not (tmp_path / "absolute.ipynb").exists()
            and not (tmp_path.parent / "up.ipynb").exists()
        )
        assert ("../../up.ipynb" in unmatched_files(course, UNIT)) == (index == 0)


def test_link_in_a_students_folder_is_not_followed(course, tmp_path):
    folder = write_files(tmp_path / "in", {"a/notes.txt": "see the link"})
    (folder / "a" / f"{UNIT}.ipynb").symlink_to(course.notebook("source", UNIT))
    file_away(course, folder)
    assert list(submitted(course)["a"]) == ["notes.txt"]


def test_size_limits_cost_only_their_owner_or_stop_before_anything_is_written(course, tmp_path):
    archive = write_zip(tmp_path / "in.zip", {"a.ipynb": LATEST, "b.ipynb": b"0" * 2_000_000})
    with pytest.raises(UserError, match="zip_mb"):
        file_away(course, archive, zip_mb=1)
    assert submitted(course) == {}
    file_away(course, archive, file_mb=1)
    assert submitted(course)["b"] == {} and submitted(course)["a"]
    assert "file_mb" in read_receipts(course, UNIT)["b"].concerns[0]


@pytest.mark.parametrize(
    ("files", "words"), [({"mini.ipynb": LATEST}, "No student's work"), ({}, "no folder or zip")]
)
def test_nothing_to_take_in_is_a_clear_error(files, words, course, tmp_path):
    with pytest.raises(UserError, match=words):
        file_away(course, write_files(tmp_path / "in", files))


def test_roster_gives_ids_but_never_merges_namesakes(course, tmp_path):
    save_roster(course, [Person(["jd1"], "Doe, Jane"), Person(["al2"], "Ann Lee")])
    names = [
        f"{who}_assignsubmission_file/hw.ipynb" for who in ("Jane Doe_1", "Ann Lee_2", "Ann Lee_3")
    ]
    file_away(course, write_zip(tmp_path / "in.zip", dict.fromkeys(names, LATEST)))
    assert submitted(course).keys() == {"jd1", "2", "3"}


def test_safe_names_stay_inside_and_apart():
    rng, letters = random.Random(1), "aA./\\:*\0 é<\n-"
    texts = {"".join(rng.choices(letters, k=rng.randint(1, 6))) for _ in range(2000)} | {
        "nul",
        "x" * 999,
    }
    ids = {safe_id(text) for text in texts}
    assert len(ids) == len(texts)
    assert not any(set(one) & set("/\\:*\0<\n") or one[0] == "." or len(one) > 110 for one in ids)
    taken = []
    for text in sorted(texts)[:200]:
        taken.append(safe_path(text, taken))
    assert len({path.casefold() for path in taken}) == 200
    assert not any(".." in path.split("/") or path[0] == "/" for path in taken)
