//! What a clerk should know before a tag is changed, and what the clerk has agreed to.

use std::fmt;

use crate::jdtav::{self, Build, Capacity, Place, Shipment, TagImage, TagTime, recover};
use crate::prose::counted;
use crate::reader::{Tag, TagId};
use crate::register::Carrier;

/// A reason to think twice about a change that could be made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Concern {
    BlankFields {
        count: usize,
        labels: Vec<&'static str>,
        first: Place,
    },
    /// `dropped` counts what would be left off, in words.
    DoesNotFit {
        capacity: Capacity,
        dropped: String,
    },
    LowBattery(TagId),
    /// The register has the same TCN on another tag.
    OtherCarrier {
        tag: String,
        tcn: String,
        /// When it was written, and by which other station.
        written: String,
        is_certain: bool,
    },
    /// The tag holds an earlier state of the same shipment.
    Updates(Occupant),
    /// The tag holds a shipment that would be lost.
    Replaces(Occupant),
}

impl Concern {
    pub fn of_battery(tag: &Tag) -> Option<Self> {
        tag.low_battery.then_some(Self::LowBattery(tag.id))
    }

    /// What a shipment that could be built is missing, on the form or on the tag.
    pub(super) fn of_build(built: &Build, shipment: &Shipment, capacity: Capacity) -> Vec<Self> {
        let mut concerns = Vec::new();
        let blanks: Vec<_> = built
            .findings
            .iter()
            .filter(|finding| finding.is_error() && finding.is_blank_essential())
            .collect();
        if let Some(first) = blanks.first() {
            let fields = blanks
                .iter()
                .filter_map(|blank| shipment.field(blank.place));
            let mut labels: Vec<_> = fields.map(|field| field.label).collect();
            labels.sort_unstable();
            labels.dedup();
            concerns.push(Self::BlankFields {
                count: blanks.len(),
                labels,
                first: first.place,
            });
        }
        if !built.fit.is_whole() {
            concerns.push(Self::DoesNotFit {
                capacity,
                dropped: built.fit.describe_dropped(shipment),
            });
        }
        concerns
    }

    pub(super) fn of_carrier(Carrier { entry, is_certain }: Carrier) -> Self {
        Self::OtherCarrier {
            written: entry.when_and_where(),
            tag: entry.intent.tag,
            tcn: entry.intent.identifier,
            is_certain,
        }
    }

    /// The shipment on the tag, if that is what this is about. Changing the tag then needs
    /// [`Consent`].
    pub fn occupant(&self) -> Option<&Occupant> {
        match self {
            Self::Updates(occupant) | Self::Replaces(occupant) => Some(occupant),
            _ => None,
        }
    }
}

impl fmt::Display for Concern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BlankFields { count, labels, .. } => write!(
                f,
                "{} left blank: {}. The standard needs a value there, if only NONE.",
                counted(*count, "required field"),
                labels.join(", ")
            ),
            Self::DoesNotFit { capacity, dropped } => {
                write!(
                    f,
                    "The {capacity} tag has no room for {dropped}. The register keeps the whole \
                     shipment."
                )
            }
            Self::LowBattery(tag) => write!(
                f,
                "Tag {tag} has a low battery. Replace it before the tag ships."
            ),
            Self::OtherCarrier {
                tag,
                tcn,
                written,
                is_certain,
            } => write!(
                f,
                "Tag {tag} {} the TCN {tcn}, written {written}. Erase it if this tag replaces it.",
                if *is_certain {
                    "already carries"
                } else {
                    "may carry"
                }
            ),
            Self::Updates(occupant) => {
                write!(f, "The tag already holds {occupant}. This updates it.")
            }
            Self::Replaces(occupant) => write!(f, "The tag holds {occupant}, which would be lost."),
        }
    }
}

/// The shipment that is on a tag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Occupant {
    pub tcn: String,
    pub written_at: Option<TagTime>,
    /// The tag is erased, and this can still be recovered from it.
    pub is_left_over: bool,
}

impl Occupant {
    pub(super) fn of(image: &TagImage) -> Option<Self> {
        let reading = jdtav::decode(image);
        Some(Self {
            tcn: reading.shipment?.tcn().to_owned(),
            written_at: reading.written_at,
            is_left_over: false,
        })
    }

    pub(super) fn left_over_in(image: &TagImage) -> Option<Self> {
        Some(Self {
            tcn: recover::left_over_tcn(image)?,
            written_at: jdtav::decode(image).written_at,
            is_left_over: true,
        })
    }
}

impl fmt::Display for Occupant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.tcn.as_str() {
            "" if self.is_left_over => return f.write_str("erased but recoverable records"),
            tcn if self.is_left_over => {
                return write!(f, "the erased but recoverable shipment {tcn}");
            }
            "" => f.write_str("a shipment without a TCN")?,
            tcn => write!(f, "the shipment {tcn}")?,
        }
        if let Some(time) = self.written_at {
            write!(f, ", written {}", time.for_people())?;
        }
        Ok(())
    }
}

/// What the clerk has agreed to lose.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Consent {
    Nothing,
    /// This shipment and no other: the tag may have been rewritten while the question was open.
    ToLose(Occupant),
    Anything,
}

impl Consent {
    pub fn covers(&self, occupant: &Occupant) -> bool {
        match self {
            Self::Nothing => false,
            Self::ToLose(agreed) => agreed == occupant,
            Self::Anything => true,
        }
    }
}
