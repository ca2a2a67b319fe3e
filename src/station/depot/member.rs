//! A station that is in a depot, with its way to the server.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex};

use super::MemberError;
use super::membership::{Membership, State};
use crate::depot::{self, Address, Connection, Held, Link, Password, Patience, Reply, StationId};
use crate::mutex::lock;
use crate::shared_error::Logged;
use crate::station::journal::Journal;
use crate::station::storage::DataDir;

/// By data folder. A journal is opened for each piece of work, while connections, a typed password
/// and the knowledge of an outage must last.
static LINKS: LazyLock<Mutex<HashMap<DataDir, Link>>> = LazyLock::new(Mutex::default);

/// The program's link for a data folder. One to another address is replaced.
pub(super) fn link_for(data_dir: &DataDir, address: Address) -> Link {
    let mut links = lock(&LINKS);
    if let Some(link) = links
        .get(data_dir)
        .filter(|link| *link.address() == address)
    {
        return link.clone();
    }
    let link = Link::new(address, None);
    if let Some(old) = links.insert(data_dir.clone(), link.clone()) {
        old.close();
    }
    link
}

/// A station that is in a depot.
pub struct Member<'a> {
    pub(super) journal: &'a Journal,
    pub(super) membership: Membership,
    pub(super) link: Link,
}

/// Whether a station may write a shipment to a tag just now.
pub enum Turn<'a> {
    /// Until this is dropped, no other station of the depot takes either. There is nothing to hold
    /// outside a depot, or in an outage.
    Taken(Option<Box<HeldTurn<'a>>>),
    ShipmentBusy,
    TagBusy,
}

/// Dropping it sends what was written, so that the next station to ask finds it done.
pub struct HeldTurn<'a> {
    member: Member<'a>,
    _locks: Held,
}

impl Drop for HeldTurn<'_> {
    fn drop(&mut self) {
        // What is not sent waits, and the status says so.
        if let Err(error) = self.member.send_latest() {
            tracing::warn!(error = error.logged(), "An entry waits for the depot");
        }
    }
}

impl Journal {
    /// `None` for a station that is in no depot. The server is not asked.
    pub fn member(&self) -> Result<Option<Member<'_>>, MemberError> {
        let Some(membership) = Membership::load(self.data_dir())? else {
            return Ok(None);
        };
        match membership.state {
            State::Joined => {}
            State::Copy => return Err(MemberError::Copy(membership.name)),
            State::Left => return Ok(None),
        }
        let (address, _) = Address::parse(&membership.url)?;
        Ok(Some(Member {
            journal: self,
            link: link_for(self.data_dir(), address),
            membership,
        }))
    }

    /// For work that needs a depot.
    pub fn as_member(&self) -> Result<Member<'_>, MemberError> {
        self.member()?.ok_or(MemberError::NotJoined)
    }

    /// For two desks that work through one list. A built-in reader's `tag` is `None`.
    pub(in crate::station) fn take_turn(&self, tcn: &str, tag: Option<&str>) -> Turn<'_> {
        let Ok(Some(member)) = self.member() else {
            return Turn::Taken(None);
        };
        let names = Vec::from_iter([tcn].into_iter().chain(tag));
        match depot::try_hold(&member.link, &names) {
            Ok(Ok(locks)) => Turn::Taken(Some(Box::new(HeldTurn {
                member,
                _locks: locks,
            }))),
            Ok(Err(0)) => Turn::ShipmentBusy,
            Ok(Err(_)) => Turn::TagBusy,
            Err(_) => Turn::Taken(None),
        }
    }
}

impl Member<'_> {
    pub fn address(&self) -> &Address {
        self.link.address()
    }

    /// Whether this program has asked the server anything.
    pub fn has_asked_server(&self) -> bool {
        self.link.was_used()
    }

    /// Has the next work try the server, whatever has failed before, and with a typed password.
    pub fn try_again(&self, password: Option<Password>) {
        self.link.try_again(password);
    }

    /// For the end of the program.
    pub fn close(&self) {
        self.link.close();
    }

    pub(super) fn ask<T: Send + 'static>(
        &self,
        patience: Patience,
        work: impl Fn(&mut Connection, &StationId) -> Reply<T> + Send + 'static,
    ) -> Result<T, MemberError> {
        let station = self.membership.station.clone();
        Ok(self
            .link
            .call(patience, move |server| work(server, &station))?)
    }
}
