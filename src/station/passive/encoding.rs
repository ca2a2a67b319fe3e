//! The one safe write: pick one tag, check, record the intent, write PC and EPC together, and read
//! that tag back.

use super::connection::UhfConnection;
use super::locking::{self, Protection};
use super::opening::best_access;
use super::permanent_lock::lock_permanently;
use super::unused::{check_papers, check_unused, claim};
use super::{ATTEMPTS, EncodeCause, EncodeEffect, EncodeError};
use crate::paperwork::consignment::PackRecord;
use crate::passive::PrefixIndex;
use crate::passive::gen2::{Bank, PC_WORD, Pc, Tid, WORD};
use crate::passive::identity::Identity;
use crate::reader::transfer::{Progress, ProgressSink, Stage};
use crate::reader::uhf::memory::{self, split_tag_fault};
use crate::reader::uhf::survey::{self, FieldTag};
use crate::reader::uhf::{Access, Gen2Reader, Select, TagFault, UhfError};
use crate::register::{Contents, History, Intent, Operation};
use crate::station::journal::Journal;

/// Which identifier on a passive tag the clerk has agreed to lose.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Overwrite {
    Nothing,
    /// This EPC and no other: the tags may have been swapped while the question was open.
    Only(Vec<u8>),
    Anything,
}

/// An identifier to write, the passive tag to write it to, and how.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EncodeOrder {
    pub identity: Identity,
    /// Without one, the tag must be alone in the field.
    pub tid: Option<Tid>,
    pub overwrite: Overwrite,
    pub protection: Protection,
    /// The pack that the tag is for. Without one, it is for whichever the identifier is on record
    /// for.
    pub pack: Option<PackRecord>,
    /// The clerk has agreed to write it although it is on a printed label.
    pub may_repeat_label: bool,
}

impl EncodeOrder {
    /// For the only tag in the field, with no lock, and with nothing agreed to.
    pub fn new(identity: impl Into<Identity>) -> Self {
        Self {
            identity: identity.into(),
            tid: None,
            overwrite: Overwrite::Nothing,
            protection: Protection::default(),
            pack: None,
            may_repeat_label: false,
        }
    }
}

/// A tag that was written and read back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Encoded {
    pub tag: FieldTag,
    pub identity: Identity,
    /// With its password.
    pub is_locked: bool,
    pub is_permanent: bool,
    pub warnings: Vec<String>,
}

