//! Joining a depot, and leaving it.

use std::collections::BTreeMap;

use super::folder_mark::FolderMark;
use super::member::link_for;
use super::membership::{DEFAULT_RESERVE, Membership, State};
use super::{MemberError, Status};
use crate::depot::serials::{self, Span};
use crate::depot::stations::{self, Greeting};
use crate::depot::{Address, Link, Password, Patience, lookup, schema, store_password};
use crate::prose::counted;
use crate::register::Clash;
use crate::station::journal::Journal;

const MAX_NAME_LEN: usize = 40;

/// Which depot to join, and how.
#[derive(Clone, Debug)]
pub struct JoinOrder {
    pub address: Address,
    /// One that was typed, or stood in the URL.
    pub password: Option<Password>,
    /// Without one, the computer's.
    pub name: Option<String>,
    pub reserve_size: Option<u32>,
    /// Make the depot's tables, if the database lacks them.
    pub sets_up: bool,
}

/// What to tell the clerk of a station that has joined.
#[derive(Debug)]
pub struct Joined {
    pub summary: String,
    /// Its fault is why the history is not all sent.
    pub status: Status,
    pub notes: Vec<String>,
}

impl JoinOrder {
    /// Joins, and sends the station's history until that is done or `should_stop`. A station that
    /// has been in this depot before stays the same station, and takes the new address.
    pub fn join(
        &self,
        journal: &Journal,
        should_stop: &dyn Fn() -> bool,
    ) -> Result<Joined, MemberError> {
        let is_sound = |name: &String| {
            (1..=MAX_NAME_LEN).contains(&name.chars().count()) && !name.contains(char::is_control)
        };
        if !self.name.iter().all(is_sound) {
            return Err(MemberError::BadName);
        }
        let has_set_up = self.sets_up && self.set_up()?;
        let sync = || journal.as_member()?.sync(should_stop);
        let mut notes = self.enrol(journal)?;
        let mut synced = sync();
        // Only the server can tell a copy that has kept its computer's name and its place.
        if let Err(MemberError::Copy(_)) = synced {
            notes = self.enrol(journal)?;
            synced = sync();
        }
        let sent = synced.as_ref().map_or(0, |synced| synced.sent);
        let status = journal.depot_status(synced.err())?;
        let status = status.ok_or(MemberError::NotJoined)?;
        let summary = format!(
            "{}Joined as station {}. Sent {}; {}.",
            if has_set_up {
                "The depot is set up. "
            } else {
                ""
            },
            status.name,
            counted(sent, "entry"),
            status.waiting_words()
        );
        Ok(Joined {
            summary,
            status,
            notes,
        })
    }

    fn set_up(&self) -> Result<bool, MemberError> {
        let link = Link::for_setting_up(self.address.clone(), self.password.clone());
        let has_set_up = link.call(Patience::Long, schema::set_up)?;
        link.close();
        Ok(has_set_up)
    }

