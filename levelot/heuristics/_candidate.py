"""A priced schedule, and the ways in which populations compare and combine schedules."""

from dataclasses import dataclass, field

import numpy as np

from levelot.encodings._network import Network
from levelot.encodings._repair import repair
from levelot.encodings._spans import options_in


@dataclass(frozen=True, order=True)
class Candidate:
    """Less is better. `breach` is how far it is beyond the site limits, which counts before any cost."""

    breach: float
    cost: float
    spans: np.ndarray = field(compare=False, repr=False)


def starts_of(network: Network, spans: np.ndarray) -> np.ndarray:
    return spans["offset"][network.activities["slot"]]


def split_count(network: Network, spans: np.ndarray) -> int:
    """How many activities are split."""
    return int(
        (
            spans["until"][network.activities["slot"]]
            < network.options["duration"][options_in(network, spans)]
        ).sum()
    )


def midpoints_of(network: Network, spans: np.ndarray) -> np.ndarray:
    """Where each activity would be half done if it were unsplit."""
    begins = network.instants[network.activities["clock"], starts_of(network, spans)]
    return begins + network.activities["duration"] / 2


def spliced(network: Network, base: np.ndarray, donor: np.ndarray, taken: np.ndarray) -> np.ndarray:
    """`base`, with the activities marked in `taken` as they are in `donor`, and the links repaired."""
    from_donor = np.repeat(taken, network.activities["room"])
    spans = np.where(from_donor, donor.view(np.int64), base.view(np.int64)).view(base.dtype)
    repair(network, spans)
    return spans
