//! What is tagged, and the constructs and filter values that fit it (the suppliers' guide, Tables 4 and 7).

use super::scheme::{Kind, SCHEMES, Scheme};

/// Outermost first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Pallet,
    Case,
    UnitPack,
}

impl Level {
    pub const ALL: [Self; 3] = [Self::Pallet, Self::Case, Self::UnitPack];

    pub const fn key(self) -> &'static str {
        ["pallet", "case", "unit_pack"][self as usize]
    }

    pub const fn noun(self) -> &'static str {
        ["pallet", "case", "unit pack"][self as usize]
    }

    pub const fn name(self) -> &'static str {
        ["Pallet", "Case", "Unit pack"][self as usize]
    }

    /// `None` if the construct is not for this level.
    pub const fn filter(self, kind: Kind) -> Option<u8> {
        match (kind, self) {
            (Kind::Dod, _) => Some(self as u8),
            (Kind::Sgtin | Kind::Sscc, Self::Pallet) => Some(6),
            (Kind::Sgtin | Kind::Sscc, Self::Case) => Some(2),
            (Kind::Sgtin, Self::UnitPack) => Some(1),
            (Kind::Grai | Kind::Giai, Self::UnitPack) => Some(0),
            _ => None,
        }
    }

    pub fn schemes(self) -> impl Iterator<Item = &'static Scheme> {
        SCHEMES
            .iter()
            .filter(move |scheme| self.filter(scheme.kind).is_some())
    }
}

pub const fn filter_meaning(kind: Kind, filter: u64) -> &'static str {
    match (kind, filter) {
        (Kind::Dod, 0) => "pallet",
        (Kind::Dod, 1) => "case",
        (Kind::Dod, 2) => "unit pack",
        (Kind::Dod, _) => "reserved",
        (_, 0) => "all others",
        (Kind::Sgtin, 1) => "item for sale",
        (Kind::Sgtin | Kind::Sscc, 2) => "full case",
        (Kind::Sgtin, 4) => "inner pack",
        (Kind::Sgtin | Kind::Sscc, 6) => "unit load",
        (Kind::Sgtin, 7) => "component",
        (Kind::Giai, 1) => "rail vehicle",
        _ => "reserved",
    }
}
