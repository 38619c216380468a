"""A fit in files: whole, or as results for other programs."""

from typing import TYPE_CHECKING, cast

import pandas as pd

from pylpcm import files
from pylpcm.files import PathLike
from pylpcm.fit.base import FitBase
from pylpcm.network import spreadsheets, writers
from pylpcm.storage import stored
from pylpcm.storage.stored import Stored

if TYPE_CHECKING:
    from pylpcm.fit.fit import Fit

# Gephi draws a node about ten of its units wide.
GEPHI_SCALE = 100.0


class Writing(FitBase):
    """Each file is written whole or not at all, and a failure raises a StorageError."""

    def save(self, path: PathLike) -> None:
        """Store all that the methods and `extend` need. `pylpcm.load` reads it back."""
        stored.write(path, self._stored())

    def tables(self, G: int | None = None) -> dict[str, pd.DataFrame]:
        """`actors` with their results given G, `ties`, `posterior_G`, `coefficients` and
        `diagnostics`, each with plain columns."""
        fit = cast("Fit", self)
        summary = fit.summary(())
        variances = summary.variances.rename_axis("coefficient")
        return {
            "actors": writers.actor_table(self.network, self._by_actor(G)),
            "ties": writers.tie_table(self.network),
            "posterior_G": fit.posterior_G().reset_index(),
            "coefficients": pd.concat([summary.coefficients, variances]).reset_index(),
            "diagnostics": summary.diagnostics.reset_index().assign(converged=fit.converged),
        }

    def to_csv(self, folder: PathLike, G: int | None = None) -> None:
        """Write each of the `tables` in the folder, which is made if need be.

        Text that a spreadsheet would run as a formula gets an apostrophe in front.
        """
        contents = {name: spreadsheets.to_csv(table) for name, table in self.tables(G).items()}
        folder = files.make_folder(folder)
        files.write_together({folder / f"{name}.csv": data for name, data in contents.items()})

    def to_excel(self, path: PathLike, G: int | None = None) -> None:
        """Write the `tables` as the sheets of an xlsx file, where `007` too stays text."""
        with files.replacing(path) as file:  # openpyxl has temporary files, which can fail too
            file.write(spreadsheets.to_xlsx(self.tables(G)))

    def to_graphml(self, path: PathLike, G: int | None = None) -> None:
        """Write the network with each actor's results given G, laid out for Gephi."""
        results = self._by_actor(G)
        if self._model.d:
            results["x"], results["y"] = (GEPHI_SCALE * results.get(z, 0.0) for z in ("Z1", "Z2"))
        files.write(path, writers.to_graphml(self.network, results))

    def _stored(self) -> Stored:
        return Stored(self._model, self._run, self._references, self._reported)

    def _by_actor(self, G: int | None) -> pd.DataFrame:
        fit, model = cast("Fit", self), self._model
        parts = [fit.positions(G)] if model.d else []
        if model.mixture.G_max or G:
            parts += [fit.clusters(G).to_frame(), fit.memberships(G).add_prefix("membership_")]
        if model.random_effects:
            parts.append(fit.random_effects())
        parts = [part.reset_index(drop=True) for part in parts]
        return pd.concat([pd.DataFrame(index=range(model.network.n)), *parts], axis=1)
