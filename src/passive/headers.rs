//! The other headers of GS1's Tag Data Standard 2.3, which are named but not decoded.

#[rustfmt::skip]
const NAMES: [(u8, &str); 44] = [
    (0x00, "an unprogrammed tag"), (0x09, "SGLN-64"), (0x2C, "GDTI-96"), (0x2D, "GSRN-96"),
    (0x2E, "GSRNP-96"), (0x32, "SGLN-96"), (0x35, "GID-96"), (0x36, "SGTIN-198"),
    (0x37, "GRAI-170"), (0x38, "GIAI-202"), (0x39, "SGLN-195"), (0x3A, "GDTI-113"),
    (0x3B, "ADI-var"), (0x3C, "CPI-96"), (0x3D, "CPI-var"), (0x3E, "GDTI-174"), (0x3F, "SGCN-96"),
    (0x40, "ITIP-110"), (0x41, "ITIP-212"), (0xE2, "a chip maker's number"), (0xE6, "CPI++"),
    (0xE7, "GSRN++"), (0xE8, "GSRNP++"), (0xE9, "SGLN++"), (0xEA, "GDTI++"), (0xEB, "GRAI++"),
    (0xEC, "SGCN++"), (0xED, "ITIP++"), (0xEE, "GIAI++"), (0xEF, "SSCC++"), (0xF0, "CPI+"),
    (0xF1, "GRAI+"), (0xF2, "SGLN+"), (0xF3, "ITIP+"), (0xF4, "GSRN+"), (0xF5, "GSRNP+"),
    (0xF6, "GDTI+"), (0xF7, "SGTIN+"), (0xF8, "SGCN+"), (0xF9, "SSCC+"), (0xFA, "GIAI+"),
    (0xFB, "DSGTIN+"), (0xFC, "DSGTIN++"), (0xFD, "SGTIN++"),
];

pub fn name(header: u8) -> Option<&'static str> {
    NAMES
        .iter()
        .find(|(other, _)| *other == header)
        .map(|(_, name)| *name)
}

/// The scheme's bits, if they are fixed.
pub fn bits(header: u8) -> Option<usize> {
    name(header)?.rsplit_once('-')?.1.parse().ok()
}

/// Whether the header names a scheme that an identifier is written in.
pub fn is_scheme(header: u8) -> bool {
    name(header).is_some_and(|name| name.starts_with(char::is_uppercase))
}
