//! The bit layouts of the ten constructs. The codec and the bit map both read these tables.

/// What kind of thing an identifier names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Dod,
    Sgtin,
    Sscc,
    Grai,
    Giai,
}

impl Kind {
    pub const ALL: [Self; 5] = [Self::Dod, Self::Sgtin, Self::Sscc, Self::Grai, Self::Giai];

    /// Its name in a URI.
    pub const fn key(self) -> &'static str {
        match self {
            Self::Dod => "usdod",
            Self::Sgtin => "sgtin",
            Self::Sscc => "sscc",
            Self::Grai => "grai",
            Self::Giai => "giai",
        }
    }

    /// The digits of the company prefix and the reference together, where the reference is zero-padded.
    pub const fn key_digits(self) -> Option<u32> {
        match self {
            Self::Sgtin => Some(13),
            Self::Sscc => Some(17),
            Self::Grai => Some(12),
            Self::Dod | Self::Giai => None,
        }
    }

    pub const fn has_serial(self) -> bool {
        matches!(self, Self::Dod | Self::Sgtin | Self::Grai)
    }
}

/// One field of a construct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Header,
    Filter,
    Partition,
    /// A CAGE code or DoDAAC.
    Code,
    Prefix,
    Index,
    Reference,
    Serial,
    Zeros,
}

impl Part {
    pub const COUNT: usize = Self::Zeros as usize + 1;

    pub const fn name(self, kind: Kind) -> &'static str {
        match (self, kind) {
            (Self::Header, _) => "Header",
            (Self::Filter, _) => "Filter",
            (Self::Partition, _) => "Partition",
            (Self::Code, _) => "CAGE or DoDAAC",
            (Self::Prefix, _) => "Company prefix",
            (Self::Index, _) => "Company prefix index",
            (Self::Reference, Kind::Sgtin) => "Item reference",
            (Self::Reference, Kind::Sscc) => "Serial reference",
            (Self::Reference, Kind::Grai) => "Asset type",
            (Self::Reference, _) => "Asset reference",
            (Self::Serial, _) => "Serial number",
            (Self::Zeros, _) => "Reserved",
        }
    }
}

/// As many as three bits can name, though the last is invalid.
const PARTITIONS: usize = 8;
/// The company prefix's bits in each partition. It has 12 digits in partition 0, and one fewer in each after.
const PREFIX_BITS: [u32; PARTITIONS] = [40, 37, 34, 30, 27, 24, 20, 0];
pub const LONGEST_PREFIX: u32 = 12;
pub const SHORTEST_PREFIX: u32 = 6;
/// What DoD-96 had for a header until March 2005.
pub const OBSOLETE_HEADER: u8 = 0xCF;

#[derive(PartialEq, Eq)]
pub struct Scheme {
    pub name: &'static str,
    pub kind: Kind,
    pub bits: u32,
    pub header: u8,
    /// Most significant first. A prefix takes its bits, by partition, from the reference that follows it.
    layout: &'static [(Part, u32)],
    /// The layout worked out, by partition and by `Part as usize`.
    spans: [[Span; Part::COUNT]; PARTITIONS],
}

impl std::fmt::Debug for Scheme {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

/// Where a part lies in an identifier. A part that the construct lacks has no bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// The bits that follow it.
    shift: u8,
    bits: u8,
}

impl Span {
    #[inline]
    pub fn largest(self) -> u64 {
        !u64::MAX.unbounded_shl(self.bits.into())
    }

    #[inline]
    pub fn read(self, identifier: u128) -> u64 {
        (identifier >> self.shift) as u64 & self.largest()
    }

    /// `value` must fit.
    pub fn write(self, identifier: &mut u128, value: u64) {
        *identifier ^= u128::from(self.read(*identifier) ^ value) << self.shift;
    }
}

use Part::{Code, Filter, Header, Index, Partition, Prefix, Reference, Serial, Zeros};

const fn scheme(
    name: &'static str,
    kind: Kind,
    bits: u32,
    header: u8,
    layout: &'static [(Part, u32)],
) -> Scheme {
    let (mut spans, mut partition) = ([[Span { shift: 0, bits: 0 }; Part::COUNT]; PARTITIONS], 0);
    while partition < PARTITIONS {
        let (mut field, mut left) = (0, bits);
        while field < layout.len() {
            let (part, width) = layout[field];
            let width = match part {
                Prefix => PREFIX_BITS[partition],
                Reference if bits == 96 => width - PREFIX_BITS[partition],
                _ => width,
            };
            left -= width;
            spans[partition][part as usize] = Span {
                shift: left as u8,
                bits: width as u8,
            };
            field += 1;
        }
        partition += 1;
    }
    Scheme {
        name,
        kind,
        bits,
        header,
        layout,
        spans,
    }
}

