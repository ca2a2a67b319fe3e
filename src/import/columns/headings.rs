//! Finding a table's headings, which may take several rows and stand under a block of other text.

use std::ops::Range;

use super::MAX_COLUMNS;
use super::heading_score::HeadingScore;
use super::schema::{ColumnMeaning, FieldRole, SURE_POINTS, ValueFit};
use super::words::Word;
use crate::import::cells::{has_digit, is_figure};
use crate::import::table::{Row, Table};

/// How far down a table its first headings are looked for.
pub const SEARCHED_ROWS: usize = 100;
/// How many rows may belong to the headings, above and below the main one.
const FURTHER_ROWS: usize = 2;
/// How much lower than the first a list beside it may start.
const LOWER_ROWS: usize = 20;
/// A form's block of labels has no more rows of values than this.
const BLOCK_ROWS: usize = 3;

/// The headings of a list. Rows are given by their index in the table.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Headings {
    pub main_row: Option<usize>,
    pub rows: Range<usize>,
    /// For each column, what its rows say together.
    pub texts: Vec<String>,
}

/// How many fields a row names beyond doubt.
pub fn fields_named<M: ColumnMeaning>(row: &Row) -> usize {
    if has_distinctive_value::<M>(row) {
        0
    } else {
        HeadingScore::of::<M>(&row.cells).sure_fields
    }
}

impl Headings {
    /// The headings of a table's first list. It may have none.
    pub fn find<M: ColumnMeaning>(table: &Table) -> Self {
        let rows = &table.rows[..table.rows.len().min(SEARCHED_ROWS)];
        let is_item = |row: &Row| row.filled().count() > 1 && has_distinctive_value::<M>(row);
        let first_item = rows.iter().position(is_item).unwrap_or(rows.len());

        let mut best: Option<(Self, HeadingScore)> = None;
        for (index, row) in rows.iter().enumerate() {
            // Labels that give no count may be a form's block, with the list's own headings just
            // below.
            if let Some((headings, score)) = &best
                && score.is_sure()
            {
                let further = if score.counts { 0 } else { BLOCK_ROWS + 1 };
                if index >= headings.rows.end + further {
                    break;
                }
            }
            let is_plain = |score: HeadingScore| score.is_sure() && score.names_plainly;
            if has_distinctive_value::<M>(row)
                || row.filled().any(is_figure) && !is_plain(HeadingScore::of::<M>(&row.cells))
            {
                continue;
            }
            let headings = Self::around::<M>(table, index, 0);
            let score = HeadingScore {
                cells: row.filled().count(),
                ..HeadingScore::of::<M>(&headings.texts)
            };
            let is_likely = || {
                score.points > 0 && index < first_item && spans_rows_below(row, &rows[index + 1..])
            };
            if (score.is_sure() || is_likely())
                && best.as_ref().is_none_or(|(_, other)| score.beats(*other))
            {
                best = Some((headings, score));
            }
        }
        let by_shape =
            || (0..first_item).find(|&index| heads_figures(&rows[index], &rows[index + 1..]));
        match best {
            Some((headings, _)) => headings.with_lower_neighbours::<M>(table),
            None => by_shape()
                .map(|index| Self::around::<M>(table, index, 0))
                .unwrap_or_default(),
        }
    }

    /// The headings of a table's first list, where their main row is known.
    pub fn at<M: ColumnMeaning>(table: &Table, main_row: usize) -> Self {
        Self::around::<M>(table, main_row, 0).with_lower_neighbours::<M>(table)
    }

    /// Adds the headings of any list that stands beside this one and starts a few rows lower.
    fn with_lower_neighbours<M: ColumnMeaning>(mut self, table: &Table) -> Self {
        for row in table.rows[self.rows.end..].iter().take(LOWER_ROWS) {
            let width = row.filled_width().min(MAX_COLUMNS);
            let is_free =
                |column: usize| !is_named::<M>(self.text(column)) && !row.cell(column).is_empty();
            let columns: Vec<usize> = (0..width).collect();
            let mut runs = columns.split(|&column| !is_free(column));
            let is_headings = |run: &&[usize]| {
                let texts = Vec::from_iter(run.iter().map(|&column| row.cell(column).to_owned()));
                let score = HeadingScore::of::<M>(&texts);
                score.is_sure()
                    && score.counts
                    && score.names_plainly
                    && !texts.iter().any(|text| is_figure(text))
            };
            if let Some(run) = runs.find(is_headings) {
                self.texts
                    .resize(self.texts.len().max(width), String::new());
                for &column in run {
                    row.cell(column).clone_into(&mut self.texts[column]);
                }
            }
        }
        self
    }

