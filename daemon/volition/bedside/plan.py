"""The order and length of the cued blocks."""

from dataclasses import dataclass

from volition_models.errors import VolitionError
from volition_models.states import INTENTION, REST

SHORTEST_BLOCK_S = 3.0
_LEAST_PER_LABEL_S = 8.0
_LONGEST_S = 3600.0
_PROTOCOLS = {"alternating": (12, 20.0, 30.0), "paper": (2, 60.0, 120.0)}
"""Blocks, seconds a block, and seconds to settle. The paper's are from section 2 of Phan et al. 2017."""
_CHECK = (8, 10.0)


@dataclass(frozen=True)
class Plan:
    """The cues of one run."""

    labels: tuple[str, ...]
    block_s: float
    settle_s: float = 0.0


def balanced_order(blocks: int) -> tuple[str, ...]:
    """Alternating labels whose second half mirrors the first, so that a steady drift favours neither."""
    pairs = blocks // 2
    mirrored = pairs // 2 if pairs >= 4 else 0  # the mirror joins two blocks into one, which a short run cannot spare
    return (INTENTION, REST) * (pairs - mirrored) + (REST, INTENTION) * mirrored


def calibration_plan(protocol: str, blocks: int | None, block_s: float | None, settle_s: float | None) -> Plan:
    """That protocol, with any of its numbers changed."""
    if protocol not in _PROTOCOLS:
        raise VolitionError(f"There is no protocol called {protocol!r}. Choose {' or '.join(_PROTOCOLS)}.")
    usual_blocks, usual_block_s, usual_settle_s = _PROTOCOLS[protocol]
    return _plan(
        usual_blocks if blocks is None else blocks,
        usual_block_s if block_s is None else block_s,
        usual_settle_s if settle_s is None else settle_s,
    )


def check_plan(blocks: int | None, block_s: float | None) -> Plan:
    """The short test before play."""
    return _plan(_CHECK[0] if blocks is None else blocks, _CHECK[1] if block_s is None else block_s, 0.0)


def _plan(blocks: int, block_s: float, settle_s: float) -> Plan:
    if blocks < 2 or blocks % 2:
        raise VolitionError(f"{blocks} blocks cannot be shared between concentrating and relaxing. Give 2, 4, 6...")
    if not (block_s >= SHORTEST_BLOCK_S and blocks // 2 * (block_s - 2) + 2 >= _LEAST_PER_LABEL_S):
        raise VolitionError(f"{blocks} blocks of {block_s:g} s are too little to learn from. Give more or longer ones.")
    if not (blocks * block_s <= _LONGEST_S and 0 <= settle_s <= _LONGEST_S):
        raise VolitionError("Settling, and the blocks together, can each last from 0 s to an hour. Give other times.")
    return Plan(balanced_order(blocks), block_s, settle_s)
