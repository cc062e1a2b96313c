"""`Lanes`: a few numbers that compiled code treats as one value.

They become LLVM vectors, which LLVM maps to whatever instructions the processor has. Arithmetic,
comparisons and bit operations work lane by lane, and a plain number stands for itself in each. Unlike in an
automatically vectorised loop, a number meets the same operations wherever it lies in a buffer.

Each `@intrinsic` takes the types of its arguments, and returns a signature and a code generator.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

Vector = Any
"""A value of type `Lanes`. It exists only inside compiled code."""

Typed = tuple[Any, Callable[..., Any]]


class Lanes(types.Type):
    """The Numba type of `width` floats, integers or booleans."""

    def __init__(self, dtype: Any, width: int) -> None:
        self.dtype, self.width = dtype, width
        super().__init__(name=f"Lanes({dtype}, {width})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, lanes.width))


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(
        vector, vector, ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order)
    )


def _widened(context: Any, builder: Any, value: Any, kind: Any, lanes: Lanes) -> Any:
    """Repeat a number, or narrower lanes, until they fill `lanes`."""
    if isinstance(kind, Lanes):
        return _shuffled(builder, value, [lane % kind.width for lane in range(lanes.width)])
    number = context.cast(builder, value, kind, lanes.dtype)
    single = builder.insert_element(ir.VectorType(number.type, 1)(None), number, ir.IntType(32)(0))
    return _shuffled(builder, single, [0] * lanes.width)


def _widest(*kinds: Any) -> Lanes:
    return max((kind for kind in kinds if isinstance(kind, Lanes)), key=lambda lanes: lanes.width)


def _operands(context: Any, builder: Any, values: Any, kinds: Any) -> list[Any]:
    lanes = _widest(*kinds)
    return [_widened(context, builder, value, kind, lanes) for value, kind in zip(values, kinds, strict=True)]


def _call(builder: Any, name: str, *vectors: Any) -> Any:
    kind = vectors[0].type
    signature = ir.FunctionType(kind, [kind] * len(vectors))
    function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v{kind.count}f64")
    return builder.call(function, vectors)


def _define_operator(function: Any, emit: Callable[..., Any], result: Any = None) -> None:
    """Make a binary operator work on lanes. `emit` gets the builder and both operands."""

    def result_type(left: Any, right: Any) -> Lanes | None:
        if not isinstance(left, Lanes) and not isinstance(right, Lanes):
            return None
        lanes = _widest(left, right)
        return Lanes(result or lanes.dtype, lanes.width)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *_operands(context, builder, values, signature.args))

    type_callable(function)(lambda _context: result_type)
    for operands in ((Lanes, Lanes), (Lanes, types.Number), (types.Number, Lanes)):
        lower_builtin(function, *operands)(generate)


def _are_floats(vector: Any) -> bool:
    return isinstance(vector.type.element, ir.DoubleType)


_define_operator(operator.add, lambda b, x, y: b.fadd(x, y) if _are_floats(x) else b.add(x, y))
_define_operator(operator.sub, ir.IRBuilder.fsub)
_define_operator(operator.mul, ir.IRBuilder.fmul)
_define_operator(operator.truediv, ir.IRBuilder.fdiv)
_define_operator(operator.and_, ir.IRBuilder.and_)
_define_operator(operator.xor, ir.IRBuilder.xor)
_define_operator(operator.lshift, ir.IRBuilder.shl)
_define_operator(operator.rshift, ir.IRBuilder.lshr)
_define_operator(operator.gt, lambda b, x, y: b.fcmp_ordered(">", x, y), types.boolean)
_define_operator(operator.eq, lambda b, x, y: b.fcmp_ordered("==", x, y), types.boolean)
_define_operator(operator.ne, lambda b, x, y: b.fcmp_unordered("!=", x, y), types.boolean)


def _lane_by_lane(emit: Callable[..., Any], *kinds: Any, dtype: Any = types.float64) -> Typed:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return emit(builder, *_operands(context, builder, values, kinds))

    return Lanes(dtype, _widest(*kinds).width)(*kinds), generate


def _address(context: Any, builder: Any, signature: Any, values: Any, lanes: Lanes) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), context.get_value_type(lanes).as_pointer())


def _larger(builder: Any, x: Any, y: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", x, y), x, y)


def _folded(emit: Callable[..., Any], lanes: Lanes) -> Typed:
    """Combine all lanes into one number, in a fixed order: one half with the other, again and again."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        vector = values[0]
        while half := vector.type.count // 2:
            halves = (_shuffled(builder, vector, list(range(start, start + half))) for start in (0, half))
            vector = emit(builder, *halves)
        return builder.extract_element(vector, ir.IntType(32)(0))

    return lanes.dtype(lanes), generate


