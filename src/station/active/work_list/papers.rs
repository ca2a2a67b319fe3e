//! The papers of some shipments, as one PDF.

use strum::{IntoStaticStr, VariantArray};

use super::status::{OnRecord, RowState, RowStatus};
use crate::jdtav::{Capacity, Truncation};
use crate::paperwork::pdf::{self, Page, PdfError};
use crate::paperwork::roster::{self, RosterLine};
use crate::prose::local_time;
use crate::register::RegisterError;
use crate::station::active::{WorkError, WriteOrder};
use crate::station::depot::MemberError;
use crate::station::journal::Journal;
use crate::station::journal::sheets::SheetSource;
use crate::work_list::{Checks, WorkList};

/// A kind of paper, in the order in which they are bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Paper {
    Roster,
    Contents,
    PackingList,
}

/// Why papers could not be made.
#[derive(Debug, thiserror::Error)]
pub enum PaperError {
    #[error("There is no shipment to print.")]
    Empty,
    #[error("{0} has a value that no tag can hold. Fix it first; a roster alone needs no fixing.")]
    Faulty(String),
    #[error(transparent)]
    Work(WorkError),
    #[error(transparent)]
    Register(#[from] RegisterError),
    #[error(transparent)]
    Member(#[from] MemberError),
    #[error("The papers are not printed, because {0}.")]
    Pdf(#[from] PdfError),
}

/// Which papers are wanted, and of which rows.
#[derive(Clone)]
pub struct PaperOrder {
    pub name: String,
    pub list: WorkList,
    /// Indexes into the list.
    pub rows: Vec<usize>,
    pub papers: Vec<Paper>,
    /// Whether it is practice with the built-in reader that counts as written.
    pub is_simulated: bool,
    /// How a shipment that is not written yet would be fitted.
    pub capacity: Capacity,
    pub truncation: Truncation,
}

impl PaperOrder {
    /// For every row.
    pub fn new(name: String, list: WorkList, papers: Vec<Paper>) -> Self {
        Self {
            name,
            rows: (0..list.rows.len()).collect(),
            list,
            papers,
            is_simulated: false,
            capacity: Capacity::default(),
            truncation: Truncation::default(),
        }
    }

    /// The roster comes first, and then each shipment's papers together.
    pub fn to_pdf(&self, journal: &Journal) -> Result<Vec<u8>, PaperError> {
        Ok(pdf::document(&self.name, &self.pages(journal)?)?)
    }

    pub(super) fn pages(&self, journal: &Journal) -> Result<Vec<Page>, PaperError> {
        let wants = |paper| self.papers.contains(&paper);
        let checks = Checks::of(&self.list);
        let mut lines = Vec::new();
        let mut sheets = Vec::new();
        let rows = Vec::from_iter(self.rows.iter().map(|&index| self.list.rows[index].clone()));
        let on_record = journal.each_on_record(&rows, self.is_simulated)?;
        for (&index, on_record) in self.rows.iter().zip(on_record) {
            lines.push(self.roster_line(&checks, index, &on_record));
            if self.papers == [Paper::Roster] {
                continue;
            }
            let source = self.source(journal, index, &on_record)?;
            if wants(Paper::Contents) {
                sheets.extend(source.contents_sheet());
            }
            if wants(Paper::PackingList) {
                sheets.extend(source.packing_list());
            }
        }
        let mut pages = Vec::new();
        if wants(Paper::Roster) {
            let now = local_time(jiff::Timestamp::now());
            pages = roster::pages(&format!("{now}  ·  {}", self.name), &lines);
        }
        pages.extend(sheets);
        if pages.is_empty() {
            return Err(PaperError::Empty);
        }
        Ok(pages)
    }

    fn roster_line(&self, checks: &Checks, index: usize, on_record: &OnRecord) -> RosterLine<'_> {
        let status = RowStatus::of(&self.list, checks, index, on_record);
        let mut state = match (status.state, &on_record.write) {
            (RowState::Written, Some(write)) if self.is_simulated => {
                vec!["SIMULATED".to_owned(), local_time(write.at)]
            }
            (RowState::Written, Some(write)) => vec!["Written".to_owned(), local_time(write.at)],
            (RowState::Changed, _) => vec!["CHANGED SINCE WRITTEN".to_owned()],
            (RowState::Faulty, _) => vec!["HAS AN ERROR".to_owned()],
            _ => vec!["NOT WRITTEN".to_owned()],
        };
        if status.low_battery {
            state.push("LOW BATTERY".to_owned());
        }
        RosterLine {
            number: index + 1,
            shipment: self.list.rows[index].shipment(),
            tag: status.tag.map(|tag| tag.to_string()).unwrap_or_default(),
            state,
        }
    }

    /// A sheet names its tag only if that is known to hold the shipment.
    fn source(
        &self,
        journal: &Journal,
        index: usize,
        on_record: &OnRecord,
    ) -> Result<SheetSource, PaperError> {
        if let Some(write) = &on_record.write
            && let Some(source) = journal.sheet_of(write)?
        {
            return Ok(source);
        }
        let order = WriteOrder {
            truncation: self.truncation,
            ..WriteOrder::new(self.list.rows[index].shipment().clone())
        };
        SheetSource::planned(&order, self.capacity, None).map_err(|error| match error {
            WorkError::Refused(_) if self.list.rows.len() == 1 => {
                PaperError::Faulty("The shipment".to_owned())
            }
            WorkError::Refused(_) => PaperError::Faulty(format!("Row {}", index + 1)),
            other => PaperError::Work(other),
        })
    }
}
