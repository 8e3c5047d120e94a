"""The stored answers of a page: the state of each widget at each position of the controls.

They are lines of JSON, in gzip, which static/stored.js reads. Each distinct value has one line, so a figure
that a control does not change is stored once. The last line is the index, which gives values by line number:

    varied      the names of the controls that move
    base        the traits of each widget at the first position, which is the one that the page opens on
    positions   for each: `at`, the values of the varied controls; `changes`, the traits that differ from
                the base; and `solutions`, the right choice of each question, with its reason
"""

import hashlib
import zlib
from collections.abc import Mapping, Sequence
from typing import Any

from subsetlab.site.session import encode

_GZIP = 16 + zlib.MAX_WBITS  # zlib's way to ask for a gzip header, which then holds no date


class Answers:
    def __init__(self, varied: Sequence[str]) -> None:
        self._varied = varied
        self._base: dict[str, dict[str, int]] = {}
        self._positions: list[dict[str, Any]] = []
        self._lines: dict[bytes, int] = {}
        self._compressor = zlib.compressobj(zlib.Z_BEST_COMPRESSION, wbits=_GZIP)
        self._packed = bytearray()

    @property
    def count(self) -> int:
        """The positions so far."""
        return len(self._positions)

    @property
    def size(self) -> int:
        """The bytes so far."""
        return len(self._packed)

    def add(
        self, at: list[Any], states: Mapping[str, Mapping[str, Any]], solutions: Mapping[str, Any]
    ) -> None:
        changes = {}
        for id_, state in states.items():
            traits = {trait: self._line_of(state[trait]) for trait in sorted(state)}
            base = self._base.setdefault(id_, traits)
            changed = {trait: line for trait, line in traits.items() if line != base.get(trait)}
            if changed:
                changes[id_] = changed
        solved = {id_: self._line_of(solution) for id_, solution in solutions.items()}
        self._positions.append({"at": at, "changes": changes, "solutions": solved})

    def finish(self) -> bytes:
        index = encode({"varied": self._varied, "base": self._base, "positions": self._positions})
        return bytes(self._packed + self._compressor.compress(index.encode()) + self._compressor.flush())

    def _line_of(self, value: Any) -> int:
        line = f"{encode(value)}\n".encode()
        digest = hashlib.sha256(line).digest()
        if digest not in self._lines:
            self._lines[digest] = len(self._lines)
            self._packed += self._compressor.compress(line)
        return self._lines[digest]
