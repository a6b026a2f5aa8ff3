"""Whether a window can be trusted, and if not, why.

The limits are fixed, and sit well outside real forehead EEG with a tense brow and hard blinking, which must pass.
Nothing here can learn to accept a bad signal. Sizes are root mean squares in microvolts.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np

from volition_models.arrays import Floats, Samples
from volition_models.signal.quality_rails import Clipping, RailWatcher
from volition_models.signal.windows import HOP, RATE_HZ, WINDOW, Windower
from volition_models.states import Signal

CLIPPED_SHARE = 0.15
"""With this share of its samples at the rails, a window's EEG is lost. Only blinks may still be read from it."""
BLINKS_CLIPPED_SHARE = 0.7
"""Even hard blinking clips less than this."""
HELD_S = 0.4
"""No blink stays at a rail for this long."""
SWINGS = 6
"""Quick crossings from rail to rail within a window. A loose electrode makes this many in 60 ms."""
ADRIFT_SHARE = 0.5
"""Hum that clips more than this leaves nothing of the person: the electrode is as good as off."""
STILL_UV = 0.01
STILL_HOPS = 5
"""A window is flat when this many of its 32 hops hold nothing but an offset, a slope and hum, away from the rails."""
FAINT_UV = 0.35
"""Less than this between 4 and 30 Hz is the converter's own noise."""
SWAY_UV = 200.0
"""Activity below 8 Hz, after taking out a steady drift, that hides the EEG. Below 1 Hz it is movement."""
BLINKS_SWAY_UV = 270.0
"""Even hard blinking stays under this."""
BURST_UV = 80.0
"""Fast activity within one hop: a knock, a pop, a clenched jaw."""
HARMONIC_SHARE = 0.15
"""Strong hum brings harmonics that count as fast activity, so this share of it is forgiven."""
SHARP_BLINKS_UV = 60.0
"""Large blinks have sharp peaks that count as fast activity, so sway beyond this much raises the limit for blinks."""
LOUD_UV = 90.0
"""Activity between 4 and 30 Hz that hides the EEG. Above 8 Hz it is too fast to be blinking."""
HISS_BEGINS = (0.35, 0.62)
"""Hiss is a power density at 65-95 Hz above these shares of that at 1-12 Hz and of that at 15-45 Hz.

White noise has 1 for both. EEG stands out in the first band, and a tense forehead in the second.
"""
HISS_LASTS = (0.3, 0.4)
"""Hiss goes on until it falls below these, so that chance dips in noise do not let windows through."""
AERIAL_BEGINS = (0.5, 0.08)
"""Densities at 25-45 Hz and 65-95 Hz over that at 1-12 Hz. With strong hum, this is an electrode in the air."""
AERIAL_LASTS = (0.2, 0.03)
"""It is taken to be in the air until they fall below these, or the hum all but stops."""
HUM_NOTICED_UV = 25.0
HUM_REMOVABLE_UV = 1000.0
_HARMLESS = 0.74
"""Blinks and removable hum count for at most this share of a limit, which keeps the quality above a half."""

_HOPS = WINDOW // HOP
_HZ = np.fft.rfftfreq(WINDOW, 1 / RATE_HZ)
_TAPER = np.hanning(WINDOW)
_TAPER *= sqrt(2 / (WINDOW * _TAPER @ _TAPER))  # so that a band's bins sum to its mean square


def _band(low_hz: float, high_hz: float) -> Floats:
    return ((low_hz <= _HZ) & (high_hz >= _HZ)).astype(np.float64)


def _density(low_hz: float, high_hz: float) -> Floats:
    return _band(low_hz, high_hz) / float(_band(low_hz, high_hz).sum())


def _remover(*shapes: Floats) -> Floats:
    """A matrix that takes the best-fitting mix of these shapes out of a row."""
    basis = np.array(shapes).T
    return np.eye(len(basis)) - basis @ np.linalg.pinv(basis)


_POWERS = (_band(4, 30), _band(8, 30), _band(48, 52) + _band(58, 62))
_DENSITIES = (_density(1, 12), _density(15, 45), _density(25, 45), _density(65, 95))
_TICKS = np.arange(HOP) / RATE_HZ
_HUM_SHAPES = (wave(2 * np.pi * mains_hz * _TICKS) for mains_hz in (50, 60) for wave in (np.sin, np.cos))
_FAST_PART = _remover(np.ones(HOP), _TICKS, *_HUM_SHAPES) / sqrt(HOP)
_MEAN = np.full(HOP, 1 / HOP)
_CURVES = np.linalg.qr(np.vander(np.linspace(-1, 1, _HOPS), 5, increasing=True), "complete").Q / sqrt(_HOPS)
"""Splits the means of a window's hops into their own mean, a drift, three slow bends, and the rest."""
_CURVES[:, 0] = 1 / _HOPS
_SLOW = np.array([(degree >= 2, 2 <= degree < 5) for degree in range(_HOPS)])
"""The curves that count as sway, and as movement."""
_SIZES = 2 + len(_POWERS)
_SUMS = np.zeros((_HOPS + 2 * len(_HZ), _SIZES + len(_DENSITIES)))
"""From the squares of the curves, and of each bin's real and imaginary part, to `_Measures` from `sway_uv` on."""
_SUMS[:_HOPS, :2], _SUMS[_HOPS:, 2:] = _SLOW, np.array([*_POWERS, *_DENSITIES]).T.repeat(2, axis=0)

