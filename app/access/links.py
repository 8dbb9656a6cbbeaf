"""Links that sign their holder in to the console."""

from urllib.parse import urlencode


def sign_in_link(base_url: str, key: str, landing: str | None = None) -> str:
    """A link that signs in with `key`, and then opens the page at the path `landing`.

    The key rides in the fragment, so that it reaches no access log and no Referer header.
    """
    fields = {"key": key} if landing is None else {"key": key, "next": landing}
    return f"{base_url.rstrip('/')}/sign-in#{urlencode(fields, safe='/')}"
