//! What is on record of consignments, whatever is done with them.

mod random_work;

use std::collections::HashSet;

use jiff::civil::{DateTime, date};

use super::*;
use crate::examples;
use crate::paperwork::consignment::{Checked, Consignment, Heading, ItemField};
use crate::paperwork::labels::LabelFormat;
use crate::paperwork::notice::Envelope;
use crate::passive::identity::Identity;
use crate::passive::{Epc, PrefixIndex};
use crate::register::{Operation, Outcome};
use crate::shared_error::SharedError;
use crate::simulator::uhf::SimulatedField;
use crate::station::connection::{Connector, Endpoint};
use crate::station::journal::Journal;
use crate::station::journal::service::OpenJournal;
use crate::station::passive::{
    Batch, EncodeCause, EncodeOrder, Numbering, Protection, UhfConnection, UhfSetup, encode,
};
use crate::station::print::Printer;
use crate::station::storage::DataDir;

const NOON: DateTime = date(2026, 3, 31).at(12, 0, 0, 0);

fn with_checked<T>(consignment: &Consignment, then: impl FnOnce(&Checked<'_>) -> T) -> T {
    let review = consignment.review(&PrefixIndex::default());
    then(&review.passed(consignment).expect("it has no errors"))
}

fn query(consignment: &Consignment) -> PackQuery {
    with_checked(consignment, PackQuery::of_checked)
}

fn tags(consignment: &Consignment) -> Vec<Epc> {
    with_checked(consignment, |checked| checked.tags.clone())
}

fn copy_as(consignment: &Consignment, number: &str) -> Consignment {
    let mut copy = consignment.clone();
    copy[Heading::ShipmentNumber] = number.to_owned();
    copy
}

fn labels<'a>(
    journal: &'a Journal,
    consignment: &Consignment,
    packs: &[usize],
) -> Result<Labels<'a>, PaperworkError> {
    with_checked(consignment, |checked| {
        Labels::make(&Ok(journal), checked, packs, LabelFormat::default(), "dock")
    })
}

fn notice<'a>(
    journal: &OpenJournal<'a>,
    data_dir: &DataDir,
    consignment: &Consignment,
    now: DateTime,
) -> Result<Notice<'a>, PaperworkError> {
    with_checked(consignment, |checked| {
        Notice::make(
            journal,
            data_dir,
            checked,
            &Envelope::default(),
            now,
            "a file",
        )
    })
}

fn states(journal: &Journal, consignment: &Consignment) -> Vec<PackState> {
    let standing = journal.standing(&query(consignment)).unwrap();
    standing.packs.iter().map(|pack| pack.state).collect()
}

/// A simulated reader that the register takes for a real one.
struct Reader {
    connection: UhfConnection,
    field: SimulatedField,
}

impl Reader {
    fn new() -> Self {
        let connector = Connector::instant();
        let setup = UhfSetup::at(Endpoint::Simulated);
        let mut connection = connector.connect_uhf(&setup, None).unwrap();
        connection.port = Endpoint::Serial("bench".into());
        Self {
            connection,
            field: connector.field,
        }
    }

    /// On a fresh tag.
    fn write(&mut self, journal: &Journal, order: &EncodeOrder) -> Result<(), EncodeCause> {
        self.field.lay_another(false);
        let index = PrefixIndex::default();
        let written = encode(journal, &mut self.connection, order, &index, &mut ());
        written.map(drop).map_err(|error| error.cause)
    }

    /// Lays on a fresh tag for each step, and returns what was written.
    fn run(&mut self, journal: &Journal, mut batch: Batch) -> Vec<Identity> {
        let mut written = Vec::new();
        while !batch.is_finished() {
            self.field.lay_another(false);
            let field = self.connection.survey(&[]).unwrap();
            let step = batch.step(|| Ok(journal), &mut self.connection, &field);
            written.extend(step.unwrap().result.ok().map(|encoded| encoded.identity));
        }
        written
    }
}

fn pack_order(consignment: &Consignment, pack: usize) -> EncodeOrder {
    EncodeOrder {
        pack: consignment.pack_records(&[pack]).pop(),
        ..EncodeOrder::new(tags(consignment)[pack])
    }
}

