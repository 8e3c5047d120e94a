"""One sample of the race, which every racer can be fitted to."""

import threading
from collections.abc import Iterator, Sequence
from functools import partial

from numpy.typing import ArrayLike

from subsetlab import simulate
from subsetlab.paper import RACERS
from subsetlab.paper._panels import brief
from subsetlab.theory import Setting
from subsetlab.trials._draws import _TARGET
from subsetlab.trials.sandbox import Fitted, one_fit

# A reader waits for this fit, so it is kept to a few tenths of a second.
_MOST_SUBSETS = 3003  # 5 players of 15
_MOST_OBSERVATIONS = 2000
_MOST_FOR_SLOW = 640  # observations: the paper's largest sample

_has_fitted = threading.Event()  # the first fit imports scikit-learn, which takes over a second


def race_sample(
    setting: Setting, profile: ArrayLike, racer: str, seed: int, ringed: int = 1, push: float = 0.0
) -> Iterator[Fitted]:
    """One sample of a random function, fitted by one of the racers.

    Parameters
    ----------
    setting : Setting
        Gives d, k, n and σ. Past 3,003 subsets the paper's J(12, 4) stands in, and n is cut to 2,000, or to
        640 for a slow racer.
    profile : array_like
        As in `paper.prediction`.
    racer : str
        A name from `paper.RACERS`.
    seed : int
    ringed, push
        Which of the observations drawn, from 1 at the left, has how much added to it.

    Yields
    ------
    Fitted
        The sample with its fit. If that will take a while, the sample comes first by itself.

    Examples
    --------
    >>> *_, sample = race_sample(Setting(d=12, k=4, n=640), [0.2, 0.8], "squares", seed=0)
    >>> sample.loss < 0.05
    True
    """
    entrant = RACERS[racer]
    if setting.domain.size > _MOST_SUBSETS:
        setting = setting.replace(d=12, k=4)
    setting = setting.replace(n=min(setting.n, _MOST_FOR_SLOW if entrant.slow else _MOST_OBSERVATIONS))
    briefing = brief(setting, profile)
    f = simulate.target(setting.domain, briefing.profile, simulate.stream(seed, _TARGET))
    if entrant.slow or not _has_fitted.is_set():
        yield one_fit(None, setting, f, seed, ringed, push)
    fitted = one_fit(partial(entrant.fit, briefing, split=seed), setting, f, seed, ringed, push)
    _has_fitted.set()
    yield fitted


def finalists(chosen: Sequence[str]) -> list[str]:
    """The names of every racer that is quick, and of those slow ones that are in `chosen`."""
    return [name for name, racer in RACERS.items() if name in chosen or not racer.slow]


def additive_floor(setting: Setting, profile: ArrayLike) -> float:
    """The share of a race's target above level 1, which no additive model can fit."""
    return float(sum(brief(setting, profile).profile[1:]))
