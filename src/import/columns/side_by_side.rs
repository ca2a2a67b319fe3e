//! Telling whether a table holds one list, or several beside each other.

use std::ops::Range;

use super::headings::Headings;
use super::schema::{ColumnMeaning, FieldRole, SURE_POINTS};

/// The columns of each list. Any before the first belong to all of them.
pub fn spans<M: ColumnMeaning>(headings: &Headings, width: usize) -> Vec<Range<usize>> {
    let named = |column| {
        let (field, naming) = M::schema().named_by(headings.text(column))?;
        (naming.points >= SURE_POINTS || field.role == FieldRole::Counts).then_some(field.meaning)
    };
    let named: Vec<Option<M>> = (0..width).map(named).collect();
    let spans_from = |starts: Vec<usize>| -> Vec<Range<usize>> {
        let ends = starts.iter().copied().skip(1).chain([width]);
        starts
            .iter()
            .zip(ends)
            .map(|(&start, end)| start..end)
            .collect()
    };
    [repeats::<M>(headings), after_gaps(headings)]
        .into_iter()
        .map(spans_from)
        .find(|spans| are_alike(spans, &named))
        .unwrap_or_else(|| spans_from(vec![0]))
}

/// Where the first heading that comes more than once stands. `Item 2` repeats `Item 1`.
fn repeats<M: ColumnMeaning>(headings: &Headings) -> Vec<usize> {
    let words = |text: &String| -> Vec<String> {
        M::schema()
            .words(text)
            .into_iter()
            .filter(|word| !word.is_mark())
            .map(|word| word.text)
            .collect()
    };
    let words: Vec<Vec<String>> = headings.texts.iter().map(words).collect();
    let columns_of = |wanted: &Vec<String>| {
        (0..words.len())
            .filter(|&column| words[column] == *wanted)
            .collect()
    };
    let mut places = words
        .iter()
        .filter(|words| !words.is_empty())
        .map(columns_of);
    places
        .find(|columns: &Vec<usize>| columns.len() > 1)
        .unwrap_or_default()
}

/// The headings that have none to their left.
fn after_gaps(headings: &Headings) -> Vec<usize> {
    let has_heading = |column: usize| !headings.text(column).is_empty();
    (0..headings.texts.len())
        .filter(|&column| has_heading(column) && (column == 0 || !has_heading(column - 1)))
        .collect()
}

/// Whether each span is a whole list: all say what and how many, or all have just the same fields.
fn are_alike<M: ColumnMeaning>(spans: &[Range<usize>], named: &[Option<M>]) -> bool {
    let fields =
        |span: &Range<usize>| -> Vec<M> { named[span.clone()].iter().flatten().copied().collect() };
    let has = |span: &Range<usize>, role| {
        fields(span)
            .iter()
            .any(|meaning| meaning.field().role == role)
    };
    let [first, _, ..] = spans else { return false };
    let all_count = spans.iter().all(|span| has(span, FieldRole::Counts));
    let are_same = !has(&(0..first.start), FieldRole::Counts)
        && spans.iter().all(|span| fields(span) == fields(first));
    spans.iter().all(|span| has(span, FieldRole::Identifies)) && (all_count || are_same)
}
