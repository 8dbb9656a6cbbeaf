"""Downloads what an assignment needs from a HotCRP site, and uploads the result."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass
from http import HTTPStatus
from typing import Self

import httpx
from pydantic import BaseModel, ValidationError

from app import __version__
from app.errors import FairChairError, Fault, InputError
from app.formats.faults import printable
from app.formats.limits import MAX_UNPACKED_BYTES, check_size

TIMEOUT = httpx.Timeout(300, connect=10)
LOOPBACK_HOSTS = frozenset({"localhost", "127.0.0.1", "::1"})
LIST_ACTIONS = {
    "preferences.csv": "get/allrevpref",
    "conflicts.csv": "get/pcconf",
    "assignments.csv": "get/pcassignments",
}
# A message starts with its format: <0> is plain text and <5> is HTML.
MESSAGE_FORMAT = re.compile(r"<(\d+)>")


class SiteError(FairChairError):
    status = HTTPStatus.BAD_GATEWAY
    code = "hotcrp-failed"


class Message(BaseModel):
    message: str = ""
    landmark: str = ""

    def __str__(self) -> str:
        text = self.message
        if marked := MESSAGE_FORMAT.match(text):
            text = text[marked.end() :]
            text = html.unescape(re.sub("<[^<>]*>", "", text)) if marked[1] == "5" else text
        return printable(f"{self.landmark}: {text}" if self.landmark else text)


class Answer(BaseModel):
    ok: bool
    valid: bool = False
    dry_run: bool = False
    assignment_count: int | None = None
    message_list: list[Message] = []

    @property
    def messages(self) -> list[str]:
        return [str(message) for message in self.message_list if message.message]

    def error(self, summary: str) -> SiteError:
        return SiteError(summary, [Fault(message) for message in self.messages])


@dataclass(frozen=True)
class Site:
    client: httpx.Client

    @classmethod
    def at(cls, address: str, token: str) -> Self:
        if not re.fullmatch("[!-~]+", token := token.strip()):
            raise InputError("That is not a token. Make one at Account settings > Developer.")
        headers = {"Authorization": f"bearer {token}", "User-Agent": f"fairchair/{__version__}"}
        return cls(httpx.Client(base_url=_api_url(address), headers=headers, timeout=TIMEOUT))

    def close(self) -> None:
        self.client.close()

    def downloads(self, search: str = "") -> Iterator[tuple[str, bytes]]:
        """The name and content of each file, for the submitted papers that match the search."""
        papers = {"q": search, "t": "s", "forceShow": "1"}
        for name, params in (("pc", {}), ("papers", papers)):
            content = self._request("GET", name, params)
            _answer(content)
            yield f"{name}.json", content
        for name, action in LIST_ACTIONS.items():
            content = self._request("GET", "searchaction", papers | {"action": action})
            if not content.lstrip(b'\xef\xbb\xbf"').startswith(b"paper"):
                raise _answer(content).error(f"HotCRP did not send {name}.")
            yield name, content

    def assign(self, upload: bytes, *, dry_run: bool) -> Answer:
        """HotCRP saves all of an upload or none of it."""
        params = {"format": "none"} | ({"dry_run": "1"} if dry_run else {})
        answer = _parsed(self._request("POST", "assign", params, upload))
        # An upload with errors may still be "ok", which only says that it was looked at.
        if not (answer.ok and answer.valid):
            raise answer.error("HotCRP refuses the assignment, and has saved nothing.")
        if dry_run and not answer.dry_run:
            raise SiteError("This HotCRP knows no dry run, and may have saved the assignment.")
        return answer

    def _request(
        self, method: str, path: str, params: dict[str, str], upload: bytes | None = None
    ) -> bytes:
        headers = {} if upload is None else {"Content-Type": "text/csv"}
        content = bytearray()
        try:
            with self.client.stream(
                method, path, params=params, content=upload, headers=headers
            ) as response:
                for block in response.iter_bytes():
                    content += block
                    check_size("HotCRP's answer", len(content), MAX_UNPACKED_BYTES, "bytes")
        except httpx.HTTPError as error:
            unsure = upload and "dry_run" not in params and not _is_unsent(error)
            advice = " Look at the site to see whether it saved the assignment." if unsure else ""
            raise SiteError(f"No answer from {self.client.base_url}: {error}.{advice}") from None
        if response.is_redirect:
            # Not followed: the token is for this address alone.
            target = printable(response.headers.get("location", ""))
            raise SiteError(f"The site redirects to {target}. Give its exact address.")
        # An assignment with errors is answered with 403 too.
        is_forbidden = response.status_code == HTTPStatus.FORBIDDEN and upload is None
        if is_forbidden or response.status_code == HTTPStatus.UNAUTHORIZED:
            summary = (
                "HotCRP refuses the token. It must be a chair's, unexpired, with enough scope."
            )
            raise _parsed(bytes(content)).error(summary)
        return bytes(content)


def _is_unsent(error: httpx.HTTPError) -> bool:
    return isinstance(error, httpx.ConnectError | httpx.ConnectTimeout)


def _api_url(address: str) -> httpx.URL:
    try:
        url = httpx.URL(address if "://" in address else f"https://{address}")
    except httpx.InvalidURL as error:
        raise InputError(f"The site's address is not valid: {error}") from None
    is_local = url.scheme == "http" and url.host in LOOPBACK_HOSTS
    if not url.host or not (url.scheme == "https" or is_local):
        raise InputError("The site's address must start with https://, to keep the token secret.")
    path = url.path.rstrip("/").removesuffix("/api")
    return url.copy_with(path=f"{path}/api/", query=None, fragment=None, userinfo=b"")


def _parsed(content: bytes) -> Answer:
    try:
        return Answer.model_validate_json(content)
    except ValidationError:
        remedy = "Check the address; the site needs HotCRP 3.1 or later."
        raise SiteError(f"The answer is not one of HotCRP's API. {remedy}") from None


def _answer(content: bytes) -> Answer:
    if not (answer := _parsed(content)).ok:
        raise answer.error("HotCRP reports an error.")
    return answer
