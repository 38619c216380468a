"""Complete a model from the network alone, with a reason for each choice. Nothing is fitted."""

import textwrap
import warnings
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pylpcm.errors import DataWarning, InputError
from pylpcm.fit.automatic import families
from pylpcm.messages import say
from pylpcm.model.covariates import Array
from pylpcm.model.families import Family, find_family
from pylpcm.model.priors import AdaptivePrior, Prior, adaptive_prior
from pylpcm.model.response_values import read_entries, values_of_ties
from pylpcm.model.spaces import Space
from pylpcm.network import Network
from pylpcm.sampler import Control
from pylpcm.sampler.strategy.likelihood import MOST_DIMENSIONS

# Beyond this, the exact likelihood in several dimensions would take hours.
MOST_ACTORS_TO_INFER_D = 2000
ACTIVITY = (
    *("rsociality", "rsender", "rreceiver"),
    *("sociality", "sender", "receiver", "b1sociality", "b2sociality"),
)
YOURS = "You chose it."
WIDTH = 80


@dataclass
class Choices:
    """What is added to the user's own call.

    terms      go before the user's
    settings   any of `response`, `family` and `fam_par`
    adapts     whether to ask for `adaptive_prior`, which is the default only where d is inferred
    reasons    from a heading that names a choice to the sentences that explain it
    """

    terms: list[str] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    adapts: bool = False
    reasons: dict[str, str] = field(default_factory=dict)

    def formula(self, name: str, own_terms: str) -> str:
        own = own_terms.strip().removeprefix("+").strip()
        if self.terms and own:
            own = f" {own}" if own.startswith("-") else f" + {own}"
        return f"{name} ~ {' + '.join(self.terms)}{own}"

    def explanation(self) -> str:
        """Write the reasons, and the words that lead to the call."""
        lines = ["The model, and why:"]
        for heading, reason in self.reasons.items():
            lines += [f"  {heading}", *_wrapped(reason)]
        return "\n".join([*lines, "To report this fit or run it again:"])


def split_terms(terms: str) -> tuple[str, str]:
    """Return what stands left of any `~`, and the terms."""
    if "~" not in terms.partition("(")[0]:
        return "", terms
    left, _, right = terms.partition("~")
    return left.strip(), right


def choose_model(
    network: Network,
    terms: Collection[str],
    *,
    response: Any = None,
    family: Any = None,
    fam_par: Any = None,
    prior: Prior | None = None,
    control: Control | None = None,
) -> Choices:
    """Choose what the user left open. `terms` are the names of the user's own."""
    if family is None and fam_par is not None:
        what = say.either(say("fam_par"), shell="A setting such as --trials")
        raise InputError(f"{what} belongs to a family. Name that too, as {say:family}.")
    choices = Choices()
    is_approximate = control is not None and control.likelihood == "approximate"
    is_large = network.n > MOST_ACTORS_TO_INFER_D or is_approximate
    spaces = [space.name for space in Space if space.name in terms]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)  # the fit gives them
        if response is None:
            response = _choose_response(choices, network, family, fam_par, is_large)
        entries = read_entries(network, response)
        values = values_of_ties(network, entries)
        if family is None:
            dyads = _observed_dyads(network, entries[0][np.isnan(entries[1])])
            family, reason = families.suited_family(values, dyads, "mutual" in terms)
            choices.settings["family"] = family
            is_adaptive = isinstance(prior, AdaptivePrior) or (prior is None and not spaces)
            if family == "normal" and not is_adaptive:
                fam_par = choices.settings["fam_par"] = families.noise_prior(values, dyads)
                reason += " The noise's prior has the values' own variance, and is worth one dyad."
        else:
            reason = YOURS
        found = _family(family, fam_par, network, values)
    choices.reasons[f"The {family} family"] = reason
    if spaces:
        choices.reasons[spaces[0]] = "You chose it, with its d and G." + (prior is None) * (
            " It keeps its usual prior. With a fixed d, that learns its scales only if you choose "
            f"{say:adaptive_prior()}."
        )
    else:
        _choose_space(choices, network, is_large, prior is not None)
    _choose_activity(choices, network, terms)
    if "mutual" in terms:
        choices.reasons["mutual"] = YOURS
    elif network.directed:
        _choose_mutual(choices, found.has_hurdle, is_large and found.is_binary)
    return choices


