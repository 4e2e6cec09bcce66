"""Collect many records without keeping a Python object for each."""

from collections.abc import Iterable
from typing import Any

import numpy as np

_MOST_LOOSE = 4096


class Packer:
    def __init__(self, dtype: np.dtype) -> None:
        self._dtype = dtype
        self._packed = bytearray()
        self._loose: list[tuple[Any, ...]] = []

    def __len__(self) -> int:
        return len(self._packed) // self._dtype.itemsize + len(self._loose)

    def extend(self, records: Iterable[tuple[Any, ...]]) -> None:
        self._loose += records
        if len(self._loose) > _MOST_LOOSE:
            self._pack()

    def array(self) -> np.ndarray:
        """Nothing can be added after this."""
        self._pack()
        return np.frombuffer(self._packed, self._dtype)

    def _pack(self) -> None:
        self._packed += np.array(self._loose, self._dtype).tobytes()
        self._loose.clear()
