"""Play back the landscapes in the `Problem` struct that EDOLAB has saved as problem.mat."""

import numpy as np
from scipy.io import loadmat

from gmpb_adapters import Benchmark
from gmpb_adapters.pymoo import GMPBProblem

saved = loadmat("problem.mat")["Problem"][0, 0]
peaks, size, count = (int(saved[key].item()) for key in ("PeakNumber", "Dimension", "EnvironmentNumber"))


def landscape(t):
    # MATLAB drops trailing axes of length 1, and `reshape` puts them back.
    subfunction = {
        "variables": np.arange(size),
        "weight": 1,
        "centers": saved["PeaksPosition"].reshape(peaks, size, count)[..., t],
        "widths": saved["PeaksWidth"].reshape(peaks, size, count)[..., t],
        "heights": saved["PeaksHeight"][t],
        "tau": saved["tau"][t],
        "eta": saved["eta"].reshape(peaks, 4, count)[..., t],
        "rotations": saved["RotationMatrix"][0, t].reshape(size, size, peaks).transpose(2, 0, 1),
    }
    return {"width_exponent": 1, "subfunctions": [subfunction]}


bounds = saved["MinCoordinate"].item(), saved["MaxCoordinate"].item()
benchmark = Benchmark.from_landscapes(
    map(landscape, range(count)), saved["ChangeFrequency"].item(), bounds=bounds
)
problem = GMPBProblem(benchmark)
