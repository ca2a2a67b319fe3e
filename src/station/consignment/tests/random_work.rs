//! Numbering, copying, printing, spoiling and writing in any order, against what has gone out.

use std::collections::{HashMap, HashSet};

use proptest::prelude::*;

use super::*;
use crate::paperwork::consignment::ShipmentId;
use crate::testing::seeded;

/// Something that a supplier may do to one of the consignments, each of which has four packs.
#[derive(Clone, Debug)]
enum Move {
    /// Under one of a few shipment numbers, which may be its own.
    Copy(u8),
    Next(u8),
    RenumberAll,
    /// Types in a low serial number, which may have been issued or may come.
    Type(usize, u8),
    Print(Vec<usize>),
    Notice,
    Spoil(usize),
    Write(usize, bool),
    Batch,
}

fn moves() -> impl Strategy<Value = Move> {
    let pack = 0..4_usize;
    prop_oneof![
        (0..4_u8).prop_map(Move::Copy),
        (0..4_u8).prop_map(Move::Next),
        Just(Move::RenumberAll),
        (1..3_usize, 1..30_u8).prop_map(|(pack, serial)| Move::Type(pack, serial)),
        prop::sample::subsequence(vec![0, 1, 2, 3], 1..=4).prop_map(Move::Print),
        Just(Move::Notice),
        pack.clone().prop_map(Move::Spoil),
        (pack, any::<bool>()).prop_map(|(pack, agrees)| Move::Write(pack, agrees)),
        Just(Move::Batch),
    ]
}

/// What has left the building, as told by the papers and the tags and not by the register.
#[derive(Default)]
struct Outside {
    shipments: HashMap<String, ShipmentId>,
    printed: HashSet<String>,
    voided: HashSet<String>,
}

impl Outside {
    /// The identifier without its filter: a DoD-96's hex from the fourth digit on.
    fn key(hex: &str) -> String {
        hex[3..24].to_owned()
    }

    fn keys_after(text: &str, mark: &str) -> Vec<String> {
        text.split(mark).skip(1).map(Self::key).collect()
    }

    fn allows(&self, epc: &Epc, shipment: &ShipmentId) -> bool {
        let key = Self::key(&epc.to_hex());
        !self.voided.contains(&key) && self.shipments.get(&key).is_none_or(|own| own == shipment)
    }

    #[track_caller]
    fn take(&mut self, keys: &[String], shipment: &ShipmentId) {
        for key in keys {
            assert!(!self.voided.contains(key), "{key} is void");
            let first = self
                .shipments
                .entry(key.clone())
                .or_insert(shipment.clone());
            assert_eq!(first, shipment, "{key} is in two shipments");
        }
    }
}

#[test]
fn no_order_of_work_puts_one_identifier_in_two_shipments() {
    let refusals = std::cell::Cell::new(0);
    let work = prop::collection::vec((any::<prop::sample::Index>(), moves()), 30);
    proptest!(seeded(60), |(work in work)| {
        let (folder, journal) = Journal::scratch();
        let data_dir = DataDir::at(folder.path());
        let mut reader = Reader::new();
        let mut outside = Outside::default();
        let mut consignments = vec![examples::consignment()];
        let renumber = |consignment: &mut Consignment, outside: &Outside| {
            consignment.clear_tags();
            journal.number_packs(consignment).unwrap();
            let nobody = ShipmentId::default();
            assert!(tags(consignment).iter().all(|epc| outside.allows(epc, &nobody)));
        };
        for (which, step) in work {
            let which = which.index(consignments.len());
            let mut own = consignments[which].clone();
            let shipment = own.shipment_id();
            let epcs = tags(&own);
            let allowed = Vec::from_iter(epcs.iter().map(|epc| outside.allows(epc, &shipment)));
            let key = |pack: usize| Outside::key(&epcs[pack].to_hex());
            match step {
                Move::Copy(number) => consignments.push(copy_as(&own, &format!("EXA000{number}"))),
                Move::Next(number) => {
                    let mut next = copy_as(&own.next(true), &format!("EXA000{number}"));
                    next[Heading::ShipDate] = "2026-04-07".to_owned();
                    renumber(&mut next, &outside);
                    consignments.push(next);
                }
                Move::RenumberAll => renumber(&mut own, &outside),
                Move::Type(pack, serial) => {
                    own.packs[pack].tag = format!("urn:epc:tag:usdod-96:1.2S194.{serial}");
                    if own.review(&PrefixIndex::default()).errors() > 0 {
                        continue;
                    }
                }
                Move::Print(packs) => {
                    let made = labels(&journal, &own, &packs);
                    prop_assert_eq!(made.is_ok(), packs.iter().all(|&pack| allowed[pack]));
                    refusals.update(|count| count + usize::from(made.is_err()));
                    let keys = made.map(|made| Outside::keys_after(&made.zpl, "^RFW,H^FD"));
                    let keys = keys.unwrap_or_default();
                    outside.take(&keys, &shipment);
                    outside.printed.extend(keys);
                }
                Move::Notice => {
                    let made = notice(&Ok(&journal), &data_dir, &own, NOON);
                    prop_assert_eq!(made.is_ok(), !allowed.contains(&false));
                    let keys = made.map(|made| Outside::keys_after(&made.x12, "REF*JH**"));
                    outside.take(&keys.unwrap_or_default(), &shipment);
                }
                Move::Spoil(pack) => {
                    let spoiled =
                        with_checked(&own, |checked| spoil_label(&journal, checked, pack));
                    let is_void = outside.voided.contains(&key(pack));
                    prop_assert_eq!(spoiled.is_ok(), allowed[pack] || is_void);
                    if let Ok(spoiled) = spoiled {
                        outside.voided.insert(key(pack));
                        own = spoiled.consignment;
                    }
                }
                Move::Write(pack, agrees) => {
                    let mut order = pack_order(&own, pack);
                    order.may_repeat_label = agrees;
                    if reader.write(&journal, &order).is_ok() {
                        prop_assert!(agrees || !outside.printed.contains(&key(pack)));
                        outside.take(&[key(pack)], &shipment);
                    }
                }
                Move::Batch => {
                    for identity in reader.run(&journal, batch_of(&own)) {
                        let key = Outside::key(&identity.hex());
                        prop_assert!(!outside.printed.contains(&key));
                        outside.take(&[key], &shipment);
                    }
                }
            }
            consignments[which] = own;
        }
    });
    assert!(refusals.get() > 20, "{}", refusals.get());
}
