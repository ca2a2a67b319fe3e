//! Runs against simulated tags, and what the register then says of each row.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::*;
use crate::examples::{self, Example};
use crate::jdtav::tests::image_of;
use crate::jdtav::{SummaryField, TagModel, TagState};
use crate::reader::{Tag, TagId};
use crate::register::{Contents, Found, History, Holding, Operation, Since};
use crate::simulator::SimulatedTag;
use crate::station::active::tests::{Bench, CancelAfter, write};
use crate::station::active::{Change, Consent, Glance, TagInRange, WorkError, change};
use crate::station::journal::Journal;
use crate::work_list::{Checks, RowField, WorkList, WorkRow};

const TAG: &str = "110400000001";

/// One tag, and a list of one row.
struct Desk {
    _folder: tempfile::TempDir,
    journal: Journal,
    bench: Bench,
    list: WorkList,
}

impl Desk {
    fn new(bench: Bench, tag: &str) -> Self {
        let (_folder, journal) = Journal::scratch();
        let mut list = examples::work_list();
        list.rows.truncate(1);
        list.row_mut(0).set(RowField::Tag, tag);
        Self {
            _folder,
            journal,
            bench,
            list,
        }
    }

    fn write(&self, consent: Consent) -> Result<RowOutcome, WorkError> {
        let order = RowOrder {
            row: self.list.rows[0].clone(),
            tag: self.bench.tag(),
            consent,
        };
        write_row(&self.journal, &mut self.bench.connect(), &order, &mut ())
    }

    fn change(&self, journal: &Journal, what: &Change) {
        let connection = &mut self.bench.connect();
        change(
            journal,
            connection,
            &self.bench.tag(),
            what,
            &Consent::Anything,
            &mut (),
        )
        .unwrap();
    }

    fn look(&self) {
        let mut connection = self.bench.connect();
        let mut one = TagInRange::from(self.bench.tag());
        one.look(&mut connection).unwrap();
        self.journal
            .register
            .note_sightings(&[one.sighting(&connection.port)])
            .unwrap();
    }

    fn status(&self) -> (RowState, Option<String>) {
        let on_record = self.journal.on_record(&self.list.rows[0], false).unwrap();
        let status = RowStatus::of(&self.list, &Checks::of(&self.list), 0, &on_record);
        (status.state, status.tag.map(|tag| tag.to_string()))
    }

    fn since_first_entry(&self) -> Option<Since> {
        let register = &self.journal.register;
        register
            .since(register.search("", None).unwrap().last().unwrap())
            .unwrap()
    }
}

#[test]
fn a_row_is_written_until_it_is_edited_or_its_tag_erased() {
    for named in [TAG, ""] {
        let mut desk = Desk::new(Bench::blank(), named);
        let unbound = Some(named.to_owned()).filter(|tag| !tag.is_empty());
        assert_eq!(desk.status(), (RowState::Waiting, unbound.clone()));
        desk.write(Consent::Nothing).unwrap();
        assert_eq!(desk.status(), (RowState::Written, Some(TAG.into())));
        assert!(matches!(
            desk.write(Consent::Nothing),
            Ok(RowOutcome::AlreadyWritten)
        ));
        assert_eq!(
            desk.journal.on_record(&desk.list.rows[0], true).unwrap(),
            OnRecord::default()
        );

        desk.list.row_mut(0).set(SummaryField::Pod.into(), "JF1");
        assert_eq!(desk.status(), (RowState::Changed, Some(TAG.into())));
        // Its own TCN needs no consent.
        assert!(matches!(
            desk.write(Consent::Nothing),
            Ok(RowOutcome::Written(..))
        ));
        assert_eq!(
            desk.bench
                .reading()
                .shipment
                .unwrap()
                .summary
                .get(SummaryField::Pod),
            "JF1"
        );
        assert_eq!(desk.since_first_entry(), Some(Since::Rewritten));

        desk.change(&desk.journal, &Change::Erase);
        assert_eq!(desk.status(), (RowState::Waiting, unbound));
        assert_eq!(desk.since_first_entry(), Some(Since::Erased));
    }
}

#[test]
fn what_another_station_did_counts_once_the_reader_has_seen_it() {
    let (_folder, elsewhere) = Journal::scratch();
    let desk = Desk::new(Bench::blank(), "");
    let known = || {
        desk.journal
            .register
            .known_tag(TAG, false)
            .unwrap()
            .unwrap()
    };
    desk.write(Consent::Nothing).unwrap();
    desk.look();
    assert_eq!(
        (desk.status().0, known().last_found()),
        (RowState::Written, "unchanged".into())
    );
    assert_eq!(known().label(), "B-11");

    desk.change(&elsewhere, &write(desk.list.rows[0].shipment()));
    desk.look();
    assert_eq!(desk.status(), (RowState::Changed, Some(TAG.into())));

    desk.change(&elsewhere, &Change::Erase);
    desk.look();
    assert_eq!(desk.status(), (RowState::Waiting, None));
    assert_eq!((known().holding(), known().tcn()), (Holding::Erased, ""));
    assert_eq!(
        (known().last_found(), desk.since_first_entry()),
        ("erased elsewhere".into(), Some(Since::Erased))
    );

    // The next write outdates what was found.
    desk.write(Consent::Nothing).unwrap();
    assert_eq!(desk.status().0, RowState::Written);
}

