"""A warning that knows its remedy."""

import shlex
from collections.abc import Mapping
from typing import Any, Self

Remedy = Mapping[str, Any]
"""Arguments of `read_table`. Those for `block`, `covariate` and `where` add to what was already asked."""


class Caution(str):
    """The text of a warning, with the arguments of `read_table` that would remove its cause.

    Parameters
    ----------
    problem : str
        What is wrong, in whole sentences.
    *remedies : dict
        Each is one way out, as arguments of `read_table`. The text ends by naming them as flags.

    Examples
    --------
    >>> caution = Caution("The soil matters.", {"block": ["soil"]})
    >>> print(caution)
    The soil matters. Use --block soil.
    >>> caution.remedies
    ({'block': ['soil']},)
    """

    problem: str
    remedies: tuple[Remedy, ...]

    def __new__(cls, problem: str, *remedies: Remedy) -> Self:
        advice = f" Use {' or '.join(map(as_flags, remedies))}." if remedies else ""
        caution = super().__new__(cls, problem + advice)
        caution.problem = problem
        caution.remedies = remedies
        return caution

    def __getnewargs__(self) -> tuple[Any, ...]:
        return (self.problem, *self.remedies)


def as_flags(remedy: Remedy) -> str:
    """Arguments of `read_table`, as they are typed after `subsetlab fit`.

    >>> as_flags({"where": {"trait": "dry mass"}, "all_sizes": True})
    "--where 'trait=dry mass' --all-sizes"
    """
    words = []
    for argument, value in remedy.items():
        words.append("--" + argument.replace("_", "-"))
        if isinstance(value, Mapping):
            words += [f"{column}={text}" for column, text in value.items()]
        elif isinstance(value, list | tuple):
            words += [str(one) for one in value]
        elif value is not True:
            words.append(str(value))
    return shlex.join(words)
