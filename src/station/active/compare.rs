//! What the register says that active tags carry.

use super::in_range::TagInRange;
use crate::jdtav::encode::draft_image;
use crate::jdtav::explain::MemoryMap;
use crate::jdtav::layout::memory::IMAGE_LEN;
use crate::jdtav::{self, TagImage, TagState};
use crate::keyed::Keyed;
use crate::prose::local_time;
use crate::reader::Tag;
use crate::register::{Contents, Effect, RegisterError};
use crate::station::connection::Connection;
use crate::station::journal::Journal;

/// How a tag compares with what this station last did to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comparison {
    pub is_unchanged: bool,
    pub words: String,
}

impl Journal {
    /// Whether a tag that this station has changed is still as it was left. What was found on it
    /// is noted in either case.
    pub fn compare(
        &self,
        connection: &Connection,
        tag: &Tag,
        image: &TagImage,
    ) -> Result<Option<Comparison>, RegisterError> {
        let sighting = TagInRange::holding(*tag, image).sighting(&connection.port);
        self.register.note_sightings(&[sighting])?;
        let Some(entry) = self
            .register
            .last_change(&tag.id.to_string(), connection.port.is_simulated())?
        else {
            return Ok(None);
        };
        let last_change = format!(
            "station's {} on {}",
            entry.intent.action.key(),
            local_time(entry.at)
        );
        let (difference, since) = match entry.effect {
            Effect::Done => (
                difference(self.register.contents(entry.id)?, image),
                last_change,
            ),
            Effect::Erased => (
                difference(Contents::default(), image),
                format!("{last_change}, which failed and left it erased"),
            ),
            _ => {
                let words = format!(
                    "This {last_change} was not verified. Do not ship the tag before it is \
                     written again."
                );
                return Ok(Some(Comparison {
                    is_unchanged: false,
                    words,
                }));
            }
        };
        let words = match &difference {
            Some(what) => format!("Changed since this {since}: {what}."),
            None => format!("Unchanged since this {since}."),
        };
        Ok(Some(Comparison {
            is_unchanged: difference.is_none(),
            words,
        }))
    }
}

/// How `image` differs from a tag that was given `contents`.
fn difference(contents: Contents, image: &TagImage) -> Option<String> {
    let Contents {
        shipment,
        fit,
        model,
        written_at,
        ..
    } = contents;
    let state = jdtav::decode(image).state;
    match shipment {
        None if state == TagState::Written => Some("it holds a shipment".to_owned()),
        None => None,
        Some(_) if state != TagState::Written => Some(format!("it is {}", state.key())),
        Some(shipment) => {
            let written = MemoryMap::new(
                draft_image(&shipment, &fit, model, written_at),
                shipment.is_ammunition(),
            );
            let differs = |&at: &usize| {
                written
                    .image
                    .byte(at)
                    .zip(image.byte(at))
                    .is_some_and(|(old, new)| old != new)
            };
            (0..IMAGE_LEN)
                .find(differs)
                .map(|at| format!("the first difference is in {}", written.describe(at)))
        }
    }
}
