//! Bringing the server up to date with a station, and the station with the server.

use std::sync::Arc;

use super::membership::Membership;
use super::{Member, MemberError};
use crate::depot::delivery::{self, Sender};
use crate::depot::stations::{self, CheckIn};
use crate::depot::{Clock, Patience, clashes};
use crate::register::Parcel;

/// A parcel holds other stations' claims up for about a tenth of a second.
const ENTRIES_IN_A_PARCEL: usize = 400;

/// What a sync has done.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Synced {
    pub sent: usize,
    /// The server had lost what it was sent, so that everything goes again.
    pub has_server_gone_back: bool,
    /// It changes whenever any station has sent something.
    pub(super) news: String,
}

impl Synced {
    pub fn warning(&self) -> Option<&'static str> {
        self.has_server_gone_back.then_some(
            "The depot's server has gone back in time, as after a restore, so this station sends \
             everything again. Sync the other stations too, before any goes on with passive tags.",
        )
    }
}

#[derive(Default)]
struct Sent {
    entries: usize,
    /// So that there may be new clashes.
    has_numbers: bool,
}

impl Member<'_> {
    /// Sends what waits until that is done or `should_stop`, fills the reserve, and learns of
    /// clashes.
    pub fn sync(&self, should_stop: &dyn Fn() -> bool) -> Result<Synced, MemberError> {
        let mut found = self.check_in(Patience::Long)?;
        let sender = self.sender(found.clock);
        let sent = self.send_parcels(&sender, should_stop)?;
        // Without a receipt, it could not tell a restored server, nor bound its entries' times.
        let station = self.membership.station.as_str();
        if self.journal.register.receipt(station)?.is_none() {
            self.send(&sender, Parcel::default())?;
        }
        self.fill_reserves(&sender)?;
        if sent.has_numbers {
            found = self.check_in(Patience::Long)?;
        }
        self.learn_clashes(&found)?;
        Ok(Synced {
            sent: sent.entries,
            has_server_gone_back: self.journal.register.take_server_loss()?,
            news: found.news,
        })
    }

    /// Sends all that waits, so that a look at the depot has it.
    pub fn catch_up(&self) -> Result<(), MemberError> {
        let found = self.check_in(Patience::Long)?;
        self.send_parcels(&self.sender(found.clock), &|| false)?;
        Ok(())
    }

    fn send_parcels(
        &self,
        sender: &Sender,
        should_stop: &dyn Fn() -> bool,
    ) -> Result<Sent, MemberError> {
        let mut sent = Sent::default();
        loop {
            let parcel = self.journal.register.next_parcel(ENTRIES_IN_A_PARCEL)?;
            if parcel.is_empty() {
                return Ok(sent);
            }
            sent.entries += parcel.entries.len();
            sent.has_numbers |= parcel.has_numbers();
            self.send(sender, parcel)?;
            if should_stop() {
                return Ok(sent);
            }
        }
    }

    /// Sends the newest entries, ahead of any older ones that wait.
    pub(super) fn send_latest(&self) -> Result<(), MemberError> {
        let parcel = self.journal.register.latest_parcel()?;
        if parcel.is_empty() {
            return Ok(());
        }
        let found = self.check_in(Patience::Brief)?;
        self.send(&self.sender(found.clock), parcel)
    }

    /// The server must know of every number that was issued before it hands out more.
    pub(super) fn send_issues(&self, sender: &Sender) -> Result<(), MemberError> {
        loop {
            let parcel = self.journal.register.next_issues(ENTRIES_IN_A_PARCEL)?;
            if parcel.is_empty() {
                return Ok(());
            }
            self.send(sender, parcel)?;
        }
    }

    fn send(&self, sender: &Sender, parcel: Parcel) -> Result<(), MemberError> {
        let intents = parcel.entries.iter().map(|one| &one.entry.intent);
        let known = self.journal.register.keys_about(intents)?;
        let parcel = Arc::new(parcel);
        let receipt = self.ask(Patience::Long, {
            let (sender, parcel) = (sender.clone(), Arc::clone(&parcel));
            move |server, _| delivery::deliver(server, &sender, &parcel, &known)
        })?;
        tracing::info!(entries = parcel.entries.len(), "Sent to the depot");
        Ok(self.journal.register.mark_sent(&parcel, receipt)?)
    }

    pub(super) fn sender(&self, clock: Clock) -> Sender {
        Sender {
            id: self.membership.station.clone(),
            name: self.membership.name.clone(),
            clock,
        }
    }

    /// Makes sure that this is the station that the server knows, and the server the one that the
    /// station knows. It comes before anything is sent, issued, claimed or looked up.
    pub(super) fn check_in(&self, patience: Patience) -> Result<CheckIn, MemberError> {
        let register = &self.journal.register;
        let Membership { station, name, .. } = &self.membership;
        let receipt = register.receipt(station.as_str())?;
        let check_in =
            move |server: &mut _, station: &_| stations::check_in(server, station, receipt);
        let found = self.ask(patience, check_in)?;
        if found.depot != self.membership.depot {
            return Err(MemberError::OtherDepot);
        }
        if !self.has_made(&found)? {
            // A register that has gone back is known for that only once the counters are read.
            self.journal.with_counters(|_| Ok::<_, MemberError>(()))?;
            if !self.has_made(&found)? {
                Membership::update(self.journal.data_dir(), Membership::disown)?;
                return Err(MemberError::Copy(name.clone()));
            }
        }
        if !found.is_known {
            let names = stations::names_like(name);
            self.ask(patience, move |server, id| {
                stations::add(server, id, &names)
            })?;
        }
        if !found.has_receipt {
            register.note_server_loss(station.as_str())?;
        }
        Ok(found)
    }

    /// Whether the last that the server has of this station came from this register.
    fn has_made(&self, found: &CheckIn) -> Result<bool, MemberError> {
        let register = &self.journal.register;
        let entry = found.last_entry.map(|key| register.has_made_entry(key));
        let issue = found.last_issue.as_ref();
        let issue = issue.map(|issue| register.has_made_issue(issue));
        Ok(entry.transpose()? != Some(false) && issue.transpose()? != Some(false))
    }

    pub(super) fn learn_clashes(&self, found: &CheckIn) -> Result<(), MemberError> {
        let register = &self.journal.register;
        if register.count_clashes()? != found.clashes {
            register.set_clashes(&self.ask(Patience::Long, clashes::of)?)?;
        }
        Ok(())
    }
}
