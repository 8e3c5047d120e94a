"""Items that are mutations, such as A10G: which name is the wild type, and which share a site."""

import re
from collections.abc import Iterable

import pandas as pd

WILD_TYPE = re.compile(r"w(ild)?[ _-]?t(ype)?", re.IGNORECASE)

_RESIDUE = r"(?:[A-Z][a-z]{2}|[A-Z])"
_CHANGE = re.compile(
    rf"(?P<protein>(?:p\.)?{_RESIDUE}[A-Z]?[0-9]+)(?:{_RESIDUE}|\*|del)"
    r"|(?P<gene>(?:[cg]\.)?[0-9]+[ACGTU])>[ACGTU]"
)
_IN_A_CHAIN = re.compile(rf"(?P<chain>.*[:_ -])?(?:{_CHANGE.pattern})")


def is_genotype(name: str) -> bool:
    """Whether a name is one mutation, or the wild type."""
    return bool(_CHANGE.fullmatch(name) or WILD_TYPE.fullmatch(name))


def are_mutations(names: Iterable[str]) -> bool:
    """Whether most of the names, the wild type aside, are those of mutations."""
    votes = [bool(_IN_A_CHAIN.fullmatch(name)) for name in names if not WILD_TYPE.fullmatch(name)]
    return 2 * sum(votes) > len(votes)


def shared_sites(X: pd.DataFrame) -> dict[str, tuple[str, ...]]:
    """The sites that have several mutations. A row with two of one site shows that the names mislead."""
    if not are_mutations(X.columns):
        return {}
    sites: dict[str, list[str]] = {}
    for name in X.columns:
        match = _IN_A_CHAIN.fullmatch(name)
        if match:
            site = (match["chain"] or "") + (match["protein"] or match["gene"])
            sites.setdefault(site, []).append(name)
    shared = {site: tuple(names) for site, names in sites.items() if len(names) > 1}
    contradicted = any(X[list(names)].to_numpy().sum(axis=1).max() > 1 for names in shared.values())
    return {} if contradicted else shared
