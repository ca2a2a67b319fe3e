//! Rows that an unquoted comma has shifted, and putting them right.

use std::collections::HashMap;
use std::ops::Range;

use super::MAX_COLUMNS;
use super::headings::Headings;
use super::schema::{ColumnMeaning, FieldRole, ValueFit};
use crate::import::cells::{has_digit, is_blank, is_figure};
use crate::import::table::{Row, Table};

/// How many rows show what a column is like.
const SAMPLED_ROWS: usize = 200;
/// How many commas one cell may have lost its quotes around.
const MAX_COMMAS: usize = 8;

/// What an unquoted comma did to a row, and how sure that is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shift {
    /// Only one reading fits, in which `column` holds the commas.
    Repaired { row: Row, column: usize },
    /// This reading is the likeliest of several.
    Likely { row: Row, column: usize },
    /// The row stays as it is.
    Suspected,
}

impl Shift {
    pub fn repaired_row(&self) -> Option<&Row> {
        match self {
            Self::Repaired { row, .. } | Self::Likely { row, .. } => Some(row),
            Self::Suspected => None,
        }
    }
}

/// What the cells of one column are like.
#[derive(Clone, Copy)]
struct ColumnPattern {
    /// Of the field that its heading names.
    fit: Option<fn(&str) -> ValueFit>,
    has_figures: bool,
    needs_figure: bool,
}

impl ColumnPattern {
    fn allows(self, cell: &str) -> bool {
        match self.fit {
            _ if is_blank(cell) => true,
            Some(fit) => fit(cell) > ValueFit::No,
            None => !self.has_figures || has_digit(cell),
        }
    }

    fn allows_commas_of(self, cell: &str) -> bool {
        match self.fit {
            Some(fit) => fit(cell) >= ValueFit::Good,
            None => !self.has_figures || is_figure(cell) && !cell.contains(' '),
        }
    }
}

/// The shifted rows among `body`, by their index in the table.
pub fn find<M: ColumnMeaning>(
    table: &Table,
    headings: &Headings,
    body: Range<usize>,
) -> HashMap<usize, Shift> {
    let Some(pattern) = RowPattern::of::<M>(table, headings, &table.rows[body.clone()]) else {
        return HashMap::new();
    };
    body.filter_map(|index| Some((index, pattern.shift_of(&table.rows[index])?)))
        .collect()
}

/// What a list's rows are like when nothing has shifted them.
struct RowPattern<'a> {
    /// The main headings or, without any, the narrowest row.
    model: &'a Row,
    /// For each column up to the last heading.
    shapes: Vec<ColumnPattern>,
    /// In a workbook, cells may well stand beyond the last heading.
    is_text_file: bool,
}

impl<'a> RowPattern<'a> {
    fn of<M: ColumnMeaning>(
        table: &'a Table,
        headings: &Headings,
        body: &'a [Row],
    ) -> Option<Self> {
        let sample = &body[..body.len().min(SAMPLED_ROWS)];
        let (model, width) = match headings.main_row {
            Some(index) => (&table.rows[index], headings.texts.len()),
            None => commonest(sample).map(|row| (row, row.cells.len()))?,
        };
        if !(2..MAX_COLUMNS).contains(&width) {
            return None;
        }
        let unshifted = sample
            .iter()
            .filter(|row| row.filled_width() <= width && row.filled().nth(1).is_some());
        let shape = |column: usize| {
            let cells = unshifted
                .clone()
                .map(|row| row.cell(column))
                .filter(|cell| !is_blank(cell));
            let figures = cells.clone().filter(|cell| is_figure(cell)).count();
            let named = M::schema().named_by(headings.text(column));
            let field = named
                .filter(|(_, naming)| !naming.is_loose)
                .map(|(field, _)| field);
            let counts = field.is_some_and(|field| field.role == FieldRole::Counts);
            ColumnPattern {
                fit: field.map(|field| field.fit),
                has_figures: counts || figures > 0 && 2 * figures >= cells.count(),
                needs_figure: counts || 2 * figures > unshifted.clone().count(),
            }
        };
        Some(Self {
            model,
            shapes: (0..width).map(shape).collect(),
            is_text_file: table.is_text_file(),
        })
    }

