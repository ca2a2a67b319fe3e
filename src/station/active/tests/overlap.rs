//! Two readers that reach one tag.

use std::sync::Condvar;
use std::thread;

use proptest::prelude::*;

use super::*;
use crate::jdtav::{RecordField, SummaryField};
use crate::testing::seeded;

/// Whose packet comes next. When the list has run out, the first station finishes, and then the
/// second.
struct Turns {
    order: std::vec::IntoIter<usize>,
    is_done: [bool; 2],
}

impl Turns {
    fn is_due(&self, station: usize) -> bool {
        self.is_done[1 - station]
            || self.order.as_slice().first().map_or(0, |next| *next) == station
    }
}

/// Lets a station's packets through in their turn.
struct Gate {
    bench: Bench,
    station: usize,
    turns: Arc<(Mutex<Turns>, Condvar)>,
}

impl Device for Gate {
    fn answer(&mut self, bytes: &[u8]) -> Vec<u8> {
        let (turns, changed) = &*self.turns;
        let mut turns = changed
            .wait_while(turns.lock().unwrap(), |turns| !turns.is_due(self.station))
            .unwrap();
        turns.order.next();
        changed.notify_all();
        self.bench.0.answer(bytes)
    }
}

impl Drop for Gate {
    fn drop(&mut self) {
        self.turns.0.lock().unwrap().is_done[self.station] = true;
        self.turns.1.notify_all();
    }
}

/// Each station writes its shipment, with its own data folder. `bursts` are the packets that they
/// send by turns.
fn overlap(
    bench: &Bench,
    journal: &mut [Journal; 2],
    shipments: &[Shipment; 2],
    bursts: &[usize],
) -> [Result<Changed, WorkError>; 2] {
    let order = bursts
        .iter()
        .enumerate()
        .flat_map(|(burst, &packets)| vec![burst % 2; packets]);
    let turns = Turns {
        order: Vec::from_iter(order).into_iter(),
        is_done: [false; 2],
    };
    let turns = Arc::new((Mutex::new(turns), Condvar::new()));
    let tag = bench.tag();
    let [first, second] = journal;
    thread::scope(|scope| {
        let writers = [(0, first), (1, second)].map(|(station, journal)| {
            let gate = Gate {
                bench: bench.clone(),
                station,
                turns: Arc::clone(&turns),
            };
            scope.spawn(move || {
                let mut connection = bench.connect_over(SimulatedLine::new(gate, None));
                change(
                    journal,
                    &mut connection,
                    &tag,
                    &write(&shipments[station]),
                    &Consent::Anything,
                    &mut (),
                )
            })
        });
        writers.map(|writer| writer.join().unwrap())
    })
}

#[test]
fn however_two_stations_overlap_the_tag_ends_whole_or_erased() {
    let [(_one, first), (_other, second)] = [(); 2].map(|()| Journal::scratch());
    let journal = std::cell::RefCell::new([first, second]);
    let ours = Example::Sustainment.shipment();
    let mut corrected = ours.clone();
    // The checks rest on the summary, so two writes with the very same one can still mix.
    corrected.summary.set(SummaryField::Comment, "Corrected");
    corrected.records[0].set(RecordField::Quantity, "00007");
    corrected.records[1].set(RecordField::Quantity, "00008");
    corrected.tcmd.swap(3, 4);
    let others = [
        Example::UnitMovement.shipment(),
        Example::Ammunition.shipment(),
        corrected,
    ];
    let bursts = prop::collection::vec(0.0..36.0, 1..7);
    proptest!(seeded(300), |(
        make in prop::sample::select(&Make::ALL[..]),
        bursts in bursts,
        other in 0..others.len(),
        is_used: bool,
    )| {
        let bench = if is_used { Bench::holding(&ours) } else { Bench::blank() }.behind(make);
        let in_packets = |burst: &f64| (burst * make.packets() as f64) as usize;
        let bursts = Vec::from_iter(bursts.iter().map(in_packets));
        let shipments = [ours.clone(), others[other].clone()];
        let outcomes = overlap(&bench, &mut journal.borrow_mut(), &shipments, &bursts);
        let reading = bench.reading();
        if let Some(held) = reading.shipment {
            let verified = [0, 1].map(|at| shipments[at] == held && outcomes[at].is_ok());
            prop_assert!(verified.contains(&true), "{:?}", outcomes.map(Result::err));
        }
    });
}

#[test]
fn a_station_whose_tag_is_taken_over_does_not_say_verified() {
    let [(_one, first), (_other, second)] = [(); 2].map(|()| Journal::scratch());
    let mut journal = [first, second];
    let shipments = [
        Example::Sustainment.shipment(),
        Example::UnitMovement.shipment(),
    ];
    let mut kept = 0;
    // Packets 4 to 6 look at the tag once more. A write that comes between that and the erasing is
    // replaced whole.
    let finished = [3].into_iter().chain(7..100).position(|packets| {
        let bench = Bench::blank();
        let [ours, theirs] = overlap(&bench, &mut journal, &shipments, &[packets, 1000]);
        let held = bench.reading().shipment;
        assert!(
            theirs.is_ok() && held.as_ref().is_none_or(|held| *held == shipments[1]),
            "after {packets}"
        );
        kept += usize::from(held.is_some() && ours.is_err());
        ours.map_err(|error| assert!(error.to_string().contains("Another station"), "{error}"))
            .is_ok()
    });
    // Once all of our bytes are on the tag, the other station's shipment is left alone.
    assert!(
        finished.is_some_and(|packets| packets > 24) && kept > 10,
        "{finished:?}, {kept}"
    );
}

#[test]
fn within_a_data_folder_the_second_writer_is_refused() {
    let (folder, journal) = Journal::scratch();
    let bench = Bench::blank();
    let shipment = Example::Sustainment.shipment();
    let data_dir = DataDir::at(folder.path());
    let tag = bench.tag();
    let refusals = Arc::new(Mutex::new(Vec::new()));
    let noted = Arc::clone(&refusals);
    let mut connection = bench.connect_through(move |reader, request| {
        let journal = Journal::open(&data_dir).unwrap();
        let mut other = Bench::blank().connect();
        let outcome = change(
            &journal,
            &mut other,
            &tag,
            &Change::Format,
            &Consent::Anything,
            &mut (),
        );
        noted
            .lock()
            .unwrap()
            .push(outcome.is_err_and(|error| error.to_string().contains("is being changed")));
        reader.answer(request)
    });
    change(
        &journal,
        &mut connection,
        &tag,
        &write(&shipment),
        &Consent::Anything,
        &mut (),
    )
    .unwrap();
    assert!(
        refusals
            .lock()
            .unwrap()
            .iter()
            .all(|is_refused| *is_refused)
    );
    change(
        &journal,
        &mut bench.connect(),
        &tag,
        &Change::Erase,
        &Consent::Anything,
        &mut (),
    )
    .unwrap();
}
