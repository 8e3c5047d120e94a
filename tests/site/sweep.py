"""A sweep of a page's controls that runs both here and under Pyodide, so that the two can be compared."""

import json
from itertools import cycle

from subsetlab.trials import _runs, choosing
from subsetlab.widgets import LivePlot, Slider
from subsetlab.widgets.question import Question

# Among them are the first domains on which N, or a dimension, passes 2³¹.
DOMAINS = [(2, 1), (100, 50), (7, 3), (100, 98), (16, 8), (34, 17), (31, 2), (100, 1)]


def corners(controls):
    """On each domain every slider is at an end, in patterns that differ from one domain to the next."""
    sliders = [name for name in controls._own if isinstance(controls._kinds[name], Slider)]
    for i, (d, k) in enumerate(DOMAINS):
        pattern = cycle([1e99, *(1e99 if i >> bit & 1 else -1e99 for bit in range(3)), -1e99][i % 2 :])
        yield dict(zip(sliders, pattern, strict=False)) | {"d": d, "k": k}


def sweep(variables):
    """The figures and answers at each corner, and at another seed with the simulations run to their end."""
    controls = variables["controls"]
    plots = {name: thing for name, thing in variables.items() if isinstance(thing, LivePlot)}
    questions = {name: thing for name, thing in variables.items() if isinstance(thing, Question)}
    for plot in plots.values():
        plot._on_screen = False

    results = {}
    instalment = _runs._INSTALMENT
    reseeded = controls._defaults | {"seed": 1}
    for values in [reseeded, *corners(controls)]:
        _runs._kept.cache_clear()  # or the first instalment would depend on what has run before
        choosing._batches.cache_clear()
        _runs._INSTALMENT = instalment if values is reseeded else 0  # a corner gets one repeat
        controls.set(**values)
        found = {name: list(question.solve()) for name, question in questions.items()}
        for name, plot in plots.items():
            assert not plot._problem, (values, plot._problem)
            if values is reseeded:
                plot._finish()
            figure = next(plot._frames or iter([]), plot.figure)
            found[name] = json.loads(figure.to_json(validate=False))
        results[repr(controls)] = found
    _runs._INSTALMENT = instalment
    return json.dumps(results)
