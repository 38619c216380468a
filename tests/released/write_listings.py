"""Writes interface.txt and formulas.json in 223eda1/.

Like write_files.py, it must be run with release 223eda1, and never to make a test pass:

    PYTHONPATH=CHECKOUT python -m released.write_listings
"""

import json
import tempfile
import warnings
from pathlib import Path

from released import calls, formulas, interface
from released.write_files import require_the_release

import pylpcm
from pylpcm.model.families import EXAMPLES, NAMES
from pylpcm.model.terms import TERMS

WITH_DEFAULTS = [
    ("directed ~ 1", {}),
    ("directed ~ euclidean(d=2)", {}),
    ("directed ~ euclidean(d=3, G=2) - 1", {}),
    ("directed ~ euclidean(d=2, G=2:2)", {}),
    ("directed ~ euclidean(d=2, G=1:10)", {}),
    ('directed ~ euclidean(d=1, G="auto")', {}),
    ("undirected ~ euclidean2(d=2, G=2) + rsociality", {}),
    ("bipartite ~ bilinear(d=2, G=2)", {}),
    ("directed ~ euclidean(2, 2, 0.5, NULL, 2, NULL, 3, NULL, 4)", {}),
    ('directed ~ euclidean(d=2, G=1:3) + rsender + rreceiver + absdiff("age")', {}),
    ('directed ~ nodefactor("team") + nodematch("team") + nodeicov(~log(age))', {}),
    ('undirected ~ nodemix("team")', {}),
    ("directed ~ sender", {}),
    ("directed ~ euclidean(d=2, G=2)", {"collapsed_prior": {}}),
    ("directed ~ euclidean(d=2, G=2:4)", {"collapsed_prior": {"gamma": 0.2, "G_rate": 3}}),
    ("directed ~ euclidean(d=2, G=1:2)", {"collapsed_prior": {"G_weights": [1, 3]}}),
    ('directed ~ euclidean(d=2, G=2) + nodecov("age")', {"ergmm_prior": {}}),
    ("directed ~ euclidean(d=2, G=2) + rsender", {"ergmm_prior": {"Z_var": 2, "sender_var": 3}}),
    ('directed ~ nodecov("age")', {"ergmm_prior": {"adjust_beta_var": False}}),
]
# A parameter that is not here is given as NULL, which selects its default.
VALUES = {
    **{"d": "2", "G": "2", "var": "2", "mean": "0.5", "var.df": "5", "mean.var": "7", "pK": "4"},
    **{"attr": '"team"', "attrs": '"team"', "attrname": '"age"', "x": "apart", "mat": "by_teams"},
    **{"levels": "2:3", "levels2": "2:3", "nodes": "2:3", "diff": "TRUE", "force.factor": "FALSE"},
    **{"pow": "3", "dir": '"h-t"', "sign.action": '"posonly"', "cutoff": "1"},
}
OF_NUMBERS = ("nodemain", "absdiff", "absdiffcat", "diff", "smalldiff")
OF_MATRICES = ("edgecov", "dyadcov", "latentcov", "hamming")
OWN_VALUES = {
    "attrcov": {"attr": '"team"'},
    "hamming": {"x": "near"},
    "loopfactor": {"attrname": '"team"'},
    "sociality": {"attr": "NULL", "levels": "NULL"},
}


def with_every_parameter(term):
    """The same call is written once with names and once without."""
    values = VALUES | {"attr": '"age"'} if term in OF_NUMBERS or term.endswith("cov") else VALUES
    values = values | {"attrname": "NULL"} if term in OF_MATRICES else values
    values = values | OWN_VALUES.get(term, {})
    given = {name: values.get(name, "NULL") for name in TERMS[term].parameters}
    network = "undirected" if term == "dyadcov" else TERMS[term].needs or "directed"
    named = [f"{name}={value}" for name, value in given.items()]
    return [f"{network} ~ {term}({', '.join(parts)})" for parts in (named, given.values())]


def family_called(name):
    return {"family": name, "fam_par": EXAMPLES.get(NAMES[name].partition(".")[0])}


def main():
    require_the_release()
    warnings.simplefilter("ignore", pylpcm.ConvergenceWarning)
    (calls.FOLDER / "interface.txt").write_text("\n".join(interface.listing()) + "\n")

    cases = [([formula], arguments) for formula, arguments in WITH_DEFAULTS]
    cases += [(["directed ~ 1"], family_called(name)) for name in NAMES]
    cases += [(with_every_parameter(term), {}) for term in TERMS]
    data, lines = formulas.variables(), []
    with tempfile.TemporaryDirectory() as folder:
        for spellings, arguments in cases:
            model = formulas.resolved(spellings[0], arguments, data, Path(folder, "fit"))
            call = json.dumps({"formulas": spellings, "arguments": arguments})
            lines.append(f'{call[:-1]},\n "model": {json.dumps(model)}}}')
    (calls.FOLDER / "formulas.json").write_text("[\n" + ",\n".join(lines) + "\n]\n")


if __name__ == "__main__":
    main()
