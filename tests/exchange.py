"""python tests/exchange.py FILE ...: open and extend fits of the monks from other platforms."""

import sys
import warnings

import numpy as np

import pylpcm

if __name__ == "__main__":
    warnings.simplefilter("ignore", pylpcm.PylpcmWarning)  # another processor has other kernels
    for path in sys.argv[1:]:
        fit = pylpcm.load(path)
        longer, kept = fit.extend(400, verbose=False), fit.sample.lpY
        assert fit.G == longer.G == 3
        assert np.array_equal(longer.sample.lpY[:, : kept.shape[1]], kept)
        added = longer.sample.lpY[:, kept.shape[1] :]
        assert added.size == 400 and abs(added.mean() - kept.mean()) < kept.std() / 2
        print(f"{path}: made on {fit.kernel}, extended on {longer.kernel}")
