"""Predict, then see: a question whose answer is computed from the current setting."""

from collections.abc import Callable, Sequence

import anywidget
import traitlets
from IPython.display import display

from subsetlab.widgets.controls import Controls
from subsetlab.widgets.view import static

Solve = Callable[..., tuple[str, str]]


class Question(anywidget.AnyWidget):
    """The answer is computed only once the reader has guessed, and then follows the controls."""

    _esm = static("question.js")
    _css = static("widgets.css")
    _prompt = traitlets.Unicode().tag(sync=True)
    _choices = traitlets.List(traitlets.Unicode()).tag(sync=True)
    _guess = traitlets.Unicode().tag(sync=True)
    _answer = traitlets.Dict().tag(sync=True)

    def __init__(self, controls: Controls, prompt: str, choices: Sequence[str], solve: Solve) -> None:
        super().__init__(_prompt=prompt, _choices=list(choices))
        self.controls, self._solve = controls, solve
        self._guessed_for: dict[str, object] = {}
        controls._follow(self, solve)

    def solve(self) -> tuple[str, str]:
        """The right choice at the current setting, and why."""
        right, reason = self.controls._call(self._solve)
        if right not in self._choices:
            raise ValueError(f"The answer must be one of {self._choices}, got {right!r}.")
        return right, reason

    def refresh(self) -> None:
        if not self._guess:
            self._answer = {}
            return
        right, reason = self.solve()
        moved = self.controls._inputs(self._solve) != self._guessed_for
        self._answer = {"guess": self._guess, "right": right, "reason": reason, "moved": moved}

    @traitlets.observe("_guess")
    def _on_guess(self, _: object) -> None:
        self._guessed_for = self.controls._inputs(self._solve)
        self.refresh()


def ask(controls: Controls, prompt: str, *choices: str) -> Callable[[Solve], Question]:
    """Decorate a function that returns the right choice and its reason. It takes arguments as in `live`."""

    def decorate(solve: Solve) -> Question:
        question = Question(controls, prompt, choices, solve)
        display(question)
        return question

    return decorate
