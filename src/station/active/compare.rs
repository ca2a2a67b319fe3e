//! Whether an active tag still holds what the register says.

use std::sync::Arc;

use super::in_range::TagInRange;
use crate::field_tree::compare::Comparison;
use crate::jdtav::TagState;
use crate::keyed::Keyed;
use crate::prose::local_time;
use crate::reader::Tag;
use crate::register::{Effect, RegisterError};
use crate::station::connection::Connection;
use crate::station::depot::Topic;
use crate::station::inspection::TagView;
use crate::station::journal::Journal;

/// How a tag stands against what this station, or its depot, last did to it.
#[derive(Debug)]
pub struct Standing {
    pub is_unchanged: bool,
    pub words: String,
    /// Empty unless both that change and the tag have a shipment.
    pub changes: Comparison,
    /// What was written, if the tag now holds something else.
    pub written: Option<Arc<TagView>>,
}

impl Standing {
    /// For a tag that cannot be said to be unchanged.
    pub fn doubtful(words: String) -> Self {
        Self {
            is_unchanged: false,
            words,
            changes: Comparison::default(),
            written: None,
        }
    }
}

impl Journal {
    /// Whether a tag that is on record as changed is still as it was left. What was found on it
    /// is noted in either case.
    pub fn compare(
        &self,
        connection: &Connection,
        tag: &Tag,
        found: &TagView,
    ) -> Result<Option<Standing>, RegisterError> {
        let sighting = TagInRange::holding(*tag, &found.map.image).sighting(&connection.port);
        self.register.note_sightings(&[sighting])?;
        let id = tag.id.to_string();
        let topic = || Topic::tags([id.clone()]).with_contents();
        let last = self.history(topic, |history| {
            match history.last_change(&id, connection.port.is_simulated())? {
                Some(entry) => Ok(Some((history.contents_of(&entry)?, entry))),
                None => Ok(None),
            }
        })?;
        let Some((contents, entry)) = last else {
            return Ok(None);
        };
        let station = entry.other_station();
        let last_change = format!(
            "{}'s {} on {}",
            station.map_or("this station".to_owned(), |name| format!("station {name}")),
            entry.intent.action.key(),
            local_time(entry.at)
        );
        let (written, since) = match entry.effect {
            Effect::Done => (TagView::of_write(&entry, &contents), last_change),
            Effect::Erased => (
                None,
                format!("{last_change}, which failed and left it erased"),
            ),
            _ => {
                let (initial, rest) = last_change.split_at(1);
                let initial = initial.to_uppercase();
                return Ok(Some(Standing::doubtful(format!(
                    "{initial}{rest} was not verified. Do not ship the tag before it is \
                     written again."
                ))));
            }
        };
        let state = found.reading.state;
        let mut changes = Comparison::default();
        let difference = match &written {
            None => (state == TagState::Written).then(|| "it holds a shipment".to_owned()),
            Some(_) if state != TagState::Written => Some(format!("it is {}", state.key())),
            Some(written) => {
                changes = Comparison::new(&written.map.tree, &found.map.tree);
                describe(&changes, written, found)
            }
        };
        Ok(Some(Standing {
            is_unchanged: difference.is_none(),
            written: written.filter(|_| difference.is_some()).map(Arc::new),
            words: match difference {
                Some(what) => format!("Changed since {since}: {what}."),
                None => format!("Unchanged since {since}."),
            },
            changes,
        }))
    }
}

/// A tag that was written again with the same shipment has changed too, if only in its date.
fn describe(changes: &Comparison, written: &TagView, found: &TagView) -> Option<String> {
    if !changes.differences.is_empty() {
        return Some(changes.tally());
    }
    let tree = &found.map.tree;
    let field = tree.field_at(changes.first_unequal_byte([&written.map.tree, tree])?)?;
    Some(format!(
        "the shipment is the same, but {} is now {}",
        field.name,
        tree.value(field).unwrap_or_default()
    ))
}
