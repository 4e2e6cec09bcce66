"""Collect many records without keeping a Python object for each."""

from typing import Any

import numpy as np

_MOST_LOOSE = 4096


class Packer:
    def __init__(self, dtype: np.dtype) -> None:
        self._dtype, self.count = dtype, 0
        self._packed = bytearray()
        self._loose: list[tuple[Any, ...]] = []

    def add(self, records: list[tuple[Any, ...]]) -> int:
        """Returns where they begin."""
        self._loose += records
        self.count += len(records)
        if len(self._loose) > _MOST_LOOSE:
            self._pack()
        return self.count - len(records)

    def array(self) -> np.ndarray:
        """Nothing can be added after this."""
        self._pack()
        return np.frombuffer(self._packed, self._dtype)

    def _pack(self) -> None:
        self._packed += np.array(self._loose, self._dtype).tobytes()
        self._loose.clear()
