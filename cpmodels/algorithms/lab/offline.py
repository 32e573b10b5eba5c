"""The method `hare_and_tortoise`: the online algorithm, on a problem whose results are known."""

from collections import Counter

from pydantic import PositiveInt

from cpmodels.algorithms.lab.bench import COOK
from cpmodels.algorithms.lab.dispatcher import Dispatcher, State
from cpmodels.algorithms.search import Search
from cpmodels.translators.models.batch_lab import BatchLabData, LabSolution, Load
from cpmodels.translators.models.units import in_steps

CANDIDATES = 3


def hare_and_tortoise(
    data: BatchLabData, search: Search[LabSolution], *, candidates: PositiveInt = CANDIDATES
) -> None:
    """It looks at so many `candidates` from the head of each order."""
    dispatcher = Dispatcher(State(data.lab, candidates))
    dispatcher.run()
    lot_of = {name: lot for lot, names in enumerate(data.members) for name in names}
    loads = []
    for each in dispatcher.state.loadings:
        times = each.start, each.spans[COOK][0], each.filtered, each.end
        fill, cook, filtered, washed = in_steps(times, data.time_step)
        loads.append(
            Load(fill, cook, filtered, washed, Counter(map(lot_of.__getitem__, each.experiments)))
        )
    search.offer(data.valued(loads))
