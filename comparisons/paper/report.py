"""Write every table and figure that the stored results allow. It fits nothing."""

from functools import partial
from pathlib import Path

import pandas as pd

from comparisons.paper import figures, tables
from comparisons.paper.stored import Stored
from pylpcm import InputError

TABLES = {
    "table-1-monks": ("Table 1: the monks", partial(tables.comparison, network="monks")),
    "table-2-karate": ("Table 2: the karate club", partial(tables.comparison, network="karate")),
    "table-3-dolphins": ("Table 3: the dolphins", partial(tables.comparison, network="dolphins")),
    "failures": ("The peers' failures in Tables 1 to 3", tables.failures),
    "spread": ("P(G) over repeated runs of the paper's recipe", tables.spread),
    "acceptance": ("Mean acceptance rates in those runs", tables.acceptance),
    "karate-split": ("The karate clusters against the club's real split", tables.karate_split),
    "seconds-to-choose": ("CPU seconds for a row of Tables 1 to 3", tables.seconds_to_choose),
    "timing": ("The paper's timed runs on the karate club", tables.timing),
    "scenarios": ("The simulation study", tables.scenarios),
    "choices": ("The G that each method chooses on the same simulated networks", tables.choices),
    "versions": ("Versions", tables.versions),
}
FIGURES = {
    "simulated-networks": figures.simulated_networks,
    "simulation-boxplots": figures.simulation_boxplots,
    "repeats": figures.repeats,
    "run-summary": figures.run_summary,
    "pies": figures.pies,
    "peer-pies": figures.peer_pies,
    "karate-split": figures.karate_split,
}


def write_report(output: Path) -> str:
    """Fill `output`/report, and return its Markdown."""
    if not output.is_dir():
        raise InputError(f"There are no results in {output}. Run the other parts first.")
    stored, folder = Stored(output), output / "report"
    folder.mkdir(exist_ok=True)
    sections, missing = [], []
    for name, (title, rows) in TABLES.items():
        table = pd.DataFrame(list(rows(stored)), dtype=object).fillna("").astype(str)
        if len(table):
            table.replace(r"\*\*", "", regex=True).to_csv(folder / f"{name}.csv", index=False)
            sections.append(f"### {title}\n\n{markdown(table)}")
        else:
            (folder / f"{name}.csv").unlink(missing_ok=True)
            if rows is not tables.failures:
                missing.append(f"{name}.csv")
    for name, draw in FIGURES.items():
        if figure := draw(stored):
            figure.savefig(folder / f"{name}.png", dpi=100)
            sections.append(f"![{name}]({name}.png)")
        else:
            (folder / f"{name}.png").unlink(missing_ok=True)
            missing.append(f"{name}.png")
    if missing:
        sections.append(f"Not made, for want of results: {', '.join(missing)}.")
    text = "\n\n".join(sections)
    (folder / "report.md").write_text(text + "\n", encoding="utf-8")
    return text


def markdown(table: pd.DataFrame) -> str:
    rows = [list(table.columns), ["---"] * table.shape[1], *table.to_numpy().tolist()]
    cells = [[" ".join(cell.split()).replace("|", r"\|") for cell in row] for row in rows]
    return "\n".join(f"| {' | '.join(row)} |" for row in cells)
