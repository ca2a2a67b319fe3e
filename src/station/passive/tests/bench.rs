//! What the scenarios run on: every simulated reader, each behind a real port. That is a
//! pseudo-terminal, or TCP on loopback for a network reader.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use super::*;
use crate::register::{Carrier, History, Outcome};
use crate::simulator::{Device, LoopbackListener, PseudoTerminal};
use crate::station::connection::Connector;

/// The reader's end of a line.
enum Port {
    Terminal(PseudoTerminal),
    Network(LoopbackListener),
}

impl Port {
    fn open(make: Make) -> Self {
        if make.driver.is_networked() {
            Self::Network(LoopbackListener::open().unwrap())
        } else {
            Self::Terminal(PseudoTerminal::open(None).unwrap())
        }
    }

    fn name(&self) -> String {
        match self {
            Self::Terminal(terminal) => terminal.path(),
            Self::Network(listener) => listener.name(),
        }
    }

    fn serve_once(&mut self, device: &mut impl Device) {
        match self {
            Self::Terminal(terminal) => terminal.serve_once(device).unwrap(),
            Self::Network(listener) => listener.serve_once(device).unwrap(),
        }
    }
}

/// One simulated reader on its port, with its tags and a scratch journal.
pub struct PassiveBench {
    pub make: Make,
    pub field: SimulatedField,
    pub journal: Journal,
    pub setup: UhfSetup,
    /// The cable is pulled as soon as a tag has changed.
    pub is_cable_loose: Arc<AtomicBool>,
    _folder: tempfile::TempDir,
}

/// Runs `scenario` on all makes at once, with plain tags and with difficult ones.
/// `prepare` makes the reader.
pub fn on_every_prepared_reader<D: Device>(
    tags: &[Gen2Tag],
    prepare: impl Fn(Make, SimulatedField) -> D + Sync,
    scenario: impl Fn(&PassiveBench) + Sync,
) {
    let run = |make: Make| {
        let field = SimulatedField::of(tags.to_vec()).with_quirks(make.quirks);
        let mut port = Port::open(make);
        let (_folder, journal) = Journal::scratch();
        let setup = UhfSetup {
            port: port.name().as_str().into(),
            ..setup(make)
        };
        let bench = PassiveBench {
            make,
            field: field.clone(),
            journal,
            setup,
            is_cable_loose: Arc::default(),
            _folder,
        };
        let mut device = prepare(make, field.clone());
        let is_loose = Arc::downgrade(&bench.is_cable_loose);
        let before = field.epcs();
        thread::scope(|scope| {
            scope.spawn(move || {
                while is_loose.upgrade().is_some_and(|is_loose| {
                    !is_loose.load(Ordering::Relaxed) || field.epcs() == before
                }) {
                    port.serve_once(&mut device);
                }
            });
            scenario(&{ bench });
        });
    };
    thread::scope(|scope| {
        for make in Make::all_with_quirks() {
            thread::Builder::new()
                .name(format!("{} {:?}", make.model.key, make.quirks))
                .spawn_scoped(scope, move || run(make))
                .unwrap();
        }
    });
}

pub fn on_every_reader(tags: &[Gen2Tag], scenario: impl Fn(&PassiveBench) + Sync) {
    on_every_prepared_reader(tags, Make::reader, scenario);
}

impl PassiveBench {
    /// Whether a tag was verified to carry `epc`, and still does.
    pub fn has_written(&self, epc: &crate::passive::Epc) -> bool {
        let is_verified = |carrier: &Carrier| carrier.is_certain && carrier.entry.is_verified();
        let carriers = self.journal.register.carriers(&epc.pure_uri(), false);
        carriers.unwrap().iter().any(is_verified)
    }

    pub fn connect(&self) -> UhfConnection {
        Connector::instant().connect_uhf(&self.setup, None).unwrap()
    }

    pub fn write(&self, order: &EncodeOrder) -> Result<Encoded, EncodeError> {
        encode(
            &self.journal,
            &mut self.connect(),
            order,
            &PrefixIndex::default(),
            &mut (),
        )
    }

    #[track_caller]
    pub fn assert_written(&self, order: &EncodeOrder, number: usize) {
        let mut wanted = self.field.epcs();
        wanted[number].clone_from(&order.identity.bytes);
        self.write(order).unwrap();
        assert_eq!(self.field.epcs(), wanted);
    }

    #[track_caller]
    pub fn assert_refused(&self, order: &EncodeOrder, words: &str) {
        let before = self.field.tags().all.clone();
        let message = self.write(order).unwrap_err().to_string();
        assert!(
            message.contains(words) && message.ends_with("No tag was changed."),
            "{message}"
        );
        assert_eq!(self.field.tags().all, before);
    }

    pub fn aimed(&self, order: EncodeOrder, number: usize) -> EncodeOrder {
        EncodeOrder {
            tid: Some(self.field.tid(number)),
            ..order
        }
    }

    pub fn outcomes(&self) -> Vec<Outcome> {
        self.journal
            .register
            .search("", None)
            .unwrap()
            .iter()
            .map(|entry| entry.outcome)
            .collect()
    }
}
