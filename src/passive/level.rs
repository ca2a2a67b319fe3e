//! What is tagged, and the constructs and filter values that fit it (the suppliers' guide, Tables 4
//! and 7).

use strum::{IntoStaticStr, VariantArray};

use super::scheme::{SCHEMES, Scheme, SchemeKind};

/// The levels of packaging that carry a tag, outermost first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Level {
    Pallet,
    Case,
    UnitPack,
}

impl Level {
    pub const fn noun(self) -> &'static str {
        match self {
            Self::Pallet => "pallet",
            Self::Case => "case",
            Self::UnitPack => "unit pack",
        }
    }

    pub const fn name(self) -> &'static str {
        match self {
            Self::Pallet => "Pallet",
            Self::Case => "Case",
            Self::UnitPack => "Unit pack",
        }
    }

    /// `None` if the construct is not for this level.
    pub const fn filter(self, kind: SchemeKind) -> Option<u8> {
        match (kind, self) {
            (SchemeKind::Dod, Self::Pallet) => Some(0),
            (SchemeKind::Dod, Self::Case) => Some(1),
            (SchemeKind::Dod, Self::UnitPack) => Some(2),
            (SchemeKind::Sgtin | SchemeKind::Sscc, Self::Pallet) => Some(6),
            (SchemeKind::Sgtin | SchemeKind::Sscc, Self::Case) => Some(2),
            (SchemeKind::Sgtin, Self::UnitPack) => Some(1),
            (SchemeKind::Grai | SchemeKind::Giai, Self::UnitPack) => Some(0),
            _ => None,
        }
    }

    pub fn schemes(self) -> impl Iterator<Item = &'static Scheme> {
        SCHEMES
            .iter()
            .filter(move |scheme| self.filter(scheme.kind).is_some())
    }
}

pub const fn filter_meaning(kind: SchemeKind, filter: u64) -> &'static str {
    match (kind, filter) {
        (SchemeKind::Dod, 0) => "pallet",
        (SchemeKind::Dod, 1) => "case",
        (SchemeKind::Dod, 2) => "unit pack",
        (SchemeKind::Dod, _) => "reserved",
        (_, 0) => "all others",
        (SchemeKind::Sgtin, 1) => "item for sale",
        (SchemeKind::Sgtin | SchemeKind::Sscc, 2) => "full case",
        (SchemeKind::Sgtin, 4) => "inner pack",
        (SchemeKind::Sgtin | SchemeKind::Sscc, 6) => "unit load",
        (SchemeKind::Sgtin, 7) => "component",
        (SchemeKind::Giai, 1) => "rail vehicle",
        _ => "reserved",
    }
}
