"""The shape of a window's spectrum."""

import numpy as np

from volition_models.arrays import Floats
from volition_models.signal.windows import RATE_HZ, WINDOW

_EDGES_HZ = (1, 2, 4, 6, 8, 10, 12, 14, 17, 20, 24, 28, 32, 36, 40, 45)
NAMES = tuple(f"log_share_{low}_{high}_hz" for low, high in zip(_EDGES_HZ, _EDGES_HZ[1:], strict=False))
_HZ = np.fft.rfftfreq(WINDOW, 1 / RATE_HZ)
_BANDS = np.array([(low <= _HZ) & (high > _HZ) for low, high in zip(_EDGES_HZ, _EDGES_HZ[1:], strict=False)], float).T
_TAPER = np.hanning(WINDOW)


def spectrum_features(windows: Floats) -> Floats:
    """Log band powers less their mean, so that gain does not matter."""
    centred = windows - windows.mean(axis=1, keepdims=True)
    logs = np.log(np.abs(np.fft.rfft(centred * _TAPER)) ** 2 @ _BANDS + 1e-9)
    return np.asarray(logs - logs.mean(axis=1, keepdims=True))