@intrinsic(prefer_literal=True)
def load(_typing: Any, array: Any, start: Any, width: Any) -> Typed:
    """`array.flat[start : start + width]` of a contiguous array, with no check of its bounds."""
    lanes = Lanes(types.float64, width.literal_value)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values, lanes), align=1)

    return lanes(array, types.intp, width), generate


@intrinsic
def store(_typing: Any, array: Any, start: Any, lanes: Any) -> Typed:
    """Write the lanes to a contiguous array from `start` on, with no check of its bounds."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values, lanes), align=1)
        return context.get_dummy_value()

    return types.none(array, types.intp, lanes), generate


@intrinsic(prefer_literal=True)
def repeat(_typing: Any, number: Any, width: Any) -> Typed:
    """The same number in each of `width` lanes."""
    lanes = Lanes(types.float64, width.literal_value)
    return lanes(number, width), lambda context, b, _, values: _widened(context, b, values[0], number, lanes)


@intrinsic
def where(_typing: Any, condition: Any, x: Any, y: Any) -> Typed:
    """`x` in the lanes where the condition holds, `y` in the others."""
    lanes = Lanes(types.float64, condition.width)

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        choices = (_widened(context, builder, values[i], kind, lanes) for i, kind in ((1, x), (2, y)))
        return builder.select(values[0], *choices)

    return lanes(condition, x, y), generate


@intrinsic
def multiply_add(_typing: Any, x: Any, y: Any, z: Any) -> Typed:
    """`x * y + z`, as one instruction where the processor has one."""
    return _lane_by_lane(lambda builder, *operands: _call(builder, "fmuladd", *operands), x, y, z)


@intrinsic
def polynomial(_typing: Any, x: Any, coefficients: Any) -> Typed:
    """The polynomial with this tuple of coefficients, lowest power first, by Horner's rule."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        numbers = cgutils.unpack_tuple(builder, values[1])
        *lower, total = (_widened(context, builder, number, types.float64, x) for number in numbers)
        for coefficient in reversed(lower):
            total = _call(builder, "fmuladd", total, values[0], coefficient)
        return total

    return x(x, coefficients), generate


@intrinsic
def magnitude(_typing: Any, x: Any) -> Typed:
    """The absolute value of each lane."""
    return _lane_by_lane(lambda builder, vector: _call(builder, "fabs", vector), x)


@intrinsic
def square_root(_typing: Any, x: Any) -> Typed:
    """The square root of each lane."""
    return _lane_by_lane(lambda builder, vector: _call(builder, "sqrt", vector), x)


@intrinsic
def maximum(_typing: Any, x: Any, y: Any) -> Typed:
    """The larger of the two in each lane."""
    return _lane_by_lane(_larger, x, y)


@intrinsic
def minimum(_typing: Any, x: Any, y: Any) -> Typed:
    """The smaller of the two in each lane."""
    return _lane_by_lane(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b), x, y)


@intrinsic
def as_bits(_typing: Any, x: Any) -> Typed:
    """The bits of each float, as an integer."""
    kind = ir.VectorType(ir.IntType(64), x.width)
    return _lane_by_lane(lambda builder, vector: builder.bitcast(vector, kind), x, dtype=types.int64)


@intrinsic
def as_float(_typing: Any, bits: Any) -> Typed:
    """The inverse of `as_bits`."""
    kind = ir.VectorType(ir.DoubleType(), bits.width)
    return _lane_by_lane(lambda builder, vector: builder.bitcast(vector, kind), bits)


@intrinsic
def total(_typing: Any, x: Any) -> Typed:
    """The sum of the lanes."""
    return _folded(ir.IRBuilder.fadd, x)


@intrinsic
def largest(_typing: Any, x: Any) -> Typed:
    """The largest of the lanes."""
    return _folded(_larger, x)


@intrinsic
def true_lanes(_typing: Any, condition: Any) -> Typed:
    """An integer whose bit i says whether the condition holds in lane i."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(condition.width)), ir.IntType(64))

    return types.int64(condition), generate


@intrinsic
def first_lane(_typing: Any, bits: Any) -> Typed:
    """The lowest bit that is set in a result of `true_lanes`."""
    return types.int64(bits), lambda _, builder, __, values: builder.cttz(values[0], ir.IntType(1)(0))
