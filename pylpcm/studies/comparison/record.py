"""The data of a comparison."""

from collections.abc import Sequence

from pylpcm.network import Network
from pylpcm.studies.result import Result


class ComparisonRecord:
    """What was run, and each method's Result by name. `G` lists the table's columns."""

    def __init__(
        self,
        network: Network,
        G: tuple[int, ...],
        d: int,
        seed: int,
        results: Sequence[Result],
        formula: str | None = None,
    ) -> None:
        self.formula = formula
        self.network, self.G, self.d, self.seed = network, G, d, seed
        self.results = {result.method: result for result in results}
