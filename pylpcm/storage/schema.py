"""The names in a file, and the classes and attributes that they stand for.

This table is the format, which docs/format.md describes. To rename an attribute, write its field
here as `stored:attribute`. Any other change increments `FORMAT`, and any but a new kind of record
also adds a step to migrations.py.
"""

from pylpcm.model import AdaptiveMixture, Coefficient, CollapsedMixture, LatentnetMixture, Model
from pylpcm.model.covariates import Covariate, RuleTable
from pylpcm.model.families import (
    Binomial,
    HurdleLogNormal,
    HurdleNegativeBinomial,
    NegativeBinomial,
    Normal,
    Ordinal,
    Poisson,
)
from pylpcm.model.mixtures.base import NoMixture
from pylpcm.model.model import Offset, RandomEffect
from pylpcm.model.responses import Responses
from pylpcm.network.network import Rows
from pylpcm.posterior.sample import References
from pylpcm.sampler import Control, Progress, Run
from pylpcm.sampler.approximation.audit import Audit
from pylpcm.sampler.approximation.mesh import Mesh
from pylpcm.sampler.dimensions import Ladder
from pylpcm.sampler.dimensions.bridge import Bridge
from pylpcm.sampler.modes.modes import Modes
from pylpcm.sampler.state.chain import Basis, ChainState, Parameters, Tuning
from pylpcm.sampler.state.draws import Draws
from pylpcm.sampler.stopping.diagnosis import Diagnosis
from pylpcm.sampler.strategy.records import Checks, Evaluation, Stage, Start, Step, Strategy

FORMAT = 4


class Record:
    """A kind of record. `attributes` maps its stored fields to those of its class."""

    def __init__(self, kind: type, fields: str) -> None:
        self.kind = kind
        self.attributes = {name.split(":")[0]: name.split(":")[-1] for name in fields.split()}


_PROGRESS = """control strategy seed kernel interval cap start started_at ends:chains stage draws
    owed:draws_remaining burnin_draws other_seeds mesh modes"""
RECORDS = {
    "Model": Record(
        Model,
        """network formula response responses family space d mixture coefficients covariates
        random_effects offsets mutual d_range""",
    ),
    "Coefficient": Record(Coefficient, "name mean var centre"),
    "RandomEffect": Record(RandomEffect, "name var var_df"),
    "Offset": Record(Offset, "name coef covariate"),
    "Covariate": Record(Covariate, "constant sender receiver table codes own"),
    "RuleTable": Record(RuleTable, "rule values"),
    "Responses": Record(Responses, "n directed first_mode loops pairs values unobserved"),
    "CollapsedMixture": Record(
        CollapsedMixture, "alpha delta gamma gamma_sd kappa kappa_sd G_min G_max log_prior_G"
    ),
    "AdaptiveMixture": Record(
        AdaptiveMixture, "alpha delta gamma gamma_sd kappa kappa_sd G_min G_max log_prior_G"
    ),
    "LatentnetMixture": Record(LatentnetMixture, "G Z_var Z_var_df Z_mean_var Z_pK"),
    "NoMixture": Record(NoMixture, "G_min G_max"),
    "Binomial": Record(Binomial, "name trials whole"),
    "Normal": Record(Normal, "var var_df"),
    "Poisson": Record(Poisson, "name whole"),
    "NegativeBinomial": Record(NegativeBinomial, "prior_sd"),
    "Ordinal": Record(Ordinal, "levels prior_sd"),
    "HurdleLogNormal": Record(HurdleLogNormal, "centre prior_sd"),
    "HurdleNegativeBinomial": Record(HurdleNegativeBinomial, "centre prior_sd"),
    "References": Record(References, "Z Z_K"),
    "Control": Record(
        Control,
        """sample_size burnin interval chains threads moves mcse max_sweeps time_limit
        position_scale beta_scale kernel store_burnin checkpoint_seconds likelihood""",
    ),
    "Progress": Record(Progress, _PROGRESS),
    "Rows": Record(Rows, "table observed directed repeats"),
    "Run": Record(Run, f"{_PROGRESS} diagnosis finished"),
    "Ladder": Record(
        Ladder, "control seed kernel dimensions runs in_full bridges pending spent cap finished"
    ),
    "Bridge": Record(Bridge, "lengths log_weights"),
    "Diagnosis": Record(Diagnosis, "table posterior_G problems shortfall audit is_grave"),
    "Audit": Record(Audit, "rows typical largest noise bias"),
    "Mesh": Record(Mesh, "side spacing radius hubs ceilings rounding work"),
    "Modes": Record(Modes, "Z variances effects chances finds"),
    "Draws": Record(Draws, "Z labels beta lpY G occupied occupancy hyper effects"),
    "ChainState": Record(ChainState, "parameters rng tuning counts"),
    "Parameters": Record(Parameters, "Z effects G labels hyper kinetic_energy"),
    "Tuning": Record(Tuning, "basis values sweeps"),
    "Basis": Record(
        Basis, "centre root inverse_root shear prior_information random_information spread"
    ),
    "Strategy": Record(Strategy, "start warmup moves likelihood checks case_control"),
    "Start": Record(Start, "optimises from_degrees regresses pools"),
    "Stage": Record(Stage, "name sweeps adaptations interval keeps moves enough_rhat stream"),
    "Step": Record(Step, "name settings rate"),
    "Evaluation": Record(Evaluation, "mode resident shards"),
    "Checks": Record(Checks, "first_draws first_interval most_growth least_sweeps most_work"),
}
STORED_NAMES = {record.kind: name for name, record in RECORDS.items()}
