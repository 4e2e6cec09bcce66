"""Whether a plan keeps the allowed slip, on the pool's runs and on others that nobody has drawn yet."""

import numpy as np

from levelot.risk._outcomes import p80

# A little more than 80% of the runs must end in time, since other draws give another P80.
_IN_TIME, _SAFELY_IN_TIME = 0.815, 0.845
# Samples of a few hundred runs may show one period more than is allowed. Only this share may show more.
_SAMPLES, _SAMPLE_RUNS, _MOST_FAILING = 100, 400, 0.02
# Lateness is charged from this many standard deviations before the limit, so that it steers most runs.
_HEAD_START = 0.5


class SlipRule:
    """`allowed` is how much later than the early start's the P80 may be, and `latest` caps it."""

    def __init__(
        self, early_ends: np.ndarray, allowed: int, latest: int, random: np.random.Generator
    ) -> None:
        self._allowed = allowed
        self._limit = min(int(p80(early_ends)) + allowed, latest)
        # With no slip allowed, the early start itself has no runs to spare.
        self._early_share = float((early_ends + allowed <= self._limit).mean()) if not allowed else 1.0
        self._samples = random.integers(0, len(early_ends), (_SAMPLES, _SAMPLE_RUNS))
        self._early_p80s = p80(early_ends[self._samples])
        self.due = int(self._limit - _HEAD_START * early_ends.std())

    def margin(self, ends: np.ndarray) -> int:
        """0 if the slip is not kept, 1 if it is, and 2 if it is with runs to spare."""
        in_time = (ends <= self._limit).mean()
        if in_time < min(_IN_TIME, self._early_share):
            return 0
        if (p80(ends[self._samples]) - self._early_p80s > self._allowed + 1).mean() > _MOST_FAILING:
            return 0
        return 2 if in_time >= _SAFELY_IN_TIME else 1

    def lateness(self, ends: np.ndarray) -> float:
        return float(np.maximum(ends - self.due, 0).mean())
