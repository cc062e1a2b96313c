"""The one set of parameters."""

from typing import NamedTuple


class Settings(NamedTuple):
    """In the comments, k is the size of a group."""

    rivalry: float = 0.3
    patience: int = 4
    first_shift: float = 0.02

    pairs: float = 2.6
    selection: float = 2.2
    stride: float = 1.7
    decay: float = 0.3
    decay_exponent: float = 0.6
    path_rate: float = 0.3
    path_gain: float = 0.17
    step_per_shift: float = 1.4
    slope_rate: float = 0.3

    optimism: float = 0.7
    tail: float = 4.0
    settled: float = 0.01
    retry: float = 1.0

    search: float = 0.006
    forgive: float = 0.5
    misses: float = 3.0
    finder_rows: float = 64.0
    reach: float = 0.25
    volume: float = 0.01
    volume_spread: float = 2.0
    finder_step: float = 0.08
    finder_exponent: float = 0.27
    ceiling: float = 0.3
    headroom: float = 1.5
    cone: float = 0.5
    fatigue: float = 50.0
    fatigue_exponent: float = 1.5
    max_step: float = 0.3
    promotion: float = 0.15
    merge: float = 1.0
    merge_reach: float = 0.1
    lean: float = 10.0
    lean_max: float = 1.0
    candidates: float = 3.0
    hit_memory: float = 0.8

    line_bid: float = 100.0
    line_exponent: float = 2.5
    margin: float = 10.0
    margin_exponent: float = 2.0
    line_rivalry: float = 0.6
    cut: float = 0.25


SETTINGS = Settings()
