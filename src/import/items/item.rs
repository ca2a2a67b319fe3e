//! What one row says about an item, before its serial numbers are counted and its remarks are
//! shared out.

use crate::import::notes::{NoteKind, Notes};
use crate::jdtav::{Record, RecordField, lots};

/// What one row says about an item, on its way to becoming a record.
#[derive(Clone, Debug)]
pub struct Item {
    pub row_number: usize,
    /// Its fields but for the name. What the row leaves blank is blank.
    pub record: Record,
    pub name: String,
    /// One serial number, or several as the cell lists them.
    pub serial: String,
    /// Its column is for lot numbers too.
    pub serial_may_be_lot: bool,
    pub lot: String,
    pub remarks: String,
    /// The row left it to the one above to say what the item is.
    pub is_continuation: bool,
    /// Its list has a column of quantities.
    pub is_counted: bool,
    /// A spreadsheet had rounded its stock number, which must then stay blank.
    pub has_lost_nsn: bool,
}

/// The fields besides its name that say what an item is.
const IDENTIFYING: [RecordField; 3] = [RecordField::Nsn, RecordField::Lin, RecordField::Document];

impl Item {
    pub fn identity(&self) -> [&str; 4] {
        let [nsn, lin, document] = IDENTIFYING.map(|field| self.record.get(field));
        [&self.name, nsn, lin, document]
    }

    pub fn has_serial_or_lot(&self) -> bool {
        !self.serial.is_empty() || !self.lot.is_empty()
    }

    pub fn quantity(&self) -> Option<u64> {
        lots::quantity(&self.record)
    }

    pub fn has_quantity(&self) -> bool {
        !self.record.get(RecordField::Quantity).is_empty()
    }

    pub fn set_quantity(&mut self, quantity: u64) {
        self.record.set(RecordField::Quantity, quantity.to_string());
    }

    /// Takes the stock number from a row `below` that has nothing else. Says whether it did.
    pub fn take_nsn_from(&mut self, below: &Self, notes: &mut Notes) -> bool {
        let nsn = below.record.get(RecordField::Nsn);
        let is_bare = below.name.is_empty() && !below.has_quantity() && !below.has_serial_or_lot();
        let takes = is_bare && !nsn.is_empty() && self.record.get(RecordField::Nsn).is_empty();
        if takes {
            self.record.set(RecordField::Nsn, nsn);
            notes.add(
                NoteKind::Changed,
                "A stock number alone in its row is given to the item above.",
            );
        }
        takes
    }

    /// Fills the blanks of a row that gives a further serial or lot number of the item `above`.
    pub fn continue_from(&mut self, above: &Self, notes: &mut Notes) {
        let agrees = self
            .identity()
            .iter()
            .zip(above.identity())
            .all(|(own, other)| own.is_empty() || *own == other);
        let says_less = self.name.is_empty() && self.identity() != above.identity();
        if !(self.has_serial_or_lot() && says_less && agrees) {
            return;
        }
        for field in lots::INHERITED {
            if self.record.get(field).is_empty() {
                self.record.set(field, above.record.get(field));
            }
        }
        self.name.clone_from(&above.name);
        self.is_continuation = true;
        notes.add(
            NoteKind::Changed,
            "A serial or lot number without a name is added to the item above.",
        );
    }
}
