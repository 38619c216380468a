"""The facade through which users read, extend and export a fit."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd
from numpy.typing import NDArray

from pylpcm import files
from pylpcm.errors import InputError
from pylpcm.files import PathLike
from pylpcm.fit.clusters.agreement import Agreement, agreement
from pylpcm.fit.clusters.profiles import profile
from pylpcm.fit.clusters.tie_chances import tie_chances
from pylpcm.fit.doubts import LABELS
from pylpcm.fit.estimates import means, points
from pylpcm.fit.estimates.estimate import Estimate
from pylpcm.fit.export import arviz, tables
from pylpcm.fit.prediction import expected, simulation
from pylpcm.fit.prediction.gof import GoodnessOfFit, goodness_of_fit
from pylpcm.fit.prediction.loo import LeaveOneOut, leave_one_out
from pylpcm.fit.prediction.new_actors import NewActors, predict_actors
from pylpcm.fit.record import FitRecord
from pylpcm.fit.reports.check import ModelCheck, check_model
from pylpcm.fit.reports.partition import PartitionSummary, partition, summarise_partition
from pylpcm.fit.reports.render import Section
from pylpcm.fit.reports.summary import QUANTILES, Summary, summarise
from pylpcm.fit.running import extended_run
from pylpcm.fit.sensitivity.refits import Sensitivity, sensitivity
from pylpcm.messages import count, say
from pylpcm.model import Model
from pylpcm.network import Network, spreadsheets
from pylpcm.parallel import backend_of
from pylpcm.posterior import Sample
from pylpcm.posterior.bic import BIC
from pylpcm.posterior.sample import References
from pylpcm.sampler import Control, Run
from pylpcm.sampler.dimensions import Ladder
from pylpcm.storage import stored

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from xarray import DataTree

    from pylpcm.plots.style import Labels


class Fit:
    """A fitted latent position model. `ergmm` makes one; `summary()` is the place to start.

    Methods that take `G` use only the draws with that many clusters, and default to the most
    probable number. They take `d` likewise. If that is inferred, positions and clusters are those
    of the most probable d, given G if you name one, and whatever is averaged over G is averaged
    over d too. What a method returns is a copy, yours to change. Each file is written whole or
    not at all, and a failure raises a StorageError.
    """

    def __init__(
        self,
        model: Model,
        run: Run | Ladder,
        references: References | None = None,
        reported: tuple[str, ...] = (),
    ) -> None:
        self._record = FitRecord.of(model, run, references, reported)
        self._model, self._run = self._record.model, self._record.run

    @property
    def network(self) -> Network:
        """The network that was fitted."""
        return self._model.network

    @property
    def G(self) -> int:
        """The most probable number of clusters; 0 in a model without clusters."""
        return self._record.G

    @property
    def d(self) -> int:
        """The most probable dimension; 0 in a model without a latent space."""
        return self._model.d

    @property
    def sample(self) -> Sample:
        """The most probable d's draws, by chain and draw. `sample.given(G)` relabels them."""
        return self._record.sample

    @property
    def converged(self) -> bool:
        """Whether the diagnostics pass. If they do not, `summary()` says why."""
        return bool(self._record.diagnosis.converged)

    @property
    def status(self) -> str:
        """How far to trust the fit: "converged", "imprecise" or "unreliable".

        An imprecise fit's chains agree, but an error is above its goal: it can be used within its
        stated errors, and `extend()` improves it. An unreliable one must not be relied on.
        """
        return self._record.diagnosis.status

    @property
    def finished(self) -> bool:
        """Whether the run reached its end. If it was cut off, `extend()` finishes it."""
        return self._record.finished

    @property
    def acceptance(self) -> dict[str, float]:
        """The acceptance rate of each move."""
        return dict(self._run.acceptance)

    @property
    def kernel(self) -> str:
        """The instruction set that computed the likelihood: "avx512", "avx2" or "portable"."""
        return self._run.kernel

    @property
    def likelihood(self) -> str:
        """The likelihood sampled: "exact", or "approximate", whose error `summary()` has."""
        return "approximate" if self._run.approximate else "exact"

    @property
    def seed(self) -> int:
        """The seed that reproduces this fit on the same kernel, even if none was given."""
        return self._record.result.seed

    def posterior_G(self, *, d: int | None = None) -> pd.DataFrame:
        """Return the posterior of the number of clusters, indexed by G and averaged over d.

        `probability` counts empty clusters too, `mcse` is its Monte Carlo error, and `occupied`
        is the probability that exactly that many clusters have a member.
        """
        return self._record.within(d).diagnosis.posterior_G.copy()

    def posterior_d(self) -> pd.DataFrame:
        """Return the posterior of the dimension, indexed by d. Its prior is Poisson(1).

        `log_evidence` is measured from that of the most probable d. It and `probability` have
        their Monte Carlo errors in `log_evidence_mcse` and `mcse`. A d that was ruled out without
        being sampled has the probability 0, and NaN for its evidence. If the run ended before it
        had tried a d that may be better, `mcse` is NaN.
        """
        return self._record.posterior_d.copy()

    def posterior_dG(self) -> pd.DataFrame:
        """Return the joint posterior, with a row for each d and a column for each G."""
        return self._record.posterior_dG.copy()

    def modes(self, *, d: int | None = None) -> pd.DataFrame:
        """Return the modes of the layout that the draws visit, numbered from 1 by falling weight.

        `weight` is a mode's share of the draws, and `mcse` the Monte Carlo error of that. `lpY` is
        its mean log-likelihood, and `G` its most probable number of clusters.
        """
        return self._record.at(d).modes.copy()

    def positions(
        self, G: int | None = None, *, d: int | None = None, mode: int | None = None
    ) -> pd.DataFrame:
        """Return the aligned positions' posterior means: a row per actor, columns Z1 to Zd.

        Where several modes matter, they are those of the most probable mode given G. `mode` names
        another row of `modes()`, whose own G is then the default.
        """
        return means.positions(self._record.at(d, G), G, mode)

    def layout(
        self, G: int | None = None, *, d: int | None = None, mode: int | None = None
    ) -> pd.DataFrame:
        """Return the positions that `plot` draws, whose distances follow their posterior means.

        Unlike `positions`, they do not pull uncertain actors to the middle. `scatter` is how far an
        actor's draws stray, as a multiple of the actors' own spread. Above 1 it is not `placed`.
        """
        return means.layout(self._record.at(d, G), G, mode)

    def memberships(self, G: int | None = None, *, d: int | None = None) -> pd.DataFrame:
        """Return the probability of each actor (row) being in each cluster (columns 1 to G).

        Clusters are numbered in the order of the first actor that each holds.
        """
        return means.memberships(self._record.at(d, G), G)

    def clusters(self, G: int | None = None, *, d: int | None = None) -> pd.Series:
        """Return each actor's most probable cluster, numbered from 1."""
        return means.clusters(self._record.at(d, G), G)

    def partition(self, *, fused: bool = False) -> pd.Series:
        """Return one clustering from the whole posterior, over every G, numbered from 1.

        It has the least expected variation of information from the draws. `fused` then joins
        the clusters that have no gap between them, and so may only tile one group.
        """
        return partition(self._record, fused)

    def partition_summary(self, *, fused: bool = False) -> PartitionSummary:
        """Report how unsure `partition` is, which actors are in doubt, and whether to fuse."""
        return summarise_partition(self._record, fused)

    def profile(
        self,
        attribute: Any,
        G: int | None = None,
        *,
        d: int | None = None,
        interval: float = 0.95,
        categorical: bool | None = None,
    ) -> pd.DataFrame:
        """Describe each of `clusters` (a row) by its number of actors and by an attribute.

        Each category has its share of the cluster, and a quantity its average. Each has the columns
        `mean`, `low` and `high`, over the draws of who is in the cluster. `attribute` is as `color`
        in `plot`. Whole numbers with up to 12 values are `categorical`, unless that is False.
        """
        return profile(self._record.shown(d, G), attribute, G, interval, categorical)

    def tie_chances(
        self,
        G: int | None = None,
        *,
        d: int | None = None,
        interval: float = 0.95,
        values: bool = False,
    ) -> pd.DataFrame:
        """Return the chance of a tie `from` a member of each cluster `to` one of each.

        The columns are its `mean`, `low` and `high`, and the share of such dyads `observed` to be
        tied. `values` gives the average value in place of the chance. In a bipartite network,
        `from` is the cluster of the first mode's actor.
        """
        return tie_chances(self._record.at(d, G), G, interval, values)

    def agreement(self, other: Any, *, interval: float = 0.95) -> Agreement:
        """Compare `partition` with another fit's or with an attribute, on the shared actors."""
        return agreement(self._record, other._record if isinstance(other, Fit) else other, interval)

    def coclustering(self) -> pd.DataFrame:
        """Return the n x n probabilities that two actors share a cluster, averaged over G."""
        return means.coclustering(self._record)

    def coef(self) -> pd.Series:
        """Return the coefficients' posterior means, averaged over G. `summary()` has intervals."""
        return means.coefficients(self._record)

    def random_effects(self) -> pd.DataFrame:
        """Return the random effects' posterior means, averaged over G, with a row per actor."""
        return means.random_effects(self._record)

    def mkl(self, G: int | None = None, *, d: int | None = None) -> Estimate:
        """Return the point nearest to the posterior in Kullback-Leibler divergence.

        Its tie probabilities are the closest that one layout can come to `predict(G=G)`.
        """
        return self._estimate("mkl", G, d)

    def mle(self, G: int | None = None, *, d: int | None = None) -> Estimate:
        """Return the maximum likelihood estimate, with random effects taken as fixed.

        It warns if the likelihood seems to have no maximum.
        """
        return self._estimate("mle", G, d)

    def pmode(self, G: int | None = None, *, d: int | None = None) -> Estimate:
        """Return the posterior mode, given each actor's most probable cluster."""
        return self._estimate("pmode", G, d)

    def pmean(self, G: int | None = None, *, d: int | None = None) -> Estimate:
        """Return the posterior means, with the positions aligned and the clusters relabelled.

        Where several modes matter, they are all over the draws of the most probable mode given G.
        """
        return self._estimate("pmean", G, d)

    def _estimate(self, kind: str, G: int | None, d: int | None) -> Estimate:
        given = self._record.at(d, G)
        return Estimate(kind, given.model, points.estimate(given, kind, G))

    def draw(self, number: int) -> Estimate:
        """Return one draw, counted from 1 with the chains end to end. It is not relabelled."""
        return Estimate(f"draw {number}", self._model, points.draw(self._record, number))

    def bic(
        self, G: int | None = None, eff_obs: str | float = "ties", *, d: int | None = None
    ) -> BIC:
        """Compute latentnet's BIC and its parts, from the MKL estimate. Smaller is better.

        `eff_obs` is the sample size in each coefficient's penalty: "ties", "dyads", "actors" or
        a number.
        """
        return points.fit_bic(self._record.at(d, G), G, eff_obs)

    def predict(
        self,
        type: Any = "post",
        *,
        G: int | None = None,
        d: int | None = None,
        pairs: Any = None,
        interval: float | None = None,
    ) -> Any:
        """Predict each dyad's expected value, which for binary ties is the tie probability.

        Parameters
        ----------
        type
            "post" averages over the draws, and so over G unless one is named. Or one set of
            parameters: "mkl", "mle", "pmode", "pmean", "start", a draw's number from 1, or a dict.
        pairs
            Only these dyads: pairs of actors' names, as a list, an array of two columns or a
            DataFrame with `from` and `to`.
        interval
            A probability such as 0.95, for a table with a row for each dyad: its `expected` value,
            from `low` to `high`. Valued ties also get `value_low` and `value_high`, the interval
            of a new value.

        Returns an n x n DataFrame with senders as rows and NaN where there is no dyad, or for
        `pairs` a Series. Unobserved dyads are predicted like any other.
        """
        return expected.predict(self._record.within(d), type, G, pairs, interval)

    def predict_actors(
        self,
        vertices: Any,
        ties: Any = None,
        *,
        complete: bool | str = False,
        second_mode: bool | None = None,
        data: Mapping[str, Any] | None = None,
        G: int | None = None,
        d: int | None = None,
        interval: float = 0.95,
        seed: int | None = None,
    ) -> NewActors:
        """Predict the clusters of actors who were not in the fit, and their ties with those in it.

        Parameters
        ----------
        vertices
            The new actors' names, or a DataFrame of their attributes with a column `name`.
        ties
            Rows of `from`, `to` and perhaps a value, each joining a new actor and a fitted one.
            A value of 0 says that there is no tie.
        complete
            Whether the dyads that are not listed have no tie, or by default are unknown. "sent" or
            "received" says so of one direction.
        second_mode
            Whether the new actors are of a bipartite network's second mode, if no tie says so.
        data
            Any variables that the formula names, with the new actors last in their mode.
        seed
            By default, the fit's.
        """
        known = {"vertices": vertices, "ties": ties, "complete": complete, "data": data}
        fit = self._record.shown(d, G)
        return predict_actors(fit, G, interval, seed, **known, second_mode=second_mode)

    def simulate(
        self,
        nsim: int = 1,
        seed: int | None = None,
        *,
        G: int | None = None,
        d: int | None = None,
        par: Any = None,
    ) -> Network | list[Network]:
        """Simulate a Network from a random draw, or a list of `nsim` if that is above 1.

        Draws span every G unless one is named. With `par`, a dict or an estimate, the parameters
        are those, and what it lacks is drawn from the prior.
        """
        fit = self._record.within(d)
        source: simulation.Source
        if par is None:
            source = fit.pool(G).random_point
        elif G is None:
            source = simulation.from_prior(fit.model, par)
        else:
            raise InputError("G chooses among the draws, which par replaces. Leave one out.")
        return simulation.simulate_from(fit.model, source, nsim, seed)

    def check(self) -> ModelCheck:
        """Check whether the model fits the network, and if it does not, say what to try.

        It looks at degrees, reciprocity, transitivity, isolates, the values' dispersion, zeros,
        spread and grades, clusters that are only strata of degree, a prior that overrides the
        data, and covariates that hold the response. The fit's seed fixes the result.
        """
        return check_model(self._record)

    def loo(self, draws: int | None = None) -> LeaveOneOut:
        """Estimate how well each pair of actors would be predicted if it were left out.

        It needs no refitting, and uses 1,000 evenly spaced draws unless `draws` says otherwise.
        Warns with a ConvergenceWarning if some pair's Pareto k makes its estimate unreliable.
        """
        return leave_one_out(self._record, draws)

    def gof(
        self,
        nsim: int | None = None,
        GOF: Any = None,
        *,
        G: int | None = None,
        d: int | None = None,
        threshold: float | None = None,
        seed: int | None = None,
    ) -> GoodnessOfFit:
        """Compare the network's statistics with those of `nsim` networks from the posterior.

        Parameters
        ----------
        nsim
            By default 100, or as few as 20 of a large network.
        GOF
            The statistics, as a list or as in "~ degree + distance": degree, idegree, odegree,
            b1degree, b2degree, distance, espartners, dspartners, b1dspartners, b2dspartners,
            triadcensus, mutual, strength, values and model.
            By default, those that suit the network.
        G, d
            Use only the draws with that many clusters, or dimensions.
        threshold
            A tie is a value above this: by default 0, or the mean for the normal family.

        Dyads that were not observed are left out of the simulated networks too.
        """
        return goodness_of_fit(self._record.within(d), nsim, GOF, G, threshold, seed)

    def summary(
        self,
        point_est: str | Sequence[str] | None = None,
        quantiles: Sequence[float] = QUANTILES,
        bic_eff_obs: str | float | None = "ties",
    ) -> Summary:
        """Report the model, the estimates, how far to trust them, and whether the model fits.

        Parameters
        ----------
        point_est
            Which of "mkl", "mle" and "pmode" to show beside the posterior means. By default
            "mkl", if G is not inferred and there are at most 300 actors.
        quantiles
            The posterior quantiles to show for each coefficient and variance.
        bic_eff_obs
            As in `bic`, which is shown with "mkl". None leaves it out.
        """
        return summarise(self._record, point_est, quantiles, bic_eff_obs)

    def plot(
        self,
        what: Any = "positions",
        *,
        G: int | None = None,
        d: int | None = None,
        mode: int | None = None,
        pie: bool = False,
        labels: "Labels" = None,
        rand_eff: str | None = None,
        edge_col: Any = None,
        zoom_on: Any = None,
        three_d: bool = False,
        rotate: bool | None = None,
        color: Any = None,
        size: Any = None,
        shape: Any = None,
        set_apart: bool | None = None,
        Z_ref: Any = None,
        Z_K_ref: Any = None,
        ax: "Axes | Sequence[Axes] | NDArray[Any] | None" = None,
    ) -> Any:
        """Draw the fit, and return the Axes, or for "summary" and "pairs" the Figure.

        Parameters
        ----------
        what
            "positions": the actors as in `layout`, with their ties and a circle for each cluster.
            The same for "pmean", "mkl", "mle", "pmode", "start", a draw's number or a dict of
            parameters. "cloud" and "density": where the draws put the actors.
            "G": the posterior of G. "dG": that of d and G. "summary": traces of G, the
            log-likelihood and the first coefficient, and the positions. "coclustering": that
            matrix. "pairs": the positions in each pair of dimensions.
        G, d
            The number of clusters and the dimension, for the positions or the matrix.
        mode
            The mode whose draws give the mean positions, cloud or density, as in `positions`.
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
            Show three dimensions.
        rotate
            Whether to turn a layout of over two dimensions to the view that parts the clusters
            best. By default it is turned, unless the fit has a `Z_ref`.
        color, size, shape
            An attribute's name or a value for each actor. Or "degree", "mode", "cluster",
            "partition", "certainty" (the largest membership), a random effect or their "total".
        set_apart
            Whether to list in a box below the actors whose place is unknown, as by default.
        Z_ref, Z_K_ref
            Positions to align to, and labels to number the clusters by; or for either, another
            fit. They are matched on the actors that they share with this one.
        ax
            Axes to draw on; four of them for "summary". By default, a new figure.
        """
        from pylpcm.fit.figures.plotting import Options, plot  # loads matplotlib

        usual = G, pie, labels, rand_eff, edge_col, zoom_on, three_d, mode, rotate, d
        options = Options(*usual, color, size, shape, set_apart, Z_ref, Z_K_ref)
        return plot(self._record, what, options, ax)

    def mcmc_diagnostics(
        self,
        ax: "Sequence[Axes] | NDArray[Any] | None" = None,
        *,
        which: Sequence[str] | None = None,
        burnin: bool = False,
    ) -> "Figure":
        """Draw each monitored quantity's traces and autocorrelations, and mark what fails.

        `which` names rows of `summary().diagnostics`: by default all, or the 12 that mix worst.
        `ax` has two Axes for each. `burnin` shows the draws that `store_burnin` kept instead.
        """
        from pylpcm.fit.figures.diagnostics import mcmc_diagnostics  # loads matplotlib

        return mcmc_diagnostics(self._record, ax, which, burnin)

    def to_arviz(self, *, log_likelihood: bool = False) -> "DataTree":
        """Return the draws for ArviZ, in the group `posterior`. It needs the `arviz` extra.

        It holds the aligned `Z`, `beta`, `lpY`, and whichever of `G`, `occupied`, `gamma`, `kappa`,
        a single `Z_var`, the random effects and the variances the model samples.
        If d is inferred, they are those of the most probable d.
        For what depends on labels, see `sample.given`. `log_likelihood` adds that group, with a
        value for each pair of actors in each draw.
        """
        return arviz.to_arviz(self._record, log_likelihood)

    def save(self, path: PathLike) -> None:
        """Store all that the methods and `extend` need. `pylpcm.load` reads it back."""
        stored.write(path, self._record.stored())

    def tables(self, G: int | None = None, *, d: int | None = None) -> dict[str, pd.DataFrame]:
        """Return the results as DataFrames with plain columns, keyed by name.

        They are `actors` with their results given G, `ties`, `posterior_G`, `coefficients` and
        `diagnostics`; and if d is inferred, `posterior_d` and `posterior_dG`.
        """
        return tables.tables(self._record, G, d)

    def to_csv(self, folder: PathLike, G: int | None = None, *, d: int | None = None) -> None:
        """Write each of the `tables` in the folder, which is made if need be.

        Text that a spreadsheet would run as a formula gets an apostrophe in front.
        """
        contents = {name: spreadsheets.to_csv(table) for name, table in self.tables(G, d=d).items()}
        folder = files.make_folder(folder)
        files.write_together({folder / f"{name}.csv": data for name, data in contents.items()})

    def to_excel(self, path: PathLike, G: int | None = None, *, d: int | None = None) -> None:
        """Write the `tables` as the sheets of an xlsx file. Text such as `007` stays text."""
        with files.replacing(path) as file:  # openpyxl has temporary files, which can fail too
            file.write(spreadsheets.to_xlsx(self.tables(G, d=d)))

    def to_graphml(self, path: PathLike, G: int | None = None, *, d: int | None = None) -> None:
        """Write the network with each actor's results given G, laid out for Gephi."""
        files.write(path, tables.graphml(self._record, G, d))

    def to_html(self, path: PathLike, *, attributes: Sequence[str] | None = None) -> None:
        """Write one page to explore in a browser, offline. It needs the `html` extra.

        It has the verdicts, P(G), P(d), and a map to pan, zoom, search and recolour, for each
        likely G. It holds the actors' names and ties, and their `attributes`: by default all.
        """
        from pylpcm.fit.page.writing import page  # loads matplotlib

        files.write(path, page(self._record, attributes).encode())

    def sensitivity(
        self,
        *,
        gamma_multiples: Sequence[float] = (0.25, 0.5, 1, 2, 4),
        G_priors: Mapping[str, Sequence[float] | Callable[[int], float]] | None = None,
        control: Control | None = None,
        verbose: bool | None = None,
        workers: int | None = None,
        client: Any = None,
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
        workers, client
            Spread the refits over so many processes, or over a `distributed.Client`'s Dask
            cluster. The numbers stay the same.

        Warns with a ConvergenceWarning if any fit's diagnostics fail or its range is too narrow.
        """
        backend = backend_of(workers, client)
        return sensitivity(self._record, gamma_multiples, G_priors, control, verbose, backend)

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
        """Return a new Fit whose chains go on from where these stopped. This one is unchanged.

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
        fit, limits = self._record, {"max_sweeps": max_sweeps, "time_limit": time_limit}
        run = extended_run(fit, checkpoint, verbose, sample_size=sample_size, mcse=mcse, **limits)
        return Fit(fit.model, run, fit.references, fit.reported)

    def _for_a_paper(self, digits: int) -> Section:
        return self.summary(point_est="pmean")._for_a_paper(digits)

    def __repr__(self) -> str:
        if self._model.infers_G:
            probability = self._record.diagnosis.posterior_G["probability"].max()
            clusters = f"most probably G = {self.G} (probability {probability:.2f})"
        else:
            clusters = f"G fixed at {self.G}" if self.G else "no clusters"
        if self._model.infers_d:
            probability, error = (
                self._record.posterior_d[x][self.d] for x in ("probability", "mcse")
            )
            chance = f"probability {probability:.2f}" + f", mcse {error:.2f}" * bool(error >= 0)
            clusters = f"most probably d = {self.d} ({chance})\n  {clusters}"
        draws = sum(run.draws.lpY.size for run in self._record.runs)
        verdict = LABELS[self.status] + ("" if self.converged else ": see summary()")
        verdict = verdict if self.finished else f"UNFINISHED: call {say:extend()}"
        return (
            f"Fit: {self._model.formula}\n  {self.network.describe()}\n"
            f"  {clusters}; {count(draws, 'draw')}; {verdict}"
        )
