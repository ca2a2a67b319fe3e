//! The one safe write: pick one tag, check, record the intent, write PC and EPC together, and read that tag back.

use super::locking::{self, Protection};
use super::{Aftermath, EncodeError, Obstacle, UhfConnection};
use crate::passive::PrefixIndex;
use crate::passive::gen2::{Bank, PC_WORD, Pc, Tid, WORD};
use crate::passive::identity::Identity;
use crate::prose::local_time;
use crate::reader::transfer::{Progress, Stage, Watcher};
use crate::reader::uhf::survey::{self, FieldTag, tags_verdict};
use crate::reader::uhf::{Access, Gen2Reader, Select, TagFault, UhfError};
use crate::register::{Action, Carrier, Contents, Intent};
use crate::station::Books;

const ATTEMPTS: usize = 3;

/// What the clerk has agreed to lose.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Overwrite {
    Nothing,
    /// This EPC and no other: the tags may have been swapped while the question was open.
    Only(Vec<u8>),
    Anything,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EncodeOrder {
    pub identity: Identity,
    /// Without one, the tag must be alone in the field.
    pub tid: Option<Tid>,
    pub overwrite: Overwrite,
    pub protection: Protection,
}

/// A tag that was written and read back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Encoded {
    pub tag: FieldTag,
    pub identity: Identity,
    pub is_locked: bool,
    pub warning: Option<String>,
}

/// Cancelling works only while the tag is as it was. A tag that has begun to change is finished, lock and all.
pub fn encode(
    books: &Books,
    connection: &mut UhfConnection,
    order: &EncodeOrder,
    index: &PrefixIndex,
    watcher: &mut dyn Watcher,
) -> Result<Encoded, EncodeError> {
    let EncodeOrder {
        identity,
        protection,
        ..
    } = order;
    let (len, longest) = (identity.bytes.len(), connection.facts.model.longest_epc);
    if len % WORD != 0 || !(WORD..=Pc::LONGEST_EPC).contains(&len) {
        return Err(Obstacle::Misshapen(identity.hex()).into());
    } else if len > longest {
        return Err(Obstacle::TooLongForReader(8 * longest).into());
    }
    go_on_to(Stage::Identifying, watcher)?;
    let (tag, others) = connection.choose_tag(order.tid.as_ref())?;
    go_on_to(Stage::Identifying, watcher)?;
    if others
        .iter()
        .any(|other| Identity::of(&other.epc, index).key() == identity.key())
    {
        return Err(Obstacle::Taken {
            identity: identity.describe(),
            tag: "another tag in the field".to_owned(),
        }
        .into());
    }
    let tid = tag.unique_tid().map(Tid::to_string).unwrap_or_default();
    let intent = Intent {
        identifier: identity.key(),
        label: identity.hex(),
        ..books.intent(&connection.port, tid, Action::Encode)
    };
    let _lock = books.lock_tag(&connection.port, &intent.tag)?;
    let mut target = Target::reach(connection.reader.as_mut(), tag, protection)?;
    // A tag without a TID of its own can only be known by what it holds.
    if !intent.tag.is_empty() || target.tag.epc != identity.bytes {
        check_unused(books, &intent, identity)?;
    }
    target.check_room(len)?;
    go_on_to(Stage::Writing, watcher)?;
    let held = Identity::of(&target.tag.epc, index);
    let is_agreed = order.overwrite == Overwrite::Anything
        || order.overwrite == Overwrite::Only(held.bytes.clone());
    if held.is_assigned() && held.bytes != identity.bytes && !is_agreed {
        return Err(Obstacle::NeedsConsent(held.into()).into());
    }

    let work = || {
        // Another program may have begun on the same number since it was checked.
        if !intent.tag.is_empty() {
            check_unused(books, &intent, identity)?;
        }
        target.write(&identity.bytes, protection, watcher)?;
        // The write's entry stays open, so that it is not verified unless its lock is.
        locking::protect(
            books,
            &intent,
            target.reader,
            target.access.clone(),
            protection,
        )
    };
    let is_locked = books
        .record(&intent, &Contents::default(), work)
        .map_err(|unfinished| unfinished.into_error())?;
    let Target { tag, pc, .. } = target;
    let warning = pc.afi().map(|_| {
        "Its PC word marks it as following ISO, so some readers will not decode it.".to_owned()
    });
    Ok(Encoded {
        tag,
        identity: identity.clone(),
        is_locked,
        warning,
    })
}

/// A passive tag takes too few bytes for counting them to help.
fn go_on_to(stage: Stage, watcher: &mut dyn Watcher) -> Result<(), Obstacle> {
    watcher.advanced(Progress {
        stage,
        done: 0,
        total: 0,
    });
    if watcher.wants_to_cancel() {
        Err(Obstacle::Cancelled)
    } else {
        Ok(())
    }
}

