//! Finding the unit and the quantity among the words at the end of a receipt's row.

use crate::import::cells::{has_digit, is_figure};
use crate::jdtav::format::Format;

/// The end of an item's row: its unit and its quantity.
pub struct Counts<'a> {
    /// How many words before it are the name.
    pub name_words: usize,
    pub unit: &'a str,
    pub quantity: &'a str,
    pub doubt: Option<String>,
}

impl<'a> Counts<'a> {
    /// `words` follow the stock number.
    pub fn of(words: &[&'a str]) -> Option<Self> {
        let is_unit = |word: &str| Format::Unit.accepts(word);
        let figures = words
            .iter()
            .rev()
            .take_while(|word| is_figure(word))
            .count();
        let (before, figures) = words.split_at(words.len() - figures);
        let (&last_unit, before) = before.split_last().filter(|(word, _)| is_unit(word))?;
        let counts = |name_words, unit, quantity, doubt| {
            Some(Self {
                name_words,
                unit,
                quantity,
                doubt,
            })
        };
        match *figures {
            [] => None,
            [quantity] => {
                // The unit of issue, perhaps a security code and a source code, and the unit again.
                let is_codes = |codes: &[&str]| match codes {
                    [] => true,
                    [code] => code.len() == 1 || code.len() == 4 && has_digit(code),
                    [security, source] => security.len() == 1 && source.len() <= 4,
                    _ => false,
                };
                let first = (0..before.len())
                    .rev()
                    .take(3)
                    .find(|&at| is_unit(before[at]) && is_codes(&before[at + 1..]));
                match first {
                    Some(at) if before[at] == last_unit => counts(at, last_unit, quantity, None),
                    Some(at) if at > 0 => {
                        let doubt = format!(
                            "It has the units {} and {last_unit}. Check which the quantity is in.",
                            before[at]
                        );
                        counts(at, before[at], quantity, Some(doubt))
                    }
                    _ => counts(before.len(), last_unit, quantity, None),
                }
            }
            [authorised, held, ..] => {
                let are_equal = figures.iter().all(|figure| *figure == authorised);
                let doubt = if are_equal {
                    None
                } else {
                    Some(format!(
                        "It has several quantities, and the second is used: {held}. Check it."
                    ))
                };
                counts(before.len(), last_unit, held, doubt)
            }
        }
    }
}
