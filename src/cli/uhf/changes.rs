//! The `uhf` commands that change a tag.

use std::path::PathBuf;

use clap::Args;

use super::{UhfTagArgs, tid_of};
use crate::cli::consignment::pack_with;
use crate::cli::epc::EncodingArgs;
use crate::cli::{CommandResult, Failure, console, register};
use crate::hex;
use crate::passive::PrefixIndex;
use crate::passive::gen2::{Bank, Password, Tid};
use crate::passive::identity::Identity;
use crate::prose::counted;
use crate::reader::uhf::memory;
use crate::reader::uhf::survey::FieldTag;
use crate::station::journal::Journal;
use crate::station::passive::{
    self, EncodeCause, EncodeError, EncodeOrder, Encoded, Overwrite, PERMANENT_LOCK_WARNING,
    Protection, UhfConnection, UserMemoryOrder,
};

/// The arguments of `uhf write`.
#[derive(Args)]
pub struct UhfWriteArgs {
    /// What to write
    #[arg(value_name = "HEX|URI")]
    identifier: String,
    #[command(flatten)]
    target: UhfTagArgs,
    #[command(flatten)]
    encoding: EncodingArgs,
    /// Record the tag as that of its pack in this consignment file
    #[arg(long, value_name = "FILE")]
    consignment: Option<PathBuf>,
    /// Give the tag the password and lock its identifier; unlock undoes it
    #[arg(long, requires = "password")]
    lock: bool,
    /// Once the identifier is verified, lock it for good. This cannot be undone
    #[arg(long)]
    permanent: bool,
    /// Do not ask before overwriting an identifier, writing a printed one or locking for good
    #[arg(long)]
    yes: bool,
}

impl UhfWriteArgs {
    pub fn run(self) -> CommandResult {
        let index = self.encoding.index.load()?;
        let identity = self
            .encoding
            .identity(&self.identifier, &index)?
            .fit_to_write()?;
        for note in &identity.notes {
            console::note(format_args!("note: {note}"));
        }
        if identity.epc.is_none() && identity.animal.is_none() {
            console::note(
                "warning: These bits are not an identifier that Tagwright can check. They are \
                 written as given.",
            );
        }
        let mut order = self.target.order(identity, self.yes);
        if let Some(path) = &self.consignment {
            order.pack = Some(pack_with(&order.identity, path, &index)?);
        }
        order.protection.locks = self.lock;
        if self.permanent && !self.yes {
            let question = format!("Write {} and lock it for good?", order.identity.describe());
            console::confirm(PERMANENT_LOCK_WARNING, question)?;
        }
        order.protection.is_permanent = self.permanent;
        let encoded = self.target.encode(order, &index, "Overwrite it?")?;
        console::warnings(&encoded.warnings);
        let done = if encoded.is_permanent {
            "written, verified and locked for good"
        } else if encoded.is_locked {
            "written, verified and locked"
        } else {
            "written and verified"
        };
        let tid = tid_of(&encoded.tag);
        console::result(format_args!("Tag {tid} {done}: {}", encoded.identity.hex()))
    }
}

/// The arguments of `uhf clear`.
#[derive(Args)]
pub struct UhfClearArgs {
    #[command(flatten)]
    target: UhfTagArgs,
    /// Do not ask before destroying an identifier
    #[arg(long)]
    yes: bool,
}

impl UhfClearArgs {
    pub fn run(self) -> CommandResult {
        let order = self.target.order(Identity::cleared(), self.yes);
        let cleared = self
            .target
            .encode(order, &PrefixIndex::default(), "Clear it?")?;
        let tid = tid_of(&cleared.tag);
        console::result(format_args!("Tag {tid} cleared and verified."))
    }
}

impl UhfTagArgs {
    fn order(&self, identity: Identity, is_agreed: bool) -> EncodeOrder {
        EncodeOrder {
            tid: self.tid.clone(),
            overwrite: if is_agreed {
                Overwrite::Anything
            } else {
                Overwrite::Nothing
            },
            protection: Protection {
                password: self.password,
                ..Protection::default()
            },
            ..EncodeOrder::new(identity)
        }
    }

