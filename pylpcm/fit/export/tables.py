"""Export a fit's results as tables, or as GraphML."""

import pandas as pd

from pylpcm.fit.estimates import means
from pylpcm.fit.record import FitRecord
from pylpcm.fit.reports.summary import summarise
from pylpcm.network import writers

# Gephi draws a node about ten of its units wide.
GEPHI_SCALE = 100.0


def tables(fit: FitRecord, G: int | None, d: int | None) -> dict[str, pd.DataFrame]:
    network, diagnosis, summary = fit.model.network, fit.diagnosis, summarise(fit)
    variances = summary.variances.rename_axis("coefficient")
    return {
        "actors": writers.actor_table(network, _by_actor(fit, G, d)),
        "ties": writers.tie_table(network),
        "posterior_G": diagnosis.posterior_G.reset_index(),
        **(_of_dimensions(fit) if fit.model.infers_d else {}),
        "coefficients": pd.concat([summary.coefficients, variances]).reset_index(),
        "diagnostics": summary.diagnostics.reset_index().assign(
            converged=diagnosis.converged, status=diagnosis.status
        ),
    }


def _of_dimensions(fit: FitRecord) -> dict[str, pd.DataFrame]:
    joint = fit.posterior_dG.add_prefix("G_").rename_axis(columns=None)
    return {"posterior_d": fit.posterior_d.reset_index(), "posterior_dG": joint.reset_index()}


def graphml(fit: FitRecord, G: int | None, d: int | None) -> bytes:
    results = _by_actor(fit, G, d)
    if fit.model.d:
        results["x"], results["y"] = (GEPHI_SCALE * results.get(z, 0.0) for z in ("Z1", "Z2"))
    return writers.to_graphml(fit.model.network, results)


def _by_actor(fit: FitRecord, G: int | None, d: int | None) -> pd.DataFrame:
    """Tabulate whichever of positions, clusters and random effects the model has."""
    given = fit.at(d, G)
    parts = [means.positions(given, G)] if fit.model.d else []
    if fit.model.mixture.G_max or G:
        parts.append(means.clusters(given, G).to_frame())
        parts.append(means.memberships(given, G).add_prefix("membership_"))
    if fit.model.random_effects:
        parts.append(means.random_effects(fit))
    parts = [part.reset_index(drop=True) for part in parts]
    return pd.concat([pd.DataFrame(index=range(fit.model.network.n)), *parts], axis=1)
