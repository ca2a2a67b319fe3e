//! The best assignment of columns to fields, and the others that come close to it.

use pathfinding::kuhn_munkres::kuhn_munkres;
use pathfinding::matrix::Matrix;

use super::schema::ColumnMeaning;
use super::scores::Score;

/// Two readings of a table are close if they differ by fewer points than this.
const CLOSE_POINTS: i32 = 15;
/// Nobody wants to choose among more.
const MAX_ALTERNATIVES: usize = 3;

/// A settled choice of what one column means, or that it is not used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pin<M> {
    pub column: usize,
    pub meaning: Option<M>,
}

/// A choice that only the clerk can settle, by pinning the reading that was taken or one of the
/// others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Doubt<M> {
    pub column: usize,
    pub meaning: M,
    pub alternatives: Vec<Pin<M>>,
}

impl<M: Copy> Doubt<M> {
    /// The one that was taken comes first.
    pub fn answers(&self) -> impl Iterator<Item = Pin<M>> {
        let taken = Pin {
            column: self.column,
            meaning: Some(self.meaning),
        };
        [taken].into_iter().chain(self.alternatives.iter().copied())
    }
}

impl<M: ColumnMeaning> Score<M> {
    /// Whether the two cannot both be taken.
    pub fn excludes(&self, other: &Self) -> bool {
        self.column == other.column || self.meaning == other.meaning
    }

    pub fn pin(&self) -> Pin<M> {
        Pin {
            column: self.column,
            meaning: Some(self.meaning),
        }
    }
}

/// The scores with the highest sum, of which no two share a column or a field.
pub fn best<M: ColumnMeaning>(scores: &[Score<M>]) -> Vec<Score<M>> {
    let fields: Vec<M> = M::all()
        .filter(|&meaning| scores.iter().any(|score| score.meaning == meaning))
        .collect();
    let Some(last_column) = scores.iter().map(|score| score.column).max() else {
        return Vec::new();
    };

    // Spare columns let any field go without one.
    let mut weights = Matrix::new(fields.len(), last_column + 1 + fields.len(), 0_i64);
    for (row, &meaning) in fields.iter().enumerate() {
        for score in scores.iter().filter(|score| score.meaning == meaning) {
            // Of equal columns, the leftmost.
            weights[(row, score.column)] = (i64::from(score.points) << 16) - score.column as i64;
        }
    }
    let (_, columns) = kuhn_munkres(&weights);
    let score_of = |(meaning, column)| {
        scores
            .iter()
            .find(|score| score.meaning == meaning && score.column == column)
    };
    fields
        .into_iter()
        .zip(columns)
        .filter_map(score_of)
        .copied()
        .collect()
}

/// The scores that could take the place of `taken` in an assignment nearly as good as `chosen`, the
/// best first.
pub fn alternatives<M: ColumnMeaning>(
    scores: &[Score<M>],
    chosen: &[Score<M>],
    taken: &Score<M>,
) -> Vec<Score<M>> {
    let sum = |scores: &[Score<M>]| scores.iter().map(|score| score.points).sum::<i32>();
    let is_close = |alternative: &Score<M>| {
        let others: Vec<_> = scores
            .iter()
            .filter(|score| !score.excludes(alternative))
            .copied()
            .collect();
        sum(chosen) - (alternative.points + sum(&best(&others))) < CLOSE_POINTS
    };
    let mut alternatives: Vec<_> = scores
        .iter()
        .filter(|score| *score != taken && score.excludes(taken))
        .copied()
        .collect();
    alternatives.sort_by_key(|alternative| -alternative.points);
    alternatives
        .into_iter()
        .take(3 * MAX_ALTERNATIVES)
        .filter(is_close)
        .take(MAX_ALTERNATIVES)
        .collect()
}
