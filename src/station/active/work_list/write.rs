//! Writing one row of a work list, where nobody is asked anything on the way.

use std::sync::Arc;

use super::status::RowState;
use crate::reader::Tag;
use crate::reader::transfer::ProgressSink;
use crate::register::RegisterError;
use crate::station::active::{
    Change, Changed, Concern, Consent, Occupant, TagInRange, WorkError, WriteOrder, preflight,
};
use crate::station::connection::Connection;
use crate::station::depot::Turn;
use crate::station::journal::{Journal, JournalError};
use crate::work_list::WorkRow;

/// A row, its tag, and what the clerk has agreed to lose on that.
#[derive(Clone)]
pub struct RowOrder {
    pub row: Arc<WorkRow>,
    pub tag: Tag,
    pub consent: Consent,
}

/// How a [`RowOrder`] ended, if not in an error.
pub enum RowOutcome {
    /// With what the clerk should know of it.
    Written(Changed, Vec<String>),
    /// Another program has written the row meanwhile, so the tag was not touched.
    AlreadyWritten,
    /// Another station of the depot is writing the row just now, so the tag was not touched.
    BusyElsewhere,
    /// The tag was not touched, since it holds this other shipment.
    Occupied(Occupant),
}

impl RowOutcome {
    /// Whether the row has no need of the tag, which can go to the next.
    pub const fn frees_tag(&self) -> bool {
        matches!(self, Self::AlreadyWritten | Self::BusyElsewhere)
    }
}

/// Only another shipment on the tag holds a row up. Any other concern is a warning.
pub fn write_row(
    journal: &Journal,
    connection: &mut Connection,
    order: &RowOrder,
    sink: &mut dyn ProgressSink,
) -> Result<RowOutcome, WorkError> {
    let not_begun = |error: RegisterError| WorkError::NotBegun(error.into());
    let port = connection.port.clone();
    let tcn = order.row.shipment().tcn().to_ascii_uppercase();
    let tag = order.tag.id.to_string();
    let _turn = match journal.take_turn(&tcn, Some(&*tag).filter(|_| !port.is_simulated())) {
        Turn::Taken(held) => held,
        Turn::ShipmentBusy => return Ok(RowOutcome::BusyElsewhere),
        Turn::TagBusy => return Err(WorkError::NotBegun(JournalError::TagInUseElsewhere(tag))),
    };
    let on_record = journal.on_record(&order.row, port.is_simulated());
    if on_record.map_err(not_begun)?.state == RowState::Written {
        return Ok(RowOutcome::AlreadyWritten);
    }
    let change = Change::Write(WriteOrder::new(order.row.shipment().clone()).into());
    let checked = preflight(journal, connection, &order.tag, &change, sink)?;
    let mut warnings = Vec::new();
    for concern in checked.concerns() {
        match concern {
            Concern::Replaces(occupant) if !order.consent.covers(occupant) => {
                let seen = TagInRange::holding(order.tag, checked.seen()).sighting(&port);
                journal
                    .register
                    .note_sightings(&[seen])
                    .map_err(not_begun)?;
                return Ok(RowOutcome::Occupied(occupant.clone()));
            }
            Concern::Replaces(_) | Concern::Updates(_) => {}
            other => warnings.push(other.to_string()),
        }
    }
    let mut changed = checked.proceed(&Consent::Anything)?;
    warnings.extend(changed.warning.take());
    Ok(RowOutcome::Written(changed, warnings))
}
