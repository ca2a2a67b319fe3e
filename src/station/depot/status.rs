//! How a station stands with its depot.

use super::membership::{Membership, State};
use super::{MemberError, SerialsLeft};
use crate::depot::Patience;
use crate::depot::stations::{self, Station};
use crate::prose::counted;
use crate::register::Clash;
use crate::shared_error::SharedError;
use crate::station::journal::Journal;

/// Of a station that has joined a depot, or a copy of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Status {
    pub name: String,
    pub url: String,
    /// The entries that the server does not have yet.
    pub waiting: usize,
    /// Why the server could not be used when it was last tried.
    pub fault: Option<SharedError>,
    pub needs_password: bool,
    pub is_copy: bool,
    /// By issuer.
    pub reserves: Vec<(String, SerialsLeft)>,
    pub clashes: Vec<Clash>,
}

impl Status {
    /// In a few words, for a status bar.
    pub fn summary(&self) -> String {
        let state = match &self.fault {
            None if self.waiting == 0 => return "connected".to_owned(),
            None => "sending",
            Some(_) if self.is_copy => "a copy, join again",
            Some(_) if self.needs_password => "password needed",
            Some(_) => "not connected",
        };
        format!("{state}, {}", self.waiting_words())
    }

    /// `3 entries wait`.
    pub fn waiting_words(&self) -> String {
        match self.waiting {
            0 => "no entry waits".to_owned(),
            1 => "1 entry waits".to_owned(),
            more => format!("{} wait", counted(more, "entry")),
        }
    }

    /// The clashes that nobody at this station has been told of.
    pub fn new_clashes(&self) -> Vec<Clash> {
        let clashes = self.clashes.iter().filter(|clash| !clash.is_told);
        clashes.cloned().collect()
    }
}

/// The first few in words, and how many more there are.
pub fn clash_lines(clashes: &[Clash]) -> Vec<String> {
    const MAX_NAMED: usize = 10;
    let mut lines = Vec::from_iter(clashes.iter().take(MAX_NAMED).map(|one| one.words.clone()));
    if let Some(more @ 1..) = clashes.len().checked_sub(MAX_NAMED) {
        lines.push(format!(
            "The depot's status lists these and {} besides.",
            counted(more, "number")
        ));
    }
    lines
}

impl Journal {
    /// From what the station knows, after a try at the server that ended in `fault` or in none.
    /// `None` for a station that is in no depot.
    pub fn depot_status(&self, fault: Option<MemberError>) -> Result<Option<Status>, MemberError> {
        let membership = Membership::load(self.data_dir())?;
        let Some(membership) = membership.filter(|membership| membership.state != State::Left)
        else {
            return Ok(None);
        };
        let mut reserves = Vec::new();
        for issuer in membership.reserves.keys() {
            reserves.push((issuer.clone(), self.serials_left(&issuer.parse()?)?));
        }
        // A register from a backup may know nothing of this station yet.
        self.register.receipt(membership.station.as_str())?;
        Ok(Some(Status {
            name: membership.name,
            url: membership.url,
            waiting: self.register.count_unsent()?,
            needs_password: fault.as_ref().is_some_and(MemberError::is_about_password),
            fault: fault.map(SharedError::from),
            is_copy: membership.state == State::Copy,
            reserves,
            clashes: self.register.clashes()?,
        }))
    }

    /// Asks the server for the depot's stations and this one's clashes. Nothing is sent.
    pub fn depot_stations(&self) -> Result<Vec<Station>, MemberError> {
        let member = self.as_member()?;
        member.learn_clashes(&member.check_in(Patience::Brief)?)?;
        member.ask(Patience::Brief, |server, _| stations::all(server))
    }
}
