//! A station's reserve of serial numbers: filling it from the server, and issuing from it.

use std::fmt;

use super::membership::{Membership, Reserve, State};
use super::{Member, MemberError};
use crate::depot::delivery::Sender;
use crate::depot::serials::{self, Series, Span, Wish};
use crate::depot::{Link, Patience};
use crate::prose::{counted, grouped};
use crate::register::{
    Issued, Issuer, RangeEnd, SerialError, SerialLimit, SerialSpan, changed_range, without,
};
use crate::station::journal::Journal;
use crate::station::storage::settings::Settings;

/// A reserve is filled by at least this part of it, so that blocks are not single numbers.
const FILLINGS: u64 = 10;

/// Why a station that is or was in a depot has issued no numbers.
#[derive(Debug, thiserror::Error)]
pub enum ReserveError {
    #[error(transparent)]
    Member(#[from] MemberError),
    #[error(
        "This station's reserve for {issuer} has {} left, and more come only from the depot, so \
         none was issued. {cause}",
        counted(*remaining as usize, "serial number")
    )]
    UsedUp {
        issuer: Issuer,
        remaining: u64,
        #[source]
        cause: MemberError,
    },
    #[error(
        "This station is no longer in its depot, and has {} in reserve for {issuer}, so none was \
         issued. Join again, or give it a range with a first number that the depot will not reach.",
        counted(*remaining as usize, "serial number")
    )]
    UsedUpAfterLeaving { issuer: Issuer, remaining: u64 },
}

/// Where one issuer's numbers stand at this station.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SerialsLeft {
    /// `None` if it has yet to come from the depot.
    pub next: Option<u64>,
    /// Of the station's range or the depot's, if that has an end.
    pub last: Option<u64>,
    /// `None` if the station counts alone.
    pub in_reserve: Option<u64>,
}

/// `next 5, no end`, and in a depot `, 1,000 in reserve`.
impl fmt::Display for SerialsLeft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.next {
            Some(next) => write!(f, "next {next}")?,
            None => f.write_str("next from the depot")?,
        }
        match self.last {
            Some(last) => write!(f, ", last {last}")?,
            None => f.write_str(", no end")?,
        }
        match self.in_reserve {
            Some(count) => write!(f, ", {} in reserve", grouped(count as usize)),
            None => Ok(()),
        }
    }
}

fn count(spans: &[SerialSpan]) -> u64 {
    let len = |[first, last]: &SerialSpan| last.abs_diff(*first) + 1;
    spans.iter().map(len).sum()
}

/// Sets a depot's range, and returns it. An end that is not given stays as it is.
pub fn set_depot_range(
    link: &Link,
    issuer: &Issuer,
    first: Option<u64>,
    end: Option<RangeEnd>,
) -> Result<SerialSpan, MemberError> {
    let name = issuer.to_string();
    let series = link.call(Patience::Long, move |server| {
        serials::one_series(server, &name)
    })?;
    let range = changed_range(issuer, Some(series.range), first, end)?;
    if first.is_some() || end.is_some() {
        let span = Span::new(&series.issuer, range);
        link.call(Patience::Long, move |server| {
            serials::set_range(server, &span)
        })?;
    }
    Ok(range)
}

impl Journal {
    /// `None` if the station counts alone. A register that was restored without its membership has
    /// an empty one.
    fn reserve_of(&self, issuer: &Issuer) -> Result<Option<Reserve>, MemberError> {
        let mut is_depots = self.register.is_depot_series(issuer.as_str())?;
        let mut reserve = None;
        if let Some(mut membership) = Membership::load(self.data_dir())? {
            is_depots |= membership.state != State::Left;
            reserve = membership.reserves.remove(issuer.as_str());
        }
        Ok(reserve.or_else(|| is_depots.then(Reserve::default)))
    }

    /// `None` if the station counts alone.
    pub(in crate::station) fn issue_from_depot(
        &self,
        issuer: &Issuer,
        count: u32,
        largest: u64,
    ) -> Result<Option<Issued>, ReserveError> {
        if self.reserve_of(issuer)?.is_none() {
            return Ok(None);
        }
        if let Some(member) = self.member()? {
            return member.issue(issuer, count, largest).map(Some);
        }
        let used_up = |remaining| ReserveError::UsedUpAfterLeaving {
            issuer: issuer.clone(),
            remaining,
        };
        let issued = self.issue_from_reserve(issuer, count, largest)?;
        issued.map(Some).map_err(used_up)
    }

    /// If there are too few, it says how many.
    fn issue_from_reserve(
        &self,
        issuer: &Issuer,
        count: u32,
        largest: u64,
    ) -> Result<Result<Issued, u64>, MemberError> {
        self.with_counters(|counters| {
            let blocks = self.blocks(issuer.as_str())?;
            let issued = self.register.issue_from(issuer, &blocks, count, largest)?;
            if let Ok(issued) = &issued {
                counters.note_issued(issuer, &issued.spans);
                counters.forget_outside(issuer, &blocks);
            }
            Ok(issued)
        })
    }