#[test]
fn a_row_knows_of_another_tag_with_its_tcn_until_that_is_seen_erased() {
    let (_folder, elsewhere) = Journal::scratch();
    let mut desk = Desk::new(Bench::blank(), "110400000002");
    desk.change(&desk.journal, &write(desk.list.rows[0].shipment()));
    let on_record = desk.journal.on_record(&desk.list.rows[0], false).unwrap();
    assert_eq!(
        (on_record.state, on_record.other_tag),
        (RowState::Waiting, TAG.parse().ok())
    );

    desk.change(&elsewhere, &Change::Erase);
    desk.look();
    desk.bench = Bench::new(SimulatedTag::blank(2, TagModel::Full128K));
    let outcome = desk.write(Consent::Nothing);
    assert!(matches!(outcome, Ok(RowOutcome::Written(_, warnings)) if warnings.is_empty()));
}

#[test]
fn a_row_whose_write_was_cut_off_keeps_its_tag() {
    let desk = Desk::new(Bench::blank(), "");
    let shipment = desk.list.rows[0].shipment();
    let mut intent = desk
        .journal
        .intent(&desk.bench.connect().port, TAG.into(), Operation::Write);
    intent.identifier = shipment.tcn().into();
    desk.journal
        .register
        .begin(&intent, &Contents::default(), "a dead program")
        .unwrap();
    desk.journal.recover().unwrap();
    assert_eq!(desk.status(), (RowState::Waiting, Some(TAG.into())));
    desk.write(Consent::Nothing).unwrap();
    assert_eq!(desk.status().0, RowState::Written);
}

#[test]
fn a_cancelled_write_ends_the_run_and_leaves_its_row_waiting() {
    let desk = Desk::new(Bench::blank(), TAG);
    let order = RowOrder {
        row: desk.list.rows[0].clone(),
        tag: desk.bench.tag(),
        consent: Consent::Nothing,
    };
    let outcome = write_row(
        &desk.journal,
        &mut desk.bench.connect(),
        &order,
        &mut CancelAfter(8),
    );
    assert!(outcome.is_err_and(|error| error.ends_run()));
    assert_eq!(desk.status().0, RowState::Waiting);
}

#[test]
fn another_shipment_is_lost_only_with_consent_and_a_low_battery_is_recorded() {
    let other = Example::Sustainment.shipment();
    let mut tag = SimulatedTag::blank(1, TagModel::Full128K).holding(&image_of(&other));
    tag.tag.low_battery = true;
    let desk = Desk::new(Bench::new(tag), TAG);
    let before = desk.bench.memory();
    let Ok(RowOutcome::Occupied(occupant)) = desk.write(Consent::Nothing) else {
        panic!("it was not held up");
    };
    assert!(desk.bench.memory() == before);
    let register = &desk.journal.register;
    assert_eq!(register.known_tags(false).unwrap()[0].tcn(), other.tcn());

    let Ok(RowOutcome::Written(_, warnings)) = desk.write(Consent::ToLose(occupant)) else {
        panic!("it was not written");
    };
    assert!(warnings[0].contains("low battery"));
    assert!(
        register
            .contents(register.search("", None).unwrap()[0].id)
            .unwrap()
            .low_battery
    );
    assert_eq!(
        register.known_tags(false).unwrap()[0].low_battery,
        Some(true)
    );
}

#[test]
fn papers_name_a_tag_only_as_far_as_it_is_written() {
    let mut desk = Desk::new(Bench::blank(), TAG);
    let texts = |desk: &Desk, paper| {
        let order = PaperOrder::new("List".into(), desk.list.clone(), vec![paper]);
        let pages = order
            .pages(&desk.journal)
            .map_err(|error| error.to_string())?;
        Ok::<_, String>(
            pages
                .iter()
                .flat_map(|page| page.lines())
                .collect::<Vec<_>>()
                .join("|"),
        )
    };
    let names_tag = |desk: &Desk| {
        [Paper::Contents, Paper::PackingList].map(|paper| texts(desk, paper).unwrap().contains(TAG))
    };
    assert!(
        texts(&desk, Paper::Roster)
            .unwrap()
            .contains("|B-11|110400000001|AWZZZB0$0D00010XX|Truck, utility|NOT WRITTEN")
    );
    assert_eq!(names_tag(&desk), [false; 2]);
    desk.write(Consent::Nothing).unwrap();
    assert!(texts(&desk, Paper::Roster).unwrap().contains("|Written|"));
    assert_eq!(names_tag(&desk), [true; 2]);

    desk.list
        .row_mut(0)
        .set(SummaryField::Bumper.into(), "FAR TOO LONG");
    assert!(
        texts(&desk, Paper::Contents)
            .unwrap_err()
            .contains("Fix it first")
    );
    assert!(
        texts(&desk, Paper::Roster)
            .unwrap()
            .contains("HAS AN ERROR")
    );
}