/// Cancelling works only while the tag is as it was. A tag that has begun to change is finished,
/// lock and all.
pub fn encode(
    journal: &Journal,
    connection: &mut UhfConnection,
    order: &EncodeOrder,
    index: &PrefixIndex,
    sink: &mut dyn ProgressSink,
) -> Result<Encoded, EncodeError> {
    let EncodeOrder {
        identity,
        protection,
        ..
    } = order;
    let len = identity.bytes.len();
    let longest = connection.facts.model.max_epc_len;
    if len % WORD != 0 || !(WORD..=Pc::MAX_EPC_LEN).contains(&len) {
        return Err(EncodeCause::BadLength(identity.hex()).into());
    } else if len > longest {
        return Err(EncodeCause::TooLongForReader(8 * longest).into());
    }
    enter_stage(Stage::Identifying, sink)?;
    let (tag, others) = connection.choose_tag(order.tid.as_ref())?;
    enter_stage(Stage::Identifying, sink)?;
    // Zeros are no number, so any number of tags may have them.
    let is_number = !identity.is_cleared();
    let has_same = |other: &FieldTag| Identity::of(&other.epc, index).key() == identity.key();
    if others.iter().any(has_same) {
        if is_number {
            let identity = identity.describe();
            let tag = "another tag in the field".to_owned();
            return Err(EncodeCause::Taken { identity, tag }.into());
        } else if let Select::Epc(_) = tag.select(connection.reader.as_ref()) {
            return Err(EncodeCause::WouldBeTwins.into());
        }
    }
    let mut intent = journal.intent_on(&connection.port, &tag, Operation::Clear);
    intent.label = identity.hex();
    if is_number {
        intent.action = Operation::Encode;
        intent.identifier = identity.key();
        let uses = journal.register.pack_uses(&intent.identifier)?;
        let on_record = uses.latest().map(|latest| &latest.pack);
        intent.pack = order.pack.as_ref().or(on_record).cloned();
    }
    let _lock = journal.lock_tag(&connection.port, &intent.tag)?;
    let mut target = ChosenTag::reach(connection.reader.as_mut(), tag, protection)?;
    // A tag without a TID of its own can only be known by what it holds.
    let may_repeat = is_number && (!intent.tag.is_empty() || target.tag.epc != identity.bytes);
    if may_repeat {
        check_unused(journal, &intent, identity)?;
    }
    check_papers(journal, order)?;
    target.check_room(len)?;
    if let Some(password) = protection.lock_password() {
        locking::check_lockable(target.reader, &target.tag, &target.access, password)?;
    }
    enter_stage(Stage::Writing, sink)?;
    let held = Identity::of(&target.tag.epc, index);
    let is_agreed = order.overwrite == Overwrite::Anything
        || order.overwrite == Overwrite::Only(held.bytes.clone());
    if held.is_assigned() && held.bytes != identity.bytes && !is_agreed {
        return Err(EncodeCause::NeedsConsent(held.into()).into());
    }
    // Last, since a claim lasts until the entry that follows it has reached the depot.
    let mut warnings = Vec::new();
    if may_repeat {
        warnings.extend(claim(journal, &intent, identity)?);
    }

    let write_and_lock = || {
        // Another program may have begun on the same number since it was checked.
        if is_number && !intent.tag.is_empty() {
            check_unused(journal, &intent, identity)?;
        }
        check_papers(journal, order)?;
        target.write(&identity.bytes, protection, sink)?;
        // The write's entry stays open, so that it is not verified unless its lock is.
        target.protect(journal, &intent, protection)
    };
    journal
        .record(&intent, &Contents::default(), write_and_lock)
        .map_err(|unfinished| unfinished.into_error())?;
    warnings.extend(target.user_memory_warning(identity).map(str::to_owned));
    Ok(Encoded {
        warnings,
        tag: target.tag,
        identity: identity.clone(),
        is_locked: protection.lock_password().is_some(),
        is_permanent: protection.is_permanent,
    })
}

/// A passive tag takes too few bytes for counting them to help.
fn enter_stage(stage: Stage, sink: &mut dyn ProgressSink) -> Result<(), EncodeCause> {
    sink.advanced(Progress::at(stage));
    if sink.wants_to_cancel() {
        Err(EncodeCause::Cancelled)
    } else {
        Ok(())
    }
}

/// The passive tag that is being written, as it was last read.
struct ChosenTag<'a> {
    reader: &'a mut dyn Gen2Reader,
    tag: FieldTag,
    access: Access,
    pc: Pc,
}

impl<'a> ChosenTag<'a> {
    fn reach(
        reader: &'a mut dyn Gen2Reader,
        mut tag: FieldTag,
        protection: &Protection,
    ) -> Result<Self, UhfError> {
        let select = tag.select(reader);
        let (pc, epc) = memory::read_epc(reader, &select.clone().into())?;
        tag.epc = epc;
        Ok(Self {
            access: best_access(reader, select, protection.password)?,
            reader,
            tag,
            pc,
        })
    }

    /// Finding out by writing would leave half an identifier.
    fn check_room(&mut self, len: usize) -> Result<(), EncodeCause> {
        let last_word = PC_WORD + len / WORD;
        match memory::read(self.reader, &self.access, Bank::Epc, last_word, 1) {
            Err(UhfError::Tag(fault)) if fault.may_be_outside_memory() => {
                Err(EncodeCause::TooSmall(8 * len))
            }
            Err(error) => Err(error.into()),
            Ok(_) => Ok(()),
        }
    }

