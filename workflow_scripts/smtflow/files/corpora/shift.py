"""Finding where two sides of a corpus stop matching line for line, from their lengths alone.

A sentence and its translation are about as long as each other (Gale and Church 1993). So each
pair of lines is some evidence for or against their being translations, in any two languages.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

_WINDOW_LINES = 1_000_000  # Bounds the memory.
_NEAR_OFFSETS = (1, -1, 2, -2, 3, -3)
_FAR_OFFSETS = 3
# How widely the standardised log lengths of translations differ, and of unrelated lines.
_SPREAD, _UNRELATED_SPREAD = 0.6, 2**0.5
_SHARE_OF_BAD_PAIRS = 0.1
_LEAST_EVIDENCE = 25.0  # In natural log units, as a likelihood ratio.
_LEAST_LINES = 30
# Published corpora slip for a passage here and there and then recover, which does little harm.
_LEAST_PASSAGE_LINES, _LEAST_PASSAGE_SHARE = 100, 0.02
_LINES_TO_JUDGE_ALL = 200
_LEAST_CORRELATION = 0.15


@dataclass(frozen=True)
class Shift:
    line: int
    """The line of the first side at which the shift seems to start, counted from 1."""
    lines: int
    offset: int
    """Its translation stands so many lines later."""


def _standardised(lengths: Sequence[int]) -> NDArray[np.float32]:
    values = np.log1p(np.asarray(lengths, np.float32))
    filled = values > 0
    spread = values[filled].std() if filled.any() else 0
    if spread <= 0.05:
        return np.zeros_like(values)
    return (np.where(filled, values - values[filled].mean(), 0) / spread).astype(np.float32)


def _evidence(
    first: NDArray[np.float32], second: NDArray[np.float32], offset: int
) -> NDArray[np.float64]:
    """Scores each line of the first side. Empty lines, and those without a partner, tell
    nothing."""
    partner = np.zeros_like(second)
    size = len(second) - abs(offset)
    partner[max(0, -offset) :][:size] = second[max(0, offset) :][:size]
    exponent = (first - partner) ** 2 / 2 * (_UNRELATED_SPREAD**-2 - _SPREAD**-2)
    ratio = _UNRELATED_SPREAD / _SPREAD * np.exp(exponent)
    evidence = np.log((1 - _SHARE_OF_BAD_PAIRS) * ratio + _SHARE_OF_BAD_PAIRS, dtype=np.float64)
    return evidence * ((first != 0) & (partner != 0))


def find_shift(first_lengths: Sequence[int], second_lengths: Sequence[int]) -> Shift | None:
    """The earliest long stretch that matches far better at another offset than as it is."""
    for start in range(0, len(first_lengths), _WINDOW_LINES):
        window = slice(start, start + _WINDOW_LINES)
        if shift := _find_in_window(first_lengths[window], second_lengths[window]):
            return replace(shift, line=start + shift.line)
    return None


def _find_in_window(first_lengths: Sequence[int], second_lengths: Sequence[int]) -> Shift | None:
    first, second = _standardised(first_lengths), _standardised(second_lengths)
    if len(first) < _LEAST_LINES:
        return None
    size = 1 << (2 * len(first)).bit_length()
    correlation = np.fft.irfft(np.fft.rfft(second, size) * np.fft.rfft(first, size).conj(), size)
    peaks = np.argpartition(-correlation, _FAR_OFFSETS)[: _FAR_OFFSETS + 1]
    far = sorted(int(peak if peak < size // 2 else peak - size) for peak in peaks)
    as_it_is, shifts = _evidence(first, second, 0), []
    for offset in dict.fromkeys([*_NEAR_OFFSETS, *far]):
        if not 0 < abs(offset) < len(first):
            continue
        shifted = _evidence(first, second, offset)
        sums = np.concatenate([[0], np.cumsum(shifted - as_it_is)])
        end = int((sums - np.minimum.accumulate(sums)).argmax())
        start = int(sums[: end + 1].argmin())
        recovers = end < len(first) - abs(offset) - _LEAST_LINES
        passage = max(_LEAST_PASSAGE_LINES, _LEAST_PASSAGE_SHARE * len(first))
        is_long = end - start >= (passage if recovers else _LEAST_LINES)
        if (
            is_long
            and sums[end] - sums[start] > _LEAST_EVIDENCE
            and shifted[start:end].sum() > _LEAST_EVIDENCE / 2
            and as_it_is[start:end].sum() < 0
        ):
            shifts.append((sums[end] - sums[start], Shift(start + 1, end - start, offset)))
    if not shifts:
        return None
    # Within a shifted stretch, a wrong offset can look better than none.
    _, best = max(shifts, key=lambda each: each[0])
    earlier = [shift for _, shift in shifts if shift.line + shift.lines / 2 < best.line]
    return min(earlier, key=lambda shift: shift.line, default=best)


def are_unrelated(first_lengths: Sequence[int], second_lengths: Sequence[int]) -> bool:
    """Whether the lengths do not match at all, as when one side was sorted or shuffled."""
    first, second = (
        _standardised(each[:_WINDOW_LINES]) for each in (first_lengths, second_lengths)
    )
    can_tell = len(first) >= _LINES_TO_JUDGE_ALL and first.any() and second.any()
    return bool(can_tell and np.corrcoef(first, second)[0, 1] < _LEAST_CORRELATION)
