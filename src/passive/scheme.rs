//! The bit layouts of the ten constructs. The codec and the bit map both read these tables.

use strum::{IntoStaticStr, VariantArray};

use crate::keyed::Keyed;
use Part::{Code, Filter, Header, Index, Partition, Prefix, Reference, Serial, Zeros};

/// What kind of thing an identifier names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum SchemeKind {
    #[strum(serialize = "usdod")]
    Dod,
    Sgtin,
    Sscc,
    Grai,
    Giai,
}

impl SchemeKind {
    /// The digits of the company prefix and the reference together, where the reference is
    /// zero-padded.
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

    pub const fn name(self, kind: SchemeKind) -> &'static str {
        match (self, kind) {
            (Self::Header, _) => "Header",
            (Self::Filter, _) => "Filter",
            (Self::Partition, _) => "Partition",
            (Self::Code, _) => "CAGE or DoDAAC",
            (Self::Prefix, _) => "Company prefix",
            (Self::Index, _) => "Company prefix index",
            (Self::Reference, SchemeKind::Sgtin) => "Item reference",
            (Self::Reference, SchemeKind::Sscc) => "Serial reference",
            (Self::Reference, SchemeKind::Grai) => "Asset type",
            (Self::Reference, _) => "Asset reference",
            (Self::Serial, _) => "Serial number",
            (Self::Zeros, _) => "Reserved",
        }
    }
}

/// As many as three bits can name, though the last is invalid.
const PARTITIONS: usize = 8;
/// The company prefix's bits in each partition. It has 12 digits in partition 0, and one fewer in
/// each after.
const PREFIX_BITS: [u32; PARTITIONS] = [40, 37, 34, 30, 27, 24, 20, 0];
pub const MAX_PREFIX_LEN: u32 = 12;
pub const MIN_PREFIX_LEN: u32 = 6;
/// What DoD-96 had for a header until March 2005.
pub const OBSOLETE_HEADER: u8 = 0xCF;

/// One construct, such as SGTIN-96: its header, and where each of its parts lies.
#[derive(PartialEq, Eq)]
pub struct Scheme {
    pub name: &'static str,
    pub kind: SchemeKind,
    pub bits: u32,
    pub header: u8,
    /// Most significant first. A prefix takes its bits, by partition, from the reference that
    /// follows it.
    layout: &'static [(Part, u32)],
    /// The layout worked out, by partition and by `Part as usize`.
    spans: [[BitSpan; Part::COUNT]; PARTITIONS],
}

impl std::fmt::Debug for Scheme {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

/// Where a part lies in an identifier. A part that the construct lacks has no bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BitSpan {
    /// The bits that follow it.
    shift: u8,
    bits: u8,
}

impl BitSpan {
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

const fn scheme(
    name: &'static str,
    kind: SchemeKind,
    bits: u32,
    header: u8,
    layout: &'static [(Part, u32)],
) -> Scheme {
    let mut spans = [[BitSpan { shift: 0, bits: 0 }; Part::COUNT]; PARTITIONS];
    let mut partition = 0;
    while partition < PARTITIONS {
        let mut field = 0;
        let mut left = bits;
        while field < layout.len() {
            let (part, width) = layout[field];
            let width = match part {
                Prefix => PREFIX_BITS[partition],
                Reference if bits == 96 => width - PREFIX_BITS[partition],
                _ => width,
            };
            left -= width;
            spans[partition][part as usize] = BitSpan {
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
    scheme("DoD-96", SchemeKind::Dod, 96, 0x2F, &[
        (Header, 8), (Filter, 4), (Code, 48), (Serial, 36),
    ]),
    scheme("SGTIN-96", SchemeKind::Sgtin, 96, 0x30, &[
        (Header, 8), (Filter, 3), (Partition, 3), (Prefix, 0), (Reference, 44), (Serial, 38),
    ]),
    scheme("SSCC-96", SchemeKind::Sscc, 96, 0x31, &[
        (Header, 8), (Filter, 3), (Partition, 3), (Prefix, 0), (Reference, 58), (Zeros, 24),
    ]),
    scheme("GRAI-96", SchemeKind::Grai, 96, 0x33, &[
        (Header, 8), (Filter, 3), (Partition, 3), (Prefix, 0), (Reference, 44), (Serial, 38),
    ]),
    scheme("GIAI-96", SchemeKind::Giai, 96, 0x34, &[
        (Header, 8), (Filter, 3), (Partition, 3), (Prefix, 0), (Reference, 82),
    ]),
    scheme("DoD-64", SchemeKind::Dod, 64, 0xCE, &[
        (Header, 8), (Filter, 2), (Code, 30), (Serial, 24),
    ]),
    scheme("SGTIN-64", SchemeKind::Sgtin, 64, 0b10, &[
        (Header, 2), (Filter, 3), (Index, 14), (Reference, 20), (Serial, 25),
    ]),
    scheme("SSCC-64", SchemeKind::Sscc, 64, 0x08, &[
        (Header, 8), (Filter, 3), (Index, 14), (Reference, 39),
    ]),
    scheme("GRAI-64", SchemeKind::Grai, 64, 0x0A, &[
        (Header, 8), (Filter, 3), (Index, 14), (Reference, 20), (Serial, 19),
    ]),
    scheme("GIAI-64", SchemeKind::Giai, 64, 0x0B, &[
        (Header, 8), (Filter, 3), (Index, 14), (Reference, 39),
    ]),
];

pub static DOD_96: &Scheme = &SCHEMES[0];

impl Scheme {
    pub fn of(kind: SchemeKind, bits: u32) -> Option<&'static Self> {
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

    /// Its name as a URI spells it: `sgtin-96`.
    pub fn key(&self) -> String {
        format!("{}-{}", self.kind.key(), self.bits)
    }

    /// Whether it is a 64-bit construct. Those were retired on 1 July 2009.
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
    pub fn span(&self, part: Part, partition: u64) -> BitSpan {
        self.spans[partition as usize % PARTITIONS][part as usize]
    }

    /// The partition value of `identifier`, or 0 in a construct that has none.
    #[inline]
    pub fn partition(&self, identifier: u128) -> u64 {
        self.span(Partition, 0).read(identifier)
    }

    /// The largest value that `part` has room for; 0 if there is no such part.
    pub fn largest(&self, part: Part, partition: u64) -> u64 {
        self.span(part, partition).largest()
    }
}

/// An identifier's bytes as the one number that a [`BitSpan`] reads.
pub fn as_number(bytes: &[u8]) -> u128 {
    bytes
        .iter()
        .fold(0, |number, &byte| number << 8 | u128::from(byte))
}
