//! The regions whose radio rules a passive-tag reader can follow.

use serde::{Deserialize, Serialize};
use strum::{IntoStaticStr, VariantArray};

/// Whose radio rules a reader follows.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, IntoStaticStr, VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "snake_case")]
pub enum Region {
    Us,
    Eu,
    China,
    Korea,
    Japan,
    India,
    Australia,
    NewZealand,
}

impl Region {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Us => "United States",
            Self::Eu => "Europe",
            Self::China => "China",
            Self::Korea => "Korea",
            Self::Japan => "Japan",
            Self::India => "India",
            Self::Australia => "Australia",
            Self::NewZealand => "New Zealand",
        }
    }

    /// What a reader with this table of codes means by `code`.
    pub(super) fn name_in(table: &[(u8, Self)], code: u8) -> String {
        let region = table.iter().find(|(other, _)| *other == code);
        region.map_or(format!("region {code:02X}"), |(_, region)| {
            region.name().to_owned()
        })
    }

    pub(super) fn codes_in(self, table: &[(u8, Self)]) -> impl Iterator<Item = u8> {
        table
            .iter()
            .filter(move |(_, region)| *region == self)
            .map(|(code, _)| *code)
    }
}
