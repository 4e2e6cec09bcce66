"""`reproduce`."""

from pathlib import Path

import pandas as pd

from levelot._solving._own_heuristic import Heuristic
from levelot.experiments._batch import Batch, Folder
from levelot.experiments._methods import method_from
from levelot.experiments._runs import Budget, budget_of, seeds_of
from levelot.experiments._saving import save_all
from levelot.experiments._store import make_folder
from levelot.experiments._thesis._study import cases_table, listed_study, runs_table
from levelot.experiments._thesis._tables import study_tables
from levelot.model._errors import InputError, shown

# Moves rather than seconds, so that a slow machine reaches the same values.
_ITERATIONS = 200_000
_PROOF_SECONDS = 600


def reproduce(
    out: Folder | None = None,
    *,
    method: str | Heuristic = "auto",
    seed: int = 0,
    time_limit: float | None = None,
    iterations: int | None = None,
    jobs: int | None = None,
    store: Folder | None = None,
    cluster: str | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Run the study of Almatroushi (2015) again, and return a row for each of its 85 cases.

    Each has the published values, ours under the thesis's unstated last-period rule, and ours for the model
    as written. Ours come from pricing every schedule of the example. `method` then solves each case six ways,
    and the table counts the runs that reach those values and, with "exact", that prove them. The folder
    `out` gets every table and figure.
    """
    search = method_from(method)
    if search.no_split or search.sequential:
        raise InputError(f"the method is {shown(method)}; the study sets no-split and sequential itself")
    if time_limit is None and iterations is None:
        budget = Budget(_PROOF_SECONDS, None) if search.search == "exact" else Budget(None, _ITERATIONS)
    else:
        budget = budget_of(time_limit, iterations)
    (seed,) = seeds_of([seed])
    if out is not None:
        make_folder(Path(out))
    batch = Batch(jobs, store, cluster, progress)
    study = listed_study()
    runs = runs_table(study, search, budget, seed, batch)
    cases = cases_table(study, runs)
    if out is not None:
        from levelot.experiments._thesis._figures import study_figures

        tables = study_tables(cases, study)
        save_all({**tables, "runs": runs, **study_figures(tables, study)}, Path(out))
    cases.attrs = batch.tally()
    return cases
