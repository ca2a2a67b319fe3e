//! The driver on a real serial port: a pseudo-terminal.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;

use super::faults::{assert_not_torn, earlier_contents};
use super::*;
use crate::reader::ReaderError;
use crate::simulator::PseudoTerminal;

fn open(path: &str) -> Result<Connection, ReaderError> {
    Connector::instant().connect(&ActiveSetup::at(path.into()), None)
}

/// Runs `operation` against the bench, and pulls the cable once the tag has obeyed `packets`
/// packets.
fn with_cable_pulled_after<T>(
    bench: &Bench,
    packets: usize,
    operation: impl FnOnce(&mut Connection) -> T,
) -> T {
    let mut terminal = PseudoTerminal::open(None).unwrap();
    let setup = ActiveSetup {
        driver: bench.1.driver(),
        ..ActiveSetup::at(terminal.path().as_str().into())
    };
    // An Identec reader is first asked who it is.
    let packets = packets + usize::from(bench.1 == Make::Identec);
    let obeyed = AtomicUsize::new(0);
    let is_done = AtomicBool::new(false);
    let mut device = Interceptor(
        bench.clone(),
        |reader: &mut SimulatedReader, request: &[u8]| {
            let answer = reader.answer(request);
            let is_last =
                !answer.is_empty() && obeyed.fetch_add(1, Ordering::Relaxed) + 1 == packets;
            if is_last { Vec::new() } else { answer }
        },
    );
    thread::scope(|scope| {
        scope.spawn(|| {
            while obeyed.load(Ordering::Relaxed) < packets && !is_done.load(Ordering::Relaxed) {
                terminal.serve_once(&mut device).unwrap();
            }
            drop(terminal);
        });
        let mut connection = Connector::instant().connect(&setup, None).unwrap();
        let outcome = operation(&mut connection);
        drop(connection);
        is_done.store(true, Ordering::Relaxed);
        outcome
    })
}

#[test]
fn a_cable_pulled_at_any_point_of_a_write_tears_nothing() {
    for make in Make::ALL {
        let new = Example::Sustainment.shipment();
        for old in earlier_contents() {
            let finished = (1..100 * make.packets())
                .step_by(make.packets().div_ceil(2))
                .position(|packets| {
                    let bench = old
                        .as_ref()
                        .map_or_else(Bench::blank, Bench::holding)
                        .behind(make);
                    let outcome = with_cable_pulled_after(&bench, packets, |connection| {
                        bench.apply(connection, &write(&new))
                    });
                    assert_not_torn(&bench, old.as_ref(), &new, &outcome);
                    assert!(matches!(
                        outcome,
                        Ok(_)
                            | Err(WorkError::Stopped {
                                cause: ReaderError::Unplugged(_),
                                ..
                            })
                    ));
                    outcome.is_ok()
                });
            assert!(finished.is_some_and(|packets| packets > 15), "{finished:?}");
        }
    }
}

#[test]
fn each_way_that_a_port_can_fail_has_its_own_message() {
    let failure = |path: &str| open(path).err().unwrap();
    let missing = "/dev/no-such-port";
    assert!(matches!(failure(missing), ReaderError::NoSuchPort(port, _) if port == missing));
    assert!(matches!(
        failure(
            tempfile::NamedTempFile::new()
                .unwrap()
                .path()
                .to_str()
                .unwrap()
        ),
        ReaderError::NotSerial(..)
    ));

    let terminal = PseudoTerminal::open(None).unwrap();
    let mut connection = open(&terminal.path()).unwrap();
    let busy = terminal.path();
    assert!(matches!(failure(&busy), ReaderError::PortInUse(port, _) if port == busy));
    assert!(matches!(
        connection.choose_tag(None),
        Err(WorkError::Reader(ReaderError::NoTags))
    ));

    drop(connection);
    let mut connection = open(&terminal.path()).unwrap();
    drop(terminal);
    assert!(matches!(
        connection.reader.tags(None),
        Err(ReaderError::Unplugged(Some(_)))
    ));
}
