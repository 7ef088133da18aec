"""Tiles: a few rows by a register's worth of neighbouring cells, held in vector registers.

Inside a kernel a tile behaves like a small NumPy array of shape [rows, LANES]: arithmetic broadcasts
between tiles, one-row tiles and scalars. The number of rows is part of the type, so every operation
unrolls into straight vector code, which LLVM lowers to whatever vector width the processor has.
"""

import math
import operator
from collections.abc import Callable
from functools import reduce
from itertools import accumulate, product
from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from ...common.arrays import Array
from ...common.jit import square_root

# Tiles wider than the registers would spill out of them. numba's cache tells processors apart.
LANES = 8 if "+avx512f" in (config.CPU_FEATURES or binding.get_host_cpu_features().flatten()) else 4
# exp stops at about 1e-200, so that its products stay clear of the slow subnormal numbers.
SMALLEST_LOG = -460.0

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_BITS = ir.VectorType(ir.IntType(64), LANES)
_INDEX = ir.IntType(32)
_FUSE = ("contract",)  # allows fused multiply-adds and assumes nothing about NaN

Rows = list[ir.Value]


class Tile(types.Type):
    """The type by which numba knows a tile with some number of rows."""

    def __init__(self, rows: int) -> None:
        self.rows = rows
        super().__init__(name=f"Tile{rows}")


@register_model(Tile)
class _TileModel(models.PrimitiveModel):
    def __init__(self, manager: Any, tile: Tile) -> None:
        super().__init__(manager, tile, ir.ArrayType(_VECTOR, tile.rows))


def _constant(value: float) -> ir.Constant:
    return ir.Constant(_VECTOR, [float(value)] * LANES)


def _shuffle(builder: Any, first: ir.Value, second: ir.Value, lanes: list[int]) -> ir.Value:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_INDEX, LANES), lanes))


def _unpack(context: Any, builder: Any, kind: Any, value: ir.Value) -> Rows:
    if isinstance(kind, Tile):
        return [builder.extract_value(value, row) for row in range(kind.rows)]
    scalar = context.cast(builder, value, kind, types.float64)
    vector = builder.insert_element(_constant(0), scalar, _INDEX(0))
    return [_shuffle(builder, vector, vector, [0] * LANES)]


def _operation(result: Callable[..., Any], emit: Callable[..., Any], *functions: Any) -> Any:
    """Teach numba a function of tiles. `result` gives its type, and `emit` writes its instructions."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> ir.Value:
        operands = (_unpack(context, builder, *pair) for pair in zip(signature.args, values, strict=True))
        rows = emit(builder, *operands)
        return cgutils.pack_array(builder, rows) if isinstance(rows, list) else rows

    def compiled_only(*tiles: Any) -> Any:
        raise TypeError("tiles exist only inside compiled kernels")

    for function in functions or (compiled_only,):
        type_callable(function)(lambda context: result)
        for kinds in [(Tile,), (types.Float,), (Tile, Tile), (Tile, types.Float), (types.Float, Tile)]:
            if Tile in kinds or not functions:
                lower_builtin(function, *kinds)(lower)
    return function


def _elementwise(combine: Callable[..., ir.Value], *functions: Any) -> Any:
    def result(left: Any, right: Any) -> Tile | None:
        rows = [kind.rows for kind in (left, right) if isinstance(kind, Tile)]
        return Tile(max(rows)) if rows and min(rows) in (1, max(rows)) else None

    def emit(builder: Any, left: Rows, right: Rows) -> Rows:
        count = max(len(left), len(right))
        return [combine(builder, left[row % len(left)], right[row % len(right)]) for row in range(count)]

    return _operation(result, emit, *functions)


def _add(builder: Any, left: ir.Value, right: ir.Value) -> ir.Value:
    return builder.fadd(left, right, flags=_FUSE)


def _multiply(builder: Any, left: ir.Value, right: ir.Value) -> ir.Value:
    return builder.fmul(left, right, flags=_FUSE)


def _larger(builder: Any, left: ir.Value, right: ir.Value) -> ir.Value:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


def _smaller(builder: Any, left: ir.Value, right: ir.Value) -> ir.Value:
    return builder.select(builder.fcmp_ordered("<", left, right), left, right)


def _economised_exp() -> list[float]:
    """Return Taylor's series of degree 12, less the Chebyshev terms that are below rounding on ±ln(2)/2."""
    taylor = np.polynomial.Polynomial([1 / math.factorial(power) for power in range(1, 13)])
    chebyshev = taylor.convert(kind=np.polynomial.Chebyshev, domain=[-0.35, 0.35])
    return [1.0, *chebyshev.truncate(10).convert(kind=np.polynomial.Polynomial).coef]


