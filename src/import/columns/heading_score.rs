//! Scoring a row of texts for how much it looks like a list's headings.

use super::MAX_COLUMNS;
use super::schema::{ColumnMeaning, FieldRole, SURE_POINTS};
use crate::import::cells::has_digit;

/// How much some texts look like a list's headings.
#[derive(Clone, Copy, Default)]
pub struct HeadingScore {
    pub points: i32,
    pub sure_fields: usize,
    pub identifies: bool,
    pub counts: bool,
    /// By a name that has no other sense. `Item` and `unit` can be values too.
    pub names_plainly: bool,
    /// In the main row, which a title has few of.
    pub cells: usize,
}

impl HeadingScore {
    /// For a heading such as `Weight`, which names no field but is no value either.
    const FOREIGN_POINTS: i32 = 20;

    pub fn of<M: ColumnMeaning>(texts: &[String]) -> Self {
        let mut score = Self::default();
        let mut named: Vec<(M, i32)> = Vec::new();
        let different = texts[..texts.len().min(MAX_COLUMNS)]
            .chunk_by(String::eq)
            .map(|same| &same[0]);
        for text in different.filter(|text| !text.is_empty() && !is_label_and_value(text)) {
            let words = M::schema().words(text);
            if let Some((field, naming)) = M::schema().best_named(&words) {
                named.push((field.meaning, naming.points));
                score.names_plainly |= !naming.is_loose && naming.points >= SURE_POINTS;
            } else if words.iter().any(|word| M::schema().is_foreign(word)) {
                score.points += Self::FOREIGN_POINTS;
            }
        }
        for field in &M::schema().fields {
            let namings = named
                .iter()
                .filter(|(meaning, _)| *meaning == field.meaning);
            let Some(points) = namings.map(|(_, points)| *points).max() else {
                continue;
            };
            score.points += points;
            score.counts |= field.role == FieldRole::Counts;
            if points >= SURE_POINTS {
                score.sure_fields += 1;
                score.identifies |= field.role == FieldRole::Identifies;
            }
        }
        score
    }

    pub fn is_sure(self) -> bool {
        self.identifies && (self.sure_fields > 1 || self.counts)
    }

    pub fn beats(self, other: Self) -> bool {
        (self.is_sure(), self.points, self.cells) > (other.is_sure(), other.points, other.cells)
    }
}

/// Whether a cell is a form's label with its value: `Document: W90ZZZ61230001`.
fn is_label_and_value(cell: &str) -> bool {
    cell.split_once(':')
        .is_some_and(|(_, value)| has_digit(value))
}