    fn blocks(&self, issuer: &str) -> Result<Vec<SerialSpan>, MemberError> {
        let membership = Membership::load(self.data_dir())?;
        let reserve = membership.and_then(|mut membership| membership.reserves.remove(issuer));
        Ok(reserve.unwrap_or_default().blocks)
    }

    /// The server is not asked.
    pub fn serials_left(&self, issuer: &Issuer) -> Result<SerialsLeft, MemberError> {
        let Some(reserve) = self.reserve_of(issuer)? else {
            let (next, last) = self.register.serials_left(issuer)?;
            return Ok(SerialsLeft {
                next: Some(next),
                last,
                in_reserve: None,
            });
        };
        let free = self
            .register
            .unissued_in(issuer.as_str(), &reserve.blocks)?;
        Ok(SerialsLeft {
            next: free.first().map(|[first, _]| first.unsigned_abs()),
            last: reserve.last.map(i64::unsigned_abs),
            in_reserve: Some(count(&free)),
        })
    }

    /// In a depot it is the depot's range that is set. An end that is not given stays as it is.
    pub fn set_serial_range(
        &self,
        issuer: &Issuer,
        first: Option<u64>,
        end: Option<RangeEnd>,
    ) -> Result<(), MemberError> {
        if let Some(member) = self.member()? {
            member.set_range(issuer, first, end)?;
            return Ok(());
        }
        self.with_counters(|counters| {
            counters.note_range(issuer, self.register.set_serial_range(issuer, first, end)?);
            Ok::<_, MemberError>(())
        })?;
        // Without a new first number, it would count on into the blocks of the depot that it left.
        if first.is_some() && self.reserve_of(issuer)?.is_some() {
            self.register.set_depot_series(issuer.as_str(), false)?;
            Membership::update(self.data_dir(), |membership| {
                membership.reserves.remove(issuer.as_str());
            })?;
        }
        Ok(())
    }
}