    /// Puts `question` if the tag holds an identifier, and another if the new one is on a label.
    fn encode(
        &self,
        mut order: EncodeOrder,
        index: &PrefixIndex,
        question: &str,
    ) -> Result<Encoded, Failure> {
        let journal = register::journal()?;
        let mut connection = self.reader.connect()?;
        loop {
            match passive::encode(
                &journal,
                &mut connection,
                &order,
                index,
                &mut console::Quiet,
            ) {
                Err(EncodeError {
                    cause: EncodeCause::NeedsConsent(held),
                    ..
                }) => {
                    order.overwrite = Overwrite::Only(held.bytes.clone());
                    console::confirm(EncodeCause::NeedsConsent(held), question)?;
                }
                Err(EncodeError {
                    cause: printed @ EncodeCause::Printed { .. },
                    ..
                }) => {
                    order.may_repeat_label = true;
                    if order.overwrite == Overwrite::Anything {
                        console::warnings([printed]);
                    } else {
                        console::confirm(printed, "Write the printed number all the same?")?;
                    }
                }
                result => return Ok(result?),
            }
        }
    }
}

/// The arguments of `uhf write-user`.
#[derive(Args)]
pub struct UhfUserArgs {
    /// The bytes to write
    #[arg(value_name = "HEX")]
    bytes: String,
    #[command(flatten)]
    target: UhfTagArgs,
    /// Take them as text, and not as hex
    #[arg(long)]
    text: bool,
    /// The first byte to write, counted from 0. All others stay as they are
    #[arg(long, default_value_t = 0, value_name = "BYTE")]
    at: u16,
    /// Do not ask before overwriting bytes that are not zero
    #[arg(long)]
    yes: bool,
}

impl UhfUserArgs {
    fn bytes(&self) -> Result<Vec<u8>, Failure> {
        let bytes = if self.text {
            Ok(self.bytes.clone().into_bytes())
        } else {
            hex::bytes(&self.bytes)
        };
        match bytes {
            Ok(bytes) if bytes.is_empty() => Err("Give at least one byte to write.".to_owned()),
            other => other.map_err(|error| format!("That is not hex: {error}, or add --text.")),
        }
        .map_err(Failure::Usage)
    }

    pub fn run(self) -> CommandResult {
        let bytes = self.bytes()?;
        let UhfTagArgs {
            reader,
            tid,
            password,
        } = self.target;
        let journal = register::journal()?;
        let mut connection = reader.connect()?;
        let (tag, _) = connection.choose_tag(tid.as_ref())?;
        let banks = memory::read_banks(connection.reader.as_mut(), &tag, password)?;
        let bank = &banks[Bank::User as usize];
        let Some(before) = bank.bytes() else {
            return Err(Failure::Other(format!("User memory: {}", bank.note())));
        };
        let range = usize::from(self.at)..usize::from(self.at) + bytes.len();
        let Some(old) = before.get(range.clone()) else {
            return Err(Failure::Other(format!(
                "The tag has {} of user memory, and this needs {}. Write less, or use a tag with \
                 more.",
                counted(before.len(), "byte"),
                range.end
            )));
        };
        let is_lost = |(old, new): (&u8, &u8)| *old != 0 && old != new;
        if !self.yes && old.iter().zip(&bytes).any(is_lost) {
            let held = hex::joined(old);
            let situation = format!("The user memory holds {held} there, which would be lost.");
            console::confirm(situation, "Overwrite it?")?;
        }
        let mut after = before.to_vec();
        after[range].copy_from_slice(&bytes);
        let order = UserMemoryOrder {
            // It must be the same tag after the question as before.
            tid: tag.unique_tid().cloned().or(tid),
            password,
            before: before.to_vec(),
            after,
        };
        let tag = passive::write_user_memory(&journal, &mut connection, &order)?;
        let tid = tid_of(&tag);
        console::result(format_args!("Tag {tid}: user memory written and verified."))
    }
}

type LockChange =
    fn(&Journal, &mut UhfConnection, Option<&Tid>, Password) -> Result<FieldTag, EncodeError>;

pub fn set_lock(target: &UhfTagArgs, change: LockChange, done: &str) -> CommandResult {
    let journal = register::journal()?;
    let mut connection = target.reader.connect()?;
    let password = target.password.unwrap_or_default();
    let tag = change(&journal, &mut connection, target.tid.as_ref(), password)?;
    console::result(format_args!("Tag {} {done}.", tid_of(&tag)))
}
