//! Choosing the next row of a work list, and its tag.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use super::status::RowStatus;
use crate::reader::{Tag, TagId};
use crate::station::active::{Glance, TagInRange};
use crate::work_list::RowId;

/// A spare tag at the edge of the range comes and goes. Only after this long away is it new again.
const TIME_AWAY: Duration = Duration::from_secs(5);

/// What a run can do next. Rows are given by their index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NextStep {
    Write(usize, Tag),
    /// What some tags hold is not known yet, and the row's choice depends on it.
    Look(usize),
    /// The row's own tag is not in range.
    AwaitTag(usize, TagId),
    /// The row has no tag, and no single free one has come. With the free tags in range.
    AwaitFreeTag(usize, usize),
    /// Every row is written or faulty, or has had its turn.
    Done,
}

impl NextStep {
    pub const fn row(self) -> Option<usize> {
        match self {
            Self::Write(index, _)
            | Self::Look(index)
            | Self::AwaitTag(index, _)
            | Self::AwaitFreeTag(index, _) => Some(index),
            Self::Done => None,
        }
    }
}

/// One pass through a work list, in which each row gets one try.
#[derive(Default)]
pub struct Run {
    tried: HashSet<RowId>,
    /// The index from which rows are taken, and after the last from the top.
    first: usize,
    /// The clerk has picked the row at `first`, so no other row takes a free tag before it.
    is_first_chosen: bool,
    /// The tags that are no longer new, each with when it was first missed.
    old_tags: HashMap<TagId, Option<Instant>>,
}

impl Run {
    pub fn starting_at(first: usize) -> Self {
        Self {
            first,
            ..Self::default()
        }
    }

    /// Gives a row another turn.
    pub fn retry(&mut self, row: RowId) {
        self.tried.remove(&row);
    }

    /// For a tag that its row had no need of: it is new again.
    pub fn give_back(&mut self, tag: TagId) {
        self.old_tags.remove(&tag);
    }

    /// Makes a row the current one. One that has had its turn then waits for another tag.
    pub fn choose(&mut self, index: usize) {
        self.first = index;
        self.is_first_chosen = true;
    }

    pub fn has_tried(&self, row: RowId) -> bool {
        self.tried.contains(&row)
    }

    /// Whether the clerk has picked the row at `index`.
    pub fn is_chosen(&self, index: usize) -> bool {
        self.is_first_chosen && self.first == index
    }

    /// For a row that has been given a tag: the next that has none becomes the current one.
    pub fn move_on(&mut self) {
        self.is_first_chosen = false;
    }

    /// The rows that are still to have their turn, in order.
    pub fn open_rows<'a>(&'a self, rows: &'a [RowStatus]) -> impl Iterator<Item = usize> + Clone {
        let first = self.first.min(rows.len());
        let is_open =
            |&index: &usize| rows[index].needs_writing() && !self.tried.contains(&rows[index].id);
        (first..rows.len()).chain(0..first).filter(is_open)
    }

    /// The row that the clerk is asked to bring a tag for.
    pub fn current(&self, rows: &[RowStatus]) -> Option<usize> {
        if self.is_first_chosen && rows.get(self.first).is_some_and(RowStatus::needs_writing) {
            return Some(self.first);
        }
        let mut open = self.open_rows(rows);
        open.clone()
            .find(|&index| rows[index].tag.is_none())
            .or(open.next())
    }

    /// The next row whose own tag is in range. It has then had its turn.
    pub fn next_with_own_tag(
        &mut self,
        rows: &[RowStatus],
        tags: &[TagInRange],
    ) -> Option<NextStep> {
        let in_range: HashMap<TagId, Tag> = tags.iter().map(|one| (one.tag.id, one.tag)).collect();
        let with_tag = |index: usize| Some((index, *in_range.get(&rows[index].tag?)?));
        let (index, tag) = self.open_rows(rows).find_map(with_tag)?;
        Some(self.take_turn(index, rows, tag))
    }

    /// A row that it gives to be written has had its turn.
    pub fn next(&mut self, rows: &[RowStatus], tags: &[TagInRange], now: Instant) -> NextStep {
        self.forget_absent_tags(tags, now);
        if let Some(step) = self.next_with_own_tag(rows, tags) {
            return step;
        }
        match self.current(rows).map(|index| (index, rows[index].tag)) {
            Some((index, Some(tag))) => NextStep::AwaitTag(index, tag),
            Some((index, None)) => self.with_free_tag(index, rows, tags),
            None => NextStep::Done,
        }
    }

    fn take_turn(&mut self, index: usize, rows: &[RowStatus], tag: Tag) -> NextStep {
        self.tried.insert(rows[index].id);
        self.is_first_chosen &= self.first != index;
        self.old_tags.insert(tag.id, None);
        NextStep::Write(index, tag)
    }

    fn forget_absent_tags(&mut self, tags: &[TagInRange], now: Instant) {
        let in_range: HashSet<TagId> = tags.iter().map(|one| one.tag.id).collect();
        self.old_tags.retain(|tag, missed| {
            let is_forgotten = missed.is_some_and(|since| now - since >= TIME_AWAY);
            *missed = if in_range.contains(tag) {
                None
            } else {
                missed.or(Some(now))
            };
            !is_forgotten
        });
    }

    /// Free tags that come together are all passed over, also once only one of them is left.
    fn with_free_tag(&mut self, index: usize, rows: &[RowStatus], tags: &[TagInRange]) -> NextStep {
        let named: HashSet<TagId> = rows.iter().filter_map(|row| row.tag).collect();
        let spare = tags.iter().filter(|one| !named.contains(&one.tag.id));
        let new: Vec<&TagInRange> = spare
            .clone()
            .filter(|one| !self.old_tags.contains_key(&one.tag.id))
            .collect();
        // A tag that could not be read may be the one that the clerk means.
        let may_be_free = |one: &&TagInRange| {
            one.is_free() || one.glance == Glance::Failed && !one.tag.is_too_small()
        };
        let candidates: Vec<&TagInRange> = new.iter().copied().filter(may_be_free).collect();
        let is_undecided = new.iter().any(|one| one.glance == Glance::NotYet);
        match candidates[..] {
            [] | [_] if is_undecided => return NextStep::Look(index),
            [only] if only.is_free() => return self.take_turn(index, rows, only.tag),
            [_] => {}
            _ => self
                .old_tags
                .extend(new.iter().map(|one| (one.tag.id, None))),
        }
        NextStep::AwaitFreeTag(index, spare.filter(|one| one.is_free()).count())
    }
}