def _choose_response(
    choices: Choices, network: Network, family: Any, fam_par: Any, is_large: bool
) -> str | None:
    """Take `weight` as the ties' strength, as other libraries do. Another name may be a date."""
    attributes = families.numeric_attributes(network)
    if "weight" not in attributes:
        if attributes:
            choices.reasons["No response"] = families.hint_at_values(attributes)
        return None
    if family is None:
        obstacle = families.why_not_weights(network)
        if is_large and not obstacle:
            obstacle = "the approximate likelihood covers only binary ties"
    else:
        weights = values_of_ties(network, read_entries(network, "weight"))
        is_binary = _family(family, fam_par, network, weights).is_binary
        obstacle = "your family is for binary ties" if is_binary else None
    if obstacle:
        reason = f"The edge attribute 'weight' is set aside, because {obstacle}."
        choices.reasons["No response"] = reason
        return None
    choices.settings["response"] = "weight"
    choices.reasons["The response 'weight'"] = (
        "The ties' weights can say more than their presence does. To fit their presence alone, "
        f'set {say:family="Bernoulli"}.'
    )
    return "weight"


def _family(name: Any, fam_par: Any, network: Network, values: Array) -> Family:
    """Make the family only to learn its kind, and so under the prior that asks least of it."""
    return find_family(name, fam_par, network, adaptive_prior(), values)


def _observed_dyads(network: Network, missing: Any) -> int:
    """Count the dyads, but for the pairs whose response is `missing`."""
    missing = missing[network.loops | (missing[:, 0] != missing[:, 1])]
    unknown = np.unique(np.r_[missing, network.unobserved], axis=0)
    return network.n_dyads + len(network.unobserved) - len(unknown)


def _choose_space(choices: Choices, network: Network, is_large: bool, has_prior: bool) -> None:
    if is_large:
        term = f'euclidean(d={min(MOST_DIMENSIONS, max(network.n - 1, 2))}, G="auto")'
        why = f"is too slow beyond {MOST_ACTORS_TO_INFER_D:,} actors"
        if network.n <= MOST_ACTORS_TO_INFER_D:
            why = "you have ruled out"
        reason = (
            "The number of clusters is inferred. Inferring d needs the exact likelihood, which "
            f"{why}. So d is the largest that the approximate likelihood covers."
        )
        choices.adapts = not has_prior
    else:
        term = 'euclidean(d="auto", G="auto")'
        reason = "The clusters that show depend on the dimension, so both d and G are inferred."
    choices.terms.append(term)
    choices.reasons[term] = reason + " The prior learns its scales from the data." * (not has_prior)


def _choose_activity(choices: Choices, network: Network, terms: Collection[str]) -> None:
    if own := [name for name in ACTIVITY if name in terms]:
        choices.reasons[" + ".join(own)] = "You chose the activity effects, so none is added."
        return
    added = ["rsender", "rreceiver"] if network.directed else ["rsociality"]
    differ = "the ties that they send and receive" if network.directed else "how active they are"
    choices.terms += added
    choices.reasons[" + ".join(added)] = (
        f"Actors may differ in {differ}, which would otherwise pass for clusters. If they do not, "
        "these effects shrink."
    )


def _choose_mutual(choices: Choices, has_hurdle: bool, wants_approximation: bool) -> None:
    if not has_hurdle:
        choices.reasons["No mutual"] = "This family has no term for reciprocity."
    elif wants_approximation:
        choices.reasons["No mutual"] = "The approximate likelihood does not cover reciprocity."
    else:
        choices.terms.append("mutual")
        choices.reasons["mutual"] = (
            "Ties may be returned more often than closeness explains. If they are not, its "
            "coefficient is near 0."
        )


def _wrapped(text: str) -> list[str]:
    indent = " " * 6
    return textwrap.wrap(
        text, WIDTH, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )
