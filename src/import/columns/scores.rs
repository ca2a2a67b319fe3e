//! How well each column suits each field.

use super::headings::Headings;
use super::schema::{ColumnMeaning, FieldSpec, Guess, MIN_POINTS, Naming, SURE_POINTS, ValueFit};
use crate::import::cells::is_blank;
use crate::import::table::Row;

/// How many of a column's values are looked at.
const SAMPLED_VALUES: usize = 100;
/// For a `Total` that adds up the columns to its left, which are then only its parts.
const SUM_POINTS: i32 = 35;
/// See [`Field::yields`].
const YIELDED_POINTS: i32 = 18;

/// Why a column may hold a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// A clear heading with values that suit it, or values that leave no doubt.
    Sure,
    /// A heading that is not quite the field's, or values of which most do not fit.
    Weak,
    /// Only that the values fit.
    Guessed,
}

/// How strongly one column suggests one meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Score<M> {
    pub column: usize,
    pub meaning: M,
    pub points: i32,
    pub evidence: Evidence,
}

/// A column's first values, without blanks and placeholders.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sample<'a>(Vec<&'a str>);

impl<'a> Sample<'a> {
    pub fn of_each_column(rows: &[&'a Row], width: usize) -> Vec<Self> {
        let mut samples = vec![Self::default(); width];
        for row in rows {
            for (Self(values), cell) in samples.iter_mut().zip(&row.cells) {
                if values.len() < SAMPLED_VALUES && !is_blank(cell) {
                    values.push(cell);
                }
            }
        }
        samples
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether it is 1, 2, 3 and so on, at least as far as `least`.
    fn counts_rows(&self, least: usize) -> bool {
        let numbers = self
            .0
            .iter()
            .filter_map(|value| value.trim_end_matches('.').parse::<usize>().ok());
        let count = numbers.clone().count();
        count >= least && 2 * count > self.0.len() && numbers.eq(1..=count)
    }

    fn shares<M>(&self, field: &FieldSpec<M>) -> Shares {
        let fits: Vec<ValueFit> = self.0.iter().map(|value| (field.fit)(value)).collect();
        let percent = |least: ValueFit| {
            (100 * fits.iter().filter(|&&fit| fit >= least).count()).div_ceil(fits.len()) as i32
        };
        Shares {
            possible: percent(ValueFit::Poor),
            good: percent(ValueFit::Good),
            distinctive: percent(ValueFit::Distinctive),
        }
    }
}

/// The percentages of a column's values that fit a field at least so well.
struct Shares {
    possible: i32,
    good: i32,
    distinctive: i32,
}

/// Everything that a table's columns could mean.
pub struct Scores<M> {
    pub scores: Vec<Score<M>>,
    /// Columns with a clear heading for a field, and no value that fits it.
    pub contradicted: Vec<(usize, M)>,
}

impl<M: ColumnMeaning> Scores<M> {
    pub fn of(headings: &Headings, rows: &[&Row], samples: &[Sample<'_>]) -> Self {
        let mut all = Self {
            scores: Vec::new(),
            contradicted: Vec::new(),
        };
        let is_just = |column: usize, word: &str| {
            if samples[column].is_empty() {
                return false;
            }
            let words = M::schema().words(headings.text(column));
            matches!(&words[..], [only] if only.text == word)
        };
        let yields = |field: &FieldSpec<M>, column: usize| {
            field.yields.is_some_and(|(own, other)| {
                is_just(column, own) && (0..samples.len()).any(|column| is_just(column, other))
            })
        };
        for (column, sample) in samples.iter().enumerate() {
            if sample.is_empty() {
                continue;
            }
            let words = M::schema().words(headings.text(column));
            let is_sum = words.iter().any(|word| word.text == "TOTAL") && adds_up(rows, column);
            let is_foreign = words.iter().any(|word| M::schema().is_foreign(word));
            let heading = if words.iter().any(|word| word.is_known) {
                OtherHeading::Understood
            } else if headings.main_row.is_some() {
                OtherHeading::Unknown
            } else {
                OtherHeading::Missing
            };
            for (field, naming) in M::schema().fields.iter().zip(M::schema().namings(&words)) {
                let judgement = match naming {
                    Some(naming) if naming.points < MIN_POINTS => None,
                    Some(naming) => {
                        let mut points = naming.points;
                        if is_sum {
                            points += SUM_POINTS;
                        }
                        if yields(field, column) {
                            points -= YIELDED_POINTS;
                        }
                        let judgement = by_heading(field, Naming { points, ..naming }, sample);
                        if judgement.is_none() && naming.points >= SURE_POINTS && !naming.is_loose {
                            all.contradicted.push((column, field.meaning));
                        }
                        judgement
                    }
                    None if is_foreign => None,
                    None => by_values(field, sample, heading),
                };
                if let Some((points, evidence)) = judgement {
                    all.scores.push(Score {
                        column,
                        meaning: field.meaning,
                        points,
                        evidence,
                    });
                }
            }
        }
        all
    }
}

fn by_heading<M>(
    field: &FieldSpec<M>,
    naming: Naming,
    sample: &Sample<'_>,
) -> Option<(i32, Evidence)> {
    let shares = sample.shares(field);
    let is_numbering = field.is_like_numbering && sample.counts_rows(2);
    if shares.possible == 0 || naming.is_loose && shares.good < 50 || is_numbering {
        return None;
    }
    // A poor value counts half. Faulty values lessen a heading's points, but never below a half.
    let fit = (shares.possible + shares.good) / 2;
    let evidence = if naming.points >= SURE_POINTS && shares.possible >= 50 {
        Evidence::Sure
    } else {
        Evidence::Weak
    };
    Some((naming.points * (100 + fit) / 200, evidence))
}

/// What stands above a column, where that does not name the field in question.
#[derive(Clone, Copy)]
enum OtherHeading {
    /// The list has no headings at all.
    Missing,
    Unknown,
    Understood,
}

fn by_values<M>(
    field: &FieldSpec<M>,
    sample: &Sample<'_>,
    heading: OtherHeading,
) -> Option<(i32, Evidence)> {
    let points = match (field.guess, heading) {
        (Guess::Never, _) => return None,
        (Guess::WithoutHeadings(points), OtherHeading::Missing)
        | (Guess::Anywhere(points), OtherHeading::Missing | OtherHeading::Unknown) => Some(points),
        _ => None,
    };
    let shares = sample.shares(field);
    if shares.distinctive > 50 {
        return Some((SURE_POINTS * (100 + shares.good) / 200, Evidence::Sure));
    }
    // Quantities can be 1, 2, 3 too, but any other column of figures is likelier to hold them.
    let points = if sample.counts_rows(2) {
        points? / 2
    } else {
        points?
    };
    (shares.good > 50 && !sample.counts_rows(3))
        .then_some((points * shares.good / 100, Evidence::Guessed))
}

/// Whether a column's figures are the sums of the two or more columns to its left.
fn adds_up(rows: &[&Row], column: usize) -> bool {
    const MAX_PARTS: usize = 12;
    let figure = |row: &Row, column: usize| row.cell(column).parse::<u32>().ok().map(u64::from);
    let totals = rows
        .iter()
        .filter_map(|row| Some((row, figure(row, column)?)))
        .take(SAMPLED_VALUES);
    (2..=column.min(MAX_PARTS)).any(|parts| {
        let parts = column - parts..column;
        let has_figures = |part: usize| totals.clone().any(|(row, _)| figure(row, part).is_some());
        let sum = |row: &Row| {
            parts
                .clone()
                .filter_map(|part| figure(row, part))
                .sum::<u64>()
        };
        parts.clone().all(has_figures) && totals.clone().all(|(row, total)| sum(row) == total)
    })
}
