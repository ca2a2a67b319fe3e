//! The kinds of file that the window asks for.

use crate::import;

/// Kinds of file, each with its name and extensions. The first extension is added to a name that
/// has none.
pub type FileKinds = &'static [(&'static str, &'static [&'static str])];

pub const DOCUMENTS: FileKinds = &[("Shipments, work lists and consignments", &["json"])];
pub const ANYTHING: FileKinds = &[("Documents and tag images", &["json", "tag"])];
pub const IMAGES: FileKinds = &[("Tag images", &["tag", "bin"])];
pub const LISTS: FileKinds = &[("Lists and TCMD files", import::EXTENSIONS)];
pub const SHEETS: FileKinds = &[("Excel workbook", &["xlsx"]), ("CSV", &["csv"])];
pub const CSV: FileKinds = &[("CSV", &["csv"]), ("Excel workbook", &["xlsx"])];
pub const PICTURES: FileKinds = &[("PNG pictures", &["png"])];
pub const REGISTERS: FileKinds = &[("Registers", &["sqlite"])];
pub const PDF: FileKinds = &[("PDF", &["pdf"])];
pub const REPORTS: FileKinds = &[("Zip archives", &["zip"])];
pub const TRANSCRIPTS: FileKinds = &[("Transcripts", &["json"])];
