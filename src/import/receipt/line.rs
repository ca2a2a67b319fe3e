//! Telling what one line of a receipt is, by its words alone.

use crate::import::boilerplate::{is_page_mark, is_sign_off, is_stamp, is_total_label, mentions};
use crate::import::cells::is_figure;
use crate::import::stock_number::leading_nsn;
use crate::jdtav::format::Format;

/// A line of a receipt that is not empty, with its number in the file.
pub struct ReceiptLine<'a> {
    pub number: usize,
    pub text: &'a str,
}

/// The sections of a receipt, each under its own heading.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ReceiptSection {
    Lin,
    Items,
    Serials,
}

impl ReceiptLine<'_> {
    pub fn is_heading(&self) -> bool {
        const WORDS: [&str; 14] = [
            "MPO",
            "NSN",
            "DESCRIPTION",
            "UI",
            "CIIC",
            "DLA",
            "BUOM",
            "OH",
            "QTY",
            "SYSNO",
            "SERNO",
            "REGNO",
            "LOTNO",
            "",
        ];
        let mut words = self.text.split(|c: char| c.is_whitespace() || c == '/');
        words.all(|word| WORDS.iter().any(|known| known.eq_ignore_ascii_case(word)))
    }

    /// The part that this line heads.
    pub fn heads(&self) -> Option<ReceiptSection> {
        let sections = [
            ("NSN", ReceiptSection::Items),
            ("MPO", ReceiptSection::Lin),
            ("SERNO", ReceiptSection::Serials),
            ("SYSNO", ReceiptSection::Serials),
        ];
        if !self.is_heading() {
            return None;
        }
        let (_, section) = sections
            .into_iter()
            .find(|(word, _)| mentions(self.text, word))?;
        Some(section)
    }

    /// What each page has above and below its rows.
    pub fn is_boilerplate(&self) -> bool {
        let is_of_item = |word: &str| {
            ["LOT", "REG", "SER", "S/N", "SN"]
                .iter()
                .any(|label| mentions(word, label))
        };
        let is_label = self
            .text
            .split_whitespace()
            .next()
            .is_some_and(|word| word.ends_with(':') && !is_of_item(word));
        is_label
            || is_page_mark(self.text)
            || is_stamp(self.text)
            || is_sign_off(self.text)
            || is_total_label(self.text)
            || mentions(self.text, "HAND RECEIPT")
    }

    /// The stock number that it starts with, and the rest.
    pub fn stock_number(&self) -> Option<(&str, &str)> {
        let first = self.text.split_whitespace().next()?;
        // A local number has letters that a national one has not.
        let is_local = first.len() == 13
            && first.get(..4).is_some_and(is_figure)
            && Format::Nsn.accepts(first);
        let nsn = leading_nsn(self.text).or(is_local.then_some(first))?;
        let rest = &self.text[nsn.len()..];
        (rest.is_empty() || rest.starts_with(char::is_whitespace)).then_some((nsn, rest))
    }
}

pub fn lines(text: &str) -> impl Iterator<Item = ReceiptLine<'_>> + Clone {
    let lines = text.lines().zip(1..).map(|(text, number)| ReceiptLine {
        number,
        text: text.trim(),
    });
    lines.filter(|line| !line.text.is_empty())
}
