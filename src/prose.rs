//! Numbers, lists and times as they read in a sentence.

use std::borrow::Cow;

/// A number with commas between its thousands: `12,345`.
pub fn grouped(number: usize) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (position, digit) in digits.char_indices() {
        if position > 0 && (digits.len() - position).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// A number with its noun: `1 record`, `2 records`, `3 commodities`.
pub fn counted(number: usize, noun: &str) -> String {
    match noun.strip_suffix('y') {
        _ if number == 1 => format!("1 {noun}"),
        Some(stem) if !stem.ends_with(['a', 'e', 'o', 'u']) => {
            format!("{} {stem}ies", grouped(number))
        }
        _ => format!("{} {noun}s", grouped(number)),
    }
}

/// ` at station Dock 2`, with its space, or for this station nothing.
pub fn at_station(other: Option<&str>) -> String {
    other.map_or_else(String::new, |name| format!(" at station {name}"))
}

/// Ascending numbers with their runs folded: `1-3, 7`.
pub fn runs(numbers: impl IntoIterator<Item = usize>) -> String {
    let mut runs: Vec<(usize, usize)> = Vec::new();
    for number in numbers {
        match runs.last_mut() {
            Some((_, last)) if *last + 1 == number => *last = number,
            _ => runs.push((number, number)),
        }
    }
    let text = |&(first, last): &(usize, usize)| {
        if first == last {
            first.to_string()
        } else {
            format!("{first}-{last}")
        }
    };
    runs.iter().map(text).collect::<Vec<_>>().join(", ")
}

/// `10 Feb 2006 09:28`, by this computer's clock.
pub fn local_time(at: jiff::Timestamp) -> String {
    jiff::tz::TimeZone::system()
        .to_datetime(at)
        .strftime("%-d %b %Y %H:%M")
        .to_string()
}

/// `text`, or if it has more than `room` characters, its start and an ellipsis.
pub fn shortened(text: &str, room: usize) -> String {
    if text.chars().nth(room).is_none() {
        return text.to_owned();
    }
    text.chars()
        .take(room.saturating_sub(1))
        .chain(['…'])
        .collect()
}

/// Adds `text` on one line, with each control character spelled as in Rust.
pub fn push_escaped(line: &mut String, text: impl Iterator<Item = char>) {
    for character in text {
        if character.is_control() {
            line.extend(character.escape_default());
        } else {
            line.push(character);
        }
    }
}

/// Someone's text inside a message: quoted, short, and with no control character that a terminal
/// would obey.
pub fn quoted(text: &str) -> String {
    const MAX_LEN: usize = 60;
    let mut shown = String::from('"');
    push_escaped(&mut shown, text.chars().take(MAX_LEN));
    if text.chars().nth(MAX_LEN).is_some() {
        shown.push('…');
    }
    shown + "\""
}

/// `text` with every control character but tabs and line ends spelled as in JSON, so that JSON
/// keeps its meaning.
pub fn for_terminal(text: &str) -> Cow<'_, str> {
    let is_unsafe = |at: usize, character: char| match character {
        '\t' | '\n' => false,
        '\r' => !text[at..].starts_with("\r\n"),
        other => other.is_control(),
    };
    if !text
        .char_indices()
        .any(|(at, character)| is_unsafe(at, character))
    {
        return text.into();
    }
    let mut shown = String::new();
    for (at, character) in text.char_indices() {
        if is_unsafe(at, character) {
            shown += &format!("\\u{:04x}", u32::from(character));
        } else {
            shown.push(character);
        }
    }
    shown.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_english() {
        assert_eq!(grouped(999), "999");
        assert_eq!(grouped(1_234_567), "1,234,567");
        assert_eq!(counted(1, "commodity"), "1 commodity");
        assert_eq!(counted(1150, "commodity"), "1,150 commodities");
        assert_eq!(counted(2, "entry"), "2 entries");
        assert_eq!(counted(2, "day"), "2 days");
        assert_eq!(counted(0, "record"), "0 records");
        assert_eq!(runs([1, 2, 3, 7, 9, 10]), "1-3, 7, 9-10");
    }

    #[test]
    fn quoted_text_cannot_steer_a_terminal() {
        assert_eq!(quoted("a\u{1b}[2J\n"), r#""a\u{1b}[2J\n""#);
        assert_eq!(quoted(&"x".repeat(61)), format!("\"{}…\"", "x".repeat(60)));
        assert_eq!(
            for_terminal("\u{1b}[2J\u{9b}\u{7f}\r\té\r\n"),
            "\\u001b[2J\\u009b\\u007f\\u000d\té\r\n"
        );
    }
}