Assessment = tuple[Signal, float, bool]
"""A window's condition; its quality from 0, which withholds it from the classifier, to 1; and whether it is swamped:
its blinks are so large that they can be read but the EEG beneath them cannot."""


class _Measures(NamedTuple):
    still_hops: int
    burst_uv: float
    sway_uv: float
    movement_uv: float
    eeg_uv: float
    """4 to 30 Hz."""
    above_blinks_uv: float
    """8 to 30 Hz."""
    hum_uv: float
    low: float
    """This and the rest are power densities: 1-12, 15-45, 25-45 and 65-95 Hz."""
    muscle: float
    middle: float
    high: float

    @property
    def humming(self) -> bool:
        return self.hum_uv > max(HUM_NOTICED_UV, 2 * self.eeg_uv)


def _fault(window: _Measures, clipping: Clipping, roughness: float) -> Signal | None:
    """Why nothing can be read from a window, if the window alone shows it."""
    humming = window.humming
    flat = window.still_hops - clipping.share * _HOPS >= STILL_HOPS or window.eeg_uv < FAINT_UV
    if humming and (flat or clipping.share > ADRIFT_SHARE):
        return Signal.NO_CONTACT
    if (
        clipping.share >= (CLIPPED_SHARE if humming else BLINKS_CLIPPED_SHARE)
        or clipping.brief_share >= CLIPPED_SHARE
        or clipping.longest_s >= HELD_S
        or clipping.swings >= SWINGS
    ):
        return Signal.HUM if humming else Signal.CLIPPING
    if flat:
        return Signal.FLAT
    if humming and window.hum_uv > HUM_REMOVABLE_UV:
        return Signal.HUM
    return None if roughness < 1 and window.sway_uv < BLINKS_SWAY_UV else Signal.NOISY


class QualityMonitor:
    """Watches one unbroken run of signal. Raw samples are counted from its start."""

    def __init__(self, limits_uv: tuple[float, float] | None) -> None:
        self._rails = RailWatcher(limits_uv)
        self._seen = 0
        self._contact_since = 0
        self._hissing = True  # until the signal shows otherwise
        self._aerial = False
        self._levels = Windower(_HOPS, hop=1)
        self._activity: list[float] = []

    def see_raw(self, samples_uv: Samples, contact: bool) -> None:
        """Note what resampling would blur: which samples are clipped, and which the headset disowns."""
        self._rails.see(samples_uv)
        self._seen += len(samples_uv)
        if len(samples_uv) and not contact:
            self._contact_since = self._seen

    def assess(self, hops: Floats, windows: Floats, raw_spans: list[tuple[int, int]]) -> list[Assessment]:
        """Judge the unfiltered `windows` that the new `hops` of samples completed, given each one's raw samples."""
        rows = hops.reshape(-1, HOP)
        fast, levels = rows @ _FAST_PART, self._levels.push(rows @ _MEAN)
        activity = self._activity + np.vecdot(fast, fast).tolist()
        self._activity = activity[len(windows) :]
        if len(windows) == 0:
            return []

        curves = levels @ _CURVES
        spectrum = np.fft.rfft((windows - curves[:, :1]) * _TAPER).view(np.float64)
        parts = np.concatenate((curves, spectrum), axis=1)
        sums = np.multiply(parts, parts, out=parts) @ _SUMS
        sums[:, :_SIZES] = np.sqrt(sums[:, :_SIZES])
        still = [power < STILL_UV**2 for power in activity] if min(activity) < STILL_UV**2 else []
        return [
            self._judge(
                _Measures(sum(still[i : i + _HOPS]), sqrt(max(activity[i : i + _HOPS])), *row),
                clipping,
                raw_spans[i][0] >= self._contact_since,
            )
            for i, (row, clipping) in enumerate(zip(sums.tolist(), self._rails.clipping(raw_spans), strict=True))
        ]

    def _level_spectrum(self, window: _Measures) -> Signal | None:
        """What a spectrum too level for a person means, given the windows before it."""
        over_low, over_muscle = HISS_LASTS if self._hissing else HISS_BEGINS
        self._hissing = window.high > over_low * window.low and window.high > over_muscle * window.muscle
        middle, high = AERIAL_LASTS if self._aerial else AERIAL_BEGINS
        humming = window.hum_uv > HUM_NOTICED_UV / 2 if self._aerial else window.humming
        self._aerial = humming and window.middle > middle * window.low and window.high > high * window.low
        return Signal.NO_CONTACT if self._aerial else Signal.NOISY if self._hissing else None

    def _judge(self, window: _Measures, clipping: Clipping, contact: bool) -> Assessment:
        level = self._level_spectrum(window)
        burst_limit_uv = BURST_UV + HARMONIC_SHARE * window.hum_uv
        burst = window.burst_uv / (burst_limit_uv + max(0, window.sway_uv - window.movement_uv - SHARP_BLINKS_UV))
        roughness = max(window.movement_uv / SWAY_UV, burst, window.above_blinks_uv / LOUD_UV)
        if fault := (_fault(window, clipping, roughness) or level) if contact else Signal.NO_CONTACT:
            return fault, 0.0, False
        blinking = max(
            window.sway_uv / SWAY_UV,
            window.eeg_uv / LOUD_UV,
            window.burst_uv / burst_limit_uv,
            clipping.share / CLIPPED_SHARE,
        )
        worst = max(roughness, min(_HARMLESS, max(blinking, window.hum_uv / HUM_REMOVABLE_UV)))
        return Signal.GOOD, 1 - 0.9 * worst * worst, blinking >= 1
