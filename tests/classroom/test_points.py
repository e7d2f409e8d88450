"""A test cell's points are written into its calls of `score`."""

import pytest

from predprey_classroom.points import exercise_in, with_points


@pytest.mark.parametrize(
    ("written", "released"),
    [
        (
            'score("é", f)\nscore("é", f, hidden=True)',
            'score("é", f, points=3)\nscore("é", f, points=3, hidden=True)',
        ),
        ('\n%time 1\nscore("f", f)', '\n%time 1\nscore("f", f, points=3)'),
        ('score("f", f, 5)  # points=5', 'score("f", f, points=3)  # points=5'),
        ('score("f", f, hidden=True, points = 5)', 'score("f", f, hidden=True, points=3)'),
        ('score(\n    "f",\n    f,\n    points=5,\n)', 'score(\n    "f",\n    f, points=3,\n)'),
        ('score("f", f, points=1) + score("g", g, points=2)', None),
        ('score("f", f, points=1)\nscore("g", g, points=2)', None),
    ],
)
def test_points_are_set_unless_the_instructor_does_their_own_sum(written, released):
    assert with_points(written, 3) == (released or written)
    assert exercise_in(released or 'score("f", f)') in ("é", "f")
