"""The irregularity transform (equation 3), with ln, sin and exp as branch-free series on lanes.

Each series stops where its next term is below 1e-13 of the result.
"""

import math

import numpy as np

from gmpb_core.basics.arrays import Array
from gmpb_core.kernel.compiling import inlined
from gmpb_core.kernel.lanes import (
    Vector,
    as_bits,
    as_float,
    load,
    magnitude,
    maximum,
    multiply_add,
    polynomial,
    store,
    where,
)

# Several registers' worth at a time: the series are long chains, and independent chains overlap.
STEP = 32

LN_2 = math.log(2)
TINY = 1e-300
MANTISSA_BITS = 52
MANTISSA = 2**MANTISSA_BITS - 1
EXPONENT_BIAS = 1023
ONE_BITS, ROOT_HALF_BITS, TWO_TO_52_BITS = np.array([1, math.sqrt(0.5), 2.0**52]).view(np.int64).tolist()
# Adding this rounds a float to a whole number, which then stands in the lowest bits of the sum.
ROUNDER = 1.5 * 2.0**52

ATANH_SERIES = tuple(2 / (2 * k + 1) for k in range(9))
SIN_PI_SERIES = tuple((-1) ** k * math.pi ** (2 * k + 1) / math.factorial(2 * k + 1) for k in range(9))
EXP_2_SERIES = tuple(LN_2**k / math.factorial(k) for k in range(12))


def ripple_parameters(tau: Array, eta: Array) -> tuple[Array, Array]:
    """Convert tau and eta to the units of `transform`, which works with 2**x and sin(pi x)."""
    return tau / LN_2, eta / math.pi


@inlined
def ln(x: Vector) -> Vector:
    """ln x for a positive, normal x = m * 2**e, with m near 1: e ln 2 + 2 atanh((m - 1) / (m + 1))."""
    bits = as_bits(x) + (ONE_BITS - ROOT_HALF_BITS)
    e = as_float((bits >> MANTISSA_BITS) + TWO_TO_52_BITS) - (2.0**52 + EXPONENT_BIAS)
    m = as_float((bits & MANTISSA) + ROOT_HALF_BITS)
    s = (m - 1.0) / (m + 1.0)
    return multiply_add(e, LN_2, s * polynomial(s * s, ATANH_SERIES))


@inlined
def sin_pi(x: Vector) -> Vector:
    """sin(pi x) for x = k + r, with k whole: sin(pi r), negated where k is odd."""
    rounded = x + ROUNDER
    r = x - (rounded - ROUNDER)
    return as_float(as_bits(r) ^ (as_bits(rounded) << 63)) * polynomial(r * r, SIN_PI_SERIES)


@inlined
def exp_2(x: Vector) -> Vector:
    """2**x for x = k + r, with k whole and |k| < 1000: 2**r, with k added to its exponent."""
    rounded = x + ROUNDER
    r = x - (rounded - ROUNDER)
    return as_float(as_bits(polynomial(r, EXP_2_SERIES)) + (as_bits(rounded) << MANTISSA_BITS))


@inlined
def transform(values: Array, count: int, tau: Vector, eta: tuple[Vector, Vector, Vector, Vector]) -> None:
    """Replace the first `count` values y by T(y). Up to `STEP` values after them are overwritten."""
    for start in range(0, count, STEP):
        y = load(values, start, STEP)
        log = ln(maximum(magnitude(y), TINY))
        a = where(y > 0.0, eta[0], eta[2])
        b = where(y > 0.0, eta[1], eta[3])
        store(values, start, y * exp_2(tau * (sin_pi(a * log) + sin_pi(b * log))))
