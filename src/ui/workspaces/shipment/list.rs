//! The draft's three lists, as rows and columns for the grid.

use std::collections::BTreeSet;

use strum::VariantArray;

use super::analysis::Analysis;
use crate::jdtav::codes::{self, Code};
use crate::jdtav::layout::{Field, tcmd};
use crate::jdtav::{Place, Profile, Record, RecordField, RecordKind, Shipment, lots};
use crate::ui::command::{Command, ListCommand, ShipmentCommand};
use crate::ui::design::widgets::Choice;
use crate::ui::grid::Rearrangement;

/// One of a shipment's three lists, each of which has a tab and a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, VariantArray)]
pub enum List {
    Commodities,
    DataItems,
    Tcmd,
}

/// Values that were used before, then the codes.
pub fn choices(codes: &[Code], used: Vec<String>) -> Vec<Choice> {
    let is_new = |value: &String| codes::meaning(codes, value).is_none();
    let used = used.into_iter().filter(is_new).map(|value| Choice {
        value,
        meaning: String::new(),
    });
    used.chain(codes.iter().map(Choice::from)).collect()
}

impl List {
    const fn kind(self) -> Option<RecordKind> {
        match self {
            Self::Commodities => Some(RecordKind::Commodity),
            Self::DataItems => Some(RecordKind::Data),
            Self::Tcmd => None,
        }
    }

    pub fn noun(self) -> &'static str {
        self.kind().map_or(tcmd::LINE.label, RecordKind::noun)
    }

    /// The shipment's index of each row.
    pub fn rows(self, analysis: &Analysis) -> &[usize] {
        &analysis.rows[self as usize]
    }

    pub fn width(self) -> usize {
        self.kind().map_or(1, |kind| kind.fields().len())
    }

    pub fn field(self, column: usize, shipment: &Shipment) -> &'static Field {
        let of_record =
            |kind: RecordKind| kind.field(kind.fields()[column].0, shipment.is_ammunition());
        self.kind().and_then(of_record).unwrap_or(&tcmd::LINE)
    }

    pub fn place(self, index: usize, column: usize) -> Place {
        self.kind().map_or(Place::Tcmd(index), |kind| {
            Place::Record(index, kind.fields()[column].0)
        })
    }

    /// The row and the column of `place`, if it is in this list.
    pub fn cell_of(self, place: Place, analysis: &Analysis) -> Option<(usize, usize)> {
        let index = place.index()?;
        let column = (0..self.width()).find(|&column| self.place(index, column) == place)?;
        Some((self.rows(analysis).binary_search(&index).ok()?, column))
    }

    /// Whether the record at `index` is a lot of the ammunition item above it.
    pub fn is_lot(self, index: usize, shipment: &Shipment) -> bool {
        self == Self::Commodities
            && shipment.is_ammunition()
            && shipment.records[index].is_trailer()
    }

    pub fn is_left_off(self, index: usize, analysis: &Analysis) -> bool {
        self.kind()
            .map_or(&analysis.fit.tcmd, |_| &analysis.fit.records)
            .is_dropped(index)
    }

    /// The index that a row added at the end would get.
    pub fn end(self, shipment: &Shipment) -> usize {
        self.kind()
            .map_or(shipment.tcmd.len(), |kind| shipment.end_of(kind))
    }

    pub fn insert_blank(self, shipment: &mut Shipment, index: usize) {
        match self.kind() {
            None => shipment.tcmd.insert(index, String::new()),
            Some(RecordKind::Data) => shipment
                .records
                .insert(index, Record::new(RecordKind::Data)),
            Some(kind) => shipment.records.insert(
                index,
                Record::new(kind).with(RecordField::Tcn, shipment.tcn()),
            ),
        }
    }

    pub fn rearrange(self, shipment: &mut Shipment, change: &Rearrangement) {
        if self == Self::Tcmd {
            return change.apply(&mut shipment.tcmd, String::clone);
        }
        let (Rearrangement::Duplicate(indexes) | Rearrangement::Delete(indexes)) = change else {
            return change.apply(&mut shipment.records, Record::clone);
        };
        // An ammunition item's total follows its lots.
        let lots = indexes
            .iter()
            .filter(|&&index| shipment.is_ammunition() && shipment.records[index].is_trailer());
        let headers: BTreeSet<usize> = lots
            .filter_map(|&index| lots::header_of(&shipment.records, index))
            .collect();
        change.apply(&mut shipment.records, Record::clone);
        for header in headers
            .into_iter()
            .filter(|header| indexes.binary_search(header).is_err())
        {
            let gone_above = if matches!(change, Rearrangement::Delete(_)) {
                indexes.partition_point(|&index| index < header)
            } else {
                0
            };
            lots::update_total(&mut shipment.records, header - gone_above);
        }
    }

    /// The codes to offer at `place`.
    pub fn codes(
        self,
        column: usize,
        place: Option<Place>,
        shipment: &Shipment,
    ) -> &'static [Code] {
        match (self, place) {
            (Self::DataItems, Some(Place::Record(index, RecordField::VALUE))) => codes::values_for(
                shipment
                    .get(Place::Record(index, RecordField::HEADER))
                    .trim(),
            ),
            _ => self.field(column, shipment).choices,
        }
    }

    /// The commands that fill the list without typing.
    pub const fn sources(self, shipment: &Shipment) -> &'static [Command] {
        use Command::Shipment as Own;
        use ShipmentCommand::{FillDataItems, FillFromTcmd, Preposition, Scan};
        const IMPORT: Command = Command::List(ListCommand::Import);
        match (self, shipment.profile) {
            (Self::Commodities, _) => &[IMPORT, Own(Scan)],
            (Self::DataItems, Profile::Prepositioned) => &[Own(FillDataItems), Own(Preposition)],
            (Self::DataItems, _) => &[Own(FillDataItems)],
            (Self::Tcmd, _) => &[IMPORT, Own(FillFromTcmd)],
        }
    }

    pub const fn advice(self) -> &'static str {
        match self {
            Self::Commodities => {
                "Type the first item here, paste rows from a spreadsheet, drop a file on the \
                 window, or scan a DD Form 1348-1A."
            }
            Self::DataItems => {
                "Data items are what a handheld can search for. Fill them from the summary, or \
                 choose a header with Alt+Down."
            }
            Self::Tcmd => {
                "Import a TCMD file, paste its lines, or type them under the ruler. A tag needs \
                 none."
            }
        }
    }
}
