//! The standard's worked examples, and a consignment, built into the programs.

use strum::VariantArray;

use crate::jdtav::Shipment;
#[cfg(feature = "station")]
use crate::paperwork::consignment::Consignment;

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
