//! Where a table's headings and rows are, and what each column holds.

use std::collections::HashMap;
use std::ops::Range;

use super::assign::{Doubt, Pin};
use super::chooser::ColumnChooser;
use super::headings::{self, Headings};
use super::schema::{ColumnMeaning, FieldRole};
use super::scores::{Evidence, Sample, Scores};
use super::shifts::{self, Shift};
use super::{MAX_COLUMNS, side_by_side};
use crate::import::table::{Row, Table, column_letters};
use crate::prose::quoted;

/// One of the lists that stand side by side under a row of headings. Most tables have just one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ListColumns<M> {
    /// Its own columns. It may also use those before the first list's.
    pub span: Range<usize>,
    columns: Vec<(usize, M)>,
}

impl<M: ColumnMeaning> ListColumns<M> {
    pub fn column(&self, meaning: M) -> Option<usize> {
        self.columns
            .iter()
            .find(|(_, other)| *other == meaning)
            .map(|(column, _)| *column)
    }

    /// Empty if the list has no such column.
    pub fn cell<'a>(&self, row: &'a Row, meaning: M) -> &'a str {
        self.column(meaning).map_or("", |column| row.cell(column))
    }

    /// The cells in its own columns that are not empty.
    pub fn filled<'a>(&self, row: &'a Row) -> impl Iterator<Item = &'a str> + Clone + use<'a, M> {
        let cells = row.cells.iter().take(self.span.end).skip(self.span.start);
        cells.map(String::as_str).filter(|cell| !cell.is_empty())
    }

    pub fn meanings(&self) -> impl Iterator<Item = M> {
        self.columns.iter().map(|(_, meaning)| *meaning)
    }

    pub fn has(&self, role: FieldRole) -> bool {
        self.meanings().any(|meaning| meaning.field().role == role)
    }
}

/// The reading of a table from one set of headings to the next. Rows are given by their index in
/// the table.
#[derive(Clone, Debug)]
pub struct Layout<M> {
    headings: Headings,
    next_headings: Option<Headings>,
    body: Range<usize>,
    width: usize,
    shifts: HashMap<usize, Shift>,
    pins: Vec<Pin<M>>,
    pub lists: Vec<ListColumns<M>>,
    pub doubts: Vec<Doubt<M>>,
    /// Columns whose heading names a field that went to another column.
    pub passed_over: Vec<(usize, M)>,
    /// Unused columns whose heading names a field that none of their values fits, and that has no
    /// other column.
    pub contradicted: Vec<(usize, M)>,
}

impl<M: ColumnMeaning> Layout<M> {
    pub fn guess(table: &Table) -> Self {
        Self::new(table, Headings::find::<M>(table), Vec::new())
    }

    /// The guess for a table whose main headings are known to be in `heading_row`, or to be
    /// missing.
    pub fn under(table: &Table, heading_row: Option<usize>) -> Self {
        let headings = match heading_row {
            Some(index) if index < table.rows.len() => Headings::at::<M>(table, index),
            _ => Headings::default(),
        };
        Self::new(table, headings, Vec::new())
    }

    /// The layout under the next headings. What was pinned here holds there for the same heading.
    pub fn following(&self, table: &Table) -> Option<Self> {
        let headings = self.next_headings.clone()?;
        let moved = |pin: &Pin<M>| {
            let text = self.heading(pin.column);
            if text.is_empty() {
                return None;
            }
            let column = headings.texts.iter().position(|other| other == text)?;
            Some(Pin { column, ..*pin })
        };
        let pins = self.pins.iter().filter_map(moved).collect();
        Some(Self::new(table, headings, pins))
    }

