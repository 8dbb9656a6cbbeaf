"""Addresses of pages."""

from urllib.parse import quote, urlencode


def conference_path(slug: str) -> str:
    return f"/conferences/{quote(slug, safe='')}"


def entry_path(kind: str, id_: str) -> str:
    """A reviewer's or a paper's page, within its conference."""
    return f"/{kind}/{quote(id_, safe='')}"


def sign_in_link(base_url: str, key: str, slug: str | None = None) -> str:
    """A link that signs in with `key` and, given a conference, lands on its latest result.

    The key rides in the fragment, so that it reaches no access log and no Referer header.
    """
    fields = {"key": key} if slug is None else {"key": key, "next": conference_path(slug)}
    return f"{base_url.rstrip('/')}/sign-in#{urlencode(fields, safe='/')}"


def local_path(target: str) -> str:
    """`target` if it is a page of this site, and else the front page."""
    stays_here = target.startswith("/") and not target.startswith("//") and "\\" not in target
    return target if stays_here and target.isprintable() else "/"
