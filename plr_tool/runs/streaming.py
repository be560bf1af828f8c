"""Runs a job on every family, with few of them in memory at any time.

The first pass reads each group of files, and runs the job if the group is a whole family. What is
left over waits on disk until all has been seen, is matched, and goes through a second pass.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from plr_tool import __version__
from plr_tool.errors import InputError, counted, listing, quoted, raise_all
from plr_tool.io.newick import render_species
from plr_tool.model.species import SpeciesTree
from plr_tool.runs import journal
from plr_tool.runs.batches import Steps
from plr_tool.runs.family import Family
from plr_tool.runs.file_names import natural
from plr_tool.runs.holdings import Found, Group, Holding, loose_digest
from plr_tool.runs.journal import Journal, pack, unpack
from plr_tool.runs.matching import Match, Matcher, Share, is_whole, plain_name
from plr_tool.runs.notes import Warnings, left_out_first
from plr_tool.runs.runner import Runner
from plr_tool.runs.study import Study
from plr_tool.runs.tasks import Context, Outcome, Piece, Ready, family_of
from plr_tool.workers.work import Work

Result = TypeVar("Result")


@dataclass(frozen=True, slots=True)
class _Finished:
    name: str
    order: tuple[object, ...]
    offset: int
    source: Group | Match


class _BetterTreeError(Exception):
    pass


class Results(Generic[Result]):
    """Each family's name and result, in the order of the names; they are read back on demand."""

    def __init__(
        self, study: Study, context: Context, work: Work, finished: Journal, waiting: Journal
    ) -> None:
        self.study, self._context, self._work = study, context, work
        self._journal, self._waiting = finished, waiting
        self._resumed: dict[str, int] = {}
        self._reset()

    def _reset(self) -> None:
        self._finished: list[_Finished] = []
        self._warnings, self._tally = Warnings(), self.study.tally()
        self._fault: InputError | None = None
        self._fatal: list[InputError] = []
        self._unmatched: dict[tuple[str, str], list[str]] = {}  # families by method and genes
        self._most_samples = 0
        self._offsets: dict[int, int] = {}  # of each waiting holding's samples, by its id
        self._genes: Counter[tuple[str, str]] = Counter()
        self._waiting.clear()

    @property
    def species(self) -> SpeciesTree:
        """The tree in which all families were measured."""
        assert self._context.reference is not None
        return self._context.reference

    def __len__(self) -> int:
        return len(self._finished)

    def __getitem__(self, index: int) -> tuple[str, Result]:
        finished = self._finished[index]
        outcome = self._record(finished.offset)
        return finished.name, unpack(
            outcome.result, self._context.shared, only_data=self._work.resume
        )

    def _record(self, offset: int) -> Any:
        return unpack(self._journal.get(offset), only_data=self._work.resume)

    def __iter__(self) -> Iterator[tuple[str, Result]]:
        return map(self.__getitem__, range(len(self)))

    def family(self, index: int) -> Family:
        """A family read again, for a closer look."""
        source = self._finished[index].source
        task = self._ready(source) if isinstance(source, Match) else source
        return family_of(task, self._context)

    @property
    def warnings(self) -> list[str]:
        tallied = self._tally.warnings(self.study.reading)
        remarks = self.study.remarks(self._context.reference)
        return left_out_first([*self._warnings.lines(), *tallied, *remarks, *self._lookalikes()])

    def _lookalikes(self) -> list[str]:
        """With no other run to match, nothing else shows that samples were taken for families."""
        warnings = Warnings()
        for (method, _), names in self._unmatched.items():
            if len(names) > 1:
                text = (
                    f"{len(names):,} families have the same genes, such as {quoted(names[0])} and "
                    f"{quoted(names[1])}; each counts by itself, so if they are samples or methods "
                    "of one family, give them as such"
                )
                warnings.add(method, text)
        return warnings.lines()

    @property
    def notes(self) -> list[str]:
        """What was passed over, and which tree was chosen, where the inputs are whole runs."""
        parts = [] if self.study.apart else [counted(len(self), "family")]
        if self._most_samples > 1 and not self.study.apart:
            parts.append(f"up to {self._most_samples:,} trees of a family count as its samples")
        if twins := self._tally.twins:
            parts.append(
                f"these repeat a result in another format, and do not count: {listing(twins, 3)}"
            )
        if passed_over := self._tally.passed_over:
            parts.append(f"{counted(passed_over, 'companion or log file')} passed over")
        if self._context.reference and not (self.study.reading.species or self.study.only_files):
            file, count = self.species.origin.file, len(self.species.species)
            parts.append(f"the species tree is that of {file}, with {count:,} species")
        return [*self.study.notes, "; ".join(parts)] if parts else self.study.notes

    def run(self) -> None:
        options = _options_digest(self.study, self._context)
        if not (self._work.resume and self._take_up(options)):
            self._begin(options)
        while True:
            try:
                self._pass_twice()
                break
            except _BetterTreeError as found:
                # All families are measured in one tree, so a fuller one starts the run again.
                (tree,) = found.args
                self._work.say(
                    "starting again, with fewer common clades"
                    if self.study.reading.common_clades
                    else f"starting again, with the fuller species tree of {tree.origin.file}; "
                    "-s avoids this"
                )
                self._context = replace(self._context, reference=tree)
                self._reset()
                self._begin(options)
        raise_all(self._fatal)
        if not self._finished:
            raise self._fault or self.study.nothing_found()
        self._finished.sort(key=lambda one: one.order)

    def _begin(self, options: str) -> None:
        self._journal.clear()
        self._resumed = {}
        self._journal.add(pack((options, self._context.reference)))

    def _take_up(self, options: str) -> bool:
        """Go on from the journal, if it is that of a run with these options."""
        try:
            first, *others = self._journal.offsets()
            stored, reference = self._record(first)
            if stored == options:
                self._resumed = {self._record(one).stamp: one for one in others}
        except Exception:  # whatever else the file holds, it is no journal of ours
            stored = None
        if stored != options:
            self._work.say("there is no stopped run with these options, so all families are scored")
            return False
        if not self.study.reading.species:
            self._context = replace(self._context, reference=reference)
        self._work.say(f"going on after {len(self._resumed):,} finished families")
        return True

    def _pass_twice(self) -> None:
        study = self.study
        unread = [group for group in study.groups if group.number not in study.surveyed]
        with ExitStack() as stack:
            run = Runner(self._context, self._work, stack, len(unread))
            waiting: list[Holding] = []
            matches = self._from_survey(waiting)
            self._run_matches(matches, run)
            for group, outcome, offset in self._outcomes(unread, run):
                self._tally.add(outcome.tally)
                for holding, samples in outcome.waiting:
                    self._offsets[id(holding)] = self._waiting.add(samples)
                    waiting.append(holding)
                if outcome.genes:
                    self._genes.update(outcome.genes)
                    self._finish(group, (group.number, 0), outcome, offset)
            waiting.sort(key=lambda one: one.order)
            self._run_matches(self._matched(waiting, matches), run)

    def _run_matches(self, matches: list[Match], run: Runner) -> None:
        run.expect(len(matches))
        for match, outcome, offset in self._outcomes(matches, run):
            self._finish(match, match.shares[0].holding.order, outcome, offset)

    def _from_survey(self, waiting: list[Holding]) -> list[Match]:
        """The whole families among the groups that are read already; the rest wait."""
        matches = []
        for number, found in self.study.surveyed.items():
            if is_whole(found.holdings, self._context.methods):
                shares = [Share(holding) for holding in found.holdings]
                matches.append(Match(self.study.groups[number].name, shares))
                self._genes.update((one.method, one.genes) for one in found.holdings)
            else:
                waiting += _with_loose_digests(found, self._context)
        return matches

    def _matched(self, waiting: list[Holding], whole: list[Match]) -> list[Match]:
        if self.study.apart:
            return [Match(plain_name(one), [Share(one)]) for one in waiting]
        taken = {one.name for one in self._finished} | {one.name for one in whole}
        matcher = Matcher(self.study.methods, taken, self._genes, self._warnings)
        return matcher.match(waiting, self._context.expects_all)

    def _outcomes(self, sources: Sequence[Any], run: Runner) -> Iterator[tuple[Any, Outcome, int]]:
        """Each source's outcome and its place in the journal: from a stopped run, or anew."""
        stamps = [self._stamp(source) if self._work.journal else "" for source in sources]
        missing = []
        for source, stamp in zip(sources, stamps, strict=True):
            if stamp in self._resumed:
                run.advance()
                yield source, self._record(self._resumed[stamp]), self._resumed[stamp]
            else:
                missing.append((source, stamp))
        tasks = (self._ready(one) if isinstance(one, Match) else one for one, _ in missing)
        for (source, stamp), outcome in zip(missing, run(tasks, len(missing)), strict=True):
            if outcome.better_tree:
                raise _BetterTreeError(outcome.better_tree)
            outcome.stamp = stamp
            offset = -1 if outcome.result is None else self._journal.add(pack(outcome))
            yield source, outcome, offset

    def _stamp(self, source: Group | Match) -> str:
        """Changes whenever a family's files do."""
        if isinstance(source, Group):
            return journal.digest([(one.label, one.file.stamp) for one in source.entries])
        shares = [(one.holding.order, one.tree) for one in source.shares]
        parts = [(self._stamp(self.study.groups[at[0]]), at[1], tree) for at, tree in shares]
        return journal.digest((source.name, parts))

    def _ready(self, match: Match) -> Ready:
        pieces = []
        for share in match.shares:
            offset = self._offsets.get(id(share.holding))
            packed = None if offset is None else self._waiting.get(offset)
            pieces.append(Piece(share.holding, packed, share.tree))
        return Ready(match.name, pieces)

    def _finish(
        self, source: Group | Match, order: tuple[int, int], outcome: Outcome, offset: int
    ) -> None:
        self._warnings.merge(outcome.warnings)
        self._fault = self._fault or outcome.fault
        if outcome.fault and outcome.is_fatal:
            self._fatal.append(outcome.fault)
        self._most_samples = max(self._most_samples, outcome.most_samples)
        if outcome.lone_genes:
            self._unmatched.setdefault(outcome.lone_genes, []).append(source.name)
        if outcome.result is not None:
            place = order if self.study.apart else (natural(source.name), order)
            self._finished.append(_Finished(source.name, place, offset, source))


