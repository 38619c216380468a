"""Put the page together. A user's text enters it only escaped, or as JSON."""

import json
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

from pylpcm.errors import InputError
from pylpcm.fit.page import require_plotly
from pylpcm.fit.page.contents import contents
from pylpcm.fit.record import FitRecord
from pylpcm.fit.reports import render
from pylpcm.fit.reports.check import check_model
from pylpcm.fit.reports.summary import summarise
from pylpcm.messages import examples, quote
from pylpcm.network.options import listed

SAMPLING = {
    "converged": ("good", "The sampler converged."),
    "imprecise": ("doubt", "The fit is imprecise: use it only within its stated errors."),
    "unreliable": ("bad", "UNRELIABLE FIT: do not rely on this page."),
}


def page(fit: FitRecord, attributes: Any) -> str:
    require_plotly()
    from plotly.offline import get_plotlyjs

    data = json.dumps(
        contents(fit, _chosen(fit, attributes)), allow_nan=False, separators=(",", ":")
    )
    template, style, script = (
        files(__package__).joinpath(f"page.{kind}").read_text("utf-8")
        for kind in ("html", "css", "js")
    )
    text = Template(template).substitute(
        formula=escape(fit.model.formula),
        network=escape(fit.model.network.describe()),
        verdicts="\n".join(_verdicts(fit)),
        summary=render.to_html(summarise(fit)._sections()),
        # Without a "<", nothing in the data can end its element.
        data=data.replace("<", "\\u003c"),
        style=style,
        library=get_plotlyjs(),
        script=script,
    )
    return text.encode(errors="replace").decode()


def _chosen(fit: FitRecord, attributes: Any) -> list[Any]:
    known = list(fit.model.network.vertices)
    chosen = known if attributes is None else listed(attributes)
    for name in (name for name in chosen if name not in known):
        raise InputError(
            f"The actors have no attribute {quote(name)}. They have {examples(known)}."
        )
    return list(chosen)


def _verdicts(fit: FitRecord) -> list[str]:
    check, (grade, verdict) = check_model(fit), SAMPLING[fit.diagnosis.status]
    of_model = "good" if check.passed else "bad" if "MISFIT" in check._verdict.heading else "doubt"
    return [
        _verdict(grade, verdict, list(fit.diagnosis.problems)),
        _verdict(of_model, f"{check._verdict.heading}.", check._verdict.notes),
    ]


def _verdict(grade: str, heading: str, notes: list[str]) -> str:
    reasons = "".join(f"<p>{escape(note)}</p>" for note in notes)
    return f'<div class="verdict {grade}"><strong>{escape(heading)}</strong>{reasons}</div>'
