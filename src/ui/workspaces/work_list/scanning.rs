//! What is scanned or typed on the board: a row's name, or a tag for the current row.

use super::workspace::WorkListWorkspace;
use crate::jdtav::format::bare_code;
use crate::prose::quoted;
use crate::reader::TagId;
use crate::station::active::work_list::RowState;
use crate::ui::reader::ActivePanel;
use crate::work_list::RowField;

const HAS_ENDED: &str = "The run has ended. F5 starts another, and Escape goes back to the list.";

/// A scan that was used: the row that it was for, and what is to happen.
type Taken = (usize, String);

impl WorkListWorkspace {
    pub(super) fn scan(&mut self, text: &str, reader: &ActivePanel) {
        let outcome = match text.trim().parse() {
            Ok(tag) => self.scan_tag(tag, reader),
            Err(_) => self.scan_name(text),
        };
        match outcome {
            Ok((index, detail)) => self
                .results
                .take_scan(self.document.contents().rows[index].name(), detail),
            Err(reason) => self.results.refuse_scan(reason),
        }
    }

    /// Why the row at `index` is not to be written, if it is not.
    fn check_open(&self, index: usize) -> Result<usize, String> {
        let name = self.document.contents().rows[index].name();
        match self.review.statuses[index].state {
            RowState::Written => Err(format!("That is {name}, which is written already.")),
            RowState::Faulty => Err(format!(
                "That is {name} in row {}, which has an error.",
                index + 1
            )),
            RowState::Waiting | RowState::Changed => Ok(index),
        }
    }

    /// A TCN, a bumper number or a container makes its row the current one.
    fn scan_name(&mut self, text: &str) -> Result<Taken, String> {
        let wanted = bare_code(text);
        let rows = &self.document.contents().rows;
        let is_named = |&index: &usize| {
            bare_code(rows[index].shipment().tcn()) == wanted
                || bare_code(&rows[index].name()) == wanted
        };
        let named: Vec<usize> = (0..rows.len()).filter(is_named).collect();
        let index = match named[..] {
            [index] => self.check_open(index),
            [] => Err(format!(
                "{} is no tag's ID, and no row's TCN, bumper number or container.",
                quoted(text)
            )),
            _ => Err(format!(
                "Several rows are {}. Click the one that you mean.",
                quoted(text)
            )),
        };
        let writing = self.writing.as_mut().ok_or(HAS_ENDED)?;
        writing.is_scan_lost = index.is_err();
        let index = index?;
        writing.run.choose(index);
        Ok((
            index,
            "The next tag that you scan is for this row.".to_owned(),
        ))
    }

    /// A row's own tag gives it its turn. Any other goes to the current row.
    fn scan_tag(&mut self, tag: TagId, reader: &ActivePanel) -> Result<Taken, String> {
        let rows = &self.review.statuses;
        let owner = rows.iter().position(|row| row.tag == Some(tag));
        let owner = owner.map(|index| self.check_open(index));
        let writing = self.writing.as_mut().ok_or(HAS_ENDED)?;
        if std::mem::take(&mut writing.is_scan_lost) {
            return Err(format!(
                "Tag {tag} has no row, since the scan before it was not used."
            ));
        }
        let current = writing.run.current(rows);
        let chosen = current.filter(|&index| writing.run.is_chosen(index));
        let index = match owner.transpose()? {
            Some(owner) if chosen.is_some_and(|chosen| chosen != owner) => {
                return Err(format!(
                    "Tag {tag} is for row {}, and not for this one.",
                    owner + 1
                ));
            }
            Some(owner) => owner,
            None => chosen
                .or(current.filter(|&index| rows[index].tag.is_none()))
                .ok_or_else(|| {
                    format!("Tag {tag} is not in the list. To use it, first scan or click its row.")
                })?,
        };
        writing.run.move_on();
        writing.retry(rows[index].id);
        if reader.panel.is_simulated() {
            writing.watch(vec![tag], reader);
        }
        if rows[index].tag != Some(tag) {
            self.document.edit(None, |list| {
                list.row_mut(index).set(RowField::Tag, &tag.to_string())
            });
        }
        let is_in_range = reader.tags().iter().any(|one| one.tag.id == tag);
        let place = if is_in_range {
            ""
        } else {
            " It is not in range yet."
        };
        Ok((index, format!("Tag {tag} is for this row.{place}")))
    }
}
