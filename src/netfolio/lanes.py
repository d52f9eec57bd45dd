"""A vector type for compiled code: sixteen problems side by side, one in each lane.

Numba does not vectorise short nested loops, and keeps running sums in memory. Values of this type stay in
the processor's registers. They have ``+ - * / <``, `abs`, `np.sqrt` and `any`, in single or double precision.

Every operation is one that IEEE 754 rounds in one way, and no product is fused with a sum, so all processors
get the same bits. The functions here exist in compiled code only.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

LANES = 16

Lanes = Any  # one number a lane; comparisons give ones and zeros
Rows = Any  # a pointer to consecutive `Lanes`


def spread(number: float) -> Lanes:
    """The same number in every lane, in single precision."""
    raise NotImplementedError


def spread_double(number: float) -> Lanes:
    """The same number in every lane, in double precision."""
    raise NotImplementedError


def doubled(values: Lanes) -> Lanes:
    """In double precision."""
    raise NotImplementedError


def first_lane(values: Lanes) -> Lanes:
    """The first number in every lane."""
    raise NotImplementedError


def where(condition: Lanes, chosen: Lanes, otherwise: Lanes) -> Lanes:
    """``chosen`` in the lanes where ``condition`` is not zero."""
    raise NotImplementedError


def rows_of(array: np.ndarray) -> Rows:
    """The start of a C-ordered array whose last axis holds the lanes. The caller must keep it alive."""
    raise NotImplementedError


class _VectorType(types.Type):
    pass


_SINGLE, _DOUBLE = _VectorType("single_lanes"), _VectorType("double_lanes")
_ROWS = {_SINGLE: _VectorType("single_rows"), _DOUBLE: _VectorType("double_rows")}
_MACHINE = {_SINGLE: ir.VectorType(ir.FloatType(), LANES), _DOUBLE: ir.VectorType(ir.DoubleType(), LANES)}
_MACHINE |= {rows: _MACHINE[lanes].as_pointer() for lanes, rows in _ROWS.items()}
_ALIGNMENT = 4


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _VectorType) -> None:
        super().__init__(manager, kind, _MACHINE[kind])


def _define(function: Any, emit: Callable[..., Any], results: dict[tuple[Any, ...], Any]) -> None:
    """Compile ``function`` to ``emit(builder, *values)``. ``results`` has the type for each of arguments."""

    def infer(*kinds: Any) -> Any:
        return results.get(tuple(map(types.unliteral, kinds)))

    typers = {1: lambda a: infer(a), 2: lambda a, b: infer(a, b), 3: lambda a, b, c: infer(a, b, c)}
    register: Any = type_callable(function)
    register(lambda context: typers[len(next(iter(results)))])
    for arguments in results:
        patterns = [types.Integer if kind == types.intp else kind for kind in arguments]
        lower_builtin(function, *patterns)(lambda context, builder, signature, values: emit(builder, *values))


def _alike(count: int) -> dict[tuple[Any, ...], Any]:
    """Of a function whose arguments and result have one precision."""
    return {(lanes,) * count: lanes for lanes in _ROWS}


def _first_lane(builder: Any, values: Any) -> Any:
    return builder.shuffle_vector(values, values, ir.Constant(ir.VectorType(ir.IntType(32), LANES), None))


def _spread_double(builder: Any, number: Any) -> Any:
    empty = ir.Constant(ir.VectorType(number.type, LANES), None)
    return _first_lane(builder, builder.insert_element(empty, number, ir.IntType(32)(0)))


def _spread(builder: Any, number: Any) -> Any:
    return _spread_double(builder, builder.fptrunc(number, ir.FloatType()))


def _arithmetic(name: str) -> Callable[..., Any]:
    return lambda builder, a, b: getattr(builder, name)(a, b)


def _intrinsic(name: str) -> Callable[..., Any]:
    def emit(builder: Any, a: Any) -> Any:
        kind, symbol = (
            ir.FunctionType(a.type, [a.type]),
            f"llvm.{name}.v{LANES}{a.type.element.intrinsic_name}",
        )
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, symbol), [a])

    return emit


def _nonzero(builder: Any, a: Any) -> Any:
    return builder.fcmp_ordered("!=", a, ir.Constant(a.type, None))


def _any(builder: Any, a: Any) -> Any:
    bits = builder.bitcast(_nonzero(builder, a), ir.IntType(LANES))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


def _rows_of(builder: Any, array: Any) -> Any:
    data = builder.extract_value(array, 4)  # after its owner, parent, size and item size
    return builder.bitcast(data, ir.VectorType(data.type.pointee, LANES).as_pointer())


def _load(builder: Any, rows: Any, index: Any) -> Any:
    return builder.load(builder.gep(rows, [index]), align=_ALIGNMENT)


def _store(builder: Any, rows: Any, index: Any, value: Any) -> None:
    builder.store(value, builder.gep(rows, [index]), align=_ALIGNMENT)


for _name, _operator in {"fadd": "add", "fsub": "sub", "fmul": "mul", "fdiv": "truediv"}.items():
    for _form in (_operator, "i" + _operator):
        _define(getattr(operator, _form), _arithmetic(_name), _alike(2))
_define(operator.lt, lambda b, x, y: b.uitofp(b.fcmp_ordered("<", x, y), x.type), _alike(2))
_define(abs, _intrinsic("fabs"), _alike(1))
_define(np.sqrt, _intrinsic("sqrt"), _alike(1))
_define(any, _any, {(lanes,): types.boolean for lanes in _ROWS})
_define(spread, _spread, {(types.float64,): _SINGLE})
_define(spread_double, _spread_double, {(types.float64,): _DOUBLE})
_define(doubled, lambda b, x: b.fpext(x, _MACHINE[_DOUBLE]), {(lanes,): _DOUBLE for lanes in _ROWS})
_define(first_lane, _first_lane, _alike(1))
_define(where, lambda b, condition, x, y: b.select(_nonzero(b, condition), x, y), _alike(3))
_define(
    rows_of,
    _rows_of,
    {
        (types.Array(number, axes, "C"),): _ROWS[lanes]
        for number, lanes in {types.float32: _SINGLE, types.float64: _DOUBLE}.items()
        for axes in (2, 3)
    },
)
_define(operator.add, lambda b, rows, i: b.gep(rows, [i]), {(r, types.intp): r for r in _ROWS.values()})
_define(operator.getitem, _load, {(rows, types.intp): lanes for lanes, rows in _ROWS.items()})
_define(operator.setitem, _store, {(rows, types.intp, lanes): types.none for lanes, rows in _ROWS.items()})
