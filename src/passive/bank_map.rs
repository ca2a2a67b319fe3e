//! What every bit of a Gen2 tag's four banks is, as a tree.

use std::ops::Range;

use strum::VariantArray;

use super::PrefixIndex;
use super::gen2::{self, Bank, EPC_WORD, Pc, Tid, WORD};
use super::identity::Identity;
use crate::field_tree::{
    Fault, FieldTree, Gaps, Node, Role, Space, Spaces, Spelling, as_text, bit_fields,
    with_gaps_filled,
};
use crate::hex;
use crate::prose::counted;

/// How much of a bank is read and shown. Chafon's word address has one byte.
pub const MAX_BANK_LEN: usize = 256 * WORD;

pub const IDENTIFIER_KEY: &str = "epc";

/// What is known of one bank.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BankContents {
    /// Empty if the chip has no such bank.
    Open(Vec<u8>),
    /// It is locked against reading, and the access password has opened it.
    Unlocked(Vec<u8>),
    /// It is locked against reading.
    Locked,
    /// Of the EPC bank, the identifier alone, as the register keeps it.
    Identifier(Vec<u8>),
    /// With the reason.
    Unknown(String),
}

impl BankContents {
    /// From the start of the bank, if it was read.
    pub fn bytes(&self) -> Option<&[u8]> {
        match self {
            Self::Open(bytes) | Self::Unlocked(bytes) => Some(bytes),
            Self::Locked | Self::Identifier(_) | Self::Unknown(_) => None,
        }
    }

    /// What there is to say of it besides its bytes.
    pub fn note(&self) -> &str {
        match self {
            Self::Open(bytes) if bytes.is_empty() => "This chip has none.",
            Self::Open(bytes) if bytes.len() >= MAX_BANK_LEN => {
                "Only the first 512 bytes are read."
            }
            Self::Open(_) | Self::Identifier(_) => "",
            Self::Unlocked(_) => "Locked, and read with its access password.",
            Self::Locked => "Locked. Only the tag's access password opens it.",
            Self::Unknown(reason) => reason,
        }
    }
}

/// The four banks, in the order of their Gen2 numbers.
pub type Banks = [BankContents; 4];

/// Where `bank` starts in a tree.
pub const fn start_of(bank: Bank) -> usize {
    bank as usize * MAX_BANK_LEN
}

pub fn tree(banks: &Banks, index: &PrefixIndex) -> FieldTree {
    let mut tree = FieldTree {
        bytes: vec![None; banks.len() * MAX_BANK_LEN],
        gaps: Gaps::NotRead,
        spaces: Spaces::default(),
        regions: Vec::new(),
        faults: Vec::new(),
    };
    for (&bank, contents) in Bank::VARIANTS.iter().zip(banks) {
        let start = start_of(bank);
        let (skipped, bytes) = match contents {
            BankContents::Identifier(epc) => (EPC_WORD * WORD, &epc[..]),
            other => (0, other.bytes().unwrap_or_default()),
        };
        let bytes = &bytes[..bytes.len().min(MAX_BANK_LEN - skipped)];
        let end = start + skipped + bytes.len();
        for (slot, &byte) in tree.bytes[start + skipped..end].iter_mut().zip(bytes) {
            *slot = Some(byte);
        }
        let mut fields = Fields {
            rest: bytes,
            next: start + skipped,
            nodes: Vec::new(),
        };
        match (bank, contents) {
            (_, BankContents::Identifier(epc)) => fields.identifier(epc.len(), None, index),
            (Bank::Reserved, _) => fields.reserved(),
            (Bank::Epc, _) => {
                fields.epc(index);
                tree.faults.extend(wrong_crc(bytes));
            }
            (Bank::Tid, _) => fields.tid(),
            (Bank::User, _) => fields.user(),
        }
        let (name, prefix, help) = titles(bank);
        let words = match contents.note() {
            "" => counted(end - start, "byte"),
            note => note.to_owned(),
        };
        let unknown = |bytes| Node::of_bytes(Gaps::NotRead.label(), bytes, Role::Unused).saying("");
        let region = if start == end {
            Node::of_bytes(name, start..start + MAX_BANK_LEN, Role::Absent)
        } else {
            let mut children = with_gaps_filled(start..end, fields.nodes, unknown);
            if end < start + MAX_BANK_LEN {
                let rest = end..start + MAX_BANK_LEN;
                children.push(Node::of_bytes("Not on this tag", rest, Role::Absent).saying(""));
            }
            Node::of_bytes(name, start..start + MAX_BANK_LEN, Role::Group).holding(children)
        };
        tree.regions.push(region.help(help).saying(words));
        tree.spaces.0.push(Space {
            lacking: 0,
            name,
            prefix,
            bytes: start..end,
            note: contents.note().to_owned(),
        });
    }
    tree
}

