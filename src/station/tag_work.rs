//! Reading a tag and changing one: check, ask, record the intent, write, verify, record the outcome.

use std::fmt;

use super::books::{Setback, Unfinished};
use super::{Books, BooksError, Connection};
use crate::jdtav::codes::header;
use crate::jdtav::encode::{erase_image, format_image, wipe_image};
use crate::jdtav::{
    self, BuildOptions, Fit, Refusal, Shipment, SummaryField, TagImage, TagState, TagTime,
    Truncation,
};
use crate::reader::transfer::{Aftermath, Transfer, Watcher};
use crate::reader::{ReaderError, Tag, TagId};
use crate::register::{Action, Contents, Effect, Intent, RegisterError};

#[derive(Debug, thiserror::Error)]
pub enum WorkError {
    #[error(transparent)]
    Reader(#[from] ReaderError),
    #[error("{cause} {aftermath}")]
    Stopped {
        cause: ReaderError,
        aftermath: Aftermath,
    },
    #[error("Nothing was written, because {0}.")]
    Refused(#[from] Refusal),
    #[error("The tag holds {0}, which would be lost.")]
    NeedsConsent(Occupant),
    #[error("{0} The tag was not touched, since that could not be recorded.")]
    IntentUnrecorded(BooksError),
    #[error("{0} The tag was not touched.")]
    NotLocked(BooksError),
    #[error(
        "The tag was changed and verified, but that could not be recorded. {0} Then do it again."
    )]
    OutcomeUnrecorded(RegisterError),
    #[error("Several tags are in range: {0}. Choose one with --tag.")]
    SeveralTags(String),
    #[error("Tag {0} is not in range. Bring it nearer, or choose one of: {1}.")]
    NotInRange(TagId, String),
    #[error(
        "This computer's clock is not in the years 2000 to 2099, which a tag needs. Set the clock."
    )]
    Clock,
}

impl Setback for WorkError {
    fn effect(&self) -> Effect {
        match self {
            Self::Stopped { aftermath, .. } => match aftermath {
                Aftermath::Untouched => Effect::Unchanged,
                Aftermath::UntouchedOrErased => Effect::UnchangedOrErased,
                Aftermath::Erased => Effect::Erased,
                Aftermath::ErasedOrWritten => Effect::ErasedOrDone,
                Aftermath::Unknown => Effect::Unknown,
            },
            _ => Effect::Unknown,
        }
    }
}

impl From<Unfinished<Self>> for WorkError {
    fn from(unfinished: Unfinished<Self>) -> Self {
        match unfinished {
            Unfinished::IntentUnrecorded(error) => Self::IntentUnrecorded(error),
            Unfinished::Failed(error) => error,
            Unfinished::OutcomeUnrecorded(error) => Self::OutcomeUnrecorded(error),
        }
    }
}

fn now() -> Result<TagTime, WorkError> {
    TagTime::from_timestamp(jiff::Timestamp::now()).map_err(|_| WorkError::Clock)
}

/// How much of a tag to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    BytesInUse,
    Everything,
}

pub fn read(
    connection: &mut Connection,
    tag: &Tag,
    extent: Extent,
    watcher: &mut dyn Watcher,
) -> Result<TagImage, WorkError> {
    let mut transfer = Transfer::begin(connection.reader.as_mut(), tag, watcher)?;
    match extent {
        Extent::BytesInUse => transfer.read_bytes_in_use()?,
        Extent::Everything => transfer.read_everything()?,
    }
    Ok(transfer.into_seen())
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WriteOrder {
    pub shipment: Shipment,
    pub truncation: Truncation,
    pub allow_blank_essentials: bool,
    /// The date for the tag, if not now.
    pub at: Option<TagTime>,
}

impl WriteOrder {
    pub fn new(shipment: Shipment) -> Self {
        Self {
            shipment,
            truncation: Truncation::default(),
            allow_blank_essentials: false,
            at: None,
        }
    }

    pub fn options(&self, model: jdtav::TagModel) -> Result<BuildOptions, WorkError> {
        let Self {
            truncation,
            allow_blank_essentials,
            ..
        } = *self;
        Ok(BuildOptions {
            written_at: self.at.map_or_else(now, Ok)?,
            model,
            truncation,
            allow_blank_essentials,
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    Write(Box<WriteOrder>),
    Erase,
    Format,
    Wipe,
}

impl Change {
    pub const fn verb(&self) -> &'static str {
        match self {
            Self::Write(_) => "Write",
            Self::Erase => "Erase",
            Self::Format => "Format",
            Self::Wipe => "Wipe",
        }
    }

    const fn action(&self) -> Action {
        match self {
            Self::Write(_) => Action::Write,
            Self::Erase => Action::Erase,
            Self::Format => Action::Format,
            Self::Wipe => Action::Wipe,
        }
    }

    pub const fn participle(&self) -> &'static str {
        match self {
            Self::Write(_) => "written",
            Self::Erase => "erased",
            Self::Format => "formatted",
            Self::Wipe => "wiped",
        }
    }
}

/// The shipment that is on a tag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Occupant {
    pub tcn: String,
    pub written_at: Option<TagTime>,
}

impl Occupant {
    fn of(image: &TagImage) -> Option<Self> {
        let reading = jdtav::decode(image);
        Some(Self {
            tcn: reading.shipment?.tcn().to_owned(),
            written_at: reading.written_at,
        })
    }
}

impl fmt::Display for Occupant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.tcn.as_str() {
            "" => f.write_str("a shipment without a TCN")?,
            tcn => write!(f, "the shipment {tcn}")?,
        }
        self.written_at
            .map_or(Ok(()), |time| write!(f, ", written {}", time.for_people()))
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
    fn covers(&self, occupant: &Occupant) -> bool {
        match self {
            Self::Nothing => false,
            Self::ToLose(agreed) => agreed == occupant,
            Self::Anything => true,
        }
    }
}