    /// The layouts under each later set of headings.
    pub fn later<'a>(&self, table: &'a Table) -> impl Iterator<Item = Self> + use<'a, M> {
        std::iter::successors(self.following(table), |layout| layout.following(table))
    }

    /// The same reading with only those columns that another kind of list has too.
    pub fn narrowed<N>(&self, convert: impl Fn(M) -> Option<N>) -> Layout<N> {
        let narrow = |list: &ListColumns<M>| ListColumns {
            span: list.span.clone(),
            columns: list
                .columns
                .iter()
                .filter_map(|&(column, meaning)| Some((column, convert(meaning)?)))
                .collect(),
        };
        Layout {
            headings: self.headings.clone(),
            next_headings: None,
            body: self.body.clone(),
            width: self.width,
            shifts: self.shifts.clone(),
            pins: Vec::new(),
            lists: self.lists.iter().map(narrow).collect(),
            doubts: Vec::new(),
            passed_over: Vec::new(),
            contradicted: Vec::new(),
        }
    }

    /// Whether any of its lists has such a column.
    pub fn has(&self, meaning: M) -> bool {
        self.lists.iter().any(|list| list.column(meaning).is_some())
    }

    /// How many fields a row would name as headings.
    pub fn fields_named(row: &Row) -> usize {
        headings::fields_named::<M>(row)
    }

    fn new(table: &Table, headings: Headings, pins: Vec<Pin<M>>) -> Self {
        let next_headings = headings.next::<M>(table);
        let end = next_headings
            .as_ref()
            .map_or(table.rows.len(), |next| next.rows.start);
        let body = headings.rows.end..end;
        let mut layout = Self {
            shifts: shifts::find::<M>(table, &headings, body.clone()),
            headings,
            next_headings,
            body,
            width: 0,
            pins,
            lists: Vec::new(),
            doubts: Vec::new(),
            passed_over: Vec::new(),
            contradicted: Vec::new(),
        };
        let widest = layout.rows(table).map(Row::filled_width).max().unwrap_or(0);
        layout.width = widest.max(layout.headings.texts.len()).min(MAX_COLUMNS);
        layout.assign(table);
        layout
    }

    /// Settles what some columns mean, and assigns the others afresh. A later pin replaces an
    /// earlier one.
    pub fn pin(&mut self, table: &Table, pins: impl IntoIterator<Item = Pin<M>>) {
        for pin in pins {
            let span = self.span_of(pin.column);
            let is_same_field = |old: &Pin<M>| old.meaning.is_some() && old.meaning == pin.meaning;
            self.pins.retain(|old| {
                old.column != pin.column && !(is_same_field(old) && span.contains(&old.column))
            });
            self.pins.push(pin);
        }
        self.assign(table);
    }

    fn assign(&mut self, table: &Table) {
        let rows: Vec<&Row> = self
            .rows(table)
            .filter(|row| !self.is_repeat(table, row))
            .collect();
        let samples = Sample::of_each_column(&rows, self.width);
        let Scores {
            scores,
            contradicted,
        } = Scores::<M>::of(&self.headings, &rows, &samples);
        let spans = side_by_side::spans::<M>(&self.headings, self.width);
        let shared = spans.first().map_or(0, |span| span.start);

        let mut lists = Vec::new();
        let mut doubts = Vec::new();
        for span in spans {
            let is_in_reach = |column: usize| column < shared || span.contains(&column);
            let chooser = ColumnChooser {
                pins: self
                    .pins
                    .iter()
                    .filter(|pin| is_in_reach(pin.column))
                    .copied()
                    .collect(),
                scores: scores
                    .iter()
                    .filter(|score| is_in_reach(score.column))
                    .copied()
                    .collect(),
                rows: &rows,
                has_headings: self.headings.main_row.is_some(),
            };
            let (columns, own_doubts) = chooser.choose();
            lists.push(ListColumns { span, columns });
            doubts.extend(own_doubts);
        }
        self.lists = lists;
        self.doubts = doubts;

        let is_open = |column: usize| self.at(column).is_none() && !self.is_pinned(column);
        let named = scores
            .iter()
            .filter(|score| score.evidence != Evidence::Guessed);
        let named = named.map(|score| (score.column, score.meaning));
        let passed_over = named
            .filter(|&(column, meaning)| is_open(column) && self.has(meaning))
            .collect();
        let contradicted = contradicted
            .into_iter()
            .filter(|&(column, meaning)| is_open(column) && !self.has(meaning));
        self.contradicted = contradicted.collect();
        self.passed_over = passed_over;
    }

    /// The columns among which a field can be used only once.
    pub(super) fn span_of(&self, column: usize) -> Range<usize> {
        let list = self.lists.iter().find(|list| list.span.contains(&column));
        list.map_or(0..MAX_COLUMNS, |list| list.span.clone())
    }

    pub fn pins(&self) -> &[Pin<M>] {
        &self.pins
    }

    /// Whether the user has said what a column means.
    pub fn is_pinned(&self, column: usize) -> bool {
        self.pins.iter().any(|pin| pin.column == column)
    }

    /// The row with the main headings.
    pub fn heading_row(&self) -> Option<usize> {
        self.headings.main_row
    }

    pub fn heading_rows(&self) -> Range<usize> {
        self.headings.rows.clone()
    }

    pub fn heading(&self, column: usize) -> &str {
        self.headings.text(column)
    }

    /// A column in a message: by its heading if that tells it from the others, and else by its
    /// letter.
    pub fn name_of(&self, column: usize) -> String {
        let heading = self.heading(column);
        let alike = self.headings.texts.iter().filter(|other| *other == heading);
        if heading.is_empty() {
            format!("column {}", column_letters(column))
        } else if alike.count() == 1 {
            quoted(heading)
        } else {
            format!("{} in column {}", quoted(heading), column_letters(column))
        }
    }

    /// How many columns there are.
    pub fn width(&self) -> usize {
        self.width
    }

    pub fn at(&self, column: usize) -> Option<M> {
        let mut columns = self.lists.iter().flat_map(|list| &list.columns);
        columns
            .find(|(other, _)| *other == column)
            .map(|(_, meaning)| *meaning)
    }

    /// The columns that are not used, and of which neither their heading nor the user says why.
    pub fn unexplained(&self) -> impl Iterator<Item = usize> {
        (0..self.width).filter(|&column| {
            let words = M::schema().words(self.heading(column));
            self.at(column).is_none()
                && !words.is_empty()
                && !words.iter().any(|word| M::schema().is_foreign(word))
                && !self.is_pinned(column)
        })
    }

    /// Whether a row could say what it is about.
    pub fn identifies_rows(&self) -> bool {
        self.lists
            .iter()
            .any(|list| list.has(FieldRole::Identifies))
    }

    /// Whether the rows also say how many.
    pub fn is_whole(&self) -> bool {
        self.lists
            .iter()
            .any(|list| list.has(FieldRole::Identifies) && list.has(FieldRole::Counts))
    }

    /// A pin in words: `"Qty" is Quantity`.
    pub fn describe_pin(&self, pin: Pin<M>) -> String {
        format!(
            "{} is {}",
            self.name_of(pin.column),
            pin.meaning.map_or("not used", M::label)
        )
    }

    /// A doubt in a sentence, for where nobody can be asked.
    pub fn describe(&self, doubt: &Doubt<M>) -> String {
        let other = |pin: &Pin<M>| match pin.meaning {
            None => "that is a guess".to_owned(),
            Some(meaning) if pin.column == doubt.column => {
                format!("that column could be {}", meaning.label())
            }
            Some(_) => format!("it could be from {}", self.name_of(pin.column)),
        };
        let others: Vec<String> = doubt.alternatives.iter().map(other).collect();
        format!(
            "{} is read from {}, but {}.",
            doubt.meaning.label(),
            self.name_of(doubt.column),
            others.join(", and ")
        )
    }

    /// The rows under the headings, repaired where a comma had shifted them.
    pub fn rows<'a>(&'a self, table: &'a Table) -> impl Iterator<Item = &'a Row> + Clone {
        let repaired = |index: usize| self.shifts.get(&index)?.repaired_row();
        self.body
            .clone()
            .map(move |index| repaired(index).unwrap_or(&table.rows[index]))
    }

    /// What a comma did, or may have done, to each of [`Self::rows`].
    pub fn shifts(&self) -> impl Iterator<Item = Option<&Shift>> {
        self.body.clone().map(|index| self.shifts.get(&index))
    }

    /// Whether `row` has the headings of `list`, whatever stands beside them.
    pub fn heads(&self, list: &ListColumns<M>, row: &Row) -> bool {
        self.lists.len() > 1
            && list
                .span
                .clone()
                .all(|column| row.cell(column) == self.heading(column))
    }

    /// Whether `row` is the headings or a title again, on a new page.
    pub fn is_repeat(&self, table: &Table, row: &Row) -> bool {
        self.headings.is_repeated_by(table, row)
    }
}
