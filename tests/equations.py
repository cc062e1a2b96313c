"""Equations 1 to 3 written down plainly, one number at a time: what the kernel is tested against."""

import math

import numpy as np


def irregular(y, tau, eta):
    if y == 0:
        return 0.0
    a, b = eta[:2] if y > 0 else eta[2:]
    return y * math.exp(tau * (math.sin(a * math.log(abs(y))) + math.sin(b * math.log(abs(y)))))


def peak_value(sub, k, x, width_exponent):
    y = np.array(sub["rotations"][k]) @ (x[sub["variables"]] - np.array(sub["centers"][k]))
    z = [irregular(float(y_j), sub["tau"][k], sub["eta"][k]) for y_j in y]
    squares = [w**width_exponent * z_j * z_j for w, z_j in zip(sub["widths"][k], z, strict=True)]
    return sub["heights"][k] - math.sqrt(sum(squares))


def value(landscape, x):
    total = 0.0
    for sub in landscape["subfunctions"]:
        best = max(peak_value(sub, k, x, landscape["width_exponent"]) for k in range(len(sub["heights"])))
        total += sub["weight"] * len(sub["variables"]) * best
    return total / len(x)


def plain(landscape, points):
    """F at each point, for a `Landscape` or its dictionary."""
    data = landscape if isinstance(landscape, dict) else landscape.to_dict()
    return np.array([value(data, x) for x in np.asarray(points, dtype=float)])


def plain_optimum(landscape):
    subs = landscape.to_dict()["subfunctions"]
    return sum(s["weight"] * len(s["variables"]) * max(s["heights"]) for s in subs) / landscape.dimension


def plain_parts(landscape, x):
    """`wrong_peak` and `unrefined` of each sub-function, as two rows."""
    data, parts = landscape.to_dict(), []
    for sub in data["subfunctions"]:
        share, heights = sub["weight"] * len(sub["variables"]) / len(x), sub["heights"]
        best, height = max((peak_value(sub, k, x, data["width_exponent"]), h) for k, h in enumerate(heights))
        parts.append((share * (max(heights) - height), share * (height - best)))
    return np.transpose(parts)