/// A bank's name, the prefix of its addresses, and its help.
const fn titles(bank: Bank) -> (&'static str, &'static str, &'static str) {
    match bank {
        Bank::Reserved => ("Reserved bank", "R", "The tag's two passwords."),
        Bank::Epc => ("EPC bank", "E", "What the tag answers to a reader."),
        Bank::Tid => (
            "TID bank",
            "T",
            "Which chip it is. It is set in the factory.",
        ),
        Bank::User => ("User bank", "U", "Free for any use."),
    }
}

/// Some chips work their CRC out only when they are next powered, so it is a doubt and no error.
fn wrong_crc(bank: &[u8]) -> Option<Fault> {
    let (found, rest) = bank.split_first_chunk::<WORD>()?;
    let expected = gen2::crc(rest.get(..WORD + Pc::of(rest)?.epc_len())?).to_be_bytes();
    let start = start_of(Bank::Epc);
    (*found != expected).then(|| Fault {
        bytes: start..start + WORD,
        is_error: false,
        message: format!(
            "The PC word and the identifier give {}. Lay the tag on again, and read it afresh.",
            hex::spaced(&expected)
        ),
    })
}

/// Cuts a bank into fields from its front, as far as its bytes go.
struct Fields<'a> {
    rest: &'a [u8],
    next: usize,
    nodes: Vec<Node>,
}

impl<'a> Fields<'a> {
    /// Up to `len` more bytes, and their offsets.
    fn take(&mut self, len: usize) -> (&'a [u8], Range<usize>) {
        let (bytes, rest) = self.rest.split_at(len.min(self.rest.len()));
        self.rest = rest;
        self.next += bytes.len();
        (bytes, self.next - bytes.len()..self.next)
    }

    /// The node of the next `len` bytes, in hex.
    fn node(&mut self, name: &'static str, len: usize, role: Role) -> Node {
        let (_, bytes) = self.take(len);
        Node::of_bytes(name, bytes, role).spelled(Spelling::Hex)
    }

    fn add(&mut self, name: &'static str, len: usize, key: &'static str, help: &'static str) {
        let role = Role::Value(self.nodes.len());
        let node = self.node(name, len, role);
        self.nodes.push(node.named(key).help(help));
    }

    fn add_rest(&mut self, name: &'static str, help: &'static str) {
        let node = self.node(name, usize::MAX, Role::Unused);
        self.nodes.push(node.help(help));
    }

    fn reserved(&mut self) {
        let kill = "Would silence the tag for good. Tagwright never sets or uses it.";
        let access = "Opens a locked tag. Zero means that it has none.";
        self.add("Kill password", 2 * WORD, "kill_password", kill);
        self.add("Access password", 2 * WORD, "access_password", access);
        self.add_rest("Maker's settings", "Their meaning depends on the chip.");
    }

    fn epc(&mut self, index: &PrefixIndex) {
        let crc = self.node("CRC", WORD, Role::System);
        self.nodes
            .push(crc.help("The tag's own check over the PC word and the identifier."));
        if let Some(pc) = Pc::of(self.rest) {
            let word = self.node("PC word", WORD, Role::Value(0)).named("pc");
            let bits = pc_bits(pc, word.bits.start);
            let help = "The identifier's length, and what kind of identifier it is.";
            self.nodes.push(word.help(help).holding(bits));
            self.identifier(pc.epc_len(), pc.afi(), index);
        }
        self.add_rest("Unused", "Room for a longer identifier.");
    }