    /// Makes the station known to the server, and then saves its membership. Returns what the clerk
    /// should know.
    fn enrol(&self, journal: &Journal) -> Result<Vec<String>, MemberError> {
        let data_dir = journal.data_dir();
        let before = Membership::load(data_dir)?;
        let link = Link::new(self.address.clone(), self.password.clone());
        let Greeting { depot, unused_id } = link.call(Patience::Long, stations::greet)?;
        let reserve_size = before.as_ref().map(|before| before.reserve_size);
        let same = match before {
            Some(before) if before.depot == depot => Some(before),
            Some(before) if before.state == State::Joined => return Err(MemberError::OtherDepot),
            _ => None,
        };
        let is_new = same.is_none();
        let (station, names, reserves) = match (same, &self.name) {
            (Some(same), Some(name)) if *name != same.name => {
                return Err(MemberError::Named(same.name));
            }
            (Some(same), _) => (
                same.station,
                stations::names_like(&same.name),
                same.reserves,
            ),
            (None, Some(name)) => (unused_id, vec![name.clone()], BTreeMap::new()),
            (None, None) => (
                unused_id,
                stations::names_like(&computer()),
                BTreeMap::new(),
            ),
        };
        let series = journal.register.series()?;
        // A range that it was given for its time away is none of the depot's.
        let ranges = series.iter().filter(|_| is_new);
        let ranges = ranges.filter_map(|(issuer, range)| Some(Span::new(issuer, (*range)?)));
        let ranges = Vec::from_iter(ranges);
        let has_ranges = !ranges.is_empty();
        let first_entry = journal.register.first_entry()?;
        let (id, wanted) = (station.clone(), names[0].clone());
        let (name, original) = link.call(Patience::Long, move |server| {
            let name = stations::add(server, &id, &names)?;
            if name.is_some() {
                serials::add_series(server, &Vec::from_iter(series.iter().map(|one| &*one.0)))?;
                serials::add_station_ranges(server, &ranges)?;
            }
            let original = first_entry.map(|key| lookup::other_sender(server, &id, key));
            Ok((name, original.transpose()?.flatten()))
        })?;
        link.close();
        let membership = Membership {
            url: self.address.to_string(),
            depot,
            station,
            name: name.ok_or(MemberError::NameTaken(wanted))?,
            state: State::Joined,
            folder: FolderMark::of(data_dir)?,
            reserve_size: self
                .reserve_size
                .or(reserve_size)
                .unwrap_or(DEFAULT_RESERVE),
            reserves,
        };
        membership.save(data_dir)?;
        link_for(data_dir, self.address.clone()).try_again(self.password.clone());

        let mut notes = Vec::from_iter(original.map(|original| {
            format!(
                "This data folder began as a copy of station {original}'s. It is a station of its \
                 own, and the entries that both have are in the depot once."
            )
        }));
        if has_ranges {
            notes.push(
                "The station's own ranges of serial numbers give way to the depot's. Check those \
                 in its status, if other sites share a CAGE code."
                    .to_owned(),
            );
        }
        Ok(notes)
    }
}

fn computer() -> String {
    let name = whoami::hostname().ok().filter(|name| !name.is_empty());
    let name = name.unwrap_or_else(|| "station".to_owned());
    name.chars().take(MAX_NAME_LEN).collect()
}

/// Keeps a password in the system's key store. Returns a warning if that cannot be done.
pub fn remember_password(address: &Address, password: &Password) -> Option<String> {
    let error = store_password(address, password).err()?;
    Some(format!(
        "The password is not kept, since the system's key store cannot be used ({error}). Put it \
         in PGPASSWORD or a pgpass file, or give it again next time."
    ))
}

/// What to tell the clerk of a station that has left.
pub struct Left {
    pub summary: String,
    /// About entries that were not sent.
    pub warning: Option<String>,
    /// Those that nobody here was told of.
    pub clashes: Vec<Clash>,
}

/// Sends what it can, and then has the station work alone.
pub fn leave(journal: &Journal, should_stop: &dyn Fn() -> bool) -> Result<Left, MemberError> {
    let synced = journal.as_member().and_then(|member| {
        let synced = member.sync(should_stop);
        member.close();
        synced
    });
    let status = journal.depot_status(synced.err())?;
    let status = status.ok_or(MemberError::NotJoined)?;
    Membership::update(journal.data_dir(), |membership| {
        membership.state = State::Left
    })?;
    let warning = (status.waiting > 0).then(|| {
        let fault = status.fault.as_ref().map(|fault| format!(" {fault}"));
        format!(
            "The depot lacks {} of this station. The register keeps them, and they go if it joins \
             again.{}",
            counted(status.waiting, "entry"),
            fault.unwrap_or_default()
        )
    });
    let summary = format!(
        "Station {} has left the depot. It keeps its register, and its reserve of serial numbers. \
         Give it a range of its own before it issues others.",
        status.name
    );
    Ok(Left {
        summary,
        warning,
        clashes: status.new_clashes(),
    })
}
