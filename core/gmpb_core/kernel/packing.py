"""Several arrays in one buffer. Each array passed to compiled code adds to the cost of the call."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from gmpb_core.kernel.lanes import Typed

CACHE_LINE = 64

Packed = NDArray[np.int64]


def pack(arrays: Sequence[NDArray[Any]]) -> Packed:
    """Return one buffer: a header of each array's first byte and length, and then the aligned arrays."""
    header, end = [], 16 * len(arrays)
    for array in arrays:
        start = end + -end % CACHE_LINE
        header.append((start, len(array)))
        end = start + array.nbytes
    spacious = np.empty((end + 2 * CACHE_LINE) // 8, np.int64)
    packed = spacious[-spacious.ctypes.data % CACHE_LINE // 8 :]
    packed[: 2 * len(arrays)] = np.ravel(header)
    for (start, _), array in zip(header, arrays, strict=True):
        packed.view(np.uint8)[start : start + array.nbytes] = array.view(np.uint8)
    return packed


@intrinsic
def unpack(_typing: Any, packed: Any, index: Any, dtype: Any) -> Typed:
    """Return a view of array number `index`. It is valid only while `packed` is, as it holds no reference."""
    view = types.Array(dtype.dtype, 1, "C")

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        header = context.make_array(packed)(context, builder, values[0]).data
        entry = builder.gep(header, [builder.add(values[1], values[1])])
        start, length = (builder.load(builder.gep(entry, [values[1].type(field)])) for field in (0, 1))
        first_byte = builder.gep(builder.bitcast(header, context.get_value_type(types.voidptr)), [start])
        array = context.make_array(view)(context, builder)
        itemsize = values[1].type(context.get_abi_sizeof(context.get_data_type(view.dtype)))
        data = builder.bitcast(first_byte, array.data.type)
        context.populate_array(
            array, data=data, shape=[length], strides=[itemsize], itemsize=itemsize, meminfo=None
        )
        return array._getvalue()

    return view(packed, types.intp, dtype), generate
