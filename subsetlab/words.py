"""Numbers as a reader would say them, for the live sentences."""

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(x: float) -> str:
    """A count in full up to ten million, a measurement to three digits, and powers of ten beyond.

    >>> number(495), number(0.012345), number(1.0089e29), number(-2.56e-5)
    ('495', '0.0123', '1.01 × 10²⁹', '−2.56 × 10⁻⁵')
    """
    if 100 <= abs(x) < 1e7:
        text = f"{round(x):,}"
    elif x == 0 or 1e-3 <= abs(x) < 100:
        text = f"{x + 0:.3g}"  # Adding 0 turns −0.0 into 0.0.
    else:
        digits, power = f"{x:.2e}".split("e")
        exponent = str(int(power)).translate(_RAISED)
        text = f"{float(digits):g} × 10{exponent}".removeprefix("1 × ")
    return text.replace("-", "−")


def percent(share: float) -> str:
    """A share, never rounded to none or all unless it is.

    >>> percent(0.204), percent(1e-9), percent(0.9999), percent(1)
    ('20%', 'under 0.1%', 'over 99.9%', '100%')
    """
    if 0 < share < 0.001:
        return "under 0.1%"
    if 0.999 < share < 1:
        return "over 99.9%"
    near_an_end = 0 < min(share, 1 - share) < 0.01
    return f"{share:.1%}" if near_an_end else f"{share:.0%}"


def count(x: int, noun: str) -> str:
    """A number with its noun.

    >>> count(1, "level"), count(1200, "subset")
    ('1 level', '1,200 subsets')
    """
    ending = "" if x == 1 else "s"
    return f"{number(x)} {noun}{ending}"