    fn identifier(&mut self, len: usize, afi: Option<u8>, index: &PrefixIndex) {
        let (bytes, offsets) = self.take(len);
        let identity = Identity::with_afi(bytes, afi, index);
        let node = Node::of_bytes("Identifier", offsets, Role::Value(1))
            .named(IDENTIFIER_KEY)
            .help("What the tag answers to a reader.")
            .saying(format!("{} ({})", identity.describe(), identity.hex()));
        let first_reading = identity.bit_maps(node.bits.start).into_iter().next();
        self.nodes.push(match first_reading {
            Some(fields) => node.holding(fields),
            None => node,
        });
    }

    fn tid(&mut self) {
        let tid = Tid(self.rest.to_vec());
        let Some((maker, model)) = tid.maker_and_model() else {
            let help = "It does not start with E2, so it does not name its maker and model.";
            return self.add("Chip's number", usize::MAX, "serial", help);
        };
        let chip = self.node("Chip", Tid::MODEL_LEN, Role::Value(0));
        let flag = |bit: u8| yes_or_no(tid.0[1] & bit != 0);
        let bits = bit_fields(
            chip.bits.start,
            [
                ("Class", 8, "E2: a GS1 chip".to_owned()),
                ("Extended TID", 1, flag(0x80)),
                ("Security", 1, flag(0x40)),
                ("Files", 1, flag(0x20)),
                ("Maker", 9, number_and_name(maker, tid.maker_name())),
                ("Model", 12, number_and_name(model, tid.model_name())),
            ],
        );
        let help = "Three flags, nine bits for the chip's maker, and twelve for its model.";
        self.nodes.push(
            chip.named("chip")
                .help(help)
                .saying(tid.chip())
                .holding(bits),
        );
        let serial_len = match Tid::extended_len(&tid.0) {
            Some(len) => {
                let header = self.node("Header", WORD, Role::System);
                self.nodes
                    .push(header.help("Its top three bits give the serial number's length."));
                len.saturating_sub(Tid::MODEL_LEN + WORD)
            }
            None => 4 * WORD,
        };
        let help = "Set in the factory. It tells apart tags that have one identifier.";
        self.add("Serial number", serial_len, "serial", help);
        self.add_rest("Maker's data", "Its meaning depends on the chip.");
    }

    fn user(&mut self) {
        let text = as_text(self.rest);
        let node = self.node("User memory", usize::MAX, Role::Value(0));
        let help = "Free for any use. In the Inspector, type over its bytes to change them.";
        self.nodes.push(node.named("user").help(help).saying(text));
    }
}

fn yes_or_no(is_set: bool) -> String {
    if is_set { "1: yes" } else { "0: no" }.to_owned()
}

fn number_and_name(number: u16, name: Option<&str>) -> String {
    format!("{number:03X}: {}", name.unwrap_or("not known"))
}

fn pc_bits(pc: Pc, start: usize) -> Vec<Node> {
    let len = pc.epc_len();
    let [_, low] = pc.0.to_be_bytes();
    let (numbering, last_name, last) = match pc.afi() {
        Some(afi) => ("1: ISO", "Application family", format!("{afi:02X}")),
        None if low & 1 == 1 => (
            "0: GS1",
            "Attributes",
            format!("{low:02X}: hazardous goods"),
        ),
        None => ("0: GS1", "Attributes", format!("{low:02X}")),
    };
    let length = format!("{}: {} bits", counted(len / WORD, "word"), 8 * len);
    bit_fields(
        start,
        [
            ("Length", 5, length),
            ("Has user memory", 1, yes_or_no(pc.has_user_memory())),
            ("Has an XPC word", 1, yes_or_no(pc.has_xpc())),
            ("Numbering system", 1, numbering.to_owned()),
            (last_name, 8, last),
        ],
    )
}
