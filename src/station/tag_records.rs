//! What the register says that active tags carry.

use super::{Books, Connection, PortChoice};
use crate::jdtav::encode::draft_image;
use crate::jdtav::explain::MemoryMap;
use crate::jdtav::layout::memory::IMAGE_LEN;
use crate::jdtav::{self, TagImage, TagState};
use crate::prose::local_time;
use crate::reader::TagId;
use crate::register::{Carrier, Contents, Effect, RegisterError};

/// How a tag compares with what this station last did to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comparison {
    pub is_unchanged: bool,
    pub words: String,
}

impl Books {
    /// A warning for each other tag that is recorded as carrying `tcn`.
    pub fn other_carriers(
        &self,
        port: &PortChoice,
        tcn: &str,
        tag: TagId,
    ) -> Result<Vec<String>, RegisterError> {
        let carriers = self
            .register
            .carriers(&tcn.to_ascii_uppercase(), port.is_built_in())?;
        let warning = |Carrier { entry, is_certain }: &Carrier| {
            let (other, when) = (&entry.intent.tag, local_time(entry.at));
            let carries = if *is_certain {
                "already carries"
            } else {
                "may carry"
            };
            format!(
                "Tag {other} {carries} the TCN {tcn}, written on {when}. Erase it if this tag replaces it."
            )
        };
        Ok(carriers
            .iter()
            .filter(|carrier| carrier.entry.intent.tag != tag.to_string())
            .map(warning)
            .collect())
    }

    /// Whether a tag that this station has changed is still as it was left.
    pub fn compare(
        &self,
        connection: &Connection,
        tag: TagId,
        image: &TagImage,
    ) -> Result<Option<Comparison>, RegisterError> {
        let Some(entry) = self
            .register
            .last_change(&tag.to_string(), connection.port.is_built_in())?
        else {
            return Ok(None);
        };
        let work = format!(
            "station's {} on {}",
            entry.intent.action.key(),
            local_time(entry.at)
        );
        let (difference, since) = match entry.effect {
            Effect::Done => (difference(self.register.contents(entry.id)?, image), work),
            Effect::Erased => (
                difference(Contents::default(), image),
                format!("{work}, which failed and left it erased"),
            ),
            _ => {
                let words = format!(
                    "This {work} was not verified. Do not ship the tag before it is written again."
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
fn difference(
    Contents {
        shipment,
        fit,
        model,
        written_at,
        ..
    }: Contents,
    image: &TagImage,
) -> Option<String> {
    let state = jdtav::decode(image).state;
    match shipment {
        None => (state == TagState::Written).then(|| "it holds a shipment".to_owned()),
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
