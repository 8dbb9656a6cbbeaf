"""Modules and names that have moved. Each still resolves, with a DeprecationWarning."""

import sys
import warnings
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

# "module" or "module:name", as released and as it is now. A name's own row wins over its module's.
FORMER_NAMES = {
    "app.cli.job:Flags": "app.cli.job:Given",
    "app.cli.summary:show_files": "app.cli.reading:show_files",
    "app.cli.summary:show_outcome": "app.cli.summary:show_result",
    "app.conferences.pairs:PairFilter": "app.conferences.pairs:PairSelection",
    "app.conferences.routes": "app.conference_routes",
    "app.conferences.tables:EntryRow": "app.conferences.tables:StoredEntry",
    "app.conferences.tables:PairRow": "app.conferences.tables:StoredPair",
    "app.conferences.tables:PaperRow": "app.conferences.tables:StoredPaper",
    "app.conferences.tables:ReviewerRow": "app.conferences.tables:StoredReviewer",
    "app.console.pages.conferences:own_papers": "app.console.pages.own:own_papers",
    "app.console.pages.pairs:decline": "app.console.pages.published_declines:decline",
    "app.console.pages.pairs:list_declines": "app.console.pages.published_declines:list_declines",
    "app.console.pages.pairs:withdraw_decline": (
        "app.console.pages.published_declines:withdraw_decline"
    ),
    "app.console.visits:Member": "app.console.visits:Participant",
    "app.engine.envy.table:Table": "app.engine.envy.table:EnvyTable",
    "app.engine.envy.view:Comparison": "app.engine.envy.view:BundleComparison",
    "app.engine.exact.objectives:Stage": "app.engine.exact.objectives:Criterion",
    "app.engine.exact.search:Search": "app.engine.exact.search:ExactSearch",
    "app.engine.exact:Search": "app.engine.exact:ExactSearch",
    "app.engine.flow.face:Rules": "app.engine.flow.face:FaceArrays",
    "app.engine.flow.market": "app.engine.flow.program",
    "app.engine.flow.market:Market": "app.engine.flow.program:Program",
    "app.engine.flow.search:Search": "app.engine.flow.search:CycleSearch",
    "app.engine.repair.annealing:Spell": "app.engine.repair.annealing:Plateau",
    "app.engine.repair.dice": "app.engine.repair.random",
    "app.engine.repair.dice:roll": "app.engine.repair.random:random_below",
    "app.engine.repair.ledger": "app.engine.repair.tallies",
    "app.engine.repair.ledger:Ledger": "app.engine.repair.tallies:Tallies",
    "app.engine.repair.ledger:ledger_of": "app.engine.repair.tallies:tallies_of",
    "app.engine.repair.schedule:LOAD_REACH": "app.engine.repair.annealer:LOAD_REACH",
    "app.engine.repair.scores:EF": "app.engine.repair.scores:EF_COUNT",
    "app.engine.repair.scores:EF1": "app.engine.repair.scores:EF1_COUNT",
    "app.engine.repair.scores:NEF1": "app.engine.repair.scores:NEF1_COUNT",
    "app.engine.repair.scores:Scores": "app.engine.repair.scores:Standings",
    "app.engine.repair.stages": "app.engine.repair.phases",
    "app.engine.repair.stages:NUM_SPELLS": "app.engine.repair.phases:NUM_PLATEAUS",
    "app.engine.repair.stages:Stage": "app.engine.repair.phases:Phase",
    "app.engine.solve:STAGES": "app.engine.progress:STAGES",
    "app.formats.authorship": "app.formats.people.authorship",
    "app.formats.authorship:author_key": "app.formats.people.authors:author_key",
    "app.formats.bodies": "app.formats.reading.bodies",
    "app.formats.draft": "app.formats.reading.draft",
    "app.formats.easychair_ids": "app.formats.people.easychair_ids",
    "app.formats.finishing": "app.formats.reading.finishing",
    "app.formats.guessing": "app.formats.reading.guessing",
    "app.formats.guessing:Shape": "app.formats.reading.guessing:SheetShape",
    "app.formats.output": "app.formats.writing.output",
    "app.formats.reading": "app.formats.reading.files",
    "app.formats.recognition": "app.formats.reading.recognition",
    "app.formats.register": "app.formats.reading.register",
    "app.formats.systems.hotcrp:DETAILS": "app.formats.systems.hotcrp.downloads:DETAILS",
    "app.formats.systems.hotcrp:KEENEST_INTEREST": (
        "app.formats.systems.hotcrp.downloads:KEENEST_INTEREST"
    ),
    "app.formats.systems.hotcrp:NOT_CONFLICTED": (
        "app.formats.systems.hotcrp.downloads:NOT_CONFLICTED"
    ),
    "app.formats.systems.hotcrp:PAIR": "app.formats.systems.hotcrp.downloads:PAIR",
    "app.formats.systems.hotcrp:REVIEW_ACTION": "app.formats.systems.hotcrp.reviews:REVIEW_ACTION",
    "app.formats.systems.hotcrp:TOPIC_PREFIX": "app.formats.systems.hotcrp.downloads:TOPIC_PREFIX",
    "app.formats.systems.hotcrp:WITH_EXPERTISE": (
        "app.formats.systems.hotcrp.downloads:WITH_EXPERTISE"
    ),
    "app.formats.systems.openreview:COMMITTEE_NAME": (
        "app.formats.systems.openreview.ids:COMMITTEE_NAME"
    ),
    "app.formats.systems.openreview:FORBIDDEN": "app.formats.systems.openreview.ids:FORBIDDEN",
    "app.formats.systems.openreview:FORCED": "app.formats.systems.openreview.ids:FORCED",
    "app.formats.unpacking": "app.formats.reading.unpacking",
    "app.formats.writing": "app.formats.writing.writers",
    "app.hotcrp.client:Answer": "app.hotcrp.api:Answer",
    "app.hotcrp.client:LOOPBACK_HOSTS": "app.sites.http:LOOPBACK_HOSTS",
    "app.hotcrp.client:MESSAGE_FORMAT": "app.hotcrp.api:MESSAGE_FORMAT",
    "app.hotcrp.client:Message": "app.hotcrp.api:Message",
    "app.hotcrp.client:SiteError": "app.sites.errors:SiteError",
    "app.hotcrp.client:TIMEOUT": "app.sites.http:TIMEOUT",
    "app.matching.alternates": "app.matching.explanations.alternates",
    "app.matching.bids": "app.matching.model.bids",
    "app.matching.breaches": "app.matching.reports.breaches",
    "app.matching.causes": "app.matching.explanations.causes",
    "app.matching.changes": "app.matching.reports.changes",
    "app.matching.differences": "app.matching.data.differences",
    "app.matching.differences:Counts": "app.matching.data.differences:DeltaCounts",
    "app.matching.generate": "app.matching.samples.generate",
    "app.matching.import_report": "app.matching.data.import_report",
    "app.matching.inspector": "app.matching.explanations.inspector",
    "app.matching.instance": "app.matching.model.instance",
    "app.matching.intake": "app.matching.data.intake",
    "app.matching.ledger": "app.matching.reports.measures",
    "app.matching.ledger:Ledger": "app.matching.reports.measures:Measures",
    "app.matching.ledger:Row": "app.matching.reports.rows:Row",
    "app.matching.limits": "app.matching.model.limits",
    "app.matching.loads": "app.matching.model.loads",
    "app.matching.options:Loss": "app.matching.options:AllowanceShare",
    "app.matching.outcome": "app.matching.reports.result",
    "app.matching.outcome:Outcome": "app.matching.reports.result:RunResult",
    "app.matching.pair_data": "app.matching.data.pair_data",
    "app.matching.preferences": "app.matching.model.preferences",
    "app.matching.ranks": "app.matching.model.ranks",
    "app.matching.readiness": "app.matching.reports.readiness",
    "app.matching.reports": "app.matching.reports.schemas",
    "app.matching.reports:Item": "app.matching.reports.schemas.common:Item",
    "app.matching.rosters": "app.matching.data.rosters",
    "app.matching.samples": "app.matching.samples.vocabulary",
    "app.matching.scope": "app.matching.model.scope",
    "app.matching.signals": "app.matching.model.signals",
    "app.matching.topics": "app.matching.model.topics",
    "app.matching.units": "app.matching.model.units",
    "app.matching.views": "app.matching.explanations.views",
    "app.matching.why_not": "app.matching.explanations.why_not",
    "app.publishing.rules": "app.publishing.plan",
    "app.publishing.rules:Rules": "app.publishing.plan:Plan",
    "app.publishing.schemas:Trouble": "app.publishing.schemas:Invalidity",
    "app.publishing.troubles": "app.publishing.invalid_pairs",
    "app.publishing.troubles:troubles_of": "app.publishing.invalid_pairs:invalid_among",
    "app.publishing.versions:take_turn": "app.publishing.versions:lock_assignment",
    "app.runs.results:outcome_of": "app.runs.results:result_of",
    "app.runs.supervisor:Limits": "app.runs.supervisor:ResourceLimits",
    "app.runs.supervisor:Report": "app.runs.supervisor:ProgressCallback",
    "app.schedules.firing:tick_schedules": "app.schedules.firing:fire_due_schedules",
    "app.tick": "app.background",
    "app.tick:ticking": "app.background:scheduling",
    "app.web.paging:Search": "app.web.paging:SearchText",
    "app.web.problems:Problem": "app.web.problems:ProblemDocument",
}
_FORMER_MODULES = frozenset(name.partition(":")[0] for name in FORMER_NAMES)


