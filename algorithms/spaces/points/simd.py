"""Tools to write intrinsics in LLVM's vector types, for loops that Numba would not keep fast.

Such loops stay in registers. They compile to whatever vector instructions the machine has, and
give the same values on each.

An intrinsic is called at compile time, with the Numba types of its arguments. It returns
`define(...)`, with a function that emits its instructions through an `Emitter`.
"""

from collections.abc import Callable, Sequence
from typing import Any

from algorithms.kernel_decorators import intrinsic

LANES = 32
"""How many points a panel holds."""

CHUNK_WIDTH = 8
"""How many coordinates of one point are worked on at once."""


class Emitter:
    """LLVM's builder inside an intrinsic, with access to the intrinsic's arguments by name."""

    def __init__(
        self, context: Any, builder: Any, types: dict[str, Any], arguments: dict[str, Any]
    ) -> None:
        from llvmlite import ir

        self.ir = ir
        self.builder = builder
        self.arguments = arguments
        self._context = context
        self._types = types

    def axis_length(self, array: str, axis: int = 0) -> Any:
        return self.builder.extract_value(self._array(array).shape, axis)

    def load_element(self, array: str, index: Any) -> Any:
        return self.builder.load(self.builder.gep(self._array(array).data, [index]))

    def load(self, array: str, width: int, index: Any = 0) -> Any:
        """Vector number `index` of an array, which is read as a row of vectors of this width."""
        return self.builder.load(self._vector_address(array, width, index), align=1)

    def store(self, vector: Any, array: str, index: Any = 0) -> None:
        """Write the vector that `load` would read."""
        self.builder.store(vector, self._vector_address(array, vector.type.count, index), align=1)

    def pick_lanes(self, vector: Any, lanes: Sequence[int]) -> Any:
        order = self.ir.VectorType(self.ir.IntType(32), len(lanes))(list(lanes))
        return self.builder.shuffle_vector(vector, vector, order)

    def halves(self, vector: Any) -> tuple[Any, Any]:
        width = vector.type.count
        first = self.pick_lanes(vector, range(width // 2))
        second = self.pick_lanes(vector, range(width // 2, width))
        return first, second

    def sum_lanes(self, vector: Any) -> Any:
        """The sum of a vector of floats, added in a fixed order."""
        while vector.type.count > 1:
            first, second = self.halves(vector)
            vector = self.builder.fadd(first, second)
        return self.builder.extract_element(vector, self.ir.IntType(32)(0))

    def broadcast(self, value: Any, width: int) -> Any:
        """A vector with `value` in every lane."""
        empty = self.ir.VectorType(value.type, 1)(None)
        single = self.builder.insert_element(empty, value, self.ir.IntType(32)(0))
        return self.pick_lanes(single, [0] * width)

    def call(self, name: str, *operands: Any) -> Any:
        """Call one of LLVM's own functions, on vectors that hold no NaN."""
        from numba.core import cgutils

        vector_type = operands[0].type
        result_type = vector_type.element if "reduce" in name else vector_type
        function_type = self.ir.FunctionType(result_type, [operand.type for operand in operands])
        full_name = f"llvm.{name}.v{vector_type.count}{vector_type.element.intrinsic_name}"
        function = cgutils.get_or_insert_function(self.builder.module, function_type, full_name)
        return self.builder.call(function, operands, fastmath=("nnan", "nsz"))

    def clip(self, vector: Any, low: Any, high: Any) -> Any:
        return self.call("minnum", self.call("maxnum", vector, low), high)

    def fold(self, count: Any, initial: Any, step: Callable[[Any, Any], Any]) -> Any:
        """Emit a loop of `total = step(total, index)` for each index below `count`."""
        from numba.core import cgutils

        total = cgutils.alloca_once(self.builder, initial.type)
        self.builder.store(initial, total)
        with cgutils.for_range(self.builder, count) as loop:
            self.builder.store(step(self.builder.load(total), loop.index), total)
        return self.builder.load(total)

    def fold_chunks(self, arrays: list[str], step: Callable[..., Any]) -> Any:
        """Emit a loop of `total = step(total, index, *chunks)` over equally long rows of float64.

        Each step gets the next `CHUNK_WIDTH` numbers of each array. The last step gets the numbers
        that are left, if any, padded with zeros. The total starts as a vector of zeros.
        """
        length = self.axis_length(arrays[0])
        full_chunk_count = self.builder.udiv(length, length.type(CHUNK_WIDTH))
        remainder = self.builder.urem(length, length.type(CHUNK_WIDTH))

        def full_step(total: Any, index: Any) -> Any:
            chunks = [self.load(array, CHUNK_WIDTH, index) for array in arrays]
            return step(total, index, *chunks)

        total = self.fold(full_chunk_count, self._zero_chunk(), full_step)
        last_chunks = [self._load_partly(array, full_chunk_count, remainder) for array in arrays]
        return step(total, full_chunk_count, *last_chunks)

    def branch(self, condition: Any, emit_case: Callable[[bool], Any]) -> Any:
        """Emit `emit_case(True) if condition else emit_case(False)`.

        A loop in `emit_case` is emitted twice, so the condition is tested once and not in it.
        """
        with self.builder.if_else(condition) as (then, otherwise):
            with then:
                true_value = emit_case(True)
                true_block = self.builder.block
            with otherwise:
                false_value = emit_case(False)
                false_block = self.builder.block
        result = self.builder.phi(true_value.type)
        result.add_incoming(true_value, true_block)
        result.add_incoming(false_value, false_block)
        return result

    def _load_partly(self, array: str, index: Any, count: Any) -> Any:
        """Chunk number `index` of an array, with zeros after the first `count` lanes."""
        from numba.core import cgutils

        lanes = self.ir.VectorType(count.type, CHUNK_WIDTH)(list(range(CHUNK_WIDTH)))
        address = self._vector_address(array, CHUNK_WIDTH, index)
        alignment = self.ir.IntType(32)(1)
        is_read = self.builder.icmp_signed("<", lanes, self.broadcast(count, CHUNK_WIDTH))
        zeros = self._zero_chunk()

        operand_types = [zeros.type.as_pointer(), alignment.type, is_read.type, zeros.type]
        masked_load = cgutils.get_or_insert_function(
            self.builder.module,
            self.ir.FunctionType(zeros.type, operand_types),
            f"llvm.masked.load.v{CHUNK_WIDTH}f64.p0",
        )
        return self.builder.call(masked_load, [address, alignment, is_read, zeros])

    def _zero_chunk(self) -> Any:
        return self.ir.VectorType(self.ir.DoubleType(), CHUNK_WIDTH)(None)

    def _vector_address(self, array: str, width: int, index: Any) -> Any:
        start = self._array(array).data
        vector_type = self.ir.VectorType(start.type.pointee, width)
        if isinstance(index, int):
            index = self.ir.IntType(64)(index)
        return self.builder.gep(self.builder.bitcast(start, vector_type.as_pointer()), [index])

    def _array(self, name: str) -> Any:
        array_class = self._context.make_array(self._types[name])
        return array_class(self._context, self.builder, self.arguments[name])


def define(result_type: str, emit: Callable[[Emitter], Any], /, **argument_types: Any) -> Any:
    """An intrinsic's signature and code, as Numba wants them, or None for a strided array.

    `argument_types` must name all the intrinsic's arguments, in their order.
    """
    from numba import types

    if any(getattr(type_, "layout", "C") != "C" for type_ in argument_types.values()):
        return None
    plain_types = {name: types.unliteral(type_) for name, type_ in argument_types.items()}
    signature = getattr(types, result_type)(*plain_types.values())

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        arguments = dict(zip(plain_types, values, strict=True))
        return emit(Emitter(context, builder, plain_types, arguments))

    return signature, generate


@intrinsic
def lanes_at_most(_: Any, values: Any, limits: Any) -> Any:
    """An integer with a bit set for each lane whose value is at most its limit.

    `limits` is an array with a limit for each lane, or one number for all of them.
    """
    limits_is_array = hasattr(limits, "layout")

    def emit(code: Emitter) -> Any:
        if limits_is_array:
            lane_limits = code.load("limits", LANES)
        else:
            lane_limits = code.broadcast(code.arguments["limits"], LANES)
        is_at_most = code.builder.fcmp_ordered("<=", code.load("values", LANES), lane_limits)
        bits = code.builder.bitcast(is_at_most, code.ir.IntType(LANES))
        return code.builder.zext(bits, code.ir.IntType(64))

    return define("int64", emit, values=values, limits=limits)


@intrinsic
def lowest_bit(_: Any, bits: Any) -> Any:
    """The position of an integer's lowest set bit, which `bits &= bits - 1` then clears."""

    def emit(code: Emitter) -> Any:
        zero_is_undefined = code.ir.IntType(1)(0)
        return code.builder.cttz(code.arguments["bits"], zero_is_undefined)

    return define("int64", emit, bits=bits)
