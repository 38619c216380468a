"""Plots of arrays and frames. Importing this package loads matplotlib."""

from pylpcm.plots.clouds import plot_cloud, plot_density
from pylpcm.plots.coclustering import plot_coclustering
from pylpcm.plots.pairs import plot_pairs
from pylpcm.plots.positions import plot_positions
from pylpcm.plots.posterior_dG import plot_posterior_dG
from pylpcm.plots.posterior_G import plot_posterior_G
from pylpcm.plots.side_by_side import plot_side_by_side
from pylpcm.plots.traces import plot_trace

__all__ = [
    "plot_cloud",
    "plot_coclustering",
    "plot_density",
    "plot_pairs",
    "plot_positions",
    "plot_posterior_G",
    "plot_posterior_dG",
    "plot_side_by_side",
    "plot_trace",
]
