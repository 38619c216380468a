"""`rsender`, `rreceiver` and `rsociality`: a normal effect for each actor."""

from functools import partial

from pylpcm.model import checks
from pylpcm.model.arguments import Arguments
from pylpcm.model.draft import Draft, TermKind
from pylpcm.model.model import RandomEffect

ROLES = ("sender", "receiver", "sociality")


def _add(role: str, draft: Draft, arguments: Arguments) -> None:
    if any(effect.name == role for effect in draft.random_effects):
        raise arguments.error(f"The formula already has r{role}. Keep only one.")
    var = arguments.get("var", checks.positive) or 1.0
    var_df = arguments.get("var.df", checks.positive) or 3.0
    var = getattr(draft.prior, f"{role}_var", None) or var
    var_df = getattr(draft.prior, f"{role}_var_df", None) or var_df
    if "var" in arguments:
        draft.stated_variances.add(role)
    draft.random_effects.append(RandomEffect(role, var, var_df))
    draft.random_effects.sort(key=lambda effect: ROLES.index(effect.name))


TERMS = {
    f"r{role}": TermKind(
        ("var", "var.df"), partial(_add, role), None if role == "sociality" else "directed"
    )
    for role in ROLES
}
