"""The Feldman-Cousins limits of several channels, and the sizes that are refused."""

import math
from fractions import Fraction
from itertools import pairwise

from fcexact.errors import RangeError, option
from fcexact.exact import levels
from fcexact.exact.precision import FIRST_GUARD_BITS, settled_bits
from fcexact.inputs import Level
from fcexact.models.channels.experiment import ChannelExperiment
from fcexact.models.channels.likelihood import Channels
from fcexact.search.enclosure.experiment import FLOAT_BITS
from fcexact.search.enclosure.limits import Search
from fcexact.search.rounding import Limit

# Outcomes in a window, as foreseen and in fact. A search holds about 40 bytes for each.
_FORESEEN, _MOST = 6_000_000, 9_000_000
_MOST_CHANNELS, _MOST_EVENTS = 8, 100_000  # Past these, even to count the outcomes is slow.

# Offsets that are nearer, or larger, give jumps so close together that parting them takes minutes.
_CLOSEST = Fraction(1, 10**30)
_LEAST_OFFSET = Fraction(1, 10**100)  # But for 0. Its square must be a float.
_FEWEST_DIGITS = 17  # A result holds this many in any case.


def ordered_limits(channels: Channels, cl: Level, digits: int) -> tuple[Limit, Limit] | None:
    """On the total signal, for two channels or more."""
    instead = f"or use {option('method', 'likelihood')}"
    _check_purities(channels.offsets, instead)
    if not _fits(channels, cl, digits):
        helps = digits > _FEWEST_DIGITS and _fits(channels, cl, _FEWEST_DIGITS)
        fewer = f"ask for {_FEWEST_DIGITS} digits or fewer, " if helps else ""
        raise RangeError(
            "the channels are too many or too large for fc, which takes two of about 10,000 "
            "events each, three of 70, four of 10 or five of 2, at 90% and 30 digits; "
            f"{fewer}add up channels whose signal over background is alike, {instead}"
        )
    return Search(ChannelExperiment(channels, _MOST), cl).limits()


def _check_purities(offsets: list[Fraction], instead: str) -> None:
    if offsets[0] * _CLOSEST > 1 or 0 < offsets[-1] < _LEAST_OFFSET:
        raise RangeError(
            "fc takes no channel whose background, over its share of the signal, is above 1e30 or "
            f"between 0 and 1e-100; set the negligible signal or background to 0, {instead}"
        )
    if any(large - small < _CLOSEST * (1 + large) for large, small in pairwise(offsets)):
        raise RangeError(
            "two channels' backgrounds, over their shares of the signal, differ by less than "
            f"1e-30, which is too fine for fc; add the two up, {instead}"
        )


def _fits(channels: Channels, cl: Level, digits: int) -> bool:
    backgrounds = [int(w * c) for w, c in zip(channels.shares, channels.offsets, strict=True)]
    if len(channels.counts) > _MOST_CHANNELS or max(*channels.counts, *backgrounds) > _MOST_EVENTS:
        return False
    experiment = ChannelExperiment(channels, _FORESEEN)
    # By Wilks' theorem, the deficit at a limit is a little less than this.
    upper = experiment.around(1 - math.log(float(levels.alpha(cl)(FLOAT_BITS))))[1]
    try:
        Search(experiment, cl).rehearse(
            upper, channels.size + settled_bits(digits) + FIRST_GUARD_BITS
        )
    except RangeError:
        return False
    return True
