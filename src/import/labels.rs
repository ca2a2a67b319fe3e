//! Serial numbers that are written with their label, where a form has no column for them: `RIFLE
//! SN: W101, W102`.

use super::cells::has_digit;

/// The longer before those that they start with.
const LABELS: [&str; 12] = [
    "SERIAL NUMBERS",
    "SERIAL NUMBER",
    "SERIAL NOS",
    "SERIAL NO",
    "SERIALS",
    "SERIAL",
    "SER NO",
    "S/NS",
    "S/N",
    "SNS",
    "SN",
    "VIN",
];
const MAX_TEXT_LEN: usize = 20_000;

/// What stands before the label, and the serial numbers after it, which must run to the end.
pub fn split_serials(text: &str) -> Option<(&str, &str)> {
    if text.len() > MAX_TEXT_LEN || !has_digit(text) {
        return None;
    }
    let starts = text.match_indices(['S', 's', 'V', 'v']).map(|(at, _)| at);
    let mut starts = starts.filter(|&at| !text[..at].ends_with(char::is_alphanumeric));
    let (start, serials) = starts.find_map(|at| Some((at, after_label(&text[at..])?)))?;
    let before = text[..start].trim_end_matches(|c: char| c.is_whitespace() || ",;-(".contains(c));
    let serials = if text[..start].ends_with('(') {
        serials.trim_end_matches(')')
    } else {
        serials
    };
    let mut words = serials
        .split(|c: char| c.is_whitespace() || ",;&".contains(c))
        .filter(|word| !word.is_empty());
    (has_digit(serials) && words.all(|word| has_digit(word) || word.eq_ignore_ascii_case("and")))
        .then_some((before, serials))
}

fn after_label(text: &str) -> Option<&str> {
    let label = LABELS.iter().find(|label| {
        text.get(..label.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(label))
    })?;
    let rest = &text[label.len()..];
    let serials = rest.trim_start_matches(|c: char| c.is_whitespace() || ".:#".contains(c));
    let marks = &rest[..rest.len() - serials.len()];
    // `CABLE, SERIAL RS232` and `SOLDER SN 60` are names.
    let is_label = marks.contains([':', '#']) || !marks.is_empty() && label.contains(['/', ' ']);
    is_label.then_some(serials.trim_end())
}
