"""Build a comparison's report, for any format."""

import math
from collections.abc import Iterable, Iterator
from itertools import combinations

from pylpcm.fit.reports.render import Marked, Section, chance
from pylpcm.studies.comparison.aligned import agreement
from pylpcm.studies.comparison.record import ComparisonRecord, outside, row_name
from pylpcm.studies.result import Result


def sections(comparison: ComparisonRecord, mark: str = "Bold") -> list[Section]:
    """Build the report. `mark` is what its notes call the format's mark on a chosen cell."""
    network, G, results = comparison.network, comparison.G, comparison.results.values()
    setting = f"{network.describe()}; d = {comparison.d}; seed {comparison.seed}"
    header = ["", *(f"G={g}" for g in G), "Other G", "CPU s", "Wall s"]
    legend = (
        f"{mark} marks each method's choice: the largest probability, or the smallest BIC. "
        "Compare BICs only within a row."
    )
    notes = [f"{result.method}: {note}" for result in results for note in method_notes(result, G)]
    return [
        Section(notes=[*filter(None, [comparison.formula]), setting, network.direction_note]),
        Section(table=[header, *(_row(result, G) for result in results)]),
        Section(notes=[legend, *notes, *_agreement(comparison), *_versions(results)]),
    ]


def method_notes(result: Result, G: tuple[int, ...]) -> Iterator[str]:
    if result.G is not None and result.G not in G:
        probability = result.scores[result.G]
        yield f"Its choice, G = {result.G} (probability {probability:.2f}), has no column."
    for reason in dict.fromkeys(result.failures.values()):
        cells = [g for g, why in result.failures.items() if why == reason]
        where = "" if len(cells) == len(G) else f" at G = {', '.join(map(str, cells))}"
        yield f"No result{where}. {reason}"
    yield from result.warnings


def _row(result: Result, G: tuple[int, ...]) -> list[str]:
    digits, rest = 2 if result.criterion == "BIC" else 4, outside(result, G)
    number = f"{{:.{digits}f}}".format if result.criterion == "BIC" else chance(digits)
    cells = [number(result.scores[g]) if g in result.scores else "failed" for g in G]
    cells.append("" if math.isnan(rest) else number(rest))
    if result.G is not None:
        chosen = G.index(result.G) if result.G in G else -1
        cells[chosen] = Marked(cells[chosen])
    return [row_name(result), *cells, f"{result.cpu_seconds:.1f}", f"{result.wall_seconds:.1f}"]


def _agreement(comparison: ComparisonRecord) -> Iterator[str]:
    index = agreement(comparison).to_dict()
    pairs = [f"{a} and {b} {index[a][b]:.2f}" for a, b in combinations(index, 2)]
    if pairs:
        yield f"Agreement of the chosen clusterings (adjusted Rand index): {'; '.join(pairs)}."


def _versions(results: Iterable[Result]) -> Iterator[str]:
    versions = [f"{name} {value}" for result in results for name, value in result.versions.items()]
    if versions:
        yield f"Versions: {', '.join(dict.fromkeys(versions))}."