#[rustfmt::skip]
pub static SCHEMES: [Scheme; 10] = [
    scheme("DoD-96", Kind::Dod, 96, 0x2F, &[(Header, 8), (Filter, 4), (Code, 48), (Serial, 36)]),
    scheme("SGTIN-96", Kind::Sgtin, 96, 0x30, &[(Header, 8), (Filter, 3), (Partition, 3), (Prefix, 0), (Reference, 44), (Serial, 38)]),
    scheme("SSCC-96", Kind::Sscc, 96, 0x31, &[(Header, 8), (Filter, 3), (Partition, 3), (Prefix, 0), (Reference, 58), (Zeros, 24)]),
    scheme("GRAI-96", Kind::Grai, 96, 0x33, &[(Header, 8), (Filter, 3), (Partition, 3), (Prefix, 0), (Reference, 44), (Serial, 38)]),
    scheme("GIAI-96", Kind::Giai, 96, 0x34, &[(Header, 8), (Filter, 3), (Partition, 3), (Prefix, 0), (Reference, 82)]),
    scheme("DoD-64", Kind::Dod, 64, 0xCE, &[(Header, 8), (Filter, 2), (Code, 30), (Serial, 24)]),
    scheme("SGTIN-64", Kind::Sgtin, 64, 0b10, &[(Header, 2), (Filter, 3), (Index, 14), (Reference, 20), (Serial, 25)]),
    scheme("SSCC-64", Kind::Sscc, 64, 0x08, &[(Header, 8), (Filter, 3), (Index, 14), (Reference, 39)]),
    scheme("GRAI-64", Kind::Grai, 64, 0x0A, &[(Header, 8), (Filter, 3), (Index, 14), (Reference, 20), (Serial, 19)]),
    scheme("GIAI-64", Kind::Giai, 64, 0x0B, &[(Header, 8), (Filter, 3), (Index, 14), (Reference, 39)]),
];

pub static DOD_96: &Scheme = &SCHEMES[0];

impl Scheme {
    pub fn of(kind: Kind, bits: u32) -> Option<&'static Self> {
        SCHEMES
            .iter()
            .find(|scheme| scheme.kind == kind && scheme.bits == bits)
    }

    /// By its name in either spelling: `DoD-96` or `usdod-96`.
    pub fn named(name: &str) -> Option<&'static Self> {
        SCHEMES.iter().find(|scheme| {
            scheme.name.eq_ignore_ascii_case(name) || scheme.key().eq_ignore_ascii_case(name)
        })
    }

    /// The scheme that a tag with this first byte has.
    #[inline]
    pub fn with_header(byte: u8) -> Option<&'static Self> {
        let starts = |scheme: &&Self| byte >> (8 - scheme.layout[0].1) == scheme.header;
        SCHEMES
            .iter()
            .find(starts)
            .or((byte == OBSOLETE_HEADER).then_some(DOD_96))
    }

    /// `sgtin-96`.
    pub fn key(&self) -> String {
        format!("{}-{}", self.kind.key(), self.bits)
    }

    /// Since 1 July 2009.
    pub const fn is_retired(&self) -> bool {
        self.bits == 64
    }

    /// Each part with its width, for a company prefix in `partition`.
    pub fn fields(&self, partition: u64) -> impl Iterator<Item = (Part, u32)> {
        self.layout
            .iter()
            .map(move |&(part, _)| (part, self.span(part, partition).bits.into()))
    }

    #[inline]
    pub fn span(&self, part: Part, partition: u64) -> Span {
        self.spans[partition as usize % PARTITIONS][part as usize]
    }

    /// 0 in a construct that has none.
    #[inline]
    pub fn partition(&self, identifier: u128) -> u64 {
        self.span(Partition, 0).read(identifier)
    }

    /// The largest value that `part` has room for; 0 if there is no such part.
    pub fn largest(&self, part: Part, partition: u64) -> u64 {
        self.span(part, partition).largest()
    }
}

/// An identifier's bytes as the one number that a [`Span`] reads.
pub fn as_number(bytes: &[u8]) -> u128 {
    bytes
        .iter()
        .fold(0, |number, &byte| number << 8 | u128::from(byte))
}
