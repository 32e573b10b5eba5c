"""Lays a rich shop out in the decoder's tables."""

from cpmodels.algorithms.rich.layout import groups, options, resources, tasks
from cpmodels.algorithms.rich.layout.bookings import book_pinned_setups
from cpmodels.algorithms.rich.layout.draft import Draft
from cpmodels.algorithms.rich.tables import Shop
from cpmodels.translators.variants.rich_shop import RichData


def lay_out(data: RichData) -> Shop:
    """With lists in place of arrays, and objects in place of records."""
    draft = Draft(data)
    tasks.add_tasks(draft)
    network = tasks.add_links(draft)
    tasks.add_priorities(draft, network)
    resources.add_resources(draft)
    resources.add_setups(draft)
    resources.add_stocks(draft)
    options.add_options(draft, unusable=groups.add_sharings(draft))
    options.add_needs(draft)
    groups.add_groups(draft)
    groups.add_visits(draft, network)
    resources.add_room(draft)
    shop: Shop = draft.shop
    book_pinned_setups(shop, data)
    return shop
