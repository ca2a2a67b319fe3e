//! Addresses, and the check that other modules' tests make of their trees.

pub use super::tiling::assert_covers_every_byte_once;
use super::{Radix, Space, Spaces};

#[test]
fn an_address_is_typed_as_it_is_shown() {
    let space = |prefix, bytes| Space {
        lacking: 0,
        name: "",
        prefix,
        bytes,
        note: String::new(),
    };
    let spaces = Spaces(vec![space("", 0..1880), space("S", 131_072..131_181)]);
    assert_eq!(spaces.addresses(528..632, Radix::Decimal), "528-631");
    assert_eq!(spaces.addresses(131_091..131_107, Radix::Hex), "S0x13-0x22");
    for (text, radix, offset) in [
        ("1,879", Radix::Decimal, 1879),
        ("0x210", Radix::Decimal, 528),
        ("210", Radix::Hex, 528),
        ("s19", Radix::Decimal, 131_091),
        ("S0x13", Radix::Hex, 131_091),
    ] {
        assert_eq!(spaces.parse(text, radix), Ok(offset), "{text}");
    }
    for text in ["1880", "S109", "-1", "99999999999999999999999", "é"] {
        let refusal = spaces.parse(text, Radix::Decimal).unwrap_err();
        assert_eq!(refusal, "The addresses are 0-1879, S0-108.");
    }
}
