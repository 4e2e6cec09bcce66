"""Numbers that compiled code handles as one value. LLVM lowers them to whatever the processor has.

A vector takes its kind from what it is loaded or filled with: `WIDTH` doubles or singles, or `WHOLE_WIDTH`
whole numbers. Numba does not vectorise across so short a loop by itself.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from levelot._compiled._bundles import address_in

# Values of this type exist only inside compiled code.
Vector = Any
# Callers leave out an intrinsic's first parameter, which a type checker cannot know.
intrinsic: Any = extending.intrinsic

WIDTH, WHOLE_WIDTH = 8, 32
_INT, _LONG = ir.IntType(32), ir.IntType(64)


class _Vector(types.Type):
    def __init__(self, number: Any, element: Any, width: int) -> None:
        self.number, self.width, self.is_whole = number, width, element is _INT
        self.layout = ir.VectorType(element, width)
        super().__init__(name=f"levelot.Vector({number})")


_DOUBLES = _Vector(types.float64, ir.DoubleType(), WIDTH)
_SINGLES = _Vector(types.float32, ir.FloatType(), WIDTH)
_WHOLES = _Vector(types.int32, _INT, WHOLE_WIDTH)


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: _Vector) -> None:
        super().__init__(manager, vector, vector.layout)


def vector_rows(count: int, kind: type) -> np.ndarray:
    """Rows of zeros, a vector each, that begin on a cache line."""
    width = WHOLE_WIDTH if kind is np.int32 else WIDTH
    memory: np.ndarray = np.zeros(count * width + 16, kind)
    skip = -memory.ctypes.data % 64 // memory.itemsize
    return memory[skip : skip + count * width].reshape(count, width)


def _vector_of(number: Any) -> _Vector:
    return _WHOLES if isinstance(number, types.Integer) else _SINGLES if number == types.float32 else _DOUBLES


def _address(context: Any, builder: Any, values: Any, array: Any, index: Any) -> Any:
    vector = _vector_of(values.dtype)
    index = builder.mul(index, _LONG(vector.width)) if values.ndim == 2 else index
    first = address_in(context, builder, values, array, index, vector.width)
    return builder.bitcast(first, vector.layout.as_pointer())


def _shuffled(builder: Any, vector: Any, picks: Any, further: Any = None) -> Any:
    """Picks beyond the vector's width are from `further`."""
    order = ir.Constant(ir.VectorType(_INT, len(picks)), list(picks))
    return builder.shuffle_vector(vector, vector if further is None else further, order)


def _compared(builder: Any, comparison: str, one: Any, other: Any) -> Any:
    return (builder.icmp_signed if one.type.element == _INT else builder.fcmp_ordered)(comparison, one, other)


def _smaller(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(_compared(builder, "<", one, other), one, other)


def _folded(builder: Any, vector: Any, combine: Any) -> Any:
    width = vector.type.count
    while width := width // 2:
        vector = combine(*(_shuffled(builder, vector, range(first, first + width)) for first in (0, width)))
    return builder.extract_element(vector, _INT(0))


@intrinsic
def load(typing: Any, values: Any, index: Any) -> Any:
    """The values from `index` on, which must all exist. Of `vector_rows`, that row."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, values, *arguments), align=4)

    return _vector_of(values.dtype)(values, types.intp), generate


@intrinsic
def store(typing: Any, values: Any, index: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, values, *arguments[:2]), align=4)
        return context.get_dummy_value()

    return types.none(values, types.intp, _vector_of(values.dtype)), generate


@intrinsic
def gather(typing: Any, values: Any, places: Any, index: Any) -> Any:
    """values[places[index:index + WIDTH]], of doubles."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first, vector = (
            address_in(context, builder, places, arguments[1], arguments[2], WIDTH),
            _DOUBLES.layout(None),
        )
        for lane in map(_INT, range(WIDTH)):
            place = builder.sext(builder.load(builder.gep(first, [lane])), _LONG)
            value = builder.load(address_in(context, builder, values, arguments[0], place))
            vector = builder.insert_element(vector, value, lane)
        return vector

    return _DOUBLES(values, places, types.intp), generate


