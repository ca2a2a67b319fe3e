//! What the register knows of a herd's ear tags.

use std::collections::VecDeque;

use super::depot::Topic;
use super::journal::Journal;
use super::passive::ListedTag;
use crate::herd::HerdRow;
use crate::passive::animal::Animal;
use crate::passive::identity::Identity;
use crate::register::{Effect, History, RegisterError};
use crate::spreadsheet::Spreadsheet;

/// The animals of a run: each as it is listed, and what its tag gets or why it gets nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Herd {
    pub rows: Vec<HerdRow>,
    pub animals: Vec<Result<Animal, String>>,
}

/// How far one animal's tag has got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EarTagState {
    Faulty,
    #[default]
    Waiting,
    Written,
    LockedForGood,
    /// Its write was verified, and its lock was not.
    NotLocked,
    /// Its write did not finish.
    Doubtful,
    /// Its ID is on a tag, but with another management number.
    Taken,
}

impl EarTagState {
    pub const fn words(self) -> &'static str {
        match self {
            Self::Faulty => "faulty",
            Self::Waiting => "waiting",
            Self::Written => "written",
            Self::LockedForGood => "locked for good",
            Self::NotLocked => "written, not locked",
            Self::Doubtful => "not verified",
            Self::Taken => "ID on another tag",
        }
    }

    pub const fn is_done(self) -> bool {
        matches!(self, Self::Written | Self::LockedForGood)
    }
}

/// One animal's tag, as the register has it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct EarTag {
    pub state: EarTagState,
    /// Empty until a tag has the ID.
    pub tid: String,
}

impl Journal {
    /// One for each of the herd's rows.
    pub fn ear_tags(&self, herd: &Herd, is_simulated: bool) -> Result<Vec<EarTag>, RegisterError> {
        let identity = |animal: &Result<Animal, String>| animal.clone().ok().map(Identity::from);
        let identities = Vec::from_iter(herd.animals.iter().map(identity));
        let topic = || Topic::identifiers(identities.iter().flatten().map(Identity::key));
        self.history(topic, |history| {
            let of_row = |identity: &Option<Identity>| match identity {
                Some(identity) => ear_tag(history, identity, is_simulated),
                None => Ok(EarTag {
                    state: EarTagState::Faulty,
                    tid: String::new(),
                }),
            };
            identities.iter().map(of_row).collect()
        })
    }
}

fn ear_tag(
    history: &dyn History,
    identity: &Identity,
    is_simulated: bool,
) -> Result<EarTag, RegisterError> {
    let carriers = history.carriers(&identity.key(), is_simulated)?;
    let Some(carrier) = carriers.first() else {
        return Ok(EarTag::default());
    };
    let entry = &carrier.entry;
    let state = if entry.intent.label != identity.hex() {
        EarTagState::Taken
    } else if history.is_locked_for_good(&entry.intent)? {
        EarTagState::LockedForGood
    } else if carrier.is_certain && entry.is_verified() {
        EarTagState::Written
    } else if carrier.is_certain && entry.effect == Effect::Done {
        EarTagState::NotLocked
    } else {
        EarTagState::Doubtful
    };
    Ok(EarTag {
        state,
        tid: entry.intent.tag.clone(),
    })
}

impl Herd {
    /// What a run is to write. The rows that need their own tag again come last, so that they hold
    /// up no fresh one.
    pub fn unwritten(&self, tags: &[EarTag]) -> VecDeque<ListedTag> {
        let rows_in = |state| (0..tags.len()).filter(move |&row| tags[row].state == state);
        let listed = |row: usize| {
            let animal = self.animals[row].clone().ok()?;
            Some(ListedTag {
                row,
                name: match animal.flex.as_str() {
                    "" => format!("Row {}", self.rows[row].number),
                    flex => format!("Animal {flex}"),
                },
                identity: animal.into(),
                pack: None,
            })
        };
        [
            EarTagState::Waiting,
            EarTagState::NotLocked,
            EarTagState::Doubtful,
        ]
        .into_iter()
        .flat_map(rows_in)
        .filter_map(listed)
        .collect()
    }

    /// The ID of a row as its tag has it, or as it is listed if it has a fault.
    pub fn id(&self, row: usize) -> &str {
        let animal = self.animals[row].as_ref();
        animal.map_or(&self.rows[row].id, |animal| &animal.id)
    }

    pub fn sheet(&self, tags: &[EarTag]) -> Spreadsheet {
        let row = |(row, tag): (usize, &EarTag)| {
            let is_own = tag.state != EarTagState::Taken;
            let tid = if is_own { tag.tid.as_str() } else { "" };
            let cells = [
                self.id(row),
                &self.rows[row].management,
                tid,
                tag.state.words(),
            ];
            cells.map(str::to_owned).to_vec()
        };
        Spreadsheet {
            headings: vec!["ID", "Management number", "TID", "State"],
            rows: tags.iter().enumerate().map(row).collect(),
        }
    }
}
