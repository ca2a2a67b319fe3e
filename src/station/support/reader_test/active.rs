//! The test of a reader of active tags.

use std::thread;

use super::steps::{Trial, nothing};
use crate::jdtav::TagTime;
use crate::prose::counted;
use crate::reader::frame::FrameLog;
use crate::reader::line::Line;
use crate::reader::{ReaderError, Tag, TagId};
use crate::station::active::{self, TagInRange, WorkError};
use crate::station::connection::{ActiveSetup, Connection};
use crate::station::journal::Journal;

/// It ends early at a step without which the others cannot be tried.
pub(super) fn test(
    setup: &ActiveSetup,
    wanted: Option<TagId>,
    line: Box<dyn Line>,
    log: FrameLog,
    trial: &mut Trial<'_>,
) -> Option<()> {
    let open = || Connection::over(line, setup, Some(log));
    let mut connection = trial.step("Open the reader", open, nothing)?;
    let look = || match connection.reader.tags(None)? {
        tags if tags.is_empty() => Err(ReaderError::NoTags),
        tags => Ok(tags),
    };
    let tags = trial.step("Look for tags", look, |tags| counted(tags.len(), "tag"))?;
    let id = wanted.unwrap_or(tags[0].id);
    let find = || connection.choose_tag(Some(id));
    if let Some(tag) = trial.step("Find one tag by its ID", find, describe) {
        let is_certain = wanted.is_some() || tags.len() == 1;
        test_on(tag, is_certain, &mut connection, trial);
    }
    let asleep = connection.reader.let_tags_sleep();
    trial.last_step("Let the tags sleep", asleep, nothing)
}

fn describe(tag: &Tag) -> String {
    let battery = if tag.low_battery { "low" } else { "good" };
    let size = tag.memory.size().map(|size| counted(size, "byte"));
    let size = size.unwrap_or("its size untold".to_owned());
    format!("{}, {size}, battery {battery}", tag.id)
}

fn test_on(tag: Tag, is_certain: bool, connection: &mut Connection, trial: &mut Trial<'_>) {
    const WRITE: &str = "Format the tag, and read that back";
    let mut in_range = TagInRange::from(tag);
    let look = || in_range.look(connection).map(|()| in_range.is_free());
    let is_free = trial.step("Read its summary", look, |&is_free| {
        String::from(if is_free { "free" } else { "in use" })
    });
    let read = || read_end(&tag, connection);
    trial.step("Read the end of its memory", read, |&len| {
        format!("{} at once", counted(len, "byte"))
    });
    let beep_time = trial.beep_time;
    let beep = || {
        let begun = connection.reader.beep(tag.id, true);
        thread::sleep(beep_time);
        begun.and(connection.reader.beep(tag.id, false))
    };
    trial.step("Make it beep", beep, nothing);
    if trial.allows_write(WRITE, is_certain, is_free == Some(true)) {
        let Trial { data_dir, at, .. } = *trial;
        let format = || {
            let journal = Journal::open(data_dir).map_err(WorkError::IntentUnrecorded)?;
            let at = TagTime::from_timestamp(at).map_err(WorkError::Clock)?;
            active::format_free_tag(&journal, connection, &tag, at)
        };
        trial.step(WRITE, format, nothing);
    }
}

/// The longest read at the highest address, where a wrong size or a short address would show.
fn read_end(tag: &Tag, connection: &mut Connection) -> Result<usize, ReaderError> {
    let capacity = tag.capacity()?;
    let len = connection
        .reader
        .max_read_len()
        .min(capacity.extended_len());
    let at = capacity.address(capacity.extended_len() - len);
    connection.reader.read(tag.id, at, &mut vec![0; len])?;
    Ok(len)
}
