//! Where `tracing`'s events go: to the data folder, and on request to standard error.
//!
//! An event's message is a fixed text. Whatever varies goes in a field, so that [`line`] can keep
//! what may be cargo apart from the rest.

mod files;
mod line;

use std::io::{self, Write};
use std::panic::{self, PanicHookInfo};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use tracing::{Event, Level, Subscriber};
use tracing_log::log::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, SubscriberExt};
use tracing_subscriber::{Layer, Registry};

pub use files::{LogFile, Missing};
pub use line::without_cargo;

use crate::reader::frame::Frame;
use crate::station::storage::DataDir;
use crate::station::threads::Worker;
use files::Entry;

/// For the last lines, when the program ends.
const GRACE: Duration = Duration::from_secs(2);

/// The log of this program. Dropping it waits for the last lines to be written.
pub struct Log {
    _writer: Arc<Mutex<Worker<Entry>>>,
}

impl Log {
    /// `verbosity` counts the `-v`s: with one, events go to standard error too, and with two,
    /// frames as well. It does nothing in a program that has a subscriber of its own.
    pub fn start(data_dir: DataDir, missing: Missing, verbosity: u8) -> Self {
        let serve = move |entries: &_| files::write_all(&data_dir, missing, entries);
        // A log that fails must not stop the work, and has nowhere to say so.
        let writer = Worker::spawn("Writing the log", GRACE, serve, |_| {});
        let writer = Arc::new(Mutex::new(writer));
        let shown = match verbosity {
            0 => None,
            1 => Some(Level::DEBUG),
            _ => Some(Level::TRACE),
        };
        let layer = LogLayer {
            writer: Arc::downgrade(&writer),
            shown,
        };
        // Below a warning, the PostgreSQL client tells of every value that it sends.
        let targets = Targets::new()
            .with_target(env!("CARGO_CRATE_NAME"), Level::TRACE)
            .with_default(Level::WARN);
        let subscriber = Registry::default().with(targets).with(layer);
        if tracing::subscriber::set_global_default(subscriber).is_ok() {
            _ = tracing_log::LogTracer::init_with_filter(LevelFilter::Warn);
            let print = panic::take_hook();
            panic::set_hook(Box::new(move |panic| {
                log_panic(panic);
                print(panic);
            }));
        }
        Self { _writer: writer }
    }
}

/// Logs a frame that has crossed a reader's line.
pub fn frame(frame: &Frame) {
    tracing::trace!(target: "tagwright::frame", frame = %frame);
}

fn log_panic(panic: &PanicHookInfo<'_>) {
    tracing::error!(
        target: "tagwright::panic",
        at = panic.location().map(tracing::field::display),
        thread = std::thread::current().name(),
        reason = panic.payload_as_str(),
        "Panicked"
    );
}

/// Makes a line of each event. Only standard error is written on the event's own thread.
struct LogLayer {
    writer: Weak<Mutex<Worker<Entry>>>,
    /// The least level that goes to standard error.
    shown: Option<Level>,
}

impl<S: Subscriber> Layer<S> for LogLayer {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let level = *event.metadata().level();
        let line = line::of(event);
        if self.shown.is_some_and(|shown| level <= shown) {
            _ = io::stderr().write_all(line.as_bytes());
        }
        if let Some(writer) = self.writer.upgrade()
            && let Ok(writer) = writer.lock()
        {
            writer.send(Entry { level, line });
        }
    }
}
