//! Which bytes of a Gen2 tag's banks are which field.

use super::gen2::{Bank, Pc, Tid, WORD};
use crate::named_range::NamedRange;

/// The fields that `bytes`, read from the start of `bank`, reach into.
pub fn fields(bank: Bank, bytes: &[u8]) -> Vec<NamedRange> {
    const REST: usize = usize::MAX;
    let epc_len = bytes.get(WORD..).and_then(Pc::of).map_or(0, Pc::epc_len);
    let serial_len = Tid::extended_len(bytes).map(|len| len.saturating_sub(Tid::MODEL_LEN + WORD));
    let parts: &[(&str, usize, &str)] = match bank {
        Bank::Reserved => &[
            (
                "Kill password",
                2 * WORD,
                "Would silence the tag for good. Tagwright never sets or uses it.",
            ),
            (
                "Access password",
                2 * WORD,
                "Opens a locked tag. Zero means that it has none.",
            ),
            (
                "Maker's settings",
                REST,
                "Their meaning depends on the chip.",
            ),
        ],
        Bank::Epc => &[
            (
                "CRC",
                WORD,
                "The tag's own check over the PC word and the identifier.",
            ),
            (
                "PC word",
                WORD,
                "Its top five bits give the identifier's length in words.",
            ),
            ("Identifier", epc_len, "What the tag answers to a reader."),
            ("Unused", REST, "Room for a longer identifier."),
        ],
        Bank::Tid => &[
            ("Class", 1, "E2 on nearly all tags."),
            (
                "Maker and model",
                Tid::MODEL_LEN - 1,
                "Three flags, nine bits for the chip's maker, and twelve for its model.",
            ),
            (
                "Header",
                serial_len.map_or(0, |_| WORD),
                "Says how long the serial number is.",
            ),
            (
                "Chip's serial number",
                serial_len.unwrap_or(4 * WORD),
                "Set in the factory. It tells apart tags that have one identifier.",
            ),
            ("Maker's data", REST, "Its meaning depends on the chip."),
        ],
        Bank::User => &[(
            "User memory",
            REST,
            "Free for any use. Tagwright does not write it.",
        )],
    };
    let mut fields = Vec::new();
    let mut start = 0;
    for &(name, len, help) in parts {
        let len = len.min(bytes.len() - start);
        if len > 0 {
            fields.push(NamedRange::new(name, start, len, help));
        }
        start += len;
    }
    fields
}