/// Of all the packs, whatever the register has of them.
fn batch_of(consignment: &Consignment) -> Batch {
    let query = query(consignment);
    let blank = Standing {
        packs: vec![PackStanding::default(); query.tags.len()],
        ..Standing::default()
    };
    let packs = Numbering::List(blank.unwritten(&query));
    Batch::new(packs, Protection::default(), PrefixIndex::default())
}

#[test]
fn a_label_is_found_by_its_hex_shipment_contract_and_contents() {
    let (_folder, journal) = Journal::scratch();
    let consignment = examples::consignment();
    assert!(
        labels(&journal, &consignment, &[2])
            .unwrap()
            .record
            .warnings
            .is_empty()
    );
    for text in [
        "2f12032533139342dfdc1c37",
        "EXA0001",
        "SPE7M1-26-C-0001",
        "2540012699123",
        "gasoline",
    ] {
        let [entry] = &journal.register.search(text, None).unwrap()[..] else {
            panic!("not one entry for {text}");
        };
        let pack = entry.intent.pack.as_ref().unwrap();
        assert_eq!(entry.intent.action, Operation::Label);
        assert_eq!(
            pack.to_string(),
            "Pallet 1, case 2 in shipment EXA0001 of contract SPE7M126C0001"
        );
        assert_eq!(
            pack.contents,
            "4 EA of line 0001: 2540-01-269-9123 Door panel\n4 EA of line 0002: GC-5 Gasoline can"
        );
    }
}

#[test]
fn a_copy_under_another_number_is_refused_whole_and_a_reprint_is_recorded() {
    let (folder, journal) = Journal::scratch();
    let first = examples::consignment();
    _ = labels(&journal, &first, &[1, 2]).unwrap();
    let reprint = labels(&journal, &first, &[2, 3]).unwrap();
    assert!(reprint.record.warnings[0].contains("a reprint for 1 pack"));

    let mut other_contract = first.clone();
    other_contract[Heading::Contract].push('9');
    let mut second = copy_as(&first, "EXA0002");
    for copy in [&second, &other_contract] {
        let errors = [
            labels(&journal, copy, &[0, 1]).err(),
            notice(&Ok(&journal), &DataDir::at(folder.path()), copy, NOON).err(),
        ];
        for error in errors.map(|error| error.unwrap().to_string()) {
            assert!(
                error.contains("case 1 is on record for shipment EXA0001"),
                "{error}"
            );
        }
    }
    assert_eq!(journal.register.search("", None).unwrap().len(), 4);
    // However it is typed, it is the same shipment.
    assert!(labels(&journal, &copy_as(&first, "exa-0001"), &[1]).is_ok());

    second.clear_tags();
    journal.number_packs(&mut second).unwrap();
    assert!(labels(&journal, &second, &[0, 1, 2, 3]).is_ok());
    let next = journal.next_shipment_number(&first.shipment_id());
    assert_eq!(next.unwrap().as_deref(), Some("EXA0003"));
}

#[test]
fn new_packs_under_an_old_shipment_number_are_warned_of() {
    let (_folder, journal) = Journal::scratch();
    let mut consignment = examples::consignment();
    let warnings = |consignment: &Consignment, pack| {
        let made = labels(&journal, consignment, &[pack]).unwrap();
        made.record.warnings.concat()
    };
    assert_eq!(warnings(&consignment, 1), "");
    // The only number on record is then void, and its successor is no stranger.
    let spoiled = with_checked(&consignment, |checked| spoil_label(&journal, checked, 1));
    consignment = spoiled.ok().unwrap().consignment;
    assert_eq!(warnings(&consignment, 1), "");
    assert_eq!(warnings(&consignment, 2), "");

    consignment.clear_tags();
    journal.number_packs(&mut consignment).unwrap();
    assert!(warnings(&consignment, 1).contains("EXA0001 is on record with other packs"));
}

