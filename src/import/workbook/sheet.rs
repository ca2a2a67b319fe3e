//! A table made from a sheet's cells, within what the file is allowed.

use std::borrow::Cow;
use std::ops::Range;

use calamine::{Data, Dimensions};

use crate::import::ImportError;
use crate::import::table::{Merge, Row, SizeBudget, Table, unwrapped};

/// Makes a [`Table`] of a sheet's cells, which it takes row by row. Rows and columns count from 0.
pub struct SheetBuilder<'a> {
    table: Table,
    budget: &'a mut SizeBudget,
}

impl<'a> SheetBuilder<'a> {
    pub fn new(name: &str, is_hidden: bool, budget: &'a mut SizeBudget) -> Self {
        Self {
            table: Table {
                name: name.to_owned(),
                is_hidden,
                ..Table::default()
            },
            budget,
        }
    }

    /// Refuses at once what [`Self::put`] would refuse cell by cell.
    pub fn check_room(
        &self,
        rows: usize,
        cells: usize,
        characters: usize,
    ) -> Result<(), ImportError> {
        let mut trial = *self.budget;
        trial.spend(rows, cells, characters)
    }

    pub fn put(&mut self, row: usize, column: usize, text: &str) -> Result<(), ImportError> {
        self.budget.spend(0, 0, text.len())?;
        if unwrapped(text).is_empty() {
            return Ok(());
        }
        let number = row.saturating_add(1);
        if self
            .table
            .rows
            .last()
            .is_none_or(|last| last.number != number)
        {
            self.budget.spend(1, 0, 0)?;
            self.table.rows.push(Row::new(number, [""; 0]));
        }
        if let Some(row) = self.table.rows.last_mut() {
            let new_cells = column.saturating_add(1).saturating_sub(row.cells.len());
            self.budget.spend(0, new_cells, 0)?;
            row.set(column, text);
        }
        Ok(())
    }

    pub fn merge(&mut self, rows: Range<usize>, column: usize) {
        if rows.len() > 1 {
            let row_numbers = rows.start + 1..rows.end.saturating_add(1);
            self.table.merges.push(Merge {
                column,
                row_numbers,
            });
        }
    }

    /// A cell that is also merged across holds only for its first column.
    pub fn merge_all(&mut self, areas: &[Dimensions]) {
        for Dimensions {
            start: (top, left),
            end: (bottom, _),
        } in areas
        {
            self.merge(*top as usize..*bottom as usize + 1, *left as usize);
        }
    }

    /// Repeats each merged cell in those of its rows that hold anything else.
    pub fn finish(mut self) -> Result<Table, ImportError> {
        let Table { rows, merges, .. } = &mut self.table;
        for Merge {
            column,
            row_numbers,
        } in merges.iter()
        {
            let Ok(first) = rows.binary_search_by_key(&row_numbers.start, |row| row.number) else {
                continue;
            };
            let text = rows[first].cell(*column).to_owned();
            if text.is_empty() {
                continue;
            }
            for row in rows[first + 1..]
                .iter_mut()
                .take_while(|row| row.number < row_numbers.end)
            {
                let new_cells = (column + 1).saturating_sub(row.cells.len());
                self.budget.spend(0, new_cells.max(1), text.len())?;
                if row.cell(*column).is_empty() {
                    row.set(*column, &text);
                }
            }
        }
        Ok(self.table)
    }
}

pub fn text_of(data: &Data) -> Cow<'_, str> {
    match data {
        Data::String(text) => text.into(),
        Data::Float(number) => text_of_number(*number).into(),
        Data::DateTime(time) => {
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}").into()
        }
        other => other.to_string().into(),
    }
}

pub fn text_of_number(number: f64) -> String {
    /// A spreadsheet keeps 15 digits, so a larger number has lost some, and must look it.
    const MAX_EXACT: f64 = 1e15;
    if number.abs() >= MAX_EXACT {
        format!("{number:.5E}")
    } else if (number - number.round()).abs() < 1e-9 {
        // A formula's 2.9999999999999996 shows as 3.
        number.round().to_string()
    } else {
        number.to_string()
    }
}