/// A change that was made and read back.
#[derive(Debug)]
pub struct Changed {
    /// The tag's bytes, as far as they were read.
    pub image: TagImage,
    /// What a write left off.
    pub fit: Fit,
    /// The outcome in a sentence.
    pub summary: String,
    /// What went wrong afterwards, and will be made good.
    pub warning: Option<String>,
}

/// Changes a tag, or returns [`WorkError::NeedsConsent`] without touching it.
pub fn change(
    books: &Books,
    connection: &mut Connection,
    tag: &Tag,
    change: &Change,
    consent: &Consent,
    watcher: &mut dyn Watcher,
) -> Result<Changed, WorkError> {
    let (wanted, mut contents) = plan(change, tag.model()?)?;
    let mut intent = books.intent(&connection.port, tag.id.to_string(), change.action());
    if let Some(shipment) = &contents.shipment {
        name_shipment(&mut intent, shipment);
    }

    let _lock = books
        .lock_tag(&connection.port, &intent.tag)
        .map_err(WorkError::NotLocked)?;
    let untouched = |cause| WorkError::Stopped {
        cause,
        aftermath: Aftermath::Untouched,
    };
    let mut transfer =
        Transfer::begin(connection.reader.as_mut(), tag, watcher).map_err(untouched)?;
    let occupant = Occupant::of(transfer.seen());
    if let Some(occupant) = occupant
        .clone()
        .filter(|occupant| !consent.covers(occupant))
    {
        return Err(WorkError::NeedsConsent(occupant));
    }
    // The same shipment again is mostly the same bytes, and reading them costs half of writing and verifying them.
    if occupant
        .zip(Occupant::of(&wanted))
        .is_some_and(|(old, new)| old.tcn == new.tcn)
    {
        transfer.compare_with(&wanted).map_err(untouched)?;
    }
    let before = jdtav::decode(transfer.seen());
    contents.replaced = before.shipment;

    let has_nothing_to_erase = *change == Change::Erase && before.state == TagState::Unformatted;
    books.record(&intent, &contents, || {
        let written = if has_nothing_to_erase {
            Ok(())
        } else {
            transfer.write(&wanted)
        };
        written.map_err(|cause| WorkError::Stopped {
            cause,
            aftermath: transfer.aftermath(),
        })
    })?;
    let summary = if has_nothing_to_erase {
        format!(
            "Tag {} is not formatted, so it has no shipment to erase. It was not changed.",
            tag.id
        )
    } else {
        format!("Tag {} {} and verified.", tag.id, change.participle())
    };
    Ok(Changed {
        image: transfer.into_seen(),
        fit: contents.fit,
        summary,
        warning: books.fill_outbox(),
    })
}

/// The bytes to put on the tag, and what the register keeps of them.
fn plan(change: &Change, model: jdtav::TagModel) -> Result<(TagImage, Contents), WorkError> {
    let at = match change {
        Change::Write(order) => order.options(model)?.written_at,
        _ => now()?,
    };
    let contents = Contents {
        written_at: Some(at),
        model,
        ..Contents::default()
    };
    Ok(match change {
        Change::Write(order) => {
            let built = jdtav::build(
                &order.shipment,
                BuildOptions {
                    written_at: at,
                    ..order.options(model)?
                },
            )?;
            (
                built.image,
                Contents {
                    shipment: Some(order.shipment.clone()),
                    fit: built.fit,
                    ..contents
                },
            )
        }
        Change::Erase => (erase_image(at), contents),
        Change::Format => (format_image(model, at), contents),
        Change::Wipe => (wipe_image(model, at), contents),
    })
}

fn name_shipment(intent: &mut Intent, shipment: &Shipment) {
    let number = shipment
        .data_item(header::CONTAINER)
        .map(|(_, number)| number)
        .filter(|number| !number.is_empty());
    intent.identifier = shipment.tcn().to_ascii_uppercase();
    intent.label = number
        .unwrap_or(shipment.summary.shown(SummaryField::ContainerCode))
        .to_ascii_uppercase();
}