#[test]
fn a_pack_that_changes_after_its_label_is_warned_of_until_it_is_printed_again() {
    let (folder, journal) = Journal::scratch();
    let data_dir = DataDir::at(folder.path());
    let mut consignment = examples::consignment();
    _ = labels(&journal, &consignment, &[0, 1, 2, 3]).unwrap();
    let outdated = |consignment: &Consignment| {
        let standing = journal.standing(&query(consignment)).unwrap();
        assert_eq!(standing.findings().len(), standing.outdated().len());
        standing.outdated()
    };
    assert!(outdated(&consignment).is_empty());

    // The pallet's label lists what its cases hold.
    consignment.packs[1].holds[0].quantity = "7".to_owned();
    consignment.items[0][ItemField::Quantity].clear();
    assert_eq!(outdated(&consignment), [0, 1]);
    let made = notice(&Ok(&journal), &data_dir, &consignment, NOON).unwrap();
    assert!(made.record.warnings[0].contains("for 2 packs, moved or repacked"));
    _ = labels(&journal, &consignment, &[0, 1]).unwrap();
    assert!(outdated(&consignment).is_empty());

    consignment.packs.swap(1, 2);
    assert!(outdated(&consignment).ends_with(&[1, 2]));
}

#[test]
fn a_number_on_a_label_is_skipped_by_its_series_and_does_not_move_it_on() {
    let (_folder, journal) = Journal::scratch();
    let mut consignment = examples::consignment();
    consignment.packs[1].tag = "urn:epc:tag:usdod-96:1.2S194.2".to_owned();
    _ = labels(&journal, &consignment, &[0, 1]).unwrap();
    let issued = journal.issue_serials(&"2S194".parse().unwrap(), 3, u64::MAX);
    assert_eq!(Vec::from_iter(issued.unwrap().numbers()), [1, 3, 4]);
}

#[test]
fn labels_that_reach_no_printer_are_not_on_record() {
    let (_folder, journal) = Journal::scratch();
    let consignment = examples::consignment();
    let printer = Printer {
        name: "/no/such/port".to_owned(),
        ..Printer::default()
    };
    let unsent = labels(&journal, &consignment, &[0, 1]).unwrap();
    assert!(unsent.print(&printer, &|| false).is_err());
    assert_eq!(states(&journal, &consignment), [PackState::Numbered; 4]);

    let cut_short = labels(&journal, &consignment, &[0, 1, 2]).unwrap();
    cut_short.record.note_failure(1, &"It stopped.");
    let standing = journal.standing(&query(&consignment)).unwrap();
    assert_eq!(standing.unprinted(), [1, 2, 3]);
    let entries = journal.register.search("", Some(3)).unwrap();
    let outcomes = Vec::from_iter(entries.iter().map(|entry| entry.outcome));
    assert_eq!(
        outcomes,
        [Outcome::Failed, Outcome::Failed, Outcome::Doubtful]
    );
}

#[test]
fn a_printed_number_is_written_only_with_consent_and_never_in_a_batch() {
    use PackState::{Found, Printed, Written};
    let (_folder, journal) = Journal::scratch();
    let mut reader = Reader::new();
    let consignment = examples::consignment();
    let epcs = tags(&consignment);
    _ = labels(&journal, &consignment, &[0, 2]).unwrap();
    let written = reader.run(&journal, batch_of(&consignment));
    assert_eq!(written, [epcs[1], epcs[3]].map(Identity::from));

    let mut bare = EncodeOrder::new(epcs[0]);
    let refusal = reader.write(&journal, &bare).unwrap_err().to_string();
    assert!(refusal.contains("printed") && refusal.contains("Pallet 1 in shipment EXA0001"));
    bare.may_repeat_label = true;
    reader.write(&journal, &bare).unwrap();
    let entry = journal
        .register
        .search("EXA0001", Some(1))
        .unwrap()
        .remove(0);
    assert_eq!(entry.intent.action, Operation::Encode);

    let heard = HashSet::from([epcs[3].to_bytes()]);
    let shipment = consignment.shipment_id();
    journal
        .register
        .record_load_check(&shipment, false, &heard)
        .unwrap();
    assert_eq!(
        states(&journal, &consignment),
        [Written, Written, Printed, Found]
    );
}

