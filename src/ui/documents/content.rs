//! What a document can hold.

use strum::VariantArray;

use crate::jdtav::{Place, Shipment, SummaryField};
use crate::paperwork::consignment::{Consignment, ConsignmentPlace, Heading};
use crate::station::storage::drafts::DocumentContent;
use crate::work_list::{RowField, RowId, WorkList};

/// The window has one document of each kind open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
pub enum DocumentKind {
    Shipment,
    WorkList,
    Consignment,
}

impl DocumentKind {
    pub const fn of(content: &DocumentContent) -> Self {
        match content {
            DocumentContent::Shipment(_) => Self::Shipment,
            DocumentContent::WorkList(_) => Self::WorkList,
            DocumentContent::Consignment(_) => Self::Consignment,
        }
    }
}

/// What a document can hold.
pub trait Content: Clone + PartialEq {
    /// Names one of its fields.
    type Place: Copy + PartialEq;

    /// Its name while it has no file.
    fn title(&self) -> String;

    fn to_content(&self) -> DocumentContent;

    fn from_content(content: DocumentContent) -> Option<Self>;
}

impl Content for Shipment {
    type Place = Place;

    fn title(&self) -> String {
        match self.tcn() {
            "" => "New shipment".to_owned(),
            tcn => tcn.to_owned(),
        }
    }

    fn to_content(&self) -> DocumentContent {
        DocumentContent::Shipment(self.clone().into())
    }

    fn from_content(content: DocumentContent) -> Option<Self> {
        if let DocumentContent::Shipment(shipment) = content {
            Some(*shipment)
        } else {
            None
        }
    }
}

/// Where something is typed in a work list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ListPlace {
    Cell(RowId, RowField),
    Shared(SummaryField),
    /// Anywhere in a row's own forms.
    Forms(RowId),
}

impl Content for WorkList {
    type Place = ListPlace;

    fn title(&self) -> String {
        "New work list".to_owned()
    }

    fn to_content(&self) -> DocumentContent {
        DocumentContent::WorkList(self.clone().into())
    }

    fn from_content(content: DocumentContent) -> Option<Self> {
        if let DocumentContent::WorkList(list) = content {
            Some(*list)
        } else {
            None
        }
    }
}

impl Content for Consignment {
    type Place = ConsignmentPlace;

    fn title(&self) -> String {
        let number = self.get(Heading::ShipmentNumber);
        if number.is_empty() {
            "New consignment".to_owned()
        } else {
            number
        }
    }

    fn to_content(&self) -> DocumentContent {
        DocumentContent::Consignment(self.clone().into())
    }

    fn from_content(content: DocumentContent) -> Option<Self> {
        if let DocumentContent::Consignment(consignment) = content {
            Some(*consignment)
        } else {
            None
        }
    }
}
