//! The zip for a support desk. Everything in it is picked by name, so that nothing new in the data
//! folder or the settings can bring cargo along.

use std::fs;
use std::io::{self, Cursor, Write};
use std::path::Path;

use serde_json::{Map, Value};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::log::{self, LogFile};
use super::reader_test::Transcript;
use super::system;
use crate::disk::{self, FileError};
use crate::prose::counted;
use crate::reader::ports;
use crate::register;
use crate::station::depot::Membership;
use crate::station::drivers;
use crate::station::storage::DataDir;
use crate::station::storage::data_dir::{
    COUNTERS_FILE, DEPOT_FILE, DRAFTS_FOLDER, OUTBOX_FOLDER, REGISTER_FILE, SETTINGS_FILE,
};
use crate::station::storage::settings::Settings;

/// The settings that tell of the station's devices and its window. The others name parties,
/// places, files and columns.
const SETTINGS_FREE_OF_CARGO: [&str; 14] = [
    "/port",
    "/protocol",
    "/baud",
    "/passive/port",
    "/passive/protocol",
    "/passive/baud",
    "/passive/region",
    "/printer",
    "/appearance",
    "/zoom",
    "/window",
    "/shows_reader",
    "/shows_memory",
    "/inspector",
];

/// How much a report tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    NoCargo,
    /// With the frames, the last test of a reader, and the wording of errors.
    Frames,
}

impl Detail {
    pub const fn with_frames(is_wanted: bool) -> Self {
        if is_wanted {
            Self::Frames
        } else {
            Self::NoCargo
        }
    }

    /// What the user who sends the report should know of it.
    pub const fn in_words(self) -> &'static str {
        match self {
            Self::NoCargo => {
                "The report holds versions, ports, the settings of readers and printers, and the \
                 recent log. It holds no cargo data and no password."
            }
            Self::Frames => {
                "With the frames, the report also holds what was lately written to tags and read \
                 from them, and the names of files. Passwords are hidden in the frames."
            }
        }
    }
}

/// A report is wanted most when something is broken, so what cannot be read is only noted in it.
pub fn save(data_dir: &DataDir, path: &Path, detail: Detail) -> Result<(), FileError> {
    let bytes =
        zipped(&files(data_dir, detail)).map_err(|error| FileError::unsaved(path, error))?;
    disk::save(path, &bytes)
}

fn files(data_dir: &DataDir, detail: Detail) -> Vec<(&'static str, String)> {
    let read = |file: LogFile| file.read(data_dir).unwrap_or_else(|error| not_read(&error));
    let events = read(LogFile::Events);
    let mut files = vec![
        ("about.txt", about(data_dir, detail)),
        ("ports.txt", serial_ports()),
        (SETTINGS_FILE, format!("{:#}\n", settings(data_dir))),
    ];
    match detail {
        Detail::NoCargo => files.push((LogFile::Events.name(), log::without_cargo(&events))),
        Detail::Frames => {
            files.push((LogFile::Events.name(), events));
            files.push((LogFile::Frames.name(), read(LogFile::Frames)));
            if let Ok(transcript) = fs::read_to_string(Transcript::kept_in(data_dir)) {
                files.push((Transcript::FILE_NAME, transcript));
            }
        }
    }
    files
}

fn not_read(error: &io::Error) -> String {
    format!("not read ({})", error.kind())
}

fn about(data_dir: &DataDir, detail: Detail) -> String {
    let features = [
        ("window", cfg!(feature = "window")),
        ("cli", cfg!(feature = "cli")),
        ("depot", cfg!(feature = "depot")),
    ];
    let features = features.iter().filter(|(_, is_on)| *is_on);
    let features: Vec<_> = features.map(|(name, _)| *name).collect();
    let active = drivers::active().map(|driver| driver.key());
    let passive = drivers::passive().map(|driver| driver.key());
    let depot = match Membership::load(data_dir) {
        Ok(membership) if membership.as_ref().and_then(Membership::name).is_some() => "joined",
        Ok(_) => "not joined",
        Err(_) => "its file cannot be read",
    };
    let mut lines = vec![
        system::program(),
        format!("Made: {:.0}", jiff::Timestamp::now()),
        format!("Features: {}", features.join(", ")),
        format!(
            "Drivers: {}",
            Vec::from_iter(active.chain(passive)).join(", ")
        ),
        format!("SQLite: {}", rusqlite::version()),
        format!("Register format: {}", register::FORMAT),
        format!("Depot: {depot}"),
        format!("Data folder: {}", data_dir.path().display()),
    ];
    for name in [
        REGISTER_FILE,
        COUNTERS_FILE,
        DEPOT_FILE,
        SETTINGS_FILE,
        DRAFTS_FOLDER,
        OUTBOX_FOLDER,
    ] {
        let size =
            size_of(&data_dir.path().join(name)).unwrap_or_else(|error| match error.kind() {
                io::ErrorKind::NotFound => "none".to_owned(),
                _ => not_read(&error),
            });
        lines.push(format!("  {name}: {size}"));
    }
    lines.push(format!("\n{}\n", detail.in_words()));
    lines.join("\n")
}

fn size_of(path: &Path) -> io::Result<String> {
    let metadata = fs::metadata(path)?;
    Ok(if metadata.is_dir() {
        counted(fs::read_dir(path)?.count(), "file")
    } else {
        counted(metadata.len() as usize, "byte")
    })
}

fn serial_ports() -> String {
    let mut text = String::new();
    for port in ports::list() {
        let usb_id = port
            .usb_id
            .map(|[vendor, product]| format!("USB {vendor:04x}:{product:04x}"));
        let columns = [Some(port.name), usb_id, port.product];
        text += &Vec::from_iter(columns.into_iter().flatten()).join("  ");
        text.push('\n');
    }
    if text.is_empty() {
        text += "The system lists no serial port.\n";
    }
    text
}

fn settings(data_dir: &DataDir) -> Value {
    // An error's wording would quote the file.
    let Some(all) = Settings::load(data_dir)
        .ok()
        .and_then(|settings| serde_json::to_value(settings).ok())
    else {
        return serde_json::json!({ "error": "The settings file cannot be read." });
    };
    let mut picked = Value::Object(Map::new());
    for pointer in SETTINGS_FREE_OF_CARGO {
        if let Some(value) = all.pointer(pointer) {
            let keys = pointer.split('/').skip(1);
            *keys.fold(&mut picked, |parent, key| &mut parent[key]) = value.clone();
        }
    }
    picked
}

fn zipped(files: &[(&str, String)]) -> zip::result::ZipResult<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        zip.start_file(*name, SimpleFileOptions::default())?;
        zip.write_all(text.as_bytes())?;
    }
    Ok(zip.finish()?.into_inner())
}