@intrinsic
def entries(typing: Any, table: Any, indexes: Any) -> Any:
    """table[indexes], of whole numbers. A loop is small to compile, and about as quick as a gather."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        whole = cgutils.alloca_once_value(builder, arguments[1])
        lanes = builder.bitcast(whole, _INT.as_pointer())
        with cgutils.for_range(builder, _INT(WHOLE_WIDTH)) as loop:
            lane = builder.gep(lanes, [loop.index])
            place = builder.sext(builder.load(lane), _LONG)
            builder.store(builder.load(address_in(context, builder, table, arguments[0], place)), lane)
        return builder.load(whole)

    return _WHOLES(table, _WHOLES), generate


@intrinsic
def filled(typing: Any, value: Any) -> Any:
    vector = _vector_of(value)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(vector.layout(None), arguments[0], _INT(0))
        return _shuffled(builder, first, [0] * vector.width)

    return vector(vector.number), generate


@intrinsic
def lane_numbers(typing: Any) -> Any:
    return _DOUBLES(), lambda *_: _DOUBLES.layout(list(map(float, range(WIDTH))))


@intrinsic
def magnitude(typing: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        size = vector.number.bitwidth
        bits = ir.VectorType(ir.IntType(size), vector.width)
        all_but_sign = bits([2 ** (size - 1) - 1] * vector.width)
        return builder.bitcast(builder.and_(builder.bitcast(arguments[0], bits), all_but_sign), vector.layout)

    return vector(vector), generate


@intrinsic
def smaller(typing: Any, one: Any, other: Any) -> Any:
    return one(one, one), lambda context, builder, signature, pair: _smaller(builder, *pair)


@intrinsic
def larger(typing: Any, one: Any, other: Any) -> Any:
    return one(one, one), lambda _, builder, __, pair: builder.select(_compared(builder, ">", *pair), *pair)


@intrinsic
def where_less(typing: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(_compared(builder, "<", *arguments[:2]), *arguments[2:])

    return left(*[left] * 4), generate


@intrinsic
def least(typing: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _folded(builder, arguments[0], lambda *halves: _smaller(builder, *halves))

    return vector.number(vector), generate


@intrinsic
def total(typing: Any, vector: Any) -> Any:
    """Of floats, as a double."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.cast(
            builder, _folded(builder, arguments[0], builder.fadd), vector.number, types.float64
        )

    return types.float64(vector), generate


@intrinsic
def least_before(typing: Any, vector: Any, carried: Any) -> Any:
    """In each lane, the least of the lanes before it and of `carried`, whose lanes are all alike."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def moved_up(own: Any, lanes: int) -> Any:
            return _shuffled(builder, arguments[1], range(WIDTH - lanes, 2 * WIDTH - lanes), own)

        found = moved_up(arguments[0], 1)
        for power in range(WIDTH.bit_length() - 1):
            found = _smaller(builder, found, moved_up(found, 2**power))
        return found

    return vector(vector, vector), generate


@intrinsic
def first_lane(typing: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.sext(builder.extract_element(arguments[0], _INT(0)), _LONG)

    return types.int64(_WHOLES), generate


def _lane_count(comparison: str) -> Any:
    def count(typing: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            bits = builder.bitcast(_compared(builder, comparison, *arguments), ir.IntType(WHOLE_WIDTH))
            return builder.zext(builder.ctpop(bits), _LONG)

        return types.int64(_WHOLES, _WHOLES), generate

    return intrinsic(count)


lanes_differing, lanes_at_least = _lane_count("!="), _lane_count(">=")


@intrinsic
def lowest_bit(typing: Any, word: Any) -> Any:
    """The place of the lowest bit that is set in a number. There must be one."""
    return types.int64(types.int64), lambda _, builder, __, words: builder.cttz(words[0], ir.IntType(1)(1))


def _define(operation: Any, instruction: str) -> None:
    @type_callable(operation)
    def result_type(typing: Any) -> Any:
        return lambda left, right: left if isinstance(left, _Vector) and left == right else None

    @lower_builtin(operation, _Vector, _Vector)
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, "f" * (not signature.args[0].is_whole) + instruction)(*arguments)


_define(operator.add, "add")
_define(operator.sub, "sub")
_define(operator.mul, "mul")
