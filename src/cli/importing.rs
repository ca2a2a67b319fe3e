//! What the commands that import a list share: their options, and reading a file with them.

use std::path::Path;

use clap::Args;

use super::{CommandResult, Failure, console};
use crate::charset::Charset;
use crate::disk::FileError;
use crate::import::columns::MapRule;
use crate::import::{Body, Import, Imported, ListKind, Sheets};
use crate::prose::quoted;
use crate::station::storage::drafts::DocumentContent;

/// The guesses about a file that can be overruled, but for its columns.
#[derive(Args)]
pub struct ImportOptions {
    /// The workbook's sheet [default: the first with such a list]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// A text file's encoding, such as windows-1250 [default: guessed]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Charset>,
}

impl ImportOptions {
    /// Prints the notes, and fails if nothing comes of `file`.
    pub fn read<K: ListKind>(
        &self,
        file: &Path,
        mut import: Import<K>,
        rules: &[MapRule<K>],
        base: &K::Base,
    ) -> Result<Imported, Failure> {
        if let Some(charset) = self.encoding {
            import
                .set_charset(charset)
                .map_err(|error| FileError::unusable(file, error))?;
        } else if let Some(charset) = import.charset().filter(|charset| charset.is_legacy()) {
            console::note(format_args!(
                "note: Read as {charset}. If letters come out wrong, add --encoding."
            ));
        }
        match &mut import.body {
            Body::Sheets(sheets) => {
                self.choose_sheet(sheets)?;
                map_columns(rules, sheets)?;
            }
            Body::Cards(_) if rules.is_empty() => {}
            Body::Cards(_) => {
                return Err(Failure::Other(
                    "Its lines have fixed columns. Leave out --map.".to_owned(),
                ));
            }
        }
        let imported = import.read(base);
        console::import_notes(&imported.notes);
        if imported.is_empty() {
            return Err(Failure::Other(format!(
                "Nothing could be read from {}.",
                file.display()
            )));
        }
        Ok(imported)
    }

    fn choose_sheet<K: ListKind>(&self, sheets: &mut Sheets<K>) -> CommandResult {
        let names = sheets
            .tables()
            .iter()
            .map(|table| quoted(&table.name))
            .collect::<Vec<_>>()
            .join(", ");
        if let Some(wanted) = &self.sheet {
            let index = sheets
                .tables()
                .iter()
                .position(|table| table.name.eq_ignore_ascii_case(wanted));
            let missing = || {
                Failure::Other(format!(
                    "There is no sheet {}. Choose one of: {names}.",
                    quoted(wanted)
                ))
            };
            sheets.choose(index.ok_or_else(missing)?);
        } else if sheets.tables().len() > 1 {
            let chosen = quoted(&sheets.table().name);
            console::note(format_args!(
                "note: Of the sheets {names}, only {chosen} is read. For another, add --sheet."
            ));
        }
        Ok(())
    }
}

/// Applies `--map`, and warns of the doubts that it leaves.
fn map_columns<K: ListKind>(rules: &[MapRule<K>], sheets: &mut Sheets<K>) -> CommandResult {
    if !rules.is_empty() {
        sheets
            .map(rules)
            .map_err(|error| Failure::Rare(error.into()))?;
    }
    for doubt in &sheets.layout().doubts {
        let answers: Vec<String> = doubt
            .answers()
            .map(|pin| format!("--map {}", MapRule::text_of(pin)))
            .collect();
        console::note(format_args!(
            "warning: {} Settle it with {}.",
            sheets.layout().describe(doubt),
            answers.join(" or ")
        ));
    }
    Ok(())
}

/// Prints the document that an import has made, which a message calls a `noun`.
pub fn print_document(
    document: &DocumentContent,
    noun: &'static str,
    summary: &str,
) -> CommandResult {
    let text = document.file_text();
    let text = text.map_err(|error| Failure::TooLargeToPrint(noun, error))?;
    console::note(format_args!("Imported {summary}."));
    console::text(&text)
}
