"""Whether counts vary as much as their family says, on which every standard error rests."""

from collections.abc import Iterator

from pylpcm.fit.checks.cures import by_family
from pylpcm.fit.checks.finding import Cure, Finding
from pylpcm.model import Model
from pylpcm.model.families import Link
from pylpcm.posterior.dispersion import has_fixed_variance, is_fractional, pearson_dispersion
from pylpcm.posterior.spacing import spread_points
from pylpcm.sampler.state.draws import Draws

POINTS, ERRORS = 8, 4
# Below the first ratio no standard error is off by much. From the second, conclusions change.
NOTABLE, GRAVE = 1.3, 2.0


def dispersion_findings(model: Model, draws: Draws) -> Iterator[Finding]:
    if not has_fixed_variance(model) or not len(model.responses.pairs):
        return
    ratio, error = pearson_dispersion(model, spread_points(draws, POINTS))
    high = max(NOTABLE, 1 + ERRORS * error)
    row = "dispersion", "variance over the model's", ratio, 1 / high, high
    if 1 / high <= ratio <= high:
        yield Finding(*row)
        return
    fault = (
        f"The values vary {_times(ratio)} times as much as the {model.family.name} family allows"
    )
    if ratio > 1:
        fault += ", so intervals are too narrow, and noise can pass for effects or clusters."
    else:
        fault += ", so intervals are too wide, and clusters can be missed."
    cure = by_family(model, varies_less=ratio < 1)
    if is_fractional(model) and model.family.link is Link.logit:  # a share, which has no units
        cure = Cure(
            f"For shares of a known total, give the counts and their trials. {cure.sentence}",
            (),
            cure.family,
        )
    elif is_fractional(model):
        fault += " Under this family the answer changes with the response's units."
        cure = Cure(
            f"Rescale the response by 1 / {_times(ratio)}, or better, change the family. "
            + cure.sentence,
            (),
            cure.family,
        )
    is_grave = ratio > GRAVE or (is_fractional(model) and ratio < 1 / GRAVE)
    yield Finding(*row, fault, cure, is_grave)


def _times(ratio: float) -> str:
    return f"{float(f'{ratio:.2g}'):,.12g}"
