//! The test of a reader of passive tags. It never reads a tag's passwords, and tries no lock.

use strum::VariantArray;

use super::steps::{Trial, nothing};
use crate::hex;
use crate::passive::PrefixIndex;
use crate::passive::gen2::{Bank, Tid};
use crate::passive::identity::Identity;
use crate::prose::counted;
use crate::reader::frame::FrameLog;
use crate::reader::line::Line;
use crate::reader::uhf::survey::FieldTag;
use crate::reader::uhf::{Region, Select, Sighting, memory};
use crate::station::journal::Journal;
use crate::station::passive::{
    Detected, EncodeCause, EncodeError, EncodeOrder, UhfConnection, UhfSetup, encode,
};

/// It ends early at a step without which the others cannot be tried.
pub(super) fn test(
    setup: &UhfSetup,
    wanted: Option<&Tid>,
    line: Box<dyn Line>,
    log: FrameLog,
    trial: &mut Trial<'_>,
) -> Option<()> {
    let identify = || Detected::on_line(line, setup, Some(log));
    let mut detected = trial.step("Identify the reader", identify, |detected| {
        let model = &detected.reader.model().name;
        format!("{}: {model}", detected.driver.key())
    })?;
    let region = || detected.reader.region();
    let own_region = trial.step("Ask for its region", region, |region| {
        region.clone().unwrap_or("none is set".to_owned())
    });
    let power = || detected.reader.power();
    let own_power = trial.step("Ask for its power", power, |&dbm| describe_power(dbm));
    let set_up = || UhfConnection::set_up(detected, setup);
    let mut connection = trial.step("Set it up to transmit", set_up, |connection| {
        let facts = &connection.facts;
        format!("{}, {}", facts.region, describe_power(facts.power))
    })?;
    test_field(wanted, &mut connection, trial);
    put_back(
        own_region.flatten(),
        own_power.flatten(),
        &mut connection,
        trial,
    );
    Some(())
}

/// As far as the reader has told what it had.
fn put_back(
    region: Option<String>,
    dbm: Option<u8>,
    connection: &mut UhfConnection,
    trial: &mut Trial<'_>,
) {
    let UhfConnection { facts, reader, .. } = connection;
    if let Some(name) = region.filter(|name| *name != facts.region) {
        const STEP: &str = "Put its region back";
        match Region::VARIANTS.iter().find(|region| region.name() == name) {
            Some(&region) => _ = trial.last_step(STEP, reader.set_region(region), nothing),
            None => trial.leave_out(STEP, &format!("Tagwright cannot set it to {name}.")),
        }
    }
    if let Some(dbm) = dbm.filter(|&dbm| facts.power != Some(dbm)) {
        trial.last_step("Put its power back", reader.set_power(dbm), nothing);
    }
}

fn describe_power(dbm: Option<u8>) -> String {
    dbm.map_or("not told".to_owned(), |dbm| format!("{dbm} dBm"))
}

fn test_field(
    wanted: Option<&Tid>,
    connection: &mut UhfConnection,
    trial: &mut Trial<'_>,
) -> Option<()> {
    let count = |tags: &Vec<Sighting>| counted(tags.len(), "tag");
    trial.step("Look for tags", || connection.reader.inventory(), count);
    trial.step("Look on all antennas", || connection.reader.sweep(), count);
    let choose = || match wanted {
        Some(_) => Ok((connection.choose_tag(wanted)?.0, true)),
        None => match &connection.survey(&[])?[..] {
            [] => Err(EncodeCause::NoTag),
            [first, others @ ..] => Ok((first.clone(), others.is_empty())),
        },
    };
    let (tag, is_certain) = trial.step("Find one tag", choose, |(tag, _)| match &tag.tid {
        Some(tid) => format!("{tid}, {}", tid.chip()),
        None => "its TID cannot be read".to_owned(),
    })?;
    test_reading(&tag, connection, trial);

    const WRITE: &str = "Clear the tag, and read that back";
    let is_spare = Identity::of(&tag.epc, &PrefixIndex::default()).is_blank();
    if trial.allows_write(WRITE, is_certain, is_spare) {
        let data_dir = trial.data_dir;
        let clear = || clear(&Journal::open(data_dir)?, connection, &tag, wanted);
        trial.step(WRITE, clear, nothing);
    }
    Some(())
}

fn test_reading(tag: &FieldTag, connection: &mut UhfConnection, trial: &mut Trial<'_>) {
    const BY_TID: &str = "Read it, chosen by its TID";
    const MORE_TIDS: &str = "Ask for other tags' TIDs";
    let reader = connection.reader.as_mut();
    let mut read_epc = |select: Select| memory::read_epc(reader, &select.into());
    let in_hex = |(_, epc): &(_, Vec<u8>)| hex::joined(epc);
    let by_epc = || read_epc(Select::Epc(tag.epc.clone()));
    trial.step("Read it, chosen by its EPC", by_epc, in_hex);
    match tag.unique_tid() {
        Some(tid) if connection.facts.model.selects_by_tid => {
            trial.step(BY_TID, || read_epc(Select::Tid(tid.clone())), in_hex);
        }
        Some(_) => trial.leave_out(BY_TID, "This model cannot."),
        None => trial.leave_out(BY_TID, "The tag has no TID of its own."),
    }
    match &tag.tid {
        Some(tid) => {
            let others = || reader.more_tids(tid);
            trial.step(MORE_TIDS, others, |tids| {
                counted(tids.iter().filter(|other| *other != tid).count(), "other")
            });
        }
        None => trial.leave_out(MORE_TIDS, "The tag's TID cannot be read."),
    }
    let access = tag.select(reader).into();
    let read_user = || memory::read_bank(reader, &access, Bank::User);
    trial.step("Read its user memory", read_user, |bytes| {
        counted(bytes.len(), "byte")
    });
}

/// Zeros written over zeros would prove nothing, so a blank tag first gets fewer of them.
fn clear(
    journal: &Journal,
    connection: &mut UhfConnection,
    tag: &FieldTag,
    tid: Option<&Tid>,
) -> Result<(), EncodeError> {
    let index = PrefixIndex::default();
    let blank = Identity::cleared();
    let shorter = (tag.epc == blank.bytes).then(|| Identity::of(&[0; 8], &index));
    for identity in shorter.into_iter().chain([blank]) {
        let order = EncodeOrder {
            tid: tid.cloned(),
            ..EncodeOrder::new(identity)
        };
        encode(journal, connection, &order, &index, &mut ())?;
    }
    Ok(())
}
