//! A heading as words, however it is spelt: `oh_qty`, `onHand`, `OH Qty.` and `OHQTY` are all
//! `ONHAND QUANTITY`.

use std::collections::HashMap;

use crate::ascii;

/// The usual spelling of a word, then its others.
const SPELLINGS: &[&str] = &[
    "QUANTITY QTY QNTY QUAN QUANT QTE QUANTITIES",
    "NUMBER NO NUM NBR NR NMBR NOS",
    "DESCRIPTION DESC DESCR DESCRIP DSCR",
    "NOMENCLATURE NOMEN NOMENCLATR NOMENC NOM NOUN",
    "SERIAL SER SERL",
    "ONHAND OH QOH",
    "AUTHORIZED AUTH AUTHORISED AUTHORIZATION AUTHORISATION",
    "REQUIRED REQD RQD",
    "REQUISITION REQN RQN",
    "RECEIVED RCVD RECD RECVD",
    "SHIPPED SHPD",
    "AVAILABLE AVAIL",
    "TOTAL TOT TTL",
    "COUNT CNT",
    "PIECE PCS PC",
    "DOCUMENT DOC",
    "CONDITION COND",
    "CODE CD",
    "MATERIAL MATERIEL MATL",
    "EQUIPMENT EQUIP EQPT",
    "MANUFACTURER MFR MFG",
    "REMARK RMK RMKS",
    "WEIGHT WT WGT",
    "LOCATION LOC",
    "CONTAINER CNTR CTNR",
    "VEHICLE VEH",
    "BUMPER BMPR",
    "MODEL MDL",
    "MEASURE MEASUREMENT",
    "UI UOI UOFI",
    "UOM UM UOFM",
];
/// They say nothing about a column, though a schema may give `TO` a meaning.
const FILLERS: [&str; 7] = ["OF", "THE", "AND", "OR", "IN", "TO", "BE"];
/// A longer text is a sentence, not a heading.
const MAX_WORDS: usize = 12;
const MAX_HEADING_LEN: usize = 400;
const MAX_WORD_LEN: usize = 40;

/// One word of a heading, in capitals and in its usual spelling.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Word {
    pub text: String,
    pub is_known: bool,
    /// As a unit or a hint is: `Weight (lbs)`.
    pub is_bracketed: bool,
}

impl Word {
    /// A form's letter or number for a column.
    pub fn is_mark(&self) -> bool {
        self.text.len() == 1 || ascii::is_digits(&self.text) && self.text.len() <= 2
    }
}

/// The words that headings are made of: each known spelling, with the usual one.
#[derive(Debug)]
pub struct Vocabulary(HashMap<&'static str, &'static str>);

impl Vocabulary {
    pub fn new(words: impl Iterator<Item = &'static str>) -> Self {
        let mut spellings: HashMap<_, _> = words.chain(["OF"]).map(|word| (word, word)).collect();
        for line in SPELLINGS {
            let usual = line.split(' ').next().unwrap_or(line);
            spellings.extend(line.split(' ').map(|word| (word, usual)));
        }
        Self(spellings)
    }

    pub fn read(&self, heading: &str) -> Vec<Word> {
        let pieces = if heading.len() <= MAX_HEADING_LEN {
            pieces(heading)
        } else {
            Vec::new()
        };
        let mut words = Vec::new();
        let mut rest = &pieces[..];
        while let Some(first) = rest.first() {
            let known = |text: &str| Word {
                text: text.to_owned(),
                is_known: true,
                ..*first
            };
            let mut used = 1;
            if let Some((word, count)) = self.joined(rest) {
                words.push(known(word));
                used = count;
            } else if let Some(parts) = self.parted(&first.text) {
                words.extend(parts.into_iter().map(known));
            } else {
                words.push(first.clone());
            }
            rest = &rest[used..];
        }
        words.retain(|word| {
            !FILLERS.contains(&word.text.as_str()) || word.is_known && word.text == "TO"
        });
        // `1. Remarks` is not `Remarks 1`.
        let marks = words.iter().take_while(|word| word.is_mark()).count();
        if marks < words.len() {
            words.drain(..marks);
        }
        if words.len() > MAX_WORDS {
            words.clear();
        }
        words
    }

    fn usual(&self, text: &str) -> Option<&'static str> {
        let singulars = [text.strip_suffix('S'), text.strip_suffix("ES")]
            .into_iter()
            .flatten();
        let singulars = singulars.filter(|singular| singular.len() > 2);
        [text]
            .into_iter()
            .chain(singulars)
            .find_map(|form| self.0.get(form).copied())
    }

    /// The known word that the most of the first pieces make, as `U/I` and `On hand` do, and how
    /// many they are.
    fn joined(&self, pieces: &[Word]) -> Option<(&'static str, usize)> {
        // In `Qty s.` the letter is a form's.
        let is_lettered =
            self.usual(&pieces[0].text).is_some() && pieces.get(1).is_some_and(Word::is_mark);
        let most = if is_lettered { 1 } else { pieces.len().min(4) };
        (1..=most).rev().find_map(|count| {
            let text: String = pieces[..count]
                .iter()
                .map(|piece| piece.text.as_str())
                .collect();
            Some((self.usual(&text)?, count))
        })
    }

    /// The known words that were run together to make `text`, if it is nothing else.
    fn parted(&self, text: &str) -> Option<Vec<&'static str>> {
        if text.len() > MAX_WORD_LEN || !text.is_ascii() {
            return None;
        }
        // The fewest words that make each beginning of the text.
        let mut ways: Vec<Option<Vec<&'static str>>> = vec![Some(Vec::new())];
        for end in 1..=text.len() {
            let way = (0..end - 1).find_map(|start| {
                let before = ways[start].as_deref()?;
                Some([before, &[self.usual(&text[start..end])?]].concat())
            });
            ways.push(way);
        }
        ways.pop()?
    }
}

/// Cuts at punctuation, between letters and digits, and before a capital that starts a word.
fn pieces(heading: &str) -> Vec<Word> {
    let heading = heading
        .replace(char::is_whitespace, " ")
        .replace("(s)", "")
        .replace("(S)", "");
    let plain = ascii::plain(&heading).unwrap_or(heading);
    let characters: Vec<char> = plain
        .replace('#', " NO ")
        .replace('$', " COST ")
        .replace('%', " PERCENT ")
        .chars()
        .collect();

    let mut pieces: Vec<Word> = Vec::new();
    let mut is_bracketed = false;
    for (at, &character) in characters.iter().enumerate() {
        match character {
            '(' | '[' => is_bracketed = true,
            ')' | ']' => is_bracketed = false,
            _ if character.is_alphanumeric() => {
                let before = at.checked_sub(1).map_or(' ', |before| characters[before]);
                if starts_piece(before, character, characters.get(at + 1).copied()) {
                    pieces.push(Word {
                        text: String::new(),
                        is_known: false,
                        is_bracketed,
                    });
                }
                if let Some(piece) = pieces.last_mut() {
                    piece.text.extend(character.to_uppercase());
                }
            }
            _ => {}
        }
    }
    pieces
}

fn starts_piece(before: char, character: char, after: Option<char>) -> bool {
    let starts_word = character.is_uppercase()
        && (before.is_lowercase() || after.is_some_and(char::is_lowercase));
    !before.is_alphanumeric() || before.is_numeric() != character.is_numeric() || starts_word
}