#[test]
fn a_voided_number_goes_nowhere_and_is_known_in_a_load() {
    let (folder, journal) = Journal::scratch();
    let before = examples::consignment();
    let old = tags(&before)[1];
    _ = notice(&Ok(&journal), &DataDir::at(folder.path()), &before, NOON).unwrap();
    let spoil =
        |consignment| with_checked(consignment, |checked| spoil_label(&journal, checked, 1));
    let elsewhere = copy_as(&before, "EXA0002");
    assert!(spoil(&elsewhere).is_err());
    assert!(labels(&journal, &before, &[1]).is_ok());

    let spoiled = spoil(&before).ok().unwrap();
    assert!(spoiled.warning.is_some());
    assert_ne!(tags(&spoiled.consignment)[1], old);
    assert!(labels(&journal, &spoiled.consignment, &[1]).is_ok());
    let refusal = labels(&journal, &before, &[1]).err().unwrap();
    assert!(refusal.to_string().contains("is void"));
    let mut order = EncodeOrder::new(old);
    order.may_repeat_label = true;
    let written = Reader::new().write(&journal, &order);
    assert!(matches!(written, Err(EncodeCause::Conflict { .. })));
    let uses = journal.uses_of(&[old.to_bytes()], &PrefixIndex::default());
    assert!(
        uses.unwrap()[0]
            .describe()
            .unwrap()
            .starts_with("A voided tag")
    );
}

#[test]
fn the_notice_warns_of_the_load_the_clock_and_the_placeholder() {
    let (folder, journal) = Journal::scratch();
    let consignment = examples::consignment();
    let warnings = |now| {
        let made = notice(
            &Ok(&journal),
            &DataDir::at(folder.path()),
            &consignment,
            now,
        );
        made.unwrap().record.warnings.concat()
    };
    assert_eq!(warnings(NOON), "");
    for year in [1970, 2099] {
        assert!(warnings(date(year, 1, 1).at(0, 0, 0, 0)).contains("clock"));
    }
    let all: HashSet<_> = tags(&consignment).iter().map(Epc::to_bytes).collect();
    let check = |is_simulated, heard: &HashSet<_>| {
        let shipment = consignment.shipment_id();
        journal
            .register
            .record_load_check(&shipment, is_simulated, heard)
            .unwrap();
    };
    check(false, &HashSet::new());
    check(true, &all);
    assert!(warnings(NOON).contains("missed 4 of 4 packs"));
    check(false, &all);
    assert_eq!(warnings(NOON), "");

    let mut envelope = Envelope {
        is_production: true,
        ..Envelope::default()
    };
    assert!(envelope_warnings(&envelope, NOON)[0].contains("placeholder"));
    envelope.receiver = "DEPOT".to_owned();
    assert!(envelope_warnings(&envelope, NOON).is_empty());
}

#[test]
fn no_control_number_repeats_whatever_happens_to_the_clock_and_the_register() {
    let (folder, journal) = Journal::scratch();
    let data_dir = DataDir::at(folder.path());
    let consignment = examples::consignment();
    let mut numbers = HashSet::new();
    let mut make = |journal: &OpenJournal<'_>, now| {
        let x12 = notice(journal, &data_dir, &consignment, now).unwrap().x12;
        let number = x12.split('*').nth(13).unwrap().to_owned();
        assert!(number.len() == 9 && numbers.insert(number), "{x12}");
    };
    let damaged = Err(SharedError::from(std::fmt::Error));
    for now in [NOON, NOON, date(2026, 1, 1).into(), date(2090, 1, 1).into()] {
        make(&Ok(&journal), now);
        make(&damaged, now);
    }
    make(&Ok(&journal), NOON);
    std::fs::remove_file(folder.path().join("counters.json")).unwrap();
    make(&Ok(&journal), NOON);
}

#[test]
fn of_two_programs_that_print_one_number_for_two_shipments_only_one_does() {
    for _ in 0..10 {
        let (folder, journal) = Journal::scratch();
        let data_dir = DataDir::at(folder.path());
        let print = |number| {
            let own = Journal::open(&data_dir).unwrap();
            labels(
                &own,
                &copy_as(&examples::consignment(), number),
                &[0, 1, 2, 3],
            )
            .is_ok()
        };
        let printed = std::thread::scope(|scope| {
            let threads = ["EXA0001", "EXA0002"].map(|number| scope.spawn(move || print(number)));
            threads.map(|thread| thread.join().unwrap())
        });
        assert!(printed[0] != printed[1]);
        assert_eq!(journal.register.search("", None).unwrap().len(), 4);
    }
}