def _resolve(module: str, name: str) -> object:
    """The `__getattr__` of a module that has moved, or has lost a name."""
    target = FORMER_NAMES.get(f"{module}:{name}") or FORMER_NAMES.get(module)
    if target is not None and not name.startswith("__"):
        new_module, _, new_name = target.partition(":")
        members = vars(import_module(new_module))
        if (new_name := new_name or name) in members:
            message = f"{module}.{name} is now {new_module}.{new_name}"
            warnings.warn(message, DeprecationWarning, stacklevel=2)
            return members[new_name]
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class _Loader(SourceFileLoader):
    """Runs the module's source, if it still has any, and lets it answer to its former names."""

    def exec_module(self, module: ModuleType) -> None:
        if self.path:
            super().exec_module(module)
        vars(module)["__getattr__"] = partial(_resolve, self.name)


class FormerNameFinder(MetaPathFinder):
    """Makes the modules of `FORMER_NAMES` importable."""

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if fullname not in _FORMER_MODULES:
            return None
        spec = PathFinder.find_spec(fullname, path) or ModuleSpec(fullname, None)
        spec.loader = _Loader(fullname, spec.origin or "")
        return spec


def install() -> None:
    """Put the finder in front of Python's own."""
    sys.meta_path.insert(0, FormerNameFinder())
