"""Operations in LLVM's vector types, for the loops that Numba would not keep in registers.

They compile to whatever vector instructions the machine has, and give the same values on each.
"""

from collections.abc import Callable, Sequence
from typing import Any

from algorithms.kernel_decorators import intrinsic

LANES = 32
CHUNK = 8


class Code:
    """LLVM's builder inside an intrinsic, with access to the arguments by position."""

    def __init__(self, context: Any, build: Any, signature: Any, arguments: Any) -> None:
        from llvmlite import ir

        self.ir, self.build, self.arguments = ir, build, arguments
        self._context, self._types = context, signature.args

    def data(self, position: int) -> Any:
        return self._array(position).data

    def extent(self, position: int, axis: int = 0) -> Any:
        return self.build.extract_value(self._array(position).shape, axis)

    def vectors(self, position: int, width: int, index: Any = 0) -> Any:
        """The address of an array's `index`th run of `width` elements."""
        start = self.data(position)
        vector = self.ir.VectorType(start.type.pointee, width)
        index = self.ir.IntType(64)(index) if isinstance(index, int) else index
        return self.build.gep(self.build.bitcast(start, vector.as_pointer()), [index])

    def load(self, position: int, width: int, index: Any = 0) -> Any:
        return self.build.load(self.vectors(position, width, index), align=1)

    def store(self, value: Any, position: int, index: Any = 0) -> None:
        self.build.store(value, self.vectors(position, value.type.count, index), align=1)

    def pick(self, vector: Any, lanes: Sequence[int]) -> Any:
        order = self.ir.VectorType(self.ir.IntType(32), len(lanes))(list(lanes))
        return self.build.shuffle_vector(vector, vector, order)

    def halves(self, vector: Any) -> list[Any]:
        half = vector.type.count // 2
        return [self.pick(vector, range(start, start + half)) for start in (0, half)]

    def total(self, vector: Any) -> Any:
        """The sum of the lanes, in a fixed order."""
        while vector.type.count > 1:
            vector = self.build.fadd(*self.halves(vector))
        return self.build.extract_element(vector, self.ir.IntType(32)(0))

    def spread(self, value: Any, width: int) -> Any:
        one = self.ir.VectorType(value.type, 1)(None)
        return self.pick(self.build.insert_element(one, value, self.ir.IntType(32)(0)), [0] * width)

    def call(self, name: str, *operands: Any) -> Any:
        """One of LLVM's functions, of vectors that hold no NaN."""
        from numba.core import cgutils

        vector = operands[0].type
        result = vector.element if "reduce" in name else vector
        shape = self.ir.FunctionType(result, [operand.type for operand in operands])
        name = f"llvm.{name}.v{vector.count}{vector.element.intrinsic_name}"
        function = cgutils.get_or_insert_function(self.build.module, shape, name)
        return self.build.call(function, operands, fastmath=("nnan", "nsz"))

    def fold(self, count: Any, start: Any, step: Callable[[Any, Any], Any]) -> Any:
        """The value of `total = step(total, index)` for each index below `count`."""
        from numba.core import cgutils

        total = cgutils.alloca_once(self.build, start.type)
        self.build.store(start, total)
        with cgutils.for_range(self.build, count) as loop:
            self.build.store(step(self.build.load(total), loop.index), total)
        return self.build.load(total)

    def fold_chunks(self, rows: list[int], step: Callable[..., Any]) -> Any:
        """Fold `step(total, index, *chunks)` over rows of doubles, their ends padded with zeros."""
        from numba.core import cgutils

        ir, build, length = self.ir, self.build, self.extent(rows[0])
        zeros = ir.VectorType(ir.DoubleType(), CHUNK)(None)
        whole, left = build.udiv(length, length.type(CHUNK)), build.urem(length, length.type(CHUNK))
        total = self.fold(
            whole, zeros, lambda t, i: step(t, i, *(self.load(r, CHUNK, i) for r in rows))
        )
        lanes = ir.VectorType(length.type, CHUNK)(list(range(CHUNK)))
        rest = ir.IntType(32)(1), build.icmp_signed("<", lanes, self.spread(left, CHUNK)), zeros
        shape = ir.FunctionType(zeros.type, [zeros.type.as_pointer(), *(r.type for r in rest)])
        masked = cgutils.get_or_insert_function(build.module, shape, "llvm.masked.load.v8f64.p0")
        ends = [build.call(masked, [self.vectors(row, CHUNK, whole), *rest]) for row in rows]
        return step(total, whole, *ends)

    def either(self, condition: Any, generate: Callable[[bool], Any]) -> Any:
        """Branch once, around a whole loop that is generated for each case."""
        ends = []
        with self.build.if_else(condition) as branches:
            for case, branch in zip((True, False), branches, strict=True):
                with branch:
                    ends.append((generate(case), self.build.block))
        result = self.build.phi(ends[0][0].type)
        for value, block in ends:
            result.add_incoming(value, block)
        return result

    def _array(self, position: int) -> Any:
        return self._context.make_array(self._types[position])(
            self._context, self.build, self.arguments[position]
        )


def define(result: str, arguments: tuple[Any, ...], generate: Callable[[Code], Any]) -> Any:
    """An intrinsic's signature and code. Its arrays must be contiguous."""
    from numba import types

    if any(getattr(argument, "layout", "C") != "C" for argument in arguments):
        return None
    signature = getattr(types, result)(*map(types.unliteral, arguments))
    return signature, lambda *parts: generate(Code(*parts))


@intrinsic
def at_most(_: Any, values: Any, limits: Any) -> Any:
    """A bit for each lane whose value is at most its limit, or at most the one limit given."""

    def generate(code: Code) -> Any:
        limit = (
            code.load(1, LANES)
            if hasattr(limits, "layout")
            else code.spread(code.arguments[1], LANES)
        )
        lanes = code.build.fcmp_ordered("<=", code.load(0, LANES), limit)
        return code.build.zext(
            code.build.bitcast(lanes, code.ir.IntType(LANES)), code.ir.IntType(64)
        )

    return define("int64", (values, limits), generate)


@intrinsic
def lowest_bit(_: Any, bits: Any) -> Any:
    return define(
        "int64", (bits,), lambda code: code.build.cttz(code.arguments[0], code.ir.IntType(1)(0))
    )
