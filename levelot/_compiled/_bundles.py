"""Named tuples of arrays, passed from function to function as one pointer.

Numba would pass each array of a tuple as seven or more values, at every call, and compiling those calls
takes longer than all else. Compiled code can read a bundle's fields by name, and pass it on. An array
of one dimension in a bundle is a row: only a constant index counts from its end, which spares the others a
test.
"""

import operator
import typing
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

_bundled: set[type] = set()


class _Row(types.Array):
    def __init__(self, dtype: Any) -> None:
        super().__init__(dtype, 1, "C", name=f"levelot.Row({dtype})")


class _Bundle(types.Type):
    def __init__(self, contents: Any) -> None:
        self.contents = contents
        self.fields = {name: _as_row(kind) for name, kind in zip(contents.fields, contents, strict=True)}
        super().__init__(name=f"levelot.{contents.instance_class.__name__}")

    @property
    def key(self) -> Any:
        return self.contents, self.contents.fields


def _as_row(kind: Any) -> Any:
    is_row = isinstance(kind, types.Array) and kind == types.Array(kind.dtype, 1, "C")
    return _Row(kind.dtype) if is_row else kind


def bundle(annotation: Any) -> None:
    """If `annotation` is a class of named tuples, kernels get those, and any inside them, as bundles."""
    if not (isinstance(annotation, type) and hasattr(annotation, "_fields")) or annotation in _bundled:
        return
    _bundled.add(annotation)
    as_tuple = typeof_impl.dispatch(tuple)

    @typeof_impl.register(annotation)
    def type_of(value: Any, context: Any) -> Any:
        contents = as_tuple(value, context)
        return None if contents is None else _Bundle(contents)

    for field in typing.get_type_hints(annotation).values():
        bundle(field)


@register_model(_Bundle)
class _BundleModel(models.PrimitiveModel):
    def __init__(self, manager: Any, bundle: _Bundle) -> None:
        super().__init__(manager, bundle, ir.IntType(8).as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Bundle

    def generic_resolve(self, bundle: _Bundle, name: str) -> Any:
        return bundle.fields.get(name)


@lower_getattr_generic(_Bundle)
def _read_field(context: Any, builder: Any, bundle: _Bundle, pointer: Any, name: str) -> Any:
    place = bundle.contents.fields.index(name)
    contents = builder.bitcast(pointer, context.get_value_type(bundle.contents).as_pointer())
    value = builder.load(cgutils.gep_inbounds(builder, contents, 0, place))
    # Otherwise every store could have changed any array's address, and loops would read them all again.
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@unbox(_Bundle)
def _from_python(bundle: _Bundle, value: Any, unboxer: Any) -> NativeValue:
    """The contents live on the stack for as long as the call lasts."""
    contents = unboxer.unbox(bundle.contents, value)
    pointer = cgutils.alloca_once_value(unboxer.builder, contents.value)
    address = unboxer.builder.bitcast(pointer, ir.IntType(8).as_pointer())
    return NativeValue(address, is_error=contents.is_error, cleanup=contents.cleanup)


register_model(_Row)(models.ArrayModel)


def address_in(context: Any, builder: Any, kind: Any, array: Any, index: Any, count: int = 1) -> Any:
    """Of `count` values from `index` on, in a contiguous array. Numba's check of bounds covers them."""
    model = context.data_model_manager[kind]
    for place in (index, builder.add(index, index.type(count - 1))) if context.enable_boundscheck else ():
        cgutils.do_boundscheck(context, builder, place, model.get(builder, array, "nitems"), 0)
        with cgutils.if_unlikely(builder, builder.icmp_signed("<", place, place.type(0))):
            context.call_conv.return_user_exc(builder, IndexError, ("index is negative",))
    return builder.gep(model.get(builder, array, "data"), [index], inbounds=True)


def _item_address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    if isinstance(index, ir.Constant) and index.constant < 0:
        index = builder.add(
            index, context.data_model_manager[signature.args[0]].get(builder, arguments[0], "nitems")
        )
    return address_in(context, builder, signature.args[0], arguments[0], index)


@lower_builtin(operator.getitem, _Row, types.Integer)
def _read_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return context.unpack_value(
        builder, signature.args[0].dtype, _item_address(context, builder, signature, arguments)
    )


@lower_builtin(operator.setitem, _Row, types.Integer, types.Any)
def _write_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind = signature.args[0].dtype
    value = context.cast(builder, arguments[2], signature.args[2], kind)
    context.pack_value(builder, kind, value, _item_address(context, builder, signature, arguments))
    return context.get_dummy_value()