def _with_loose_digests(found: Found, context: Context) -> list[Holding]:
    for holding in found.holdings if context.matches_loosely else ():
        holding.loose_genes = loose_digest(holding)
    return found.holdings


def _options_digest(study: Study, context: Context) -> str:
    reading = study.reading
    trees = [
        (render_species(one), one.tags) for one in (*reading.given_trees, *reading.plain_trees)
    ]
    job = re.sub(r" at 0x\w+", "", repr(context.job))  # a function's address is new in each process
    return journal.digest((__version__, study.methods, trees, reading, job))


@contextmanager
def each_family(
    study: Study,
    job: Callable[[Family], Result] | Steps[Result],
    work: Work,
    *,
    needs_reference: bool = True,
    expects_all: bool = False,
) -> Iterator[Results[Result]]:
    """Run `job` on every family. Raises `InputError` if no family gave a result.

    With `expects_all` the inputs are methods that should all have every family.
    """
    context = Context(
        job=job,
        reading=study.reading,
        borrowed=study.trees,
        reference=study.first_reference() if needs_reference else None,
        methods=1 if study.apart else len(study.runs),
        expects_all=expects_all,
        warns_of_samples=not study.apart,
        stop_at_fault=work.stop_at_fault,
    )
    with journal.opened(work.journal) as finished, journal.opened() as waiting:
        results: Results[Result] = Results(study, context, work, finished, waiting)
        results.run()
        yield results
