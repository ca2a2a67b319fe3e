//! `import`, `export` and `query`: the commands about a shipment's records.

use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};

use super::console::{self, OutputFile, ProgressLine};
use super::importing::{ImportOptions, print_document};
use super::{CommandResult, Failure, interrupt, report, tag};
use crate::import::columns::MapRule;
use crate::import::{Import, ItemColumn, export};
use crate::jdtav::query::Query;
use crate::jdtav::{self, Shipment, TagImage};
use crate::prose::for_terminal;
use crate::reader::ReaderError;

use crate::station::active::{self, Extent};
use crate::station::storage::drafts::DocumentContent;
use crate::station::storage::files;

/// The arguments of `import`.
#[derive(Args)]
pub struct ImportArgs {
    /// A workbook, a CSV or TSV file, a hand receipt's text, a TCMD file or 80-column release
    /// orders
    file: PathBuf,
    /// The shipment to add to; the file itself is not changed [default: a blank one]
    #[arg(long, value_name = "SHIPMENT")]
    into: Option<PathBuf>,
    #[command(flatten)]
    options: ImportOptions,
    /// What a column means, by its heading or letter, as in "Menge=quantity" or "C=ignore". May be
    /// repeated
    #[arg(long, value_name = "COLUMN=MEANING")]
    map: Vec<MapRule<ItemColumn>>,
}

impl ImportArgs {
    pub fn run(self) -> CommandResult {
        let mut shipment = self
            .into
            .as_deref()
            .map(files::open_shipment)
            .transpose()?
            .unwrap_or_default();
        let import = Import::open(&self.file)?;
        let imported = self
            .options
            .read(&self.file, import, &self.map, &shipment)?;
        if imported.several.is_some() {
            console::note("To make a work list of it, use worklist import.");
        }
        let summary = imported.describe();
        imported.add_to(&mut shipment);
        let document = DocumentContent::Shipment(shipment.into());
        print_document(&document, "shipment", &summary)
    }
}

/// The arguments of `export`.
#[derive(Args)]
pub struct ExportArgs {
    /// A shipment file (JSON)
    shipment: PathBuf,
    /// A .xlsx or .csv file to write [default: CSV on standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl ExportArgs {
    pub fn run(self) -> CommandResult {
        let out = self
            .out
            .as_deref()
            .map(|out| OutputFile::new(out, &[&self.shipment]))
            .transpose()?;
        let sheet = export::records(&files::open_shipment(&self.shipment)?);
        if let Some(out) = out {
            return out.save_with(|path| sheet.save(path));
        }
        let text = sheet.to_csv();
        if for_terminal(&text) != text {
            console::warnings([
                "Control characters are spelled out, as in \\u001b. To keep them as they are, use \
                 --out.",
            ]);
        }
        console::text(&text)
    }
}

/// The arguments of `query`.
#[derive(Args)]
pub struct QueryArgs {
    /// Field, operator and value, such as "NOMENCLATR EQUAL TO DOOR, PANE"
    query: Query,
    /// Tag images (.tag) to search
    #[arg(required_unless_present = "port", conflicts_with = "port")]
    images: Vec<PathBuf>,
    /// Search every tag in range of the reader on this port
    #[arg(long)]
    port: Option<String>,
    #[command(flatten)]
    make: tag::ActiveMakeArgs,
    /// Take small and capital letters for the same, which a handheld does not
    #[arg(long, short)]
    ignore_case: bool,
    /// Make each tag that matches beep for three seconds
    #[arg(long, requires = "port")]
    beep: bool,
    /// Print the matches as JSON
    #[arg(long)]
    json: bool,
}

/// The matches so far. A source that cannot be read does not stop the search, but does fail it.
#[derive(Default)]
struct Matches {
    lines: Vec<String>,
    objects: Vec<Value>,
    is_incomplete: bool,
}

impl Matches {
    /// Says whether anything matched.
    fn look(&mut self, query: &Query, source: &str, image: Result<TagImage, Failure>) -> bool {
        let reading = match image {
            Ok(image) => jdtav::decode(&image),
            Err(failure) => {
                console::note(format_args!("error: {failure}"));
                self.is_incomplete = true;
                return false;
            }
        };
        if reading.findings.iter().any(jdtav::Finding::is_error) {
            console::note(format_args!(
                "warning: {source} is damaged or was read only in part, so a match may be missed."
            ));
        }
        let shipment: Shipment = reading.shipment.unwrap_or_default();
        let matches = query.matches(&shipment);
        let as_json = if matches.is_empty() {
            Value::Null
        } else {
            shipment.to_value()
        };
        for &index in &matches {
            self.lines.push(format!(
                "{source}  {index:4}  {}",
                report::record_line(&shipment.records[index])
            ));
            let fields = &as_json["records"][index];
            self.objects.push(json!({
                "source": source,
                "record": index,
                "tcn": shipment.tcn(),
                "fields": fields,
            }));
        }
        !matches.is_empty()
    }
}

impl QueryArgs {
    pub fn run(self) -> CommandResult {
        let query = Query {
            ignore_case: self.ignore_case,
            ..self.query.clone()
        };
        let mut matches = Matches::default();
        for path in &self.images {
            matches.look(
                &query,
                &path.display().to_string(),
                report::open_image(path).map(|file| file.image),
            );
        }
        if let Some(port) = &self.port {
            let mut connection = self.make.connect(port)?;
            let tags = connection.reader.tags(None)?;
            if tags.is_empty() {
                return Err(ReaderError::NoTags.into());
            }
            let mut matching = Vec::new();
            for tag in tags {
                let image =
                    active::read(&mut connection, &tag, Extent::BytesInUse, &mut ProgressLine);
                interrupt::check()?;
                if matches.look(&query, &tag.id.to_string(), image.map_err(Failure::from)) {
                    matching.push(tag);
                }
            }
            if self.beep {
                tag::beep(&mut connection, &matching, 3)?;
            }
        }

        if matches.objects.is_empty() {
            console::note(
                format!("No record matches. {}", query.doubt().unwrap_or_default()).trim_end(),
            );
        }
        if self.json {
            console::json(&matches.objects.into())?;
        } else if !matches.lines.is_empty() {
            console::result(matches.lines.join("\n"))?;
        }
        if matches.is_incomplete {
            Err(Failure::Reported)
        } else {
            Ok(())
        }
    }
}
