//! Getting at one passive tag: its password, and a recorded step that leaves its identifier alone.

use super::EncodeError;
use super::connection::UhfConnection;
use crate::file_lock::FileLock;
use crate::passive::gen2::{Bank, PC_WORD, Password, Tid};
use crate::reader::uhf::memory::{self, split_tag_fault};
use crate::reader::uhf::survey::FieldTag;
use crate::reader::uhf::{Access, Gen2Reader, Select, UhfResult};
use crate::register::{Contents, Intent, Operation};
use crate::station::journal::{Journal, Unfinished};

/// With `password` if the tag takes it. Readers differ in how they report a wrong one, so any
/// refusal counts.
pub(super) fn best_access(
    reader: &mut dyn Gen2Reader,
    select: Select,
    password: Option<Password>,
) -> UhfResult<Access> {
    let Some(password) = password else {
        return Ok(select.into());
    };
    let access = Access { select, password };
    let is_taken = split_tag_fault(memory::read(reader, &access, Bank::Epc, PC_WORD, 1))?.is_ok();
    Ok(if is_taken {
        access
    } else {
        access.select.into()
    })
}

/// A tag that has been chosen, kept from the station's other programs, and offered its password.
pub(super) struct OpenedTag<'a> {
    pub reader: &'a mut dyn Gen2Reader,
    pub access: Access,
    pub intent: Intent,
    pub tag: FieldTag,
    journal: &'a Journal,
    _lock: Option<FileLock>,
}

impl<'a> OpenedTag<'a> {
    pub fn open(
        journal: &'a Journal,
        connection: &'a mut UhfConnection,
        tid: Option<&Tid>,
        password: Option<Password>,
        action: Operation,
    ) -> Result<Self, EncodeError> {
        let (tag, _) = connection.choose_tag(tid)?;
        let intent = journal.intent_on(&connection.port, &tag, action);
        let _lock = journal.lock_tag(&connection.port, &intent.tag)?;
        let reader = connection.reader.as_mut();
        let select = tag.select(reader);
        Ok(Self {
            access: best_access(reader, select, password)?,
            reader,
            intent,
            journal,
            tag,
            _lock,
        })
    }

    /// Makes `change` between the entry's intent and its outcome.
    pub fn record(
        self,
        change: impl FnOnce(&mut dyn Gen2Reader, &Access) -> Result<(), EncodeError>,
    ) -> Result<FieldTag, EncodeError> {
        let operation = || change(self.reader, &self.access);
        self.journal
            .record(&self.intent, &Contents::default(), operation)
            .map_err(Unfinished::into_error)?;
        Ok(self.tag)
    }
}