fn check_unused(books: &Books, intent: &Intent, identity: &Identity) -> Result<(), Obstacle> {
    let carriers = books
        .register
        .carriers(&intent.identifier, intent.is_simulated)?;
    let is_other =
        |carrier: &&Carrier| carrier.entry.intent.tag != intent.tag || intent.tag.is_empty();
    let Some(Carrier { entry, is_certain }) = carriers.iter().find(is_other) else {
        return Ok(());
    };
    let tag = if entry.intent.tag.is_empty() {
        "a tag".to_owned()
    } else {
        format!("tag {}", entry.intent.tag)
    };
    let (identity, tag) = (
        identity.describe(),
        format!("{tag}, written on {}", local_time(entry.at)),
    );
    Err(if *is_certain {
        Obstacle::Taken { identity, tag }
    } else {
        Obstacle::PerhapsTaken { identity, tag }
    })
}

/// The chosen tag, as it was last read.
struct Target<'a> {
    reader: &'a mut dyn Gen2Reader,
    tag: FieldTag,
    access: Access,
    pc: Pc,
}

impl<'a> Target<'a> {
    fn reach(
        reader: &'a mut dyn Gen2Reader,
        mut tag: FieldTag,
        protection: &Protection,
    ) -> Result<Self, UhfError> {
        let select = tag.select(reader);
        let (pc, epc) = survey::read_epc(reader, &select.clone().into())?;
        tag.epc = epc;
        Ok(Self {
            access: locking::best_access(reader, select, protection.password)?,
            reader,
            tag,
            pc,
        })
    }

    /// Finding out by writing would leave half an identifier.
    fn check_room(&mut self, len: usize) -> Result<(), Obstacle> {
        match self
            .reader
            .read(&self.access, Bank::Epc, (PC_WORD + len / WORD) as u8, 1)
        {
            Err(UhfError::Tag(TagFault::OutsideMemory)) => Err(Obstacle::TooSmall(8 * len)),
            result => Ok(result.map(drop)?),
        }
    }

    /// Whatever the reader reports, the tag's own memory decides.
    fn write(
        &mut self,
        epc: &[u8],
        protection: &Protection,
        watcher: &mut dyn Watcher,
    ) -> Result<(), EncodeError> {
        let (before, pc) = (
            (self.pc, self.tag.epc.clone()),
            self.pc.with_epc_len(epc.len()),
        );
        let mut cause = Obstacle::DoesNotKeep;
        let is_unchanged = |target: &Self| before.0 == target.pc && before.1 == target.tag.epc;
        for _ in 0..ATTEMPTS {
            if is_unchanged(self) {
                go_on_to(Stage::Writing, watcher)?;
            }
            let written = self.reader.write(
                &self.access,
                Bank::Epc,
                PC_WORD as u8,
                &[&pc.0.to_be_bytes(), epc].concat(),
            );
            self.read_back(epc).map_err(|cause| EncodeError {
                cause,
                aftermath: Aftermath::Unknown,
            })?;
            if self.pc.agrees_with(pc) && self.tag.epc == epc {
                return Ok(());
            }
            cause = written
                .err()
                .map_or(Obstacle::DoesNotKeep, Obstacle::Reader);
            if matches!(cause, Obstacle::Reader(UhfError::Tag(TagFault::Locked))) {
                let was_refused = protection
                    .password
                    .is_some_and(|password| password != self.access.password);
                cause = if was_refused {
                    TagFault::WrongPassword.into()
                } else {
                    cause
                };
                break;
            }
        }
        Err(EncodeError {
            cause,
            aftermath: if is_unchanged(self) {
                Aftermath::Unchanged
            } else {
                Aftermath::Holds(self.tag.epc.clone())
            },
        })
    }

    fn read_back(&mut self, wanted: &[u8]) -> Result<(), Obstacle> {
        if let Select::Epc(_) = self.access.select {
            self.access.select = Select::Epc(self.find_again(wanted)?);
        }
        (self.pc, self.tag.epc) = survey::read_epc(self.reader, &self.access)?;
        Ok(())
    }

    /// The EPC that the tag answers to now: the new one, the old one, or after a torn write a mixture.
    fn find_again(&mut self, wanted: &[u8]) -> Result<Vec<u8>, Obstacle> {
        for epc in [wanted, &self.tag.epc] {
            match (
                tags_verdict(survey::read_tid(
                    self.reader,
                    &Select::Epc(epc.to_vec()).into(),
                ))?,
                &self.tag.tid,
            ) {
                (Ok(tid), own) if own.as_ref().is_none_or(|own| *own == tid) => {
                    return Ok(epc.to_vec());
                }
                (Ok(tid), _) if epc == wanted => return Err(Obstacle::OtherTagWritten(tid)),
                _ => {}
            }
        }
        let is_own = |tag: &FieldTag| tag.unique_tid().is_some() && tag.tid == self.tag.tid;
        Ok(survey::survey(self.reader, &[])?
            .into_iter()
            .find(is_own)
            .ok_or(TagFault::NoAnswer)?
            .epc)
    }
}
