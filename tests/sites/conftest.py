from tests.sites.fixtures import site, slept, venue  # noqa: F401