fn tag(serial: u32) -> Tag {
    SimulatedTag::blank(serial, TagModel::Full128K).tag
}

fn holding(serial: u32, state: TagState) -> TagInRange {
    let found = Found {
        state,
        tcn: String::new(),
        label: String::new(),
        written_at: None,
    };
    TagInRange {
        tag: tag(serial),
        glance: Glance::Found(found),
    }
}

fn free(serials: &[u32]) -> Vec<TagInRange> {
    serials
        .iter()
        .map(|&serial| holding(serial, TagState::Erased))
        .collect()
}

fn rows(rows: &[(RowState, Option<u32>)]) -> Vec<RowStatus> {
    let list = examples::work_list();
    let status = |(&(state, serial), row): (&(RowState, Option<u32>), &Arc<WorkRow>)| {
        let tag: Option<TagId> = serial.map(|serial| tag(serial).id);
        RowStatus {
            id: row.id(),
            state,
            tag,
            low_battery: false,
            other_tag: None,
            station: None,
        }
    };
    rows.iter().zip(&list.rows).map(status).collect()
}

#[test]
fn rows_with_tags_in_range_go_first_and_each_has_one_turn() {
    use RowState::*;
    let rows = rows(&[
        (Waiting, Some(9)),
        (Written, Some(1)),
        (Faulty, Some(2)),
        (Changed, Some(3)),
        (Waiting, Some(4)),
    ]);
    let mut run = Run::default();
    let mut next = |tags: &[u32]| run.next(&rows, &free(tags), Instant::now());
    assert_eq!(next(&[1, 2, 3, 4]), NextStep::Write(3, tag(3)));
    assert_eq!(next(&[1, 2, 3, 4]), NextStep::Write(4, tag(4)));
    assert_eq!(next(&[1, 2, 3, 4]), NextStep::AwaitTag(0, tag(9).id));
    assert_eq!(next(&[9]), NextStep::Write(0, tag(9)));
    assert_eq!(next(&[9]), NextStep::Done);
}

#[test]
fn a_row_without_a_tag_takes_only_a_free_one_that_has_come_alone() {
    let rows = rows(&[
        (RowState::Faulty, Some(7)),
        (RowState::Waiting, None),
        (RowState::Waiting, None),
        (RowState::Waiting, None),
    ]);
    let start = Instant::now();
    let mut run = Run::default();
    let mut next = |seconds, tags: Vec<TagInRange>| {
        run.next(&rows, &tags, start + Duration::from_secs(seconds))
    };
    // Neither another row's tag nor one in use is free.
    assert_eq!(
        next(
            0,
            vec![holding(6, TagState::Written), holding(7, TagState::Erased)]
        ),
        NextStep::AwaitFreeTag(1, 0)
    );
    assert_eq!(
        next(1, [free(&[1]), vec![tag(2).into()]].concat()),
        NextStep::Look(1)
    );
    assert_eq!(next(2, free(&[1, 2])), NextStep::AwaitFreeTag(1, 2));
    // Nor is the one that is left new, nor one that was missed for a moment.
    assert_eq!(next(3, free(&[1])), NextStep::AwaitFreeTag(1, 1));
    assert_eq!(next(4, free(&[1, 2])), NextStep::AwaitFreeTag(1, 2));
    assert_eq!(next(5, free(&[1, 2, 3])), NextStep::Write(1, tag(3)));
    // A tag whose write has failed is still free.
    assert_eq!(next(6, free(&[1, 3])), NextStep::AwaitFreeTag(2, 2));
    assert_eq!(next(20, free(&[1, 2, 3])), NextStep::Write(2, tag(2)));
    // One that does not answer may be the one that is meant.
    let silent = TagInRange {
        tag: Tag {
            memory: crate::reader::TagMemory::Untold(None),
            ..tag(4)
        },
        glance: Glance::Failed,
    };
    assert_eq!(
        next(21, [free(&[5]), vec![silent]].concat()),
        NextStep::AwaitFreeTag(3, 1)
    );
}

#[test]
fn no_other_row_takes_a_free_tag_while_the_clerk_has_chosen_one() {
    let rows = rows(&[
        (RowState::Waiting, None),
        (RowState::Waiting, Some(9)),
        (RowState::Waiting, None),
    ]);
    let mut run = Run::default();
    run.choose(1);
    assert_eq!(
        run.next(&rows, &free(&[1]), Instant::now()),
        NextStep::AwaitTag(1, tag(9).id)
    );
    run.choose(2);
    assert_eq!(
        run.next(&rows, &free(&[1]), Instant::now()),
        NextStep::Write(2, tag(1))
    );
}
