"""The judge of events, on models that no lesson uses."""

import pytest

from answers import IDEA, NOTHING, SLIP, ZERO, build, edit
from autograder_tests.core.guard import Limits
from autograder_tests.core.judge import LEVEL, judge
from autograder_tests.shared.events import story
from predprey_helpers import Event

EPIDEMIC = story(
    "town",
    [
        Event("birth", "b*S", S=+1),
        Event("crowding", "b*S**2/K", S=-1),
        Event("departure", "H*min(S, 1)", S=-1),
        Event("infection", "beta*S*I", S=-1, I=+1),
        Event("death", "mu*I", I=-1),
    ],
    {"b": (0.2, 2), "K": (100, 900), "H": (2, 9), "beta": (0.001, 0.01), "mu": (0.1, 0.9)},
    also_right=[{"crowding": "b*S*(S - 1)/K"}],
)
TOWN = """
def town(b, K, H, beta, mu):
    events = [
        Event("dies", "mu*I", I=-1),
        Event("falls ill", "beta*S*I", S=-1, I=+1),
        Event("born", "b*S", S=+1),
        Event("starves", "b*S**2/K", S=-1),
        Event("leaves", "H*min(S, 1)", S=-1),
    ]
    return Ecosystem(*events, b=b, K=K, H=H, beta=beta, mu=mu)
"""
IMPORT = "from predprey_helpers import Intervention\n"
STARVES = 'Event("starves", "b*S**2/K", S=-1),'
DIES = 'Event("dies", "mu*I", I=-1),'


def report_on(*changes, seed=None):
    return judge(
        EPIDEMIC, build("town", IMPORT + edit(TOWN, *changes)), seed, Limits(60, 15), LEVEL
    )


@pytest.mark.parametrize(
    "changes",
    [
        (),
        ("S**2", "S*(S - 1)"),
        ("min(S, 1)", "(S > 0)"),
        ("min(S, 1)", "(S >= 1)*(t >= 0)"),
        ("S", "well", "I", "ill"),
        (DIES, 'Event("a", "mu*I/3", I=-1), Event("b", "I/(1.5/mu)", I=-1),'),
        (STARVES, "", '"H*min(S, 1)"', '"min(H*S, H) + S*S*c"', "K=K", "c=b/K"),
        ('"mu*I"', 'f"{mu}*I"', ", mu=mu", ""),
        (DIES, DIES + 'Event("never", "0", I=+5),'),
    ],
)
def test_the_same_meaning_passes(changes):
    for seed in range(5):
        report = report_on(*changes, seed=seed)
        assert report.passed, report.message


@pytest.mark.parametrize(
    ("diagnoses", "band", "changes"),
    [
        ("missing_event", IDEA, (DIES, "")),
        ("missing_event", IDEA, (STARVES, "")),
        ("extra_event", IDEA, (DIES, DIES + 'Event("x", "I", I=+1),')),
        ("wrong_sign", IDEA, ('"mu*I", I=-1', '"mu*I", I=+1')),
        ("wrong_sign", IDEA, ('/K", S=-1', '/K", S=+1')),
        ("wrong_change", IDEA, ("S=-1, I=+1", "I=+1")),
        ("wrong_change", IDEA, ('"mu*I", I=-1', '"mu*I", i=-1')),
        ("negative_rate", IDEA, ('"mu*I"', '"-mu*I"')),
        ("negative_rate", IDEA, (DIES, 'Event("a", "2*mu*I", I=-1), Event("b", "-mu*I", I=-1),')),
        ("netted_events", IDEA, (STARVES, "", '"b*S"', '"b*S*(1 - S/K)"')),
        ("split_event", IDEA, ("S=-1, I=+1)", 'S=-1), Event("x", "beta*S*I", I=+1)')),
        ("merged_events", IDEA, (DIES, "", '"b*S", S=+1', '"b*S", S=+1, I=-1')),
        ("rate_per_animal", IDEA, ("S**2", "S")),
        ("extra_factor", IDEA, ('"mu*I"', '"mu*I*S"')),
        ("missing_factor", IDEA, ('"b*S**2/K"', '"S**2/K"')),
        ("wrong_parameter", IDEA, ('"mu*I"', '"b*I"')),
        ("parameter_ignored", IDEA, ('"mu*I"', '"sqrt(I)"')),
        ("fixed_parameter", SLIP, ("b=b, K=K", "b=1, K=500")),
        ("fixed_parameter", SLIP, ('"mu*I"', '"0.3*I"')),
        ("crossed_parameters", SLIP, ("beta=beta, mu=mu", "beta=mu, mu=beta")),
        ("below_zero", SLIP, ("H*min(S, 1)", "H")),
        ("bare_events", SLIP, ("return Eco", "return events  # ")),
        ("rate_per_animal fixed_parameter", IDEA, ('"mu*I"', '"mu"', "K=K", "K=500")),
        ("", IDEA, ('"mu*I"', '"mu*min(I, 5000)"')),
        ("", IDEA, ('"mu*I"', '"1.0001*mu*I"')),
        ("", IDEA, ('"mu*I"', '"mu*I*exp(-t/1000)"')),
        ("", IDEA, ('"mu*I"', '"mu*I*(t < 1000)"')),
        ("", IDEA, ('"mu*I"', '"mu*I*(t >= 0.01)"')),
        ("", IDEA, ('"mu*I"', '"mu*I*(1 + (7 <= t < 7.001))"')),
        ("", IDEA, ('"mu*I"', '"mu*I*(I < 1000*1000)"')),
        ("", IDEA, ('"mu*I"', '"mu*I*(1 + (776 < S < 778))"')),
        ("extra_intervention", IDEA, (DIES, DIES + 'Intervention("cull", at=5, I="I/2"),')),
        ("extra_intervention", IDEA, (DIES, DIES + 'Intervention("new", at="K", Z=3),')),
        ("exception", ZERO, ("S**2", "S^2")),
    ],
)
def test_mistake_is_named_and_marked(diagnoses, band, changes):
    report = report_on(*changes)
    assert not (report.passed or report.undecided), report.message
    assert report.diagnoses == tuple(diagnoses.split()), report.message
    assert band[0] <= report.score <= band[1], report.message


def test_events_with_nothing_of_the_story_earn_next_to_nothing():
    source = """
def town(b, K, H, beta, mu):
    return Ecosystem(Event("a", "x + I", S=+1), Event("b", "x + S", I=-1), x=b + K + H + beta + mu)
"""
    assert judge(EPIDEMIC, build("town", source), None, Limits(60, 15), LEVEL).score <= NOTHING[1]


def test_the_whole_message_of_an_ecosystem_reaches_the_student():
    report = report_on('"dies", "mu*I"', '"one of those who are ill dies of it", "mortality*I"')
    assert "a parameter needs a value, as in mortality=1." in report.message
    assert {met for _, _, met in report.criteria} == {None}
