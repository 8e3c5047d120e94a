"""What is recorded of a page whose cells have run."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from subsetlab.site import positions
from subsetlab.site.answers import Answers
from subsetlab.site.session import Session
from subsetlab.site.stage import Recording
from subsetlab.widgets import Choice, Controls, LivePlot, Toggles
from subsetlab.widgets.question import Question
from subsetlab.widgets.tip import Tip


class Performance:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._plots = session.widgets(LivePlot)
        self._questions = session.widgets(Question)
        self._unused: set[str] = set()
        # The address belongs to one panel, so a page has one. A page of prose and figures has none.
        self._controls: Controls | None = next(iter(session.widgets(Controls).values()), None)

    def for_site(self) -> Recording:
        """The page at its own setting. It is then played with, to see what else it imports."""
        answers = Answers(varied=())
        self._store(answers, {})
        recording = self._recording(answers)
        if self._controls:
            self._play_with(self._controls)
        return recording

    def for_export(self, vary: Sequence[str], most_bytes: float) -> Recording:
        """The page at every position of the controls named in `vary`."""
        from tqdm import tqdm

        controls = self._controls or Controls()
        notice = controls._notice
        varied = positions.check(controls, vary)
        self._leave_out_unused(controls)
        every = positions.every(controls, varied)
        answers = Answers(varied)
        for values in tqdm(every, unit="position", file=sys.stderr):
            controls._change(values)
            self._store(answers, {name: values[name] for name in varied})
            if answers.size > most_bytes:
                raise ValueError(
                    f"the file was full after {answers.count:,} of {len(every):,} positions. "
                    "Vary fewer controls, or export one plot, with ?only=NAME."
                )
        recording = self._recording(answers)
        recording.only = controls._only
        if notice:
            recording.warnings.append(notice)
        return recording

    def _store(self, answers: Answers, position: dict[str, Any]) -> None:
        where = ", ".join(f"{name} = {value}" for name, value in position.items()) or "its own setting"
        try:
            for plot in self._plots.values():
                plot._finish()
                if plot._problem:
                    raise RuntimeError(plot._problem)
            solutions = {id_: question.solve() for id_, question in self._questions.items()}
        except Exception as error:
            raise ValueError(f"the page failed at {where}. {error}") from error
        states = {id_: state for id_, state in self._session.states.items() if id_ not in self._unused}
        answers.add(list(position.values()), states, solutions)

    def _recording(self, answers: Answers) -> Recording:
        session = self._session
        recording = Recording(session.outputs, answers.finish(), answers.count)
        if self._controls:
            kinds = self._controls._kinds
            recording.setting = {name: kinds[name].text(self._controls[name]) for name in kinds}
        shown = [output["widget"] for cell in session.outputs for output in cell if "widget" in output]
        foreign = {session.states[id_]["_model_name"] for id_ in shown if "_esm" not in session.states[id_]}
        for name in sorted(foreign):
            widget = name.removesuffix("Model")
            recording.warnings.append(f"{widget} is left out: only widgets made with anywidget can be shown.")
        return recording

    def _leave_out_unused(self, controls: Controls) -> None:
        """An export cannot follow the steps of a "Try it", and a slide shows its plot alone."""
        self._unused = set(self._session.widgets(Tip))
        if controls._only:
            self._questions = {}
            alone = {id_ for id_, plot in self._plots.items() if plot._state.get("alone")}
            self._unused = set(self._session.states) - alone - {controls.model_id}
        for outputs in self._session.outputs:
            outputs[:] = [output for output in outputs if output.get("widget") not in self._unused]

    def _play_with(self, controls: Controls) -> None:
        """Take each preset, and each option of a menu, with a first instalment of the simulations."""
        moves = list(controls._presets.values())
        for name in controls._own:
            kind = controls._kinds[name]
            if isinstance(kind, Choice | Toggles):
                moves += [{name: option} for option in kind.options]
        for move in moves:
            controls._change({**controls._defaults, **move})
            for plot in self._plots.values():
                with suppress(Exception):  # the reader who comes here will be told
                    next(plot._frames or iter([]), None)
