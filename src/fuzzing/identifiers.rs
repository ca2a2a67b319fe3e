//! Passive tags: identifiers in every notation, animal IDs, and the Gen2 banks.

use strum::VariantArray;

use super::input::Input;
use super::{Target, seeds};
use crate::field_tree::compare::Comparison;
use crate::field_tree::tiling::assert_covers_every_byte_once;
use crate::hex;
use crate::passive::animal::{Animal, AnimalForm, FlexKind, System};
use crate::passive::bank_map::{self, BankContents, Banks};
use crate::passive::gen2::{Tid, WORD};
use crate::passive::identity::Identity;
use crate::passive::scheme::SchemeKind;
use crate::passive::uri::Supplement;
use crate::passive::{Epc, PrefixIndex, gs1, row};
use crate::simulator::uhf::Gen2Tag;

/// Identifiers as text and as bits, animal IDs as they are typed, and a tag's banks.
pub const IDENTIFIERS: Target = Target { body, seeds };

fn seeds() -> Vec<Vec<u8>> {
    let texts = seeds::lines("tests/fuzz/seeds/identifiers");
    let identity = |text: &Vec<u8>| {
        Identity::parse(str::from_utf8(text).ok()?, Supplement::default(), &index()).ok()
    };
    let mut bits = Vec::from_iter(
        texts
            .iter()
            .filter_map(identity)
            .map(|identity| identity.bytes),
    );
    let animal = AnimalForm::new(System::VARIANTS[0], "840003123456789").animal();
    bits.extend(animal.map(|animal| animal.to_bytes()));
    let mut banks = Vec::new();
    for bank in Gen2Tag::blank(1).banks {
        banks.extend([0, bank.len() as u8]);
        banks.extend(bank);
    }
    [
        seeds::after(&[&[0, 0, 0, 0], &[0, 2, 0, 8]], &texts),
        seeds::after(&[&[1]], &bits),
        seeds::after(&[&[2, 0, 0, 0]], &[b"840003123456789\n17\n".to_vec()]),
        seeds::after(&[&[3]], &[banks]),
    ]
    .concat()
}

fn index() -> PrefixIndex {
    PrefixIndex::from_rows([(1, "1", "0037000"), (2, "2", "061414112345")]).expect("it is sound")
}

fn body(input: &[u8]) {
    let mut input = Input(input);
    input.choice(&[text, bits, typed_animal, banks])(input);
}

fn text(mut input: Input<'_>) {
    let supplement = Supplement {
        filter: input.byte().checked_sub(1),
        is_64_bit: input.flag(),
        prefix_length: input.byte().checked_sub(1).map(u32::from),
    };
    let text = input.text();
    let index = index();
    _ = row::likeness(&text);
    _ = hex::exactly_96_bits(&text);
    _ = Epc::from_hex(&text, &index);
    _ = Epc::from_tag_uri(&text, &index);
    for kind in [
        SchemeKind::Sgtin,
        SchemeKind::Sscc,
        SchemeKind::Grai,
        SchemeKind::Giai,
    ] {
        _ = gs1::split_key(kind, &text, supplement.prefix_length);
    }
    let identities = [
        Identity::parse(&text, supplement, &index),
        Identity::in_row(&text, supplement, &index),
        Identity::in_row_of_bits(&text, &index),
    ];
    for identity in identities.iter().flatten() {
        assert_is_written_faithfully(identity);
    }
}

fn bits(input: Input<'_>) {
    assert_is_written_faithfully(&Identity::of(input.0, &index()));
    if let Ok((animal, _)) = Animal::from_bytes(input.0) {
        _ = (animal.id_and_flex(), animal.has_known_shape());
    }
}

/// Every spelling of an identifier names the same bits.
fn assert_is_written_faithfully(identity: &Identity) {
    _ = (identity.describe(), identity.key(), identity.tag_uri());
    _ = (identity.marked_hex(), identity.bit_maps(0));
    let Some(epc) = identity.valid_epc() else {
        return;
    };
    let index = index();
    assert_eq!(Epc::from_hex(&epc.to_hex(), &index).as_ref(), Ok(epc));
    // An obsolete header has no URI of its own, and a restricted prefix is only decoded.
    if !epc.has_obsolete_header() && identity.clone().fit_to_write().is_ok() {
        assert_eq!(Epc::from_tag_uri(&epc.tag_uri(), &index).as_ref(), Ok(epc));
    }
    _ = (epc.pure_uri(), epc.element_string(), epc.in_series());
}

fn typed_animal(mut input: Input<'_>) {
    let system = *input.choice(System::VARIANTS);
    let flex_kind = *input.choice(FlexKind::VARIANTS);
    let reissue = input.byte();
    let text = input.text();
    let mut lines = text.lines();
    let mut line = || lines.next().unwrap_or_default().to_owned();
    let form = AnimalForm {
        system,
        id: line(),
        flex: line(),
        content_type: line(),
        flex_kind,
        reissue,
        has_user_memory: false,
    };
    if let Ok(animal) = form.animal() {
        let (read, _) = Animal::from_bytes(&animal.to_bytes()).expect("what is written is read");
        assert_eq!(read, animal);
    }
}

fn banks(mut input: Input<'_>) {
    let banks: Banks = std::array::from_fn(|bank| {
        let kind = input.byte();
        let bytes = input.counted();
        // A reader gives whole words.
        let words = bytes[..bytes.len() - bytes.len() % WORD].to_vec();
        match kind {
            1 => BankContents::Unlocked(words),
            2 => BankContents::Locked,
            3 => BankContents::Unknown("not read".to_owned()),
            4 if bank == 1 => BankContents::Identifier(words),
            _ => BankContents::Open(words),
        }
    });
    let tid = Tid(banks[2].bytes().unwrap_or_default().to_vec());
    _ = (
        tid.chip(),
        tid.is_unique(),
        tid.lacks_password(),
        Tid::starting(tid.0),
    );
    let tree = bank_map::tree(&banks, &index());
    assert_covers_every_byte_once(&tree);
    assert!(Comparison::new(&tree, &tree).differences.is_empty());
    let blank = Gen2Tag::blank(1).banks.map(BankContents::Open);
    _ = Comparison::new(&bank_map::tree(&blank, &index()), &tree).lines(20);
}