_EXP_SERIES = _economised_exp()


def _exp(builder: Any, x: ir.Value) -> ir.Value:
    """Compute exp x = 2ⁿ exp(x − n ln 2) for x ≤ 0, with a polynomial that is exact to rounding."""
    x = _larger(builder, x, _constant(SMALLEST_LOG))
    rounder = _constant(1.5 * 2**52)  # adding it leaves the nearest integer in the lowest bits
    shifted = _add(builder, _multiply(builder, x, _constant(1 / math.log(2))), rounder)
    rest = _add(builder, x, _multiply(builder, builder.fsub(shifted, rounder), _constant(-math.log(2))))
    series = _constant(_EXP_SERIES[-1])
    for factor in _EXP_SERIES[-2::-1]:
        series = _add(builder, _multiply(builder, series, rest), _constant(factor))
    exponent = builder.shl(builder.bitcast(shifted, _BITS), ir.Constant(_BITS, [52] * LANES))
    return builder.bitcast(builder.add(builder.bitcast(series, _BITS), exponent), _VECTOR)


def _scan(builder: Any, row: ir.Value, direction: int, combine: Callable[..., ir.Value]) -> ir.Value:
    for doubling in range(LANES.bit_length() - 1):
        sources = (lane - direction * 2**doubling for lane in range(LANES))
        lanes = [source if 0 <= source < LANES else LANES for source in sources]
        row = combine(builder, row, _shuffle(builder, row, _constant(0), lanes))
    return row


def _same(tile: Any) -> Any:
    return tile


def _one_row(tile: Any) -> Tile:
    return Tile(1)


def _scalar(tile: Any) -> Any:
    return types.float64


def _reduction(combine: Callable[..., ir.Value]) -> Any:
    return _operation(_scalar, lambda b, rows: b.extract_element(_scan(b, rows[0], -1, combine), _INDEX(0)))


_elementwise(_add, operator.add, operator.iadd)
_elementwise(_multiply, operator.mul)
_elementwise(lambda b, left, right: b.fsub(left, right, flags=_FUSE), operator.sub)
maximum = _elementwise(_larger)
minimum = _elementwise(_smaller)
exp = _operation(_same, lambda b, rows: [_exp(b, row) for row in rows])


def _root(builder: Any, row: ir.Value) -> ir.Value:
    kind, name = ir.FunctionType(_VECTOR, [_VECTOR]), f"llvm.sqrt.v{LANES}f64"
    return builder.call(builder.module.globals.get(name) or ir.Function(builder.module, kind, name), [row])


_operation(
    lambda tile: tile if isinstance(tile, Tile) else None,
    lambda b, rows: [_root(b, row) for row in rows],
    square_root,
)
filled = _operation(_one_row, lambda b, rows: rows)

# Down the rows, within each cell.
first_row = _operation(_one_row, lambda b, rows: rows[:1])
largest_row = _operation(_one_row, lambda b, rows: [reduce(lambda x, y: _larger(b, x, y), rows)])
running_maximum = _operation(_same, lambda b, rows: list(accumulate(rows, lambda x, y: _larger(b, x, y))))

# Across the cells of a one-row tile.
sum_from_left = _operation(_one_row, lambda b, rows: [_scan(b, rows[0], 1, _add)])
sum_from_right = _operation(_one_row, lambda b, rows: [_scan(b, rows[0], -1, _add)])
first_cell = _operation(_one_row, lambda b, rows: [_shuffle(b, rows[0], rows[0], [0] * LANES)])
last_cell = _operation(_one_row, lambda b, rows: [_shuffle(b, rows[0], rows[0], [LANES - 1] * LANES)])
left_neighbours = _operation(
    lambda previous_tile, tile: tile,
    lambda b, previous, rows: [_shuffle(b, previous[0], rows[0], list(range(LANES - 1, 2 * LANES - 1)))],
)
total = _reduction(_add)
largest = _reduction(_larger)  # of numbers that are not negative


