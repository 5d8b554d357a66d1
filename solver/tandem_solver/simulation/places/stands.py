"""Transfers that hold few loads. A vehicle leaves a load where it is while its next transfer is full."""

from tandem_solver.kernels.compiled import inner
from tandem_solver.simulation.engine.shop import NONE, Shop


@inner
def has_room(shop: Shop, queue: int) -> bool:
    """Whether a load of this queue may be taken on."""
    site = shop.queues[queue].next_site
    return bool(site == NONE or shop.sites[site].claimed < shop.rules.stand_places)


@inner
def claim_place(shop: Shop, queue: int) -> None:
    if shop.queues[queue].next_site != NONE:
        shop.sites[shop.queues[queue].next_site].claimed += 1


@inner
def free_place(shop: Shop, number: int) -> int:
    """A load has left this site. Returns the track that may now bring another, or NONE."""
    site = shop.sites[number]
    if not site.claimed:
        return NONE
    site.claimed -= 1
    return int(site.feeder)
