"""Every route that answers a tied key. All others refuse it."""

from app.screening import input_routes, published_routes, run_routes

SUBSTITUTES = (input_routes.router, run_routes.router, published_routes.router)

# These say nothing of any one pair, and change neither a conflict nor who holds which key.
SAFE = frozenset(
    {
        "get_identity",
        "list_conferences",
        "get_conference",
        "rename_conference",
        "get_scale",
        "get_bidding",
        "set_bidding",
    }
)
