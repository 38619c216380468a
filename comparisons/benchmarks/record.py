"""Keeps each measurement as it arrives, so that a long benchmark can be stopped and resumed."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from joblib import Parallel, delayed

FOLDER = Path("build/benchmarks")


def measured(
    part: str, measure: Callable[..., dict[str, Any]], cases: Sequence[dict[str, Any]], jobs: int
) -> pd.DataFrame:
    """A row for each case: its arguments and what `measure` returned for them."""
    FOLDER.mkdir(parents=True, exist_ok=True)
    with (FOLDER / f"{part}.jsonl").open("a+") as file:
        file.seek(0)
        rows = [json.loads(line) for line in file]
        done = [case for case, _ in rows]
        waiting = [case for case in cases if case not in done]
        results = Parallel(jobs, return_as="generator")(delayed(measure)(**c) for c in waiting)
        for row in zip(waiting, results, strict=True):
            print(json.dumps(row), file=file, flush=True)
            rows.append(row)
    return pd.DataFrame([case | result for case, result in rows if case in cases])
