import pytest

from subsetlab.stories import STORIES, item_names


@pytest.mark.parametrize("story", [*STORIES, "numbers"])
def test_every_story_names_a_hundred_items_apart(story):
    assert len(set(item_names(story, 100))) == 100
