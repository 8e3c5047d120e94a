"""What stands in for a kernel: it runs the cells of one page, and carries the messages of their widgets.

The same session runs where the site is built, to compute the stored figures, and in the reader's browser.
"""

import ast
import base64
import json
import linecache
import os
import sys
from collections.abc import Callable, Iterable
from itertools import count
from types import ModuleType
from typing import Any

import comm
from comm.base_comm import BaseComm

from subsetlab.site import shell

Message = dict[str, Any]
"""About the widget `id`: its changed `state`, or a custom `content` with its `buffers`."""

_BYTES = "$bytes"  # the key under which binary data travels, in base 64


class Session:
    """One page at the address with this `query`. It takes over its process, so a process can have one."""

    def __init__(self, query: str) -> None:
        self.outputs: list[list[shell.Output]] = []
        """What each cell has displayed."""
        self.states: dict[str, dict[str, Any]] = {}
        """The present state of each widget, by its id."""
        self.on_message: Callable[[Message], None] = lambda message: None
        """Called with each message for the browser."""

        self._serials = count()
        self._notebook = ModuleType("__main__")
        self._shown: list[shell.Output] = []
        shell.install(lambda output: self._shown.append(output))
        comm.create_comm = self._open_channel

        from subsetlab.widgets import host  # only now, since it imports IPython

        os.environ["SERVER_SOFTWARE"] = host.SITE
        os.environ["QUERY_STRING"] = query
        sys.modules["__main__"] = self._notebook

    def run(self, source: str) -> None:
        """Run the next cell. As in Jupyter, its last expression is displayed unless a semicolon follows."""
        self.outputs.append(self._shown)
        self._serials = count()
        name = f"<cell {len(self.outputs)}>"
        linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
        cell = ast.parse(source, name)
        last = cell.body[-1] if cell.body else None
        is_shown = isinstance(last, ast.Expr) and not source.rstrip().endswith(";")
        if is_shown:
            cell.body.pop()
        exec(compile(cell, name, "exec"), vars(self._notebook))
        if is_shown and isinstance(last, ast.Expr):
            value = eval(compile(ast.Expression(last.value), name, "eval"), vars(self._notebook))
            if value is not None:
                self._shown.append(shell.output_of(value))
        self._shown = []

    def receive(self, message: Message) -> None:
        """Hand a message from the browser to its widget, in the form of Jupyter's protocol."""
        channel = comm.get_comm_manager().comms.get(message["id"])
        if channel is None:
            return
        if "state" in message:
            self.states[message["id"]].update(message["state"])
            data = {"method": "update", "state": message["state"]}
        else:
            data = {"method": "custom", "content": message["content"]}
        channel.handle_msg({"content": {"data": data}, "buffers": message.get("buffers", [])})

    def widgets(self, kind: type) -> dict[str, Any]:
        """The page's widgets of one class, by id."""
        channels = comm.get_comm_manager().comms.items()
        owners = {id_: channel.owner for id_, channel in channels if isinstance(channel, _Channel)}
        return {id_: owner for id_, owner in owners.items() if isinstance(owner, kind)}

    def _open_channel(self, **arguments: Any) -> BaseComm:
        # A widget is known by its place, so that it has the same id at the build and in the browser.
        place = f"{len(self.outputs)}-{next(self._serials)}"
        return _Channel(self._publish, **{"comm_id": place} | arguments)

    def _publish(self, id_: str, data: dict[str, Any], buffers: list[Any]) -> None:
        if data.get("method") == "custom":
            self.on_message({"id": id_, "content": data["content"], "buffers": buffers})
        elif "state" in data and data.get("method") != "echo_update":
            state = data["state"]
            for path, buffer in zip(data["buffer_paths"], buffers, strict=True):
                _put(state, path, buffer)
            self.states.setdefault(id_, {}).update(state)
            self.on_message({"id": id_, "state": state})


class _Channel(BaseComm):
    """The line of one widget to the browser."""

    def __init__(self, publish: Callable[[str, dict[str, Any], list[Any]], None], **arguments: Any) -> None:
        self._publish = publish
        self.owner: object = None
        super().__init__(**arguments)

    def on_msg(self, callback: Any) -> None:
        self.owner = getattr(callback, "__self__", None)
        super().on_msg(callback)

    def publish_msg(
        self, msg_type: str, data: Any = None, metadata: Any = None, buffers: Any = None, **keys: Any
    ) -> None:
        self._publish(self.comm_id, data or {}, buffers or [])


def encode(value: Any) -> str:
    """JSON that a browser can parse, of whatever Jupyter would send. static/model.js reads it."""
    try:
        return json.dumps(value, default=_plain, allow_nan=False, separators=(",", ":"))
    except ValueError:  # JSON has no NaN or infinity, so they become text
        return json.dumps(json.loads(json.dumps(value, default=_plain), parse_constant=str))


def decode(text: str) -> Any:
    """What the browser has encoded in the same way."""

    def revive(entry: dict[str, Any]) -> Any:
        return memoryview(base64.b64decode(entry[_BYTES])) if _BYTES in entry else entry

    return json.loads(text, object_hook=revive)


def _plain(value: Any) -> Any:
    if isinstance(value, bytes | bytearray | memoryview):
        return {_BYTES: base64.b64encode(value).decode("ascii")}
    if hasattr(value, "tolist"):
        return value.tolist()
    return list(value) if isinstance(value, Iterable) else str(value)


def _put(state: Any, path: list[Any], value: Any) -> None:
    for key in path[:-1]:
        state = state[key]
    state[path[-1]] = value
