"""Names for the array types in signatures."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Samples = NDArray[np.floating]
"""Signal as it is stored or streamed, in single or double precision."""
Weights = dict[str, Floats]
"""Everything a recipe has learned, by name."""
