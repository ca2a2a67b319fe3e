//! Choosing the columns of one list: first what is pinned, then what is named, and last what can
//! only be guessed.

use super::assign::{self, Doubt, Pin};
use super::schema::{ColumnMeaning, FieldRole, ValueFit};
use super::scores::{Evidence, Score};
use crate::import::cells::is_blank;
use crate::import::table::Row;

/// All that the choice of one list's columns rests on.
pub struct ColumnChooser<'a, M> {
    pub pins: Vec<Pin<M>>,
    pub scores: Vec<Score<M>>,
    pub rows: &'a [&'a Row],
    pub has_headings: bool,
}

impl<M: ColumnMeaning> ColumnChooser<'_, M> {
    /// Each column that is used, with its meaning, and the doubts about them.
    pub fn choose(&self) -> (Vec<(usize, M)>, Vec<Doubt<M>>) {
        let mut columns: Vec<(usize, M)> = self
            .pins
            .iter()
            .filter_map(|pin| Some((pin.column, pin.meaning?)))
            .collect();
        let mut doubts = Vec::new();

        let named = self.open_scores(&columns, |evidence| evidence != Evidence::Guessed);
        let chosen = assign::best(&named);
        columns.extend(chosen.iter().map(|score| (score.column, score.meaning)));
        for score in &chosen {
            if self.is_needed(score, &columns) {
                let is_weak = score.evidence == Evidence::Weak;
                doubts.extend(self.doubt(score, &named, &chosen, is_weak));
            } else {
                columns.retain(|(column, _)| *column != score.column);
            }
        }

        let guesses = self.open_scores(&columns, |evidence| evidence == Evidence::Guessed);
        let guessed = assign::best(&guesses);
        // Any text fits a name, so guesses alone must also find a count, or a letter would pass for
        // a list.
        let has = |role| {
            guessed
                .iter()
                .any(|score| score.meaning.field().role == role)
        };
        let is_weak = self.has_headings || columns.is_empty();
        if !columns.is_empty() || has(FieldRole::Identifies) && has(FieldRole::Counts) {
            columns.extend(guessed.iter().map(|score| (score.column, score.meaning)));
            for score in &guessed {
                doubts.extend(self.doubt(score, &guesses, &guessed, is_weak));
            }
        }
        columns.sort_by_key(|(column, _)| *column);
        (columns, doubts)
    }

    /// The scores whose column and field are both still free.
    fn open_scores(
        &self,
        taken: &[(usize, M)],
        is_wanted: impl Fn(Evidence) -> bool,
    ) -> Vec<Score<M>> {
        let is_open = |score: &&Score<M>| {
            self.pins.iter().all(|pin| pin.column != score.column)
                && taken
                    .iter()
                    .all(|&(column, meaning)| column != score.column && meaning != score.meaning)
        };
        self.scores
            .iter()
            .filter(is_open)
            .filter(|score| is_wanted(score.evidence))
            .copied()
            .collect()
    }

    /// Whether a field that stands in for another ever has to.
    fn is_needed(&self, score: &Score<M>, columns: &[(usize, M)]) -> bool {
        let field = score.meaning.field();
        let principal = columns
            .iter()
            .find(|(_, meaning)| Some(*meaning) == field.stands_in_for);
        let Some(&(principal_column, principal)) = principal else {
            return true;
        };
        let is_good =
            |cell: &str, fit: fn(&str) -> ValueFit| !is_blank(cell) && fit(cell) >= ValueFit::Good;
        let principal_fit = principal.field().fit;
        let stands_in = |row: &&Row| {
            is_good(row.cell(score.column), field.fit)
                && !is_good(row.cell(principal_column), principal_fit)
        };
        self.rows.iter().any(stands_in)
    }

    fn doubt(
        &self,
        taken: &Score<M>,
        scores: &[Score<M>],
        chosen: &[Score<M>],
        is_weak: bool,
    ) -> Option<Doubt<M>> {
        // Between two columns that hold the same, there is nothing to choose.
        let differs = |alternative: &Score<M>| {
            alternative.meaning != taken.meaning
                || self
                    .rows
                    .iter()
                    .any(|row| row.cell(alternative.column) != row.cell(taken.column))
        };
        let mut alternatives: Vec<Pin<M>> = assign::alternatives(scores, chosen, taken)
            .into_iter()
            .filter(differs)
            .map(|alternative| alternative.pin())
            .collect();
        if is_weak {
            alternatives.push(Pin {
                column: taken.column,
                meaning: None,
            });
        }
        (!alternatives.is_empty()).then_some(Doubt {
            column: taken.column,
            meaning: taken.meaning,
            alternatives,
        })
    }
}
