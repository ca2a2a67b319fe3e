//! The standard's worked examples, a work list and a consignment, built into the programs.

use strum::VariantArray;

use crate::jdtav::Shipment;
#[cfg(feature = "station")]
use crate::paperwork::consignment::Consignment;
#[cfg(feature = "station")]
use crate::work_list::WorkList;

/// One of the built-in shipments, each of a kind that the standard works through.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
pub enum Example {
    Sustainment,
    UnitMovement,
    Ammunition,
    Prepositioned,
}

impl Example {
    pub const fn title(self) -> &'static str {
        match self {
            Self::Sustainment => "Sustainment container",
            Self::UnitMovement => "Unit movement",
            Self::Ammunition => "Ammunition with lots",
            Self::Prepositioned => "Prepositioned equipment",
        }
    }

    pub fn shipment(self) -> Shipment {
        let json = match self {
            Self::Sustainment => include_str!("../assets/examples/sustainment.json"),
            Self::UnitMovement => include_str!("../assets/examples/unit-movement.json"),
            Self::Ammunition => include_str!("../assets/examples/ammunition.json"),
            Self::Prepositioned => include_str!("../assets/examples/prepositioned.json"),
        };
        Shipment::from_json(json).expect("the tests open every built-in example")
    }
}

/// The built-in example of a consignment.
#[cfg(feature = "station")]
pub fn consignment() -> Consignment {
    Consignment::from_json(include_str!("../assets/examples/consignment.json"))
        .expect("the tests open it")
}

/// The built-in example of a work list. Of its rows, one names the built-in tag that has a low
/// battery, one the tag that holds another shipment, and the last two name none.
#[cfg(feature = "station")]
pub fn work_list() -> WorkList {
    WorkList::from_json(include_str!("../assets/examples/work-list.json"))
        .expect("the tests open it")
}
