//! The values of a shipment that a work list shows side by side.

use crate::jdtav::layout::{Field, Status};
use crate::jdtav::{SummaryField, SummaryKind};

const TAG: Field = Field::new(0, 12, Status::Optional, "tag", "Tag ID").help(
    "Type or scan the 12 hex digits on the tag. Left blank, the row takes the one free tag that \
     comes into range.",
);
const CONTAINER: Field = Field::new(0, 16, Status::Conditional, "container", "Container").help(
    "The whole number of the container or pallet. It gives the container code and the data item \
     CONTAINER NUM.",
);

/// A value that a row has in a column of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RowField {
    Tag,
    /// The whole number, which gives the container code and a data item.
    Container,
    Summary(SummaryField),
}

impl From<SummaryField> for RowField {
    fn from(field: SummaryField) -> Self {
        Self::Summary(field)
    }
}

impl RowField {
    pub fn is_in(self, form: SummaryKind) -> bool {
        match self {
            Self::Tag => true,
            Self::Container => form == SummaryKind::Sustainment,
            Self::Summary(field) => form.field(field).is_some(),
        }
    }

    /// Its name, width and help in `form`, or else in the other form.
    pub fn layout(self, form: SummaryKind) -> &'static Field {
        match self {
            Self::Tag => &TAG,
            Self::Container => &CONTAINER,
            Self::Summary(id) => form
                .field(id)
                .or_else(|| form.other().field(id))
                .expect("every summary field is in one form or both"),
        }
    }
}

/// Every field of a form. Those that tell its shipments apart come first.
pub fn fields_of(form: SummaryKind) -> Vec<RowField> {
    use SummaryField::*;
    let (marking, others): (_, &[SummaryField]) = match form {
        SummaryKind::UnitMovement => (Bumper.into(), &[Tcn, Equipment, Model, Serial, Sun, Lin]),
        SummaryKind::Sustainment => (RowField::Container, &[Tcn, Weight, Cube]),
    };
    let shared = shared_fields(form)
        .iter()
        .filter(|field| !others.contains(field));
    let summary = others.iter().chain(shared).chain([&Comment]);
    let summary = summary.copied().map(RowField::from);
    [marking, RowField::Tag]
        .into_iter()
        .chain(summary)
        .collect()
}

/// The fields that the shipments of one list mostly have in common.
pub const fn shared_fields(form: SummaryKind) -> &'static [SummaryField] {
    use SummaryField::*;
    match form {
        SummaryKind::UnitMovement => {
            &[Uln, Uic, UnitName, HomeStation, Poe, Pod, Commodity, Hazmat]
        }
        SummaryKind::Sustainment => &[
            Consignor, Poe, Pod, Consignee, Carrier, Priority, ShipDay, Hazmat, Pieces, Weight,
            Cube,
        ],
    }
}
