//! Claiming identifiers on the server before they leave the station.

use std::sync::Arc;

use super::{Member, MemberError};
use crate::depot::serials::{self, Span};
use crate::depot::{Patience, claims};
use crate::prose::counted;
use crate::register::{Conflicts, Intent, RegisterError, serial_of};
use crate::station::journal::Journal;

/// In one transaction, which other stations' claims may have to wait for.
const CLAIMS_AT_ONCE: usize = 1000;

/// What stands against some identifiers, or if they may go out, what the clerk should know.
pub type Claimed = Result<Option<String>, Conflicts>;

impl Journal {
    /// For `intents` that are about to be recorded. If the server cannot be asked, they go out all
    /// the same, with a warning unless this station has issued their numbers.
    pub(in crate::station) fn claim(&self, intents: &[Intent]) -> Result<Claimed, RegisterError> {
        let Some(member) = self.member().transpose() else {
            return Ok(Ok(None));
        };
        let mut typed = Vec::new();
        self.register.at_one_moment(|| {
            for intent in intents {
                // What a copy has issued, its original has too.
                if member.is_err() || !self.register.has_issued(&intent.identifier)? {
                    typed.push(intent.identifier.as_str());
                }
            }
            Ok(())
        })?;
        let claimed = member.and_then(|member| member.claim(intents, &typed));
        Ok(claimed.unwrap_or_else(|fault| Ok(unclaimed_warning(&typed, &fault))))
    }

    /// A ship notice's control number that no other station has, if a depot's server can give one.
    pub(in crate::station) fn depot_control_number(&self) -> Option<u32> {
        let member = self.member().ok()??;
        let taken = member.ask(Patience::Brief, |server, _| {
            claims::take_control_number(server)
        });
        taken.ok()
    }
}

fn unclaimed_warning(typed: &[&str], fault: &MemberError) -> Option<String> {
    let what = match typed {
        [] => return None,
        [only] => format!("{only} was"),
        [first, others @ ..] => format!(
            "{first} and {} were",
            counted(others.len(), "more identifier")
        ),
    };
    Some(format!(
        "{what} not issued here and could not be claimed, so another station may use the same. A \
         clash will be reported at the next sync. {fault}"
    ))
}

impl Member<'_> {
    fn claim(&self, intents: &[Intent], typed: &[&str]) -> Result<Claimed, MemberError> {
        self.check_in(Patience::Long)?;
        let mut parts = Vec::new();
        for part in intents.chunks(CLAIMS_AT_ONCE) {
            parts.push(Arc::new((
                part.to_vec(),
                self.journal.register.keys_about(part)?,
            )));
        }
        // A refusal of a later part would leave the earlier ones claimed for nothing.
        let mut conflicts = Vec::new();
        if parts.len() > 1 {
            for (number, part) in parts.iter().cloned().enumerate() {
                let found = self.ask(Patience::Long, move |server, station| {
                    let (intents, known) = &*part;
                    claims::objections(server, station, intents, known)
                })?;
                conflicts.extend(in_whole(number, found));
            }
        }
        let last_entry = self.journal.register.last_entry()?;
        for (number, part) in parts.into_iter().enumerate() {
            if conflicts.is_empty() {
                let found = self.ask(Patience::Long, move |server, station| {
                    let (intents, known) = &*part;
                    claims::claim(server, station, last_entry, intents, known)
                })?;
                conflicts = in_whole(number, found);
            }
        }
        if !conflicts.is_empty() {
            return Ok(Err(conflicts));
        }
        Ok(Ok(self.reserve_warning(typed)?))
    }

    /// About a typed number that another station may issue in an outage.
    fn reserve_warning(&self, typed: &[&str]) -> Result<Option<String>, MemberError> {
        let serials = typed.iter().filter_map(|identifier| serial_of(identifier));
        let span = |(issuer, serial)| Span::new(issuer, [serial; 2]);
        let spans = Vec::from_iter(serials.map(span));
        if spans.is_empty() {
            return Ok(None);
        }
        let reserved = self.ask(Patience::Long, move |server, station| {
            serials::first_reserved(server, station, &spans)
        })?;
        Ok(reserved.map(|(serial, station)| {
            format!(
                "Serial number {serial} is in the reserve of station {station}, which skips it \
                 once it is in touch with the depot. If that station is cut off now, sync it soon."
            )
        }))
    }
}

/// The conflicts of a part, with their positions among all the intents.
fn in_whole(part: usize, mut conflicts: Conflicts) -> Conflicts {
    for (position, _) in &mut conflicts {
        *position += part * CLAIMS_AT_ONCE;
    }
    conflicts
}
