"""Floats that compiled code handles as one value, so that many starts are priced at the cost of one.

Lanes are `WIDTH` doubles or `SINGLE_WIDTH` singles, and take their kind from what they are loaded or filled
with. Numba does not vectorise across so short a loop by itself. LLVM lowers them to whatever the processor
has.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.extending import lower_builtin, models, register_model, type_callable

# Values of this type exist only inside compiled code.
Lanes = Any
# Callers leave out an intrinsic's first parameter, which a type checker cannot know.
intrinsic: Any = extending.intrinsic

WIDTH, SINGLE_WIDTH = 8, 16
_LANE = ir.IntType(32)


class _Lanes(types.Type):
    def __init__(self, number: Any) -> None:
        self.number = number
        super().__init__(name=f"levelot.Lanes({number})")


_DOUBLES, _SINGLES = _Lanes(types.float64), _Lanes(types.float32)


def _lanes_of(number: Any) -> _Lanes:
    return _SINGLES if number == types.float32 else _DOUBLES


def _layout(lanes: _Lanes) -> Any:
    if lanes == _SINGLES:
        return ir.VectorType(ir.FloatType(), SINGLE_WIDTH)
    return ir.VectorType(ir.DoubleType(), WIDTH)


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _Lanes) -> None:
        super().__init__(manager, lanes, _layout(lanes))


def _pointer(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    return builder.gep(context.make_array(kind)(context, builder, array).data, [index])


def _shuffled(builder: Any, vector: Any, picks: list[int], further: Any = None) -> Any:
    """Picks beyond the vector's width are from `further`."""
    order = ir.Constant(ir.VectorType(_LANE, len(picks)), picks)
    return builder.shuffle_vector(vector, vector if further is None else further, order)


def _lesser(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", one, other), one, other)


@intrinsic
def load(typing: Any, values: Any, index: Any) -> Any:
    """The values from `index` on, which must all exist."""
    lanes = _lanes_of(values.dtype)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = _pointer(context, builder, values, *arguments)
        return builder.load(builder.bitcast(first, _layout(lanes).as_pointer()), align=4)

    return lanes(values, types.intp), generate


@intrinsic
def store(typing: Any, values: Any, index: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = _pointer(context, builder, values, *arguments[:2])
        builder.store(arguments[2], builder.bitcast(first, arguments[2].type.as_pointer()), align=4)
        return context.get_dummy_value()

    return types.none(values, types.intp, _lanes_of(values.dtype)), generate


@intrinsic
def gather(typing: Any, values: Any, base: Any, places: Any, index: Any) -> Any:
    """values[base + places[index:index + WIDTH]], of doubles."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        row = _pointer(context, builder, values, *arguments[:2])
        first = _pointer(context, builder, places, *arguments[2:])
        vector = ir.Constant(_layout(_DOUBLES), None)
        for lane in map(_LANE, range(WIDTH)):
            place = builder.load(builder.gep(first, [lane]))
            vector = builder.insert_element(vector, builder.load(builder.gep(row, [place])), lane)
        return vector

    return _DOUBLES(values, types.intp, places, types.intp), generate


@intrinsic
def filled(typing: Any, value: Any) -> Any:
    lanes = _lanes_of(value)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(ir.Constant(_layout(lanes), None), arguments[0], _LANE(0))
        return _shuffled(builder, first, [0] * first.type.count)

    return lanes(lanes.number), generate


@intrinsic
def lane_numbers(typing: Any) -> Any:
    return _DOUBLES(), lambda *_: ir.Constant(_layout(_DOUBLES), list(map(float, range(WIDTH))))


@intrinsic
def magnitude(typing: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        layout, size = _layout(value), value.number.bitwidth
        bits = ir.VectorType(ir.IntType(size), layout.count)
        all_but_sign = ir.Constant(bits, [2 ** (size - 1) - 1] * layout.count)
        return builder.bitcast(builder.and_(builder.bitcast(arguments[0], bits), all_but_sign), layout)

    return value(value), generate


@intrinsic
def lesser(typing: Any, one: Any, other: Any) -> Any:
    return one(one, one), lambda context, builder, signature, arguments: _lesser(builder, *arguments)


@intrinsic
def least(typing: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, width = arguments[0], arguments[0].type.count
        while width := width // 2:
            halves = (_shuffled(builder, vector, [*range(first, first + width)]) for first in (0, width))
            vector = _lesser(builder, *halves)
        return builder.extract_element(vector, _LANE(0))

    return value.number(value), generate


@intrinsic
def least_before(typing: Any, value: Any, carried: Any) -> Any:
    """In each lane, the least of the lanes before it and of `carried`, whose lanes are all alike."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        width = arguments[0].type.count

        def moved_up(vector: Any, lanes: int) -> Any:
            return _shuffled(builder, arguments[1], [*range(width - lanes, 2 * width - lanes)], vector)

        vector = moved_up(arguments[0], 1)
        for power in range(width.bit_length() - 1):
            vector = _lesser(builder, vector, moved_up(vector, 2**power))
        return vector

    return value(value, value), generate


@intrinsic
def last_lane(typing: Any, value: Any) -> Any:
    """In every lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        width = arguments[0].type.count
        return _shuffled(builder, arguments[0], [width - 1] * width)

    return value(value), generate


@intrinsic
def lane_of(typing: Any, value: Any, sought: Any) -> Any:
    """The first lane in which the two are equal, or else the width."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered("==", *arguments), ir.IntType(arguments[0].type.count))
        return builder.zext(builder.cttz(bits, ir.IntType(1)(0)), ir.IntType(64))

    return types.int64(value, value), generate


def _choice(comparison: str) -> Any:
    @intrinsic
    def choose(typing: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.select(builder.fcmp_ordered(comparison, *arguments[:2]), *arguments[2:])

        return left(*[left] * 4), generate

    return choose


# Lane by lane: the third argument where the first two compare so, and else the fourth.
where_less, where_equal = _choice("<"), _choice("==")


def _define(operation: Any, instruction: str) -> None:
    @type_callable(operation)
    def result_type(typing: Any) -> Any:
        return lambda left, right: left if isinstance(left, _Lanes) and left == right else None

    @lower_builtin(operation, _Lanes, _Lanes)
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*arguments)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
