"""Names for the items, so that a subset is "basil, olive, feta" before it is {0, 1, 2}."""

from collections.abc import Iterable, Sequence

_TOPPINGS = """basil olive feta onion tomato chili garlic mushroom spinach ham caper pepper
    anchovy artichoke rocket ricotta salami pesto corn egg tuna fig walnut honey"""
_DRUGS = """aspirin insulin heparin codeine digoxin lithium warfarin morphine quinine atenolol naproxen
    metformin diazepam lidocaine ketamine cisplatin tamoxifen imatinib rifampicin penicillin"""

# For each story: its first names, and the pattern of the rest.
STORIES = {
    "toppings": (_TOPPINGS.split(), "topping {}"),
    "drugs": (_DRUGS.split(), "drug {}"),
    "players": ([], "No. {}"),
}


def item_names(story: str, d: int) -> list[str]:
    """The names of d items in a story, or their numbers from 0 in the story "numbers".

    >>> item_names("toppings", 3), item_names("players", 2), item_names("numbers", 2)
    (['basil', 'olive', 'feta'], ['No. 1', 'No. 2'], ['0', '1'])
    """
    if story == "numbers":
        return [str(i) for i in range(d)]
    if story not in STORIES:
        raise ValueError(f"story must be one of {', '.join(STORIES)} or numbers, got story={story!r}.")
    first, pattern = STORIES[story]
    return [first[i] if i < len(first) else pattern.format(i + 1) for i in range(d)]


def spell(subset: Iterable[int], names: Sequence[str], most: int = 6) -> str:
    """A subset in words, cut short after `most` items.

    >>> spell([0, 2], item_names("toppings", 5))
    'basil, feta'
    """
    words = [names[i] for i in subset]
    if len(words) <= most:
        return ", ".join(words)
    shown = words[: most - 1]
    return f"{', '.join(shown)} and {len(words) - len(shown)} more"
