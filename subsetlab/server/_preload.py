"""Imported once, by the process that every kernel is forked from, and by nothing else.

Only libraries are loaded, so that an edit to subsetlab itself shows on the next page.
"""

import gc
from importlib import import_module

from subsetlab.server.kernel import leave_out_prompt_tools

_LIBRARIES = (
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "anywidget",
    "numpy.random",
    "plotly.graph_objects",
    "plotly.io.json",
    "scipy.linalg",
    "scipy.sparse",
    "scipy.special",
)

leave_out_prompt_tools()
gc.disable()
for _library in _LIBRARIES:
    import_module(_library)
gc.freeze()  # a collection would write to every object, and so give each kernel its own copy
gc.enable()
