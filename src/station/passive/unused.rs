//! Whether the register, and its depot, let an identifier go on a tag.

use super::{EncodeCause, EncodeOrder};
use crate::passive::identity::Identity;
use crate::prose::local_time;
use crate::register::{Carrier, History, Intent, Operation};
use crate::station::journal::Journal;

/// Refuses an identifier that is void or another shipment's, and one that is on a label unless the
/// clerk has agreed to that.
pub(super) fn check_papers(journal: &Journal, order: &EncodeOrder) -> Result<(), EncodeCause> {
    let uses = journal.register.pack_uses(&order.identity.key())?;
    let identity = order.identity.describe();
    if let Some(conflict) = uses.conflict(order.pack.as_ref().map(|pack| &pack.shipment)) {
        let conflict = conflict.into();
        return Err(EncodeCause::Conflict { identity, conflict });
    }
    match uses.last_of(Operation::Label) {
        Some(label) if !order.may_repeat_label => {
            let label = label.clone().into();
            Err(EncodeCause::Printed { identity, label })
        }
        _ => Ok(()),
    }
}

/// Refuses an identifier that another tag has, or may have.
pub(super) fn check_unused(
    journal: &Journal,
    intent: &Intent,
    identity: &Identity,
) -> Result<(), EncodeCause> {
    let carriers = journal
        .register
        .carriers(&intent.identifier, intent.is_simulated)?;
    let is_other =
        |carrier: &&Carrier| carrier.entry.intent.tag != intent.tag || intent.tag.is_empty();
    let Some(Carrier { entry, is_certain }) = carriers.iter().find(is_other) else {
        return Ok(());
    };
    let tag = if entry.intent.tag.is_empty() {
        "a tag".to_owned()
    } else {
        format!("tag {}", entry.intent.tag)
    };
    let identity = identity.describe();
    let tag = format!("{tag}, written on {}", local_time(entry.at));
    Err(if *is_certain {
        EncodeCause::Taken { identity, tag }
    } else {
        EncodeCause::PerhapsTaken { identity, tag }
    })
}

/// Refuses an identifier that another station of the depot has used, and keeps them all from it.
/// Returns what the clerk should know.
pub(super) fn claim(
    journal: &Journal,
    intent: &Intent,
    identity: &Identity,
) -> Result<Option<String>, EncodeCause> {
    let claimed = journal.claim(std::slice::from_ref(intent))?;
    claimed.map_err(|mut conflicts| EncodeCause::Conflict {
        identity: identity.describe(),
        conflict: conflicts.swap_remove(0).1.into(),
    })
}
