"""Ecosystems that several tests share. Each new set of events costs a second of compiling."""

import numpy as np
from scipy import stats

from predprey_helpers import Ecosystem, Event

ISLAND = Ecosystem(
    Event("bunny born", rate="alpha*B", B=+1),
    Event("bunny eaten", rate="beta*B*F", B=-1),
    Event("fox born", rate="delta*B*F", F=+1),
    Event("fox dies", rate="gamma*F", F=-1),
    alpha=1,
    beta=0.005,
    delta=0.003,
    gamma=0.6,
)
MEADOW = Ecosystem(
    Event("bunny born", "alpha*B", B=+1),
    Event("crowding", "alpha*B**2/K", B=-1),
    Event("meal", "beta*B*F/(1 + beta*h*B)", B=-1),
    Event("fox born", "epsilon*beta*B*F/(1 + beta*h*B)", F=+1),
    Event("fox dies", "gamma*F", F=-1),
    alpha=1,
    beta=0.005,
    h=0.5,
    epsilon=0.6,
    gamma=0.6,
    K=800,
)
EPIDEMIC = Ecosystem(
    Event("infection", "beta*S*I/N", S=-1, I=+1),
    Event("recovery", "gamma*I", I=-1, R=+1),
    Event("immunity fades", "E*R", R=-1, S=+1),
    beta=2,
    gamma=1,
    N=40,
    E=0.2,
)


def one_species(**values):
    """Arrivals, births, a harvest, deaths, and fights in which two die. Each is 0 unless given."""
    return Ecosystem(
        Event("arrival", "a", X=+1),
        Event("birth", "b*X*(1 - c*X)", X=+1),
        Event("harvest", "H", X=-1),
        Event("death", "d*X", X=-1),
        Event("fight", "k*X*(X - m)", X=-2),
        **{"a": 0, "b": 0, "c": 0, "H": 0, "d": 0, "k": 0, "m": 1} | values,
    )


ROBERTSON = Ecosystem(
    Event("slow", "0.04*A", A=-1, B=+1),
    Event("fast", "3e7*B**2", B=-1, C=+1),
    Event("back", "1e4*B*C", B=-1, A=+1),
)


def follows(sample, chances):
    """A chi-squared test of counts against their law, with the rare counts pooled."""
    seen = np.bincount(sample.astype(int), minlength=len(chances))
    expected = np.pad(chances, (0, len(seen) - len(chances))) * len(sample)
    common = expected >= 10
    seen, expected = (np.append(x[common], x[~common].sum()) for x in (seen, expected))
    statistic = ((seen - expected) ** 2 / np.maximum(expected, 5)).sum()
    return stats.chi2.sf(statistic, len(seen)) > 1e-5
