//! Printable ASCII, and the plain spelling of accented letters and typographic marks.

/// Whether a tag may hold this byte in a text field.
pub const fn is_printable(byte: u8) -> bool {
    matches!(byte, b' '..=b'~')
}

/// Whether all of `text` is printable ASCII.
pub fn is_plain(text: &str) -> bool {
    text.bytes().all(is_printable)
}

/// Whether `bytes` are text, if perhaps damaged.
pub fn is_mostly_text(bytes: &[u8]) -> bool {
    bytes.iter().filter(|&&byte| is_printable(byte)).count() > bytes.len() / 2
}

/// Whether `text` is one or more ASCII digits, and nothing else.
pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `text` in printable ASCII, or the first character that has no plain spelling.
///
/// Only Latin letters and punctuation are respelled. Romanising another script would be a guess.
pub fn plain(text: &str) -> Result<String, char> {
    let mut plain = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            ' '..='~' => plain.push(character),
            // Soft hyphens, combining accents and zero-width marks have no letter of their own.
            '\u{ad}'
            | '\u{300}'..='\u{36f}'
            | '\u{200b}'..='\u{200f}'
            | '\u{2060}'
            | '\u{feff}' => {}
            _ if character.is_whitespace() => plain.push(' '),
            '£' => plain.push_str("GBP"),
            '\u{a1}'..='\u{2ff}'
            | '\u{1e00}'..='\u{1eff}'
            | '\u{2010}'..='\u{2212}'
            | '\u{fb00}'..='\u{fb06}'
            | '\u{ff01}'..='\u{ff5e}' => {
                let spelling = deunicode::deunicode_char(character)
                    .filter(|spelling| !spelling.is_empty())
                    .ok_or(character)?;
                plain.extend(spelling.trim().chars().filter(|c| !c.is_control()));
            }
            _ => return Err(character),
        }
    }
    Ok(plain)
}

/// What stands before the digits at the end of `text`, and their number.
#[cfg(feature = "station")]
pub fn split_counter(text: &str) -> Option<(&str, u64)> {
    let stem = text.trim_end_matches(|c: char| c.is_ascii_digit());
    Some((stem, text[stem.len()..].parse().ok()?))
}

/// `text` with `steps` added to those digits, which keep their leading zeros: `A010` is one after
/// `A009`.
#[cfg(feature = "station")]
pub fn counted_on(text: &str, steps: u64) -> Option<String> {
    let (stem, number) = split_counter(text)?;
    let number = number.checked_add(steps)?;
    let width = text.len() - stem.len();
    Some(format!("{stem}{number:0width$}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn accents_and_typographic_marks_become_plain() {
        assert_eq!(
            plain("Café “Größe” – 2×4\u{a0}e\u{301}’s").as_deref(),
            Ok("Cafe \"Grosse\" - 2x4 e's")
        );
    }

    #[test]
    fn other_scripts_and_control_characters_are_not_guessed() {
        assert_eq!(plain("BOX 箱"), Err('箱'));
        assert_eq!(plain("A\u{7}"), Err('\u{7}'));
    }
}
