"""The result of a fit, as users hold it."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.files import PathLike
from pylpcm.fit.doubts import warn_of_doubts
from pylpcm.fit.estimate import axes
from pylpcm.fit.predicting import Predicting
from pylpcm.fit.running import run_to_end
from pylpcm.fit.sensitivity import Sensitivity, sensitivity
from pylpcm.fit.summary import Summary, summarise
from pylpcm.fit.to_arviz import to_arviz
from pylpcm.fit.writing import Writing
from pylpcm.network.messages import count
from pylpcm.posterior import estimates
from pylpcm.posterior.coclustering import coclustering
from pylpcm.posterior.sample import pooled
from pylpcm.posterior.sizes import check_coclustering
from pylpcm.sampler import Control
from pylpcm.sampler.run import plan_extension
from pylpcm.storage.checkpoint import Checkpoint

if TYPE_CHECKING:
    from collections.abc import Callable, Mapping, Sequence

    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from xarray import DataTree

    from pylpcm.plots.style import Labels


class Fit(Predicting, Writing):
    """A fitted latent position model. `ergmm` makes one; `summary()` is the place to start.

    Methods that take `G` use only the draws with that many clusters, and default to the most
    probable number. Whatever they return is a copy, yours to change.
    """

    @property
    def converged(self) -> bool:
        """Whether the diagnostics pass. If they do not, `summary()` says why."""
        return bool(self._run.diagnosis.converged)

    @property
    def finished(self) -> bool:
        """False for the draws of a run that was cut off. `extend()` finishes it."""
        return self._run.finished

    @property
    def acceptance(self) -> dict[str, float]:
        """The share of its proposals that each move accepted."""
        return dict(self._run.acceptance)

    @property
    def kernel(self) -> str:
        """The likelihood's code path: "avx512", "avx2" or "portable"."""
        return self._run.kernel

    @property
    def likelihood(self) -> str:
        """Which was sampled, "exact" or "approximate". `summary()` reports the latter's error."""
        return "approximate" if self._run.approximate else "exact"

    @property
    def seed(self) -> int:
        """The seed that reproduces this fit on the same kernel, even if none was given."""
        return self._run.seed

    def posterior_G(self) -> pd.DataFrame:
        """The posterior of the number of clusters, indexed by G.

        `probability` counts empty clusters too, `mcse` is its Monte Carlo error, and `occupied`
        is the probability that exactly that many clusters have a member.
        """
        return self._run.diagnosis.posterior_G.copy()

    def positions(self, G: int | None = None) -> pd.DataFrame:
        """The posterior mean of the aligned positions: a row per actor, columns Z1 to Zd."""
        self._require_positions()
        mean = estimates.mean_positions(self._given(G))
        return pd.DataFrame(mean, index=self.network.names, columns=axes(self._model.d))

    def memberships(self, G: int | None = None) -> pd.DataFrame:
        """The probability of each actor (row) being in each cluster (columns 1 to G).

        Clusters are numbered in the order of the first actor that each holds.
        """
        self._require_clusters("memberships")
        shares = estimates.membership_probabilities(self._given(G))
        columns = pd.RangeIndex(1, shares.shape[1] + 1, name="cluster")
        return pd.DataFrame(shares, index=self.network.names, columns=columns)

    def clusters(self, G: int | None = None) -> pd.Series:
        """Each actor's likeliest cluster, from 1."""
        likeliest = self.memberships(G).to_numpy().argmax(axis=1) + 1
        return pd.Series(likeliest, index=self.network.names, name="cluster")

    def coclustering(self) -> pd.DataFrame:
        """The probability that two actors share a cluster, averaged over G. It is n x n."""
        self._require_clusters("co-clustering")
        names = self.network.names
        return pd.DataFrame(self._coclustering, index=names, columns=names, copy=True)

    def coef(self) -> pd.Series:
        """The coefficients' posterior means, averaged over G. `summary()` has their intervals."""
        names = pd.Index([c.name for c in self._model.coefficients], name="coefficient")
        return pd.Series(pooled(self._run.draws.beta).mean(axis=0), names, name="mean")

    def summary(
        self,
        point_est: "str | Sequence[str] | None" = None,
        quantiles: "Sequence[float]" = (0.025, 0.975),
        bic_eff_obs: str | float | None = "ties",
    ) -> Summary:
        """A report on the model, the estimates and how far to trust them.

        Parameters
        ----------
        point_est
            Which of "mkl", "mle" and "pmode" to show beside the posterior means. By default
            "mkl", if G is not inferred and there are at most 300 actors.
        quantiles
            Of each coefficient and variance.
        bic_eff_obs
            As in `bic`, which is shown with "mkl". None leaves it out.
        """
        return summarise(self, point_est, quantiles, bic_eff_obs)

    def plot(
        self,
        what: Any = "positions",
        *,
        G: int | None = None,
        pie: bool = False,
        labels: "Labels" = None,
        rand_eff: str | None = None,
        edge_col: Any = None,
        zoom_on: Any = None,
        three_d: bool = False,
        ax: "Axes | Sequence[Axes] | NDArray[Any] | None" = None,
    ) -> Any:
        """Draw the fit, and return the Axes, or for "summary" the Figure.

        Parameters
        ----------
        what
            "positions" or "pmean": the actors with their ties, and a circle of one standard
            deviation around each cluster. The same for "mkl", "mle", "pmode", "start", a draw's
            number or a dict of parameters. "cloud" and "density": where the draws put the actors.
            "G": the posterior of G. "summary": traces of G, the log-likelihood and the first
            coefficient, and the positions. "coclustering": that matrix.
        G
            The number of clusters for the positions, or for the order of the matrix.
        pie
            Draw each actor as a pie of its membership probabilities.
        labels
            True, False or a list of the actors to name. By default all are, up to 70 actors.
        rand_eff
            "sender", "receiver", "sociality" or "total": the effect that sets an actor's area.
        edge_col
            A colour for all ties, one for each row of `network.edges`, or an edge attribute.
        zoom_on
            The actors to frame.
        three_d
            Show the first three dimensions.
        ax
            Axes to draw on; four of them for "summary". By default, a new figure.
        """
        from pylpcm.fit.plotting import Options, plot  # loads matplotlib

        return plot(self, what, Options(G, pie, labels, rand_eff, edge_col, zoom_on, three_d), ax)

    def mcmc_diagnostics(
        self,
        ax: "Sequence[Axes] | NDArray[Any] | None" = None,
        *,
        which: "Sequence[str] | None" = None,
        burnin: bool = False,
    ) -> "Figure":
        """Draw each monitored quantity's traces and autocorrelations, and mark what fails.

        `which` names rows of `summary().diagnostics`: by default all, or the 12 that mix worst.
        `ax` has two Axes for each. `burnin` shows the draws that `store_burnin` kept instead.
        """
        from pylpcm.fit.mixing import mcmc_diagnostics  # loads matplotlib

        return mcmc_diagnostics(self._model, self._run, ax, which, burnin)

    def to_arviz(self) -> "DataTree":
        """The draws for ArviZ, in the group `posterior`. It needs the `arviz` extra.

        It holds the aligned `Z`, `beta`, `lpY`, and whichever of `G`, `occupied`, `gamma`, `kappa`,
        a single `Z_var`, the random effects and the variances the model samples.
        For what depends on labels, see `sample.given`.
        """
        return to_arviz(self._model, self._run, self.sample)

    def sensitivity(
        self,
        *,
        gamma_multiples: "Sequence[float]" = (0.25, 0.5, 1, 2, 4),
        G_priors: "Mapping[str, Sequence[float] | Callable[[int], float]] | None" = None,
        control: Control | None = None,
        verbose: bool | None = None,
    ) -> Sensitivity:
        """Refit under other priors, one change at a time, to see how P(G) moves.

        Parameters
        ----------
        gamma_multiples
            Multiply gamma's prior mean and standard deviation by each. `[]` leaves gamma alone.
        G_priors
            Names for priors on G, each a function of G or a positive weight for each G in the
            range. By default Poisson(1), Poisson(3), geometric(0.5) and uniform; `{}` for none.
        control
            `control_ergmm(...)` for each refit. By default it samples to an `mcse` of 0.02.
        verbose
            As in `ergmm`.

        Warns with a ConvergenceWarning if any fit's diagnostics fail or its range is too narrow.
        """
        verbose = None if verbose is None else bool(verbose)
        return sensitivity(self._model, self._run, gamma_multiples, G_priors, control, verbose)

    def extend(
        self,
        sample_size: int | None = None,
        *,
        mcse: float | None = None,
        max_sweeps: int | None = None,
        time_limit: float | None = None,
        verbose: bool | None = None,
        checkpoint: PathLike | None = None,
    ) -> "Fit":
        """A new Fit whose chains go on from where these stopped. This one is left unchanged.

        By default it samples until the diagnostics pass, or doubles a run that has passed.
        A run that was cut off goes on as it would have.

        Parameters
        ----------
        sample_size
            Add exactly this many draws, rounded up to a multiple of the number of chains.
        mcse
            The largest Monte Carlo error to accept in any P(G = g), in place of the fit's.
        max_sweeps, time_limit
            Give up after so many more sweeps of each chain, or about so many seconds.
        verbose, checkpoint
            As in `ergmm`, whose warnings it also gives.
        """
        keeper = None if checkpoint is None else Checkpoint(checkpoint)
        limits = {"max_sweeps": max_sweeps, "time_limit": time_limit}
        plan = plan_extension(self._model, self._run, sample_size=sample_size, mcse=mcse, **limits)
        origin = {"generators": np.stack([chain.rng for chain in self._run.chains])}
        run = run_to_end(replace(self._stored(), run=plan, origin=origin), keeper, verbose)
        warn_of_doubts(self._model, run)
        return Fit(self._model, run, self._references, self._reported)

    def __repr__(self) -> str:
        if self._model.infers_G:
            probability = self._run.diagnosis.posterior_G["probability"].max()
            clusters = f"most probably G = {self.G} (probability {probability:.2f})"
        else:
            clusters = f"G fixed at {self.G}" if self.G else "no clusters"
        verdict = "converged" if self.converged else "NOT converged: see summary()"
        verdict = verdict if self.finished else "UNFINISHED: call extend()"
        return (
            f"Fit: {self._model.formula}\n  {self.network.describe()}\n"
            f"  {clusters}; {count(self._run.draws.lpY.size, 'draw')}; {verdict}"
        )

    @cached_property
    def _coclustering(self) -> NDArray[np.float64]:
        draws = self._run.draws
        check_coclustering(self._model, draws.G.size, int(draws.G.max()))
        return coclustering(pooled(draws.labels))
