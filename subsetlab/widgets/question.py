"""Predict, then see: a question whose answer is computed from the current setting, and then played out."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import traitlets
from IPython.display import display

from subsetlab.widgets.controls import Controls
from subsetlab.widgets.kinds import Values
from subsetlab.widgets.view import ControlsView, static
from subsetlab.words import number

Solve = Callable[..., tuple[str, str]]
Then = Values | Callable[..., Values]


class _Play(NamedTuple):
    """The value of every control, when the reader guessed and once the answer is shown."""

    before: dict[str, Any]
    after: dict[str, Any]


class Question(ControlsView):
    """The answer is computed only once the reader has guessed.

    It stands while the controls are where the question was asked, or where it was played out. Anywhere
    else it is computed again.
    """

    _esm = static("dom.js", "requests.js", "question.js")
    _is_remark = True
    _prompt = traitlets.Unicode().tag(sync=True)
    _choices = traitlets.List(traitlets.Unicode()).tag(sync=True)
    _answer = traitlets.Dict().tag(sync=True)

    def __init__(
        self, controls: Controls, prompt: str, choices: Sequence[str], solve: Solve, then: Then | None = None
    ) -> None:
        super().__init__(_prompt=prompt, _choices=list(choices))
        self.controls = controls
        self._solve = solve
        self._then = then or {}
        self._first_answer: dict[str, Any] = {}
        self._guessed_for: dict[str, Any] = {}
        self._play: _Play | None = None
        controls._follow(self, solve.__name__)
        self.refresh()

    def __repr__(self) -> str:
        return f"{self._prompt} ({' / '.join(self._choices)})"

    def solve(self) -> tuple[str, str]:
        """The right choice at the current setting, and why."""
        right, reason = self.controls._call(self._solve)
        if right not in self._choices:
            raise ValueError(f"The answer must be one of {self._choices}, got {right!r}.")
        return right, reason

    def guess(self, choice: str) -> None:
        """Commit to a choice, as the reader does. The controls then move to show the answer."""
        if self._answer.get("showing") == "after":
            self._show("before")  # a second guess is at the same question as the first
        right, reason = self.solve()
        self._first_answer = {"guess": choice, "right": right, "reason": reason, "moved": False}
        self._guessed_for = self.controls._inputs(self._solve)
        self._play = self._plan()
        self._show("after")
        self.refresh()

    def refresh(self) -> None:
        self._state = {"away": [self.controls._label(name) for name in self._away()]}
        if not self._first_answer:
            self._answer = {}
        elif self._play and self.controls._values in self._play:
            showing = "after" if self.controls._values == self._play.after else "before"
            self._answer = self._first_answer | {"showing": showing, "move": self._move(self._play)}
        elif self.controls._inputs(self._solve) == self._guessed_for:
            self._answer = self._first_answer
        else:
            right, reason = self.solve()
            self._answer = self._first_answer | {"right": right, "reason": reason, "moved": True}

    def _away(self) -> dict[str, Any]:
        """The opening values of the controls that bear on the answer and have moved since.

        An earlier question may have moved them, and a reader who missed that would guess at another setting.
        """
        opening = self.controls._visible(self.controls._link.values)
        inputs = self.controls._inputs(self._solve)
        bearing = [name for name in opening if name in inputs and name not in ("story", "seed")]
        return {name: opening[name] for name in bearing if inputs[name] != opening[name]}

    def _plan(self) -> _Play | None:
        """The move that shows the answer. None if the controls are there already, or cannot go there."""
        controls = self.controls
        wanted = controls._call(self._then) if callable(self._then) else self._then
        before = controls._values
        after = controls._settle(controls._visible(wanted), before)
        reached = all(after[name] == value for name, value in wanted.items())
        return _Play(before, after) if reached and after != before else None

    def _show(self, side: str) -> None:
        if self._play:
            self.controls._change(self._play.after if side == "after" else self._play.before)

    def _move(self, play: _Play) -> str:
        """The numbers that the play changes, such as "n from 100 to 1,000"."""
        changed = [name for name in self.controls._own if play.before[name] != play.after[name]]
        numeric = [name for name in changed if isinstance(play.after[name], int | float)]
        return " and ".join(
            f"{self.controls._label(name)} from {number(play.before[name])} to {number(play.after[name])}"
            for name in numeric
        )

    def _change(self, wanted: dict[str, Any]) -> None:
        if wanted.get("undo"):
            self.controls._change(self._away())
        guess = wanted.get("guess")
        if guess in self._choices:
            self.guess(guess)
        elif guess == "":
            self._first_answer = {}
            self.refresh()
        if wanted.get("show") in _Play._fields:
            self._show(wanted["show"])


def ask(
    controls: Controls, prompt: str, *choices: str, then: Then | None = None
) -> Callable[[Solve], Question]:
    """Decorate a function that returns the right choice and its reason: show it as a question.

    Parameters
    ----------
    controls : Controls
        The function takes its arguments from these, as one marked `live` does.
    prompt : str
    *choices : str
    then : mapping or callable, optional
        The values to which the controls move after a guess, so that a plot shows the answer. A function
        takes arguments as the decorated one does, as in ``then=lambda n: {"n": 10 * n}``. The controls stay
        where they are if one of the values is out of range, or hidden by a teacher's link.
    """

    def decorate(solve: Solve) -> Question:
        question = Question(controls, prompt, choices, solve, then)
        display(question)
        return question

    return decorate