    /// Other headings below these, which start another list.
    pub fn next<M: ColumnMeaning>(&self, table: &Table) -> Option<Self> {
        let is_other_headings = |row: &Row| {
            row.filled().nth(1).is_some()
                && row
                    .filled()
                    .all(|cell| !is_figure(cell) && cell.matches(char::is_numeric).nth(2).is_none())
                && !self.is_repeated_by(table, row)
                && HeadingScore::of::<M>(&row.cells).is_sure()
        };
        // A workbook can repeat a row any number of times at no cost to its size.
        let is_new = |index: usize| {
            index == self.rows.end || table.rows[index].cells != table.rows[index - 1].cells
        };
        let is_beside = |row: &Row| {
            row.cells
                .iter()
                .enumerate()
                .all(|(column, cell)| cell.is_empty() || cell == self.text(column))
        };
        let starts_list = |index: usize| {
            is_new(index) && is_other_headings(&table.rows[index]) && !is_beside(&table.rows[index])
        };
        let index = (self.rows.end..table.rows.len()).find(|&index| starts_list(index))?;
        Some(Self::around::<M>(table, index, self.rows.end))
    }

    /// Whether `row` is one of these rows or of the titles above them, as on a new page.
    pub fn is_repeated_by(&self, table: &Table, row: &Row) -> bool {
        const REPEATED_ROWS: usize = 12;
        let is_same = |index: usize| {
            let above = &table.rows[index];
            if self.rows.contains(&index) {
                above.cells[..above.filled_width()] == row.cells[..row.filled_width()]
            } else {
                above.filled().eq(row.filled())
            }
        };
        (self.rows.end.saturating_sub(REPEATED_ROWS)..self.rows.end).any(is_same)
    }

    /// The headings whose main row is `main_row`. No row before `first_free` belongs to them.
    fn around<M: ColumnMeaning>(table: &Table, main_row: usize, first_free: usize) -> Self {
        let of_rows = |rows: Range<usize>| {
            let texts = texts::<M>(&table.rows[rows.clone()], main_row - rows.start);
            Self {
                main_row: Some(main_row),
                rows,
                texts,
            }
        };
        let mut headings = of_rows(main_row..main_row + 1);
        let identifies = |headings: &Self| HeadingScore::of::<M>(&headings.texts).identifies;
        let are_neighbours =
            |upper: usize| table.rows[upper].number + 1 == table.rows[upper + 1].number;

        for below in (main_row + 1..table.rows.len()).take(FURTHER_ROWS) {
            if !are_neighbours(below - 1) || !headings.goes_on_in::<M>(&table.rows[below]) {
                break;
            }
            let longer = of_rows(main_row..below + 1);
            if identifies(&headings) && !identifies(&longer) {
                break;
            }
            headings = longer;
        }
        for above in (first_free..main_row).rev().take(FURTHER_ROWS) {
            if !are_neighbours(above) || !heads_groups::<M>(&table.rows[above]) {
                break;
            }
            let longer = of_rows(above..headings.rows.end);
            if identifies(&headings) && !identifies(&longer) {
                break;
            }
            headings = longer;
        }
        headings
    }

    pub fn text(&self, column: usize) -> &str {
        self.texts.get(column).map_or("", String::as_str)
    }

    /// Whether the row below these headings is more of them, and not the first item.
    fn goes_on_in<M: ColumnMeaning>(&self, row: &Row) -> bool {
        let counts_columns = row
            .filled()
            .zip(1_usize..)
            .all(|(cell, number)| cell == number.to_string());
        if counts_columns && row.filled().nth(2).is_some() {
            return true;
        }
        let is_heading = |column: usize, cell: &str| {
            cell == self.text(column)
                || !is_figure(cell) && !is_distinctive::<M>(cell) && is_understood::<M>(cell)
        };
        let mut balance = 0;
        for (column, cell) in row.cells.iter().enumerate().take(MAX_COLUMNS) {
            if cell.is_empty() {
                continue;
            }
            let named = M::schema().named_by(self.text(column));
            let is_identity = named.is_some_and(|(field, _)| field.role == FieldRole::Identifies);
            // A lone word under the names is an item or a section line, even if it is `Equipment`.
            let is_lone_name =
                is_identity && row.filled().nth(1).is_none() && !cell.starts_with('(');
            let is_count = named.is_some_and(|(field, _)| {
                field.role == FieldRole::Counts && (field.fit)(cell) >= ValueFit::Good
            });
            if is_figure(cell)
                || is_count
                || is_lone_name
                || is_identity && !is_heading(column, cell)
            {
                return false;
            }
            balance += if is_heading(column, cell) { 1 } else { -1 };
        }
        balance >= 0
    }
}