    /// Whatever the reader reports, the tag's own memory decides.
    fn write(
        &mut self,
        epc: &[u8],
        protection: &Protection,
        sink: &mut dyn ProgressSink,
    ) -> Result<(), EncodeError> {
        let old_pc = self.pc;
        let old_epc = self.tag.epc.clone();
        let pc = self.pc.for_new_epc(epc.len());
        let mut cause = None;
        let mut refusal = None;
        let is_unchanged = |target: &Self| old_pc == target.pc && old_epc == target.tag.epc;
        for _ in 0..ATTEMPTS {
            if is_unchanged(self) {
                enter_stage(Stage::Writing, sink)?;
            }
            let written = self.reader.write(
                &self.access,
                Bank::Epc,
                PC_WORD as u8,
                &[&pc.0.to_be_bytes(), epc].concat(),
            );
            self.read_back(epc).map_err(|cause| EncodeError {
                cause,
                effect: EncodeEffect::Unknown,
            })?;
            if self.pc.agrees_with(pc) && self.tag.epc == epc {
                return Ok(());
            }
            match written {
                Err(UhfError::Tag(fault)) if !fault.is_miss() => {
                    // Chance can cause the unspecific error, but hardly twice.
                    let is_certain = fault != TagFault::Unspecific || refusal.is_some();
                    refusal = Some(fault);
                    if is_certain {
                        break;
                    }
                }
                // A miss says less than any earlier failure.
                Err(UhfError::Tag(fault)) => cause = cause.or(Some(fault.into())),
                Err(error) => cause = Some(error.into()),
                Ok(()) => cause = Some(EncodeCause::DoesNotKeep),
            }
        }
        let was_password_refused = protection
            .password
            .is_some_and(|password| password != self.access.password);
        let cause = match refusal {
            Some(fault) if fault.may_be_locked() && was_password_refused => {
                TagFault::WrongPassword.into()
            }
            Some(fault) => fault.into(),
            None => cause.unwrap_or(EncodeCause::DoesNotKeep),
        };
        Err(EncodeError {
            cause,
            effect: if is_unchanged(self) {
                EncodeEffect::Unchanged
            } else {
                EncodeEffect::Holds(self.tag.epc.clone())
            },
        })
    }

    /// Gives the tag, which `write` has just verified, the locks that are asked for.
    fn protect(
        &mut self,
        journal: &Journal,
        write: &Intent,
        protection: &Protection,
    ) -> Result<(), EncodeError> {
        if let Some(password) = protection.lock_password() {
            locking::lock_with_password(journal, write, self.reader, &self.access, password)?;
            self.access.password = password;
        }
        if protection.is_permanent {
            lock_permanently(journal, write, self.reader, &self.tag, &self.access)?;
        }
        Ok(())
    }

    /// An animal ID's header says whether the user memory holds data, and readers go by it.
    fn user_memory_warning(&mut self, identity: &Identity) -> Option<&'static str> {
        if !identity.animal.as_ref()?.has_user_memory {
            return None;
        }
        match memory::read_bank(self.reader, &self.access, Bank::User) {
            Ok(bytes) if bytes.iter().any(|&byte| byte != 0) => None,
            Ok(_) => Some(
                "The ID's user-memory bit is set, but the tag's user memory is empty. Write its \
                 data too.",
            ),
            Err(_) => Some(
                "The ID's user-memory bit is set, but the tag's user memory could not be read. \
                 Check that it is not empty.",
            ),
        }
    }

    fn read_back(&mut self, wanted: &[u8]) -> Result<(), EncodeCause> {
        if let Select::Epc(_) = self.access.select {
            self.access.select = Select::Epc(self.find_again(wanted)?);
        }
        let (pc, epc) = memory::read_epc(self.reader, &self.access)?;
        self.pc = pc;
        self.tag.epc = epc;
        Ok(())
    }

    /// The EPC that the tag answers to now: the new one, the old one, or after a torn write a
    /// mixture.
    fn find_again(&mut self, wanted: &[u8]) -> Result<Vec<u8>, EncodeCause> {
        for epc in [wanted, &self.tag.epc] {
            let access = Select::Epc(epc.to_vec()).into();
            let Some(own) = &self.tag.tid else {
                // No TID was ever read, so the EPC is all that there is to know the tag by.
                if split_tag_fault(memory::read_epc(self.reader, &access))?.is_ok() {
                    return Ok(epc.to_vec());
                }
                continue;
            };
            let Ok(tid) = split_tag_fault(memory::read_tid(self.reader, &access))? else {
                continue;
            };
            if *own == tid {
                return Ok(epc.to_vec());
            }
            if epc == wanted {
                return Err(EncodeCause::OtherTagWritten(tid));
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
