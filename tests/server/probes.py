"""Small pages that tell about their own kernel, and ways to visit them."""

import json
import re
import resource
import sys
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil

from tests.serving import fetch, until

PROBE = """# a comment of the notebook's source
import json, os, random, sys
import ipywidgets, numpy, scipy.linalg, threadpoolctl
from IPython.display import Pretty, display

threads = [pool["num_threads"] for pool in threadpoolctl.threadpool_info()]
facts = {"pid": os.getpid(), "python": sys.executable, "threads": threads}
facts |= {"random": [random.random(), numpy.random.random()]}
facts |= {"query": os.environ["QUERY_STRING"], "scratch": os.environ["IPYTHONDIR"]}
display(Pretty(f"FACTS {json.dumps(facts).encode().hex()}"))
slider, answer = ipywidgets.IntSlider(), ipywidgets.Label("at 0")
slider.observe(lambda change: setattr(answer, "value", f"at {change.new}"), "value")
ipywidgets.VBox([slider, answer])"""
BYTES = """import ipywidgets
button = ipywidgets.Button(description="send")
button.on_click(lambda _: button.send("bytes", [b"abc"]) or setattr(button, "description", "sent"))
button"""
SLOW = "import os, time; open(os.environ['QUERY_STRING'], 'w').write(str(os.getpid())); time.sleep(2)"
# These two wait for the file that the query names.
_GO = "import os, pathlib, time; go = pathlib.Path(os.environ['QUERY_STRING'])"
PONDERING = f"""{_GO}
{PROBE}
def ponder(change):
    while not go.exists():
        time.sleep(0.05)
    answer.value = "pondered"
slider.observe(ponder, "value")
ipywidgets.VBox([slider, answer])"""
SIMULATING = f"""{_GO}
import plotly.graph_objects as plotly
from subsetlab.widgets import LivePlot
def frames():
    yield plotly.Figure(layout_meta=dict(caption="first"))
    go.with_suffix(".started").touch()
    while not go.exists():
        time.sleep(0.05)
    yield plotly.Figure(layout_meta=dict(caption="last"))
plot = LivePlot()
plot.show(frames())
plot"""
MOST_FILES = min(4096, resource.getrlimit(resource.RLIMIT_NOFILE)[1] % 2**63)
PAGES = {
    "00_lab": PROBE,
    "bytes": BYTES,
    "slow": SLOW,
    "raises": "1 / 0",
    "dies": "import os; os._exit(1)",
    "pondering": PONDERING,
    "simulating": SIMULATING,
}
WEBSOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "a",
}
DIED = "subsetlab: The kernel of a page died. Reloading the page starts another.\n"


def subsetlab_after(statement):
    """The command, run after a statement that changes one thing."""
    return sys.executable, "-c", f"import sys; from subsetlab.cli import main; {statement}; sys.exit(main())"


def facts(page):
    return json.loads(bytes.fromhex(re.search(r"FACTS (\w+)", page)[1]))


def visit(reader, url):
    """Open the probe in a browser and return its kernel's process."""
    reader.page.goto(url)
    reader.page.get_by_text("at 0", exact=True).wait_for()
    return psutil.Process(facts(reader.page.inner_text("body"))["pid"])


def step(reader, value):
    reader.page.locator(".noUi-handle").press("ArrowRight")
    reader.page.get_by_text(f"at {value}", exact=True).wait_for()


def probe(lab, query=""):
    return facts(fetch(f"{lab.url}voila/render/00_lab.ipynb?{query}")[2])


@contextmanager
def loading(lab, note):
    """The kernel of a page that is still being made. The visitor hangs up on the way out."""
    note.touch()
    address = urlsplit(lab.url)
    with closing(HTTPConnection(address.netloc)) as connection:
        connection.request("GET", f"{address.path}voila/render/slow.ipynb?{note}")
        yield psutil.Process(int(until(note.read_text)))
