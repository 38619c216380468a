"""Our messages in R's words."""

import re

REWORDINGS = [
    (r"fit = fit\.extend\(\)", "fit <- lpcm_extend(fit)"),
    (r"\b(?:fit\.)?extend\(\)", "lpcm_extend()"),
    (r"pylpcm\.interrupted_fit\(\)", "lpcm_interrupted()"),
    (r"the result of control_ergmm\(\)", "a list"),
    (r"\bcontrol_ergmm\(\)", "control"),
    (r"\bcontrol_ergmm\(", "control = list("),
    (r"\bas_network\b", "lpcm_network"),
    (r"\bread_network\b", "lpcm_read"),
    (r"\b(collapsed|ergmm)_prior\(", r"lpcm_\1_prior("),
    (r"pylpcm\.datasets\.(\w+)\(\)", r"pylpcm::\1"),
    (
        r"\b(sample_size|fam_par|user_start|max_sweeps|time_limit|store_burnin|rand_eff|edge_col)\b",
        None,
    ),
    (r"\b(prior_var(?:_df)?|zoom_on|Z_ref|Z_K_ref|eff_obs|point_est)\b", None),
    (r"=True\b", " = TRUE"),
    (r"=False\b", " = FALSE"),
    (r"\bTrue(,| or) False\b(?: or None)?", "TRUE or FALSE"),
    (r"\{['\"]trials['\"]: 3\}", "list(trials = 3)"),
    (r"\{'prior.var': 1, 'prior.var.df': 2\}", "list(prior.var = 1, prior.var.df = 2)"),
    (r"\ba dict\b", "a list"),
    (r"\bDataFrame\b", "data frame"),
    (r"\bNaN (for|where)\b", r"NA \1"),
    (r"a networkx or igraph graph", "a network or igraph object"),
]


def in_r_terms(text: str) -> str:
    """A formula that is shown with a pointer under it stays as it is."""
    lines = text.split("\n")
    shown = {k - 1 for k, line in enumerate(lines) if re.fullmatch(r" *\^+", line)}
    return "\n".join(line if k in shown else _reworded(line) for k, line in enumerate(lines))


def _reworded(line: str) -> str:
    for pattern, words in REWORDINGS:
        line = re.sub(pattern, words or (lambda name: name[0].replace("_", ".")), line)
    return line
