"""The baseline that trusts predictions blindly."""

import numpy as np

from algorithms.online.facilities import FacilityStore
from algorithms.online.interface import Requests


class Follow:
    """Open at every prediction that is not open yet."""

    name = "follow"
    uses_predictions = True
    is_random = False

    def serve(self, requests: Requests, facilities: FacilityStore) -> None:
        times = requests.start + np.arange(len(requests.predictions))
        facilities.open_all(times, requests.predictions.nearest_sites.sites)