    fn shift_of(&self, row: &Row) -> Option<Shift> {
        let width = self.shapes.len();
        let has_spare_cells =
            self.is_text_file && row.cells.len() > self.model.cells.len().max(width);
        let overflows = row.filled_width() > width;
        let has_misplaced_text = (0..width).any(|column| {
            self.shapes[column].has_figures
                && !is_figure(row.cell(column))
                && !self.allows(column, row.cell(column))
        });
        let has_indent = (1..width).any(|column| self.follows_comma(row, column));
        if !(has_spare_cells || overflows || has_misplaced_text || has_indent) {
            return None;
        }

        let fits_as_it_is = (0..width).all(|column| self.allows(column, row.cell(column)));
        let is_ragged = has_spare_cells && overflows;
        let joins = self.joins(row);
        let spaced = joins
            .iter()
            .find(|cells| (cells.start + 1..cells.end).all(|at| self.follows_comma(row, at)));
        let is_too_long = has_spare_cells || overflows;

        match (&joins[..], spaced) {
            ([], _) => (is_ragged || has_misplaced_text && has_indent).then_some(Shift::Suspected),
            ([only], _)
                if is_too_long && !fits_as_it_is || is_ragged && only.start + 1 == width =>
            {
                Some(Shift::Repaired {
                    row: joined(row, only),
                    column: only.start,
                })
            }
            (_, Some(likeliest)) if is_too_long || !fits_as_it_is => Some(Shift::Likely {
                row: joined(row, likeliest),
                column: likeliest.start,
            }),
            ([first, ..], None) if is_too_long && !fits_as_it_is => Some(Shift::Likely {
                row: joined(row, first),
                column: first.start,
            }),
            _ => {
                (has_spare_cells || !fits_as_it_is || spaced.is_some()).then_some(Shift::Suspected)
            }
        }
    }

    fn allows(&self, column: usize, cell: &str) -> bool {
        self.shapes[column].allows(cell)
    }

    /// Whether a cell is a word with a space before it, in a file that does not put one before
    /// every cell.
    fn follows_comma(&self, row: &Row, column: usize) -> bool {
        row.is_indented(column)
            && !row.is_indented(0)
            && !self.model.is_indented(1)
            && !self.model.is_indented(column)
    }

    /// Each run of cells that could be one, such that the whole row then fits.
    fn joins(&self, row: &Row) -> Vec<Range<usize>> {
        let width = self.shapes.len();
        let fewest_commas = row.filled_width().saturating_sub(width).max(1);
        let fits = |cells: &Range<usize>| {
            let commas = cells.len() - 1;
            let fits_after = |column: usize| {
                let cell = row.cell(column + commas);
                // `HAMMER,2,,` is no hammer of size 2 without a quantity.
                let loses_figure = self.shapes[column].needs_figure
                    && cell.is_empty()
                    && !row.cell(column).is_empty();
                self.allows(column, cell) && !loses_figure
            };
            cells.clone().all(|column| !row.cell(column).is_empty())
                && (cells.start + 1..width).all(fits_after)
                && (0..cells.start).all(|column| self.allows(column, row.cell(column)))
                && self.shapes[cells.start].allows_commas_of(&text_of(row, cells))
        };
        let first_fit = |start: usize| {
            (fewest_commas..=MAX_COMMAS)
                .map(|commas| start..start + commas + 1)
                .find(fits)
        };
        (0..width).filter_map(first_fit).collect()
    }
}

/// A row with the number of cells that most rows have.
fn commonest(rows: &[Row]) -> Option<&Row> {
    let alike = |row: &Row| {
        rows.iter()
            .filter(|other| other.cells.len() == row.cells.len())
            .count()
    };
    rows.iter()
        .filter(|row| row.cells.len() > 1)
        .max_by_key(|row| (alike(row), std::cmp::Reverse(row.cells.len())))
}

/// Some cells as they were typed.
fn text_of(row: &Row, cells: &Range<usize>) -> String {
    let mut text = row.cell(cells.start).to_owned();
    for column in cells.start + 1..cells.end {
        text += if row.is_indented(column) { ", " } else { "," };
        text += row.cell(column);
    }
    text
}

fn joined(row: &Row, cells: &Range<usize>) -> Row {
    let mut joined = row.clone();
    joined.cells.splice(cells.clone(), [text_of(row, cells)]);
    joined
}