/// What `rows` say for each column, of which the one at `main` is the main row.
fn texts<M: ColumnMeaning>(rows: &[Row], main: usize) -> Vec<String> {
    let width = rows
        .iter()
        .map(Row::filled_width)
        .max()
        .unwrap_or(0)
        .min(MAX_COLUMNS);
    let mut texts = vec![String::new(); width];
    for (index, row) in rows.iter().enumerate().rev() {
        let below = texts.clone();
        let mut group = "";
        for (column, text) in texts.iter_mut().enumerate() {
            let is_other_text = index < main && !is_understood::<M>(row.cell(column));
            let own = if is_other_text { "" } else { row.cell(column) };
            let is_in_group = row.cell(column).is_empty() && needs_group::<M>(&below, column);
            let upper = if is_in_group { group } else { own };
            group = if text.is_empty() { "" } else { upper };
            // A heading that is merged down stands in each of its rows.
            let is_merged = rows
                .get(index + 1)
                .is_some_and(|next| next.cell(column) == upper);
            let joined = upper
                .split_whitespace()
                .chain(text.split_whitespace())
                .collect::<Vec<_>>()
                .join(" ");
            // `Values` above the only `Qty` does not make it something else.
            let spoils =
                !text.is_empty() && !needs_group::<M>(&below, column) && !is_named::<M>(&joined);
            if !is_merged && !spoils {
                *text = joined;
            }
        }
    }
    texts
}

fn is_named<M: ColumnMeaning>(text: &str) -> bool {
    M::schema().named_by(text).is_some()
}

/// Whether a heading says too little to stand without the group's heading above and to the left of
/// it.
fn needs_group<M: ColumnMeaning>(texts: &[String], column: usize) -> bool {
    let text = &texts[column];
    let named = M::schema().named_by(text);
    let is_clear =
        named.is_some_and(|(_, naming)| naming.points >= SURE_POINTS && !naming.is_loose);
    !text.is_empty() && (!is_clear || texts.iter().filter(|other| *other == text).count() > 1)
}

/// Whether the row above some headings has more of them, such as `Quantity` over `Auth` and `On
/// hand`.
fn heads_groups<M: ColumnMeaning>(row: &Row) -> bool {
    let is_title = row.filled_width() == 1;
    let is_label = |cell: &str| cell.ends_with(':') || is_figure(cell);
    let understood = row
        .filled()
        .take(MAX_COLUMNS)
        .filter(|cell| is_understood::<M>(cell))
        .count();
    !is_title
        && !row.filled().any(is_label)
        && !has_distinctive_value::<M>(row)
        && 2 * understood >= row.filled().count()
}

/// Whether every word of a cell is one that headings have. `Box 1` is a title, since it has a
/// number.
fn is_understood<M: ColumnMeaning>(cell: &str) -> bool {
    let words = M::schema().words(cell);
    let (before_brackets, _) = cell.split_once(" (").unwrap_or((cell, ""));
    let ends_in_digit = |text: &str| text.ends_with(|c: char| c.is_ascii_digit());
    let is_numbered = words.len() > 1 && (ends_in_digit(cell) || ends_in_digit(before_brackets));
    let is_understood = |word: &Word| word.is_known || word.is_mark() || word.is_bracketed;
    !words.is_empty() && !is_numbered && words.iter().all(is_understood)
}

fn is_distinctive<M: ColumnMeaning>(cell: &str) -> bool {
    M::schema()
        .fields
        .iter()
        .any(|field| (field.fit)(cell) == ValueFit::Distinctive)
}

/// Whether a cell of `row` can only be a value. A unit is left aside, since `EA` can head a column
/// too.
fn has_distinctive_value<M: ColumnMeaning>(row: &Row) -> bool {
    row.filled()
        .take(MAX_COLUMNS)
        .any(|cell| has_digit(cell) && is_distinctive::<M>(cell))
}

/// Whether `row` has no figures, and is not much narrower than the rows below it, as a title is.
fn spans_rows_below(row: &Row, below: &[Row]) -> bool {
    let narrowest = below
        .iter()
        .take(BLOCK_ROWS)
        .map(|row| row.filled().count())
        .min();
    !row.filled().any(is_figure)
        && narrowest.is_none_or(|narrowest| 2 * row.filled().count() > narrowest)
}

/// Whether `row` has a word above a column of figures, as headings in any language do.
fn heads_figures(row: &Row, below: &[Row]) -> bool {
    let below = &below[..below.len().min(BLOCK_ROWS)];
    let has_figures = |column: usize| {
        let mut cells = below
            .iter()
            .map(|row| row.cell(column))
            .filter(|cell| !cell.is_empty())
            .peekable();
        cells.peek().is_some() && cells.all(is_figure)
    };
    let is_word = |column: usize| row.cell(column).starts_with(char::is_alphabetic);
    row.filled().nth(1).is_some()
        && spans_rows_below(row, below)
        && (0..row.cells.len().min(MAX_COLUMNS))
            .any(|column| is_word(column) && has_figures(column))
}