def _mirror(size: int) -> Array:
    """Return the matrix that takes values at symmetric points to the sums and differences of mirror pairs."""
    flipped, signs = np.eye(size)[::-1], np.where(2 * np.arange(size) < size, 1, -1)
    return np.clip(flipped + signs * np.eye(size), -1, 1)


def _sparse_factors(matrix: Array) -> list[Array]:
    """Factor a table so that it needs half the multiplications, which symmetric points mostly allow."""

    def factors(after: Array, before: Array) -> list[Array]:
        middle = np.linalg.solve(after, matrix) @ np.linalg.inv(before)
        return [before, np.where(np.abs(middle) > 4e-15 * np.abs(matrix).max(), middle, 0), after]

    def operations(chain: list[Array]) -> int:
        return sum(int(np.count_nonzero(factor)) for factor in chain)

    choices = ((np.eye(size), _mirror(size)) for size in matrix.shape)
    return min((factors(*pair) for pair in product(*choices)), key=operations)


def linear_map(matrix_for: Callable[[int], Array]) -> Any:
    """Return a function that multiplies a tile by a constant matrix, chosen by the tile's number of rows."""

    def combine(builder: Any, weights: Array, rows: Rows) -> ir.Value:
        terms = [
            row if weight == 1 else _multiply(builder, _constant(weight), row)
            for weight, row in zip(weights, rows, strict=True)
            if weight
        ]
        return [*accumulate(terms or [_constant(0)], lambda x, y: _add(builder, x, y))][-1]

    def emit(builder: Any, rows: Rows) -> Rows:
        for factor in _sparse_factors(matrix_for(len(rows))):
            rows = [combine(builder, weights, rows) for weights in factor]
        return rows

    return _operation(lambda tile: Tile(len(matrix_for(tile.rows))), emit)


def constant_column(column_for: Callable[[int], Array]) -> Any:
    """Return a function that gives a tile of the same height, with the same constants in every cell."""
    return _operation(_same, lambda builder, rows: [_constant(value) for value in column_for(len(rows))])


def _row_pointers(context: Any, builder: Any, signature: Any, values: Any, rows: int) -> Rows:
    work = context.make_array(signature.args[0])(context, builder, values[0])
    first_row, cell = values[1:3]
    length = builder.extract_value(work.shape, 1)
    starts = (builder.mul(length, builder.add(first_row, cell.type(row))) for row in range(rows))
    places = (builder.gep(work.data, [builder.add(start, cell)]) for start in starts)
    return [builder.bitcast(place, _VECTOR.as_pointer()) for place in places]


def _loading(work: Any, rows: int, *others: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> ir.Value:
        pointers = _row_pointers(context, builder, signature, values, rows)
        return cgutils.pack_array(builder, [builder.load(pointer, align=8) for pointer in pointers])

    return Tile(rows)(work, types.intp, types.intp, *others), lower


@intrinsic
def load(context: Any, work: Any, row: Any, cell: Any) -> Any:
    """Load one row, work[row, cell : cell + LANES], as a tile."""
    return _loading(work, 1)


@intrinsic(prefer_literal=True)
def load_modes(context: Any, work: Any, row: Any, cell: Any, degree: Any) -> Any:
    """Load degree + 1 rows as a tile. The degree must be known at compile time."""
    return _loading(work, degree.literal_value + 1, degree)


@intrinsic(prefer_literal=True)
def load_nodes(context: Any, work: Any, row: Any, cell: Any, degree: Any) -> Any:
    """Load degree + 2 rows as a tile. The degree must be known at compile time."""
    return _loading(work, degree.literal_value + 2, degree)


@intrinsic
def store(context: Any, work: Any, row: Any, cell: Any, tile: Any) -> Any:
    """Write a tile back into the workspace."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> None:
        for index, pointer in enumerate(_row_pointers(context, builder, signature, values, tile.rows)):
            builder.store(builder.extract_value(values[3], index), pointer, align=8)

    return types.void(work, types.intp, types.intp, tile), lower
