"""Every exercise against its bank of right and wrong answers."""

import pytest

from answers import NOTHING, all_answers, build
from answers.nonsense import NONSENSE
from autograder_tests import check
from autograder_tests.core.registry import course_exercises

ANSWERS = all_answers()
EXERCISES = {exercise.name: exercise for exercise in course_exercises()}


def cases(kind):
    """The quick subset takes the first of each exercise."""
    return [
        pytest.param(name, one, id=f"{name}-{i}", marks=[pytest.mark.slow] if i else [])
        for name, answers in ANSWERS.items()
        for i, one in enumerate(getattr(answers, kind))
    ]


def with_body(name, body):
    return build(name, f"def {name}({', '.join(EXERCISES[name].arguments)}):\n    {body}")


def test_exercise_names_are_unique():
    assert len(set(course_exercises())) == len(EXERCISES)


@pytest.mark.parametrize("name", EXERCISES)
def test_every_exercise_has_its_answers(name):
    answers = ANSWERS[name]
    assert len(set(answers.right)) >= 3
    assert len({source for diagnosis, _, source in answers.wrong if diagnosis}) >= 4
    assert bool(answers.tenth_off) == EXERCISES[name].random


@pytest.mark.parametrize("seed", [None, pytest.param("secret", marks=pytest.mark.slow)])
@pytest.mark.parametrize(("name", "source"), cases("right"))
def test_right_answer_passes(name, source, seed):
    report = check(name, build(name, source), seed, time_limit=240)
    assert (report.passed, report.score, report.diagnosis) == (True, 1, None), report.message


@pytest.mark.parametrize(("name", "wrong"), cases("wrong"))
def test_wrong_answer_gets_its_diagnosis_and_its_band(name, wrong):
    diagnosis, (least, most), source = wrong
    report = check(name, build(name, source))
    assert (report.passed, report.undecided) == (False, False), report.message
    assert report.diagnosis == diagnosis, report.message
    assert least <= report.score <= most, report.message
    assert all(len(mistake.text) < 1200 for mistake in report.mistakes)
    assert ("<img" in report.page()) == (report.headline.picture is not None)


@pytest.mark.slow
@pytest.mark.parametrize("name", EXERCISES)
def test_nonsense_of_the_right_shape_earns_next_to_nothing(name):
    for body in NONSENSE[name]:
        report = check(name, with_body(name, body))
        assert not report.undecided and report.score <= NOTHING[1], report.message
        assert {mistake.kind for mistake in report.mistakes} == {"nothing"}, report.message


@pytest.mark.parametrize(("name", "source"), cases("tenth_off"))
def test_rate_that_is_a_tenth_off_is_caught(name, source):
    report = check(name, build(name, source))
    assert (report.passed, report.undecided) == (False, False), report.message


@pytest.mark.parametrize("name", EXERCISES)
@pytest.mark.parametrize(
    ("body", "diagnosis"),
    [
        ("raise NotImplementedError()", "not_attempted"),
        ("pass", "no_return"),
        ("return 1.0", "constant"),
        *(
            pytest.param(f"return {value}", "constant", marks=pytest.mark.slow)
            for value in ("3.0, 2", "[0.0], [5], [5]", "[]", "'done'", "float('nan')")
        ),
    ],
)
def test_stub_or_constant_earns_nothing(name, body, diagnosis):
    report = check(name, with_body(name, body))
    assert (report.passed, report.score, report.diagnosis) == (False, 0, diagnosis), report.message
