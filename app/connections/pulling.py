"""A pull: the site's files go through the ordinary import, and its reviews are published."""

from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy.orm import Session

from app.conferences.tables import Conference
from app.connections.reports import (
    Conclusion,
    NotStoredError,
    TransferResult,
    changes_reported,
    only,
)
from app.connections.schemas import (
    MOST_REPORTED,
    PullRequest,
    System,
    TransferReport,
    TransferStatus,
)
from app.connections.tables import ConnectionRow, TransferRow
from app.connections.unpushed import Reconciled, SiteNames, reconcile
from app.db import Database, now
from app.formats import Source
from app.imports.files import PreparedImport, prepare_import, store_import
from app.matching.merge import ImportReport, reviews_in
from app.matching.wording import counted, series
from app.publishing.imported import publish_reviews
from app.publishing.state import held_now, latest, with_publication
from app.sites.http import StageReport
from app.sites.site import ConferenceSite, Downloaded


def pull(
    database: Database, transfer: TransferRow, site: ConferenceSite, report: StageReport
) -> Conclusion:
    with TemporaryDirectory() as folder, ExitStack() as files:
        downloaded = site.download(Path(folder))
        report("importing", 0.95)
        sources = [Source(x.name, files.enter_context(x.open("rb"))) for x in downloaded.files]
        with database.read() as session:
            conference = session.get_one(Conference, transfer.conference_id)
            prepared = prepare_import(session, conference, sources, replace=True)
            request = PullRequest.model_validate(transfer.request)
            pulled = _Pulled(request, transfer.created_by, downloaded, prepared)
            _, result = pulled.weigh(session, conference, prepared.report)
    return only(result) if request.dry_run or result.status != "succeeded" else pulled.store


@dataclass(frozen=True)
class _Pulled:
    request: PullRequest
    by: str
    downloaded: Downloaded
    prepared: PreparedImport

    def store(self, session: Session, conference: Conference) -> TransferResult:
        """It is weighed again, since the conference may have changed meanwhile."""
        imported = store_import(session, conference, self.prepared)
        reconciled, result = self.weigh(session, conference, imported)
        if result.status is not TransferStatus.SUCCEEDED:
            raise NotStoredError(result)
        connection = session.get_one(ConnectionRow, conference.id)
        connection.basis, connection.pulled_at = self.downloaded.reviews, now()
        note = f"Pulled from {System(connection.system).brand}."
        made = publish_reviews(
            session,
            conference,
            reconciled.reviews,
            by=self.by,
            note=" ".join([note, *_fate_of_ours(result.report, len(reconciled.dropped))]),
            unpushed=reconciled.unpushed,
            taken_out=reconciled.taken_out,
        )
        if made is None:
            return result
        return replace(result, report=result.report.model_copy(update={"version": made.version}))

    def weigh(
        self, session: Session, conference: Conference, imported: ImportReport
    ) -> tuple[Reconciled, TransferResult]:
        """What the pull does to the published assignment, and whether it may go on."""
        connection = session.get_one(ConnectionRow, conference.id)
        published, present = held_now(session, conference), latest(session, conference)
        names = SiteNames(connection.system, self.prepared.stored.snapshot)
        basis = connection.basis
        is_first = basis is None
        if basis is None:
            basis = {names.of(pair): x.state for pair, x in published.items() if x.in_system}
        reconciled = reconcile(
            basis,
            published,
            names,
            reviews_in(self.prepared.records) or {},
            with_publication(session, conference, self.prepared.merged, None),
            keep=self.request.unpushed != "discard",
        )
        after = reconciled.reviews
        report = TransferReport(
            **changes_reported(
                {pair: state for pair, state in after.items() if pair not in published},
                {pair: seat.state for pair, seat in published.items() if pair not in after},
            ),
            version=present.version if present else None,
            imported=imported,
            removed_share=max(imported.removed_share, reconciled.gone_share),
            unpushed=len(reconciled.unpushed) + reconciled.num_withheld,
            dropped=reconciled.dropped[:MOST_REPORTED],
            notes=list(self.downloaded.warnings),
        )
        if report.removed_share > self.request.max_removal:
            report.problems.append(_removal(report, reconciled))
        if is_first and report.unpushed and report.num_added and self.request.unpushed is None:
            report.problems.append(
                "The site has an assignment of its own, and lacks "
                f"{counted(report.unpushed, 'review')} published here. Say whether to keep or "
                'discard those (in the API, by "unpushed").'
            )
        return reconciled, self._result(report, imported, len(reconciled.dropped))

    def _result(
        self, report: TransferReport, imported: ImportReport, num_dropped: int
    ) -> TransferResult:
        if report.problems:
            detail = " ".join(["Nothing was stored.", *report.problems])
            return TransferResult(TransferStatus.STOPPED, detail, report)
        counts = {"added": report.num_added, "removed": report.num_removed}
        news = [f"{counted(count, 'review')} {verb}" for verb, count in counts.items() if count]
        news += ["changes to papers, people or bids"] if imported.changed else []
        sentences = [
            f"From the site: {series(news)}." if news else "The site has the same data and pairs.",
            *_fate_of_ours(report, num_dropped),
        ]
        if self.request.dry_run:
            sentences.append("This is a preview: nothing was stored.")
        return TransferResult(TransferStatus.SUCCEEDED, " ".join(sentences), report)


def _removal(report: TransferReport, reconciled: Reconciled) -> str:
    what = report.imported and report.imported.removal
    if reconciled.gone_share == report.removed_share:
        what = f"{reconciled.gone_share:.0%} of the reviews have gone from the site."
    return f'{what} If that is right, pull again and allow it (in the API, by "max_removal").'


def _fate_of_ours(report: TransferReport, num_dropped: int) -> list[str]:
    counts = {"kept": report.unpushed, "dropped": num_dropped}
    return [f"Unpushed changes {fate}: {count:,}." for fate, count in counts.items() if count]
