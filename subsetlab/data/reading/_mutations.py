"""Items that are mutations, such as A10G: which name is the wild type, and which share a site."""

import re
from collections.abc import Iterable

import pandas as pd

WILD_TYPE = re.compile(r"_?w(ild)?[ _-]?t(ype)?", re.IGNORECASE)

_RESIDUE = r"(?:[A-Z][a-z]{2}|[A-Z])"
_CHANGE = re.compile(
    rf"(?P<protein>(?:p\.)?{_RESIDUE}[A-Z]?[0-9]+)(?:{_RESIDUE}|\*|del)"
    r"|(?P<gene>(?:[cg]\.)?[0-9]+[ACGTU])>[ACGTU]"
)
_IN_A_CHAIN = re.compile(rf"(?P<chain>.*[:_ -])?(?:{_CHANGE.pattern})")
_AMINO_ACID = "[ACDEFGHIKLMNPQRSTVWY]"
_LOOSE = re.compile(rf"((?:{_AMINO_ACID}|pos|site)?[_-]?[0-9]+)[_-]?{_AMINO_ACID}", re.IGNORECASE)
"""Other ways to write A10G: a10g, A-10-G, 10G, pos10_G. Mere labels look the same, so all names must fit."""

_HGVS = re.compile(r"[cgnp]\.(?:\[(.*)\]|=|(.*))")


def is_genotype(name: str) -> bool:
    """Whether a name is one mutation, or the wild type."""
    return bool(_CHANGE.fullmatch(name) or WILD_TYPE.fullmatch(name))


def without_hgvs_marks(text: str) -> str:
    """The mutations of a variant that is written as p.[Ala10Gly;Lys25Arg] or p.Ala10Gly. p.= has none."""
    match = _HGVS.fullmatch(text)
    return "".join(match.groups("")) if match else text


def are_mutations(names: Iterable[str]) -> bool:
    """Whether most of the names, the wild type aside, are those of mutations."""
    votes = [bool(_IN_A_CHAIN.fullmatch(name)) for name in names if not WILD_TYPE.fullmatch(name)]
    return 2 * sum(votes) > len(votes)


def shared_sites(X: pd.DataFrame) -> dict[str, tuple[str, ...]]:
    """The sites that have several mutations. A row with two of one site shows that the names mislead."""
    sites: dict[str, list[str]] = {}
    for name, site in _sites_of(list(X.columns)).items():
        sites.setdefault(site, []).append(name)
    shared = {site: tuple(names) for site, names in sites.items() if len(names) > 1}
    contradicted = any(X[list(names)].to_numpy().sum(axis=1).max() > 1 for names in shared.values())
    return {} if contradicted else shared


def _sites_of(names: list[str]) -> dict[str, str]:
    if are_mutations(names):
        changes = filter(None, map(_IN_A_CHAIN.fullmatch, names))
        return {match[0]: (match["chain"] or "") + (match["protein"] or match["gene"]) for match in changes}
    loose = {match[0]: match[1] for match in filter(None, map(_LOOSE.fullmatch, names))}
    return loose if len(loose) == len(names) else {}
