"""The terms of latentnet and ergm that cannot be fitted, so that each is refused by name."""

from pylpcm.messages import did_you_mean

_VALUED = "atleast atmost equalto greaterthan ininterval nonzero smallerthan sum"
_OPERATORS = """
    B Curve Exp F For Label Log NodematchFilter Offset Parametrise Parametrize Passthrough Prod S
    Sum Symmetrize
"""
_DEPENDENT = """
    altkstar b1concurrent b1degrange b1degree b1dsp b1mindegree b1nodematch b1star
    b1starmix b1twostar b2concurrent b2degrange b2degree b2dsp b2mindegree b2nodematch b2star
    b2starmix b2twostar balance coincidence concurrent concurrentties ctriad ctriple cycle
    cyclicalties cyclicalweights ddsp degcor degcrossprod degrange degree degree1.5
    degreepopularity desp dgwdsp dgwesp dgwnsp dnsp dsp esp gwb1degree gwb1dsp gwb2degree gwb2dsp
    gwdegree gwdsp gwesp gwidegree gwnsp gwodegree idegrange idegree idegree1.5 idegreepopularity
    intransitive isolatededges isolates istar kstar localtriangle m2star nearsimmelian
    nodecovar nodeicovar nodeisqrtcovar nodeocovar nodeosqrtcovar nodesqrtcovar nsp odegrange
    odegree odegree1.5 odegreepopularity opentriad ostar simmelian simmelianties threepath
    threetrail transitive transitiveties transitiveweights triadcensus triangle triangles
    tripercent ttriad ttriple twopath
"""
_REASONS = {
    name: reason
    for names, reason in [
        (_VALUED, "it is a statistic of ergm's valued models. Use response and family"),
        ("asymmetric", "with the intercept it says the same as mutual. Use that"),
        ("hammingmix", "ergm has withdrawn it. Use edgecov"),
        (_OPERATORS, "pylpcm does not have ergm's term operators. Give the covariate to edgecov"),
        (
            _DEPENDENT,
            "it makes a tie depend on other ties, and in a latent position model "
            "pairs are independent given the positions",
        ),
        ("latent", "it is latentnet's former name for euclidean"),
    ]
    for name in names.split()
}


def explain_refusal(name: str, supported: list[str]) -> str:
    """Explain why `name`, which is not among the `supported` terms, cannot be fitted."""
    if name in _REASONS:
        return f"The term {name!r} is not supported: {_REASONS[name]}."
    hint = did_you_mean(name, [*_REASONS, *supported])
    choices = f" The terms are {', '.join(sorted(supported, key=str.lower))}."
    return f"Unknown term {name!r}.{hint or choices}"
