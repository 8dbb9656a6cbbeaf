"""A conference's life, as a seeded sequence of whatever a chair and a committee may do.

The test keeps its own record of conflicts, declines, locks and removals, and holds the service to
it after every step.
"""

import random
from collections import Counter
from datetime import timedelta

import pytest
from sqlalchemy import update

from app.conferences.tables import Conference
from app.db import now
from app.formats.records import ReviewState
from app.matching.reports.schemas import Figures
from app.matching.snapshot import IdPair
from app.publishing.imported import publish_reviews
from app.schedules.firing import fire_due_schedules
from app.schedules.tables import ScheduleRow
from tests.publishing import helpers
from tests.publishing.helpers import A
from tests.runs.helpers import pairs_in, work_on
from tests.support.clients import C, every, ok

STEPS = 30
REVIEWS = {"PC": 2, "SPC": 1}
BIDS = ("yes", "maybe", "no")


class Life:
    def __init__(self, client, conference, seed):
        self.client, self.conference_id, self.random = client, conference.id, random.Random(seed)
        self.context = client.app.state.context
        self.roles = {f"m{n}": "PC" for n in range(9)} | {f"s{n}": "SPC" for n in range(5)}
        self.present, self.papers = set(self.roles), []
        self.barred, self.locked, self.begun, self.removed = set(), set(), set(), set()
        self.pairs, self.version = set(), 0

        people = [{"reviewer": id_, "role": role} for id_, role in self.roles.items()]
        ok(client.post(f"{C}/reviewers", json=people))
        for _ in range(7):
            self.paper_arrives()
        schedule = {"cron": "0 6 1 1 *", "options": {"reassign": True}, "publish": True}
        ok(client.post(f"{C}/schedules", json=schedule))

    def live(self):
        self.random.choice([self.run_for_all_roles, self.run_for_each_role])()
        self.check()
        steps = [
            *(self.run_for_all_roles, self.run_for_each_role, self.reassign, self.reassign),
            *(self.paper_arrives, self.paper_withdrawn, self.reviewer_leaves),
            *(self.conflict_surfaces, self.decline, self.review_begins),
            *(self.lock, self.unlock, self.remove, self.move, self.move_in_a_draft),
            *(self.schedule_fires, self.schedule_meets_an_edit, self.go_back, self.import_pairs),
        ]
        # Each of them at least once.
        steps += self.random.choices(steps, k=STEPS - len(steps))
        self.random.shuffle(steps)
        for step in steps:
            step()
            self.check()
        self.reassign()
        self.check()

    def check(self):
        """What must hold after every step."""
        rows = every(self.client, f"{A}/pairs")
        pairs, version = pairs_in(rows), ok(self.client.get(A))["version"]
        assert not (pairs - self.pairs) & self.barred
        assert not pairs & self.removed
        assert {(r["reviewer"], r["paper"]) for r in rows if r["trouble"]} == self.invalid(pairs)

        fixed = self.locked | self.begun
        assert fixed - self.invalid(fixed) <= pairs
        self.locked &= pairs
        self.begun &= pairs
        assert pairs_in(row for row in rows if row["locked"]) == self.locked | self.begun
        assert pairs_in(row for row in rows if row["status"] == "begun") == self.begun
        assert all(row["role"] == self.roles[row["reviewer"]] for row in rows)

        export = self.client.get(f"{A}/export")
        assert export.status_code == (409 if pairs & self.barred else 200)
        self.pairs, self.version = pairs, version

    def invalid(self, pairs):
        gone = {p for p in pairs if p[0] not in self.present or p[1] not in self.papers}
        return gone | (pairs & self.barred)

    def one_of(self, choices):
        return self.random.choice(sorted(choices))

    def movable(self):
        return self.one_of(self.pairs - self.locked - self.begun - self.invalid(self.pairs))

    def publish_run(self, *, is_whole, **options):
        run_id = ok(self.client.post(f"{C}/runs", json=options))["id"]
        work_on(self.client, run_id)
        run = ok(self.client.get(f"{C}/runs/{run_id}"))
        assert run["status"] == "succeeded", run["cause"] or run["failure"]
        assert not pairs_in(every(self.client, f"{C}/runs/{run_id}/assignments")) & self.barred
        ok(self.client.post(f"{C}/runs/{run_id}/publish"))
        if is_whole:
            diagnostics = ok(self.client.get(f"{A}/diagnostics"))
            assert all(diagnostics[name] == run["summary"][name] for name in Figures.model_fields)
            assert diagnostics["breaches"]["first"] == []

    def require_full_panels(self):
        pairs = helpers.published(self.client)
        assert self.invalid(pairs) <= self.begun - self.barred  # Begun work outlasts its author.
        seats = Counter((paper, self.roles[reviewer]) for reviewer, paper in pairs)
        for paper in self.papers:
            assert all(seats[paper, role] >= least for role, least in REVIEWS.items())

    def run_for_all_roles(self):
        self.publish_run(is_whole=True, role_reviews=REVIEWS, load="0-6")
        self.require_full_panels()

    def run_for_each_role(self):
        for role, reviews in REVIEWS.items():
            self.publish_run(is_whole=False, roles=[role], reviews=reviews, load="0-6")
        self.require_full_panels()

    def reassign(self):
        self.publish_run(is_whole=True, reassign=True)
        self.require_full_panels()

    def paper_arrives(self):
        paper = str(max(map(int, self.papers), default=0) + self.random.randint(20, 40))
        self.papers.append(paper)
        ok(self.client.post(f"{C}/papers", json=[{"paper": paper}]))
        bids = [
            {"reviewer": reviewer, "paper": paper, "bid": self.random.choice(BIDS)}
            for reviewer in self.random.sample(sorted(self.present), 6)
        ]
        ok(self.client.post(f"{C}/bids", json=bids))

    def paper_withdrawn(self):
        if len(self.papers) > 5:
            ok(self.client.delete(f"{C}/papers/{self.papers.pop(0)}"))

    def reviewer_leaves(self):
        if len(self.present) > 12:
            self.present.remove(reviewer := self.movable()[0])
            ok(self.client.delete(f"{C}/reviewers/{reviewer}"))

    def conflict_surfaces(self):
        reviewer, paper = self.one_of(self.pairs - self.invalid(self.pairs))
        file = {"files": ("conflicts.csv", f"reviewer,paper,bid\n{reviewer},{paper},conflict\n")}
        ok(self.client.post(f"{C}/imports", files=file))
        self.barred.add((reviewer, paper))

    def decline(self):
        ok(helpers.decline(self.client, *(pair := self.movable())))
        self.barred.add(pair)

    def review_begins(self):
        self.begun.add(self.movable())
        reviews = {
            IdPair(*pair): ReviewState(status="begun" if pair in self.begun else "assigned")
            for pair in self.pairs
        }
        with self.context.database.write() as session:
            publish_reviews(session, session.get(Conference, self.conference_id), reviews, by="")

    def lock(self):
        ok(helpers.edit(self.client, ("lock", *(pair := self.movable()))))
        self.locked.add(pair)

    def unlock(self):
        if self.locked:
            ok(helpers.edit(self.client, ("unlock", *(pair := self.one_of(self.locked)))))
            self.locked.remove(pair)

    def remove(self):
        ok(helpers.edit(self.client, ("remove", *(pair := self.movable()))))
        self.removed.add(pair)

    def move(self, send=None):
        giver, paper = self.movable()
        takers = {r for r in self.present if self.roles[r] == self.roles[giver]}
        taker = self.one_of(takers - {giver})
        answer = (send or helpers.edit)(self.client, ("move", giver, paper, taker))
        assert answer.is_success == ((taker, paper) not in self.pairs | self.barred)
        if answer.is_success:
            self.removed = self.removed - {(taker, paper)} | {(giver, paper)}

    def move_in_a_draft(self):
        def send(client, edit):
            gathered = client.post(f"{C}/draft/edits", json=helpers.body_of(edit))
            return client.post(f"{C}/draft/publish") if gathered.is_success else gathered

        self.move(send)

    def schedule_fires(self, meanwhile=lambda: None):
        with self.context.database.write() as session:
            session.execute(update(ScheduleRow).values(next_due_at=now() - timedelta(minutes=1)))
        fire_due_schedules(self.context.database, self.context.settings)
        work_on(self.client, every(self.client, f"{C}/schedules")[0]["run_id"])
        meanwhile()
        fire_due_schedules(self.context.database, self.context.settings)
        assert every(self.client, f"{C}/schedules")[0]["outcome"] != "failed"

    def schedule_meets_an_edit(self):
        self.decline()
        self.schedule_fires(meanwhile=self.lock)
        assert ok(self.client.get(A))["source"] == "edit"

    def go_back(self):
        version = self.random.randint(1, self.version)
        earlier = helpers.published(self.client, version=version)
        self.offer(earlier, helpers.restore(self.client, version, force=True))

    def import_pairs(self):
        pairs = self.pairs - self.invalid(self.pairs)
        helpers.import_assignment(self.client, pairs)
        self.offer(pairs, self.client.post(f"{A}/imported/publish"))

    def offer(self, pairs, answer):
        assert answer.status_code == (409 if pairs & self.barred else 200), answer.text
        if answer.is_success:
            self.removed -= pairs


@pytest.mark.parametrize("seed", range(2))
def test_no_conflict_is_assigned_no_lock_is_lost_and_the_figures_agree(client_as, conference, seed):
    with helpers.solving_in_process():
        Life(client_as("chair"), conference, seed).live()