impl Member<'_> {
    /// As [`set_depot_range`]. The station's own reserve follows at once.
    pub fn set_range(
        &self,
        issuer: &Issuer,
        first: Option<u64>,
        end: Option<RangeEnd>,
    ) -> Result<SerialSpan, MemberError> {
        let sender = self.sender(self.check_in(Patience::Long)?.clock);
        let range = set_depot_range(&self.link, issuer, first, end)?;
        self.fill_reserves(&sender)?;
        Ok(range)
    }

    /// From the reserve, with a block from the server if that is short.
    fn issue(&self, issuer: &Issuer, count: u32, largest: u64) -> Result<Issued, ReserveError> {
        let name = issuer.to_string();
        let contact = self.check_in(Patience::Brief).and_then(|found| {
            let name = name.clone();
            let series = self.ask(Patience::Brief, move |server, _| {
                serials::series(server, Some(&name))
            })?;
            self.trim_reserves(&series, Patience::Brief)?;
            Ok(self.sender(found.clock))
        });
        if let Err(copy @ MemberError::Copy(_)) = contact {
            return Err(copy.into());
        }
        let mut remaining = match self.journal.issue_from_reserve(issuer, count, largest)? {
            Ok(issued) => return Ok(issued),
            Err(remaining) => remaining,
        };
        let used_up = |remaining, cause| ReserveError::UsedUp {
            issuer: issuer.clone(),
            remaining,
            cause,
        };
        let sender = contact.map_err(|cause| used_up(remaining, cause))?;
        // Another program with this data folder may take the new block's numbers first.
        loop {
            let wish = Wish {
                issuer: name.clone(),
                needed: u64::from(count) - remaining,
                spare: self.membership.reserve_size.into(),
                held: 0,
                largest,
            };
            let taken = self.take_block(&sender, wish);
            if let Err(series) = taken.map_err(|cause| used_up(remaining, cause))? {
                return Err(at_its_end(issuer, &series, remaining, largest).into());
            }
            match self.journal.issue_from_reserve(issuer, count, largest)? {
                Ok(issued) => return Ok(issued),
                Err(fewer) => remaining = fewer,
            }
        }
    }

    /// If the wish cannot be met, it returns the series.
    fn take_block(&self, sender: &Sender, wish: Wish) -> Result<Result<(), Series>, MemberError> {
        self.send_issues(sender)?;
        let (series, block) = self.ask(Patience::Long, move |server, station| {
            serials::take_block(server, station, &wish)
        })?;
        let Some(block) = block else {
            return Ok(Err(series));
        };
        // A number in it may have been typed somewhere, and must be gone before it can be issued.
        let spans = [Span::new(&series.issuer, block)];
        let check = self.ask(Patience::Long, move |server, station| {
            serials::check_reserve(server, station, &spans)
        })?;
        let taken = check
            .taken
            .get(&series.issuer)
            .map_or(&[][..], Vec::as_slice);
        Membership::update(self.journal.data_dir(), |membership| {
            let reserve = membership
                .reserves
                .entry(series.issuer.clone())
                .or_default();
            reserve.blocks = cut(&reserve.blocks, &[block]);
            reserve.blocks.extend(without(block, taken));
            reserve.blocks.sort_unstable();
        })?;
        Ok(Ok(()))
    }

    /// For every issuer that the depot knows, and the station's default ones.
    pub(super) fn fill_reserves(&self, sender: &Sender) -> Result<(), MemberError> {
        let defaults = self.default_issuers();
        let all = self.ask(Patience::Long, move |server, _| {
            serials::add_series(server, &Vec::from_iter(defaults.iter().map(Issuer::as_str)))?;
            serials::series(server, None)
        })?;
        self.trim_reserves(&all, Patience::Long)?;
        let size = u64::from(self.membership.reserve_size);
        for series in all {
            let blocks = self.journal.blocks(&series.issuer)?;
            let held = count(&self.journal.register.unissued_in(&series.issuer, &blocks)?);
            let wish = Wish {
                issuer: series.issuer.clone(),
                needed: 0,
                spare: size.saturating_sub(held).max(size / FILLINGS),
                held,
                largest: u64::MAX,
            };
            if held < size && wish.block(series.free()).is_some() {
                // If another station has just taken the last, there is less in reserve.
                _ = self.take_block(sender, wish)?;
            }
        }
        Ok(())
    }

    /// Those that have no reserve yet. What is wrong with the settings is said where they are used.
    fn default_issuers(&self) -> Vec<Issuer> {
        let settings = Settings::load(self.journal.data_dir()).unwrap_or_default();
        let codes = [settings.passive.cage, settings.passive.company_prefix];
        let issuers = codes.iter().filter_map(|code| code.parse::<Issuer>().ok());
        let is_new = |issuer: &Issuer| !self.membership.reserves.contains_key(issuer.as_str());
        issuers.filter(is_new).collect()
    }

    /// Takes out of the reserves what is used up, what has been used elsewhere, what is below a
    /// number that a station has issued alone, and what is outside the depot's range.
    fn trim_reserves(&self, all: &[Series], patience: Patience) -> Result<(), MemberError> {
        let mut free = Vec::new();
        let mut gone = Vec::new();
        for series in all {
            self.journal
                .register
                .set_depot_series(&series.issuer, true)?;
            let blocks = self.journal.blocks(&series.issuer)?;
            let left = self.journal.register.unissued_in(&series.issuer, &blocks)?;
            let is_used_up = |[_, last]: &SerialSpan| left.iter().all(|[_, end]| end != last);
            let mut spans = Vec::from_iter(blocks.into_iter().filter(is_used_up));
            spans.extend(without([0, i64::MAX], &[series.range]));
            spans.extend(series.floor.map(|floor| [0, floor]));
            free.extend(left.iter().map(|&span| Span::new(&series.issuer, span)));
            gone.push(spans);
        }
        let mut check = serials::ReserveCheck::default();
        if !free.is_empty() {
            check = self.ask(patience, move |server, station| {
                serials::check_reserve(server, station, &free)
            })?;
        }
        let mut kept = Vec::new();
        Membership::update(self.journal.data_dir(), |membership| {
            for (series, mut gone) in all.iter().zip(gone) {
                gone.extend(check.taken.remove(&series.issuer).unwrap_or_default());
                gone.sort_unstable();
                let reserve = membership
                    .reserves
                    .entry(series.issuer.clone())
                    .or_default();
                reserve.blocks = cut(&reserve.blocks, &gone);
                reserve.last = Some(series.range[1]).filter(|&last| last < i64::MAX);
                for span in check
                    .forgotten
                    .iter()
                    .filter(|span| span.issuer == series.issuer)
                {
                    let parts = without([span.first, span.last], &gone);
                    kept.extend(parts.into_iter().map(|part| Span::new(&span.issuer, part)));
                }
            }
        })?;
        if !kept.is_empty() {
            self.ask(patience, move |server, station| {
                serials::add_blocks(server, station, &kept)
            })?;
        }
        Ok(())
    }
}

/// `blocks` without the ascending `gone`.
fn cut(blocks: &[SerialSpan], gone: &[SerialSpan]) -> Vec<SerialSpan> {
    blocks
        .iter()
        .flat_map(|&block| without(block, gone))
        .collect()
}

/// For a series that cannot add enough to the `in_reserve` numbers.
fn at_its_end(issuer: &Issuer, series: &Series, in_reserve: u64, largest: u64) -> MemberError {
    let last = largest.min(series.range[1].unsigned_abs());
    let free = series.free();
    let free = free.map_or(0, |[first, _]| {
        (last + 1).saturating_sub(first.unsigned_abs())
    });
    let error = SerialError::UsedUp {
        issuer: issuer.clone(),
        remaining: in_reserve + free,
        last,
        limit: if last < largest {
            SerialLimit::DepotRange
        } else {
            SerialLimit::Scheme
        },
    };
    error.into()
}
