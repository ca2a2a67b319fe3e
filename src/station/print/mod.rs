//! Sending labels to the printer that the user names, and papers to the system's viewer.

mod network;
mod serial;
#[cfg(feature = "window")]
pub mod viewer;

#[cfg(test)]
mod tests;

use std::io;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::ascii::is_digits;
use crate::paperwork::labels::{self, LabelFormat};
use crate::prose::{counted, grouped};
use crate::reader::ReaderError;
use crate::shared_error::Logged;

/// Between two looks at a printer that is busy.
const PAUSE: Duration = Duration::from_millis(10);

/// A label printer, as the settings name it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Printer {
    /// A serial port, or a host with or without `tcp://` and a port number.
    pub name: String,
    pub baud: u32,
    #[serde(flatten)]
    pub format: LabelFormat,
}

impl Default for Printer {
    fn default() -> Self {
        Self {
            name: String::new(),
            baud: 9600,
            format: LabelFormat::default(),
        }
    }
}

/// How a job that was handed over whole has ended. Neither says whether the labels were printed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Delivery {
    Taken,
    /// With what to tell the clerk.
    Unconfirmed(String),
}

/// Why a printer has not been sent all of its labels.
#[derive(Debug, thiserror::Error)]
pub enum PrintError {
    /// Its serial port could not be opened.
    #[error(transparent)]
    Port(ReaderError),
    #[error("No printer is called {0:?}. Give its address or its serial port.")]
    NoSuchHost(String, #[source] io::Error),
    #[error("The printer {0} does not answer. Check that it is on, and that its address is right.")]
    Unreachable(String, #[source] Option<io::Error>),
    #[error(
        "{cause} At most {} of {} reached it. Count those that it printed before you print the \
         rest.",
        grouped(*sent),
        counted(*total, "label")
    )]
    Interrupted {
        #[source]
        cause: PrintInterruption,
        sent: usize,
        total: usize,
    },
}

/// What ended a print job that had begun.
#[derive(Debug, thiserror::Error)]
pub enum PrintInterruption {
    #[error("The printer {0} has taken nothing for {seconds} s.", seconds = .1.as_secs())]
    Stalled(String, Duration),
    #[error("The printer {0} stopped taking labels ({1}).")]
    Broken(String, #[source] io::Error),
    #[error("Cancelled.")]
    Cancelled,
}

/// How long to wait for a printer.
#[derive(Clone, Copy)]
struct Limits {
    /// A printer whose buffer is full takes no more until it has printed some.
    stall: Duration,
    /// For a network printer to say that it has read everything, which it does by closing the
    /// connection.
    closing: Duration,
}

const LIMITS: Limits = Limits {
    stall: Duration::from_secs(120),
    closing: Duration::from_secs(30),
};

/// Labels on their way to a printer.
struct PrintJob<'a> {
    bytes: &'a [u8],
    /// How many have been handed to the system.
    sent: usize,
    limits: Limits,
    is_cancelled: &'a dyn Fn() -> bool,
}

/// Why a print job has ended early.
enum Stop {
    /// Nothing was sent.
    NotReached(PrintError),
    Stalled,
    Broken(io::Error),
    Cancelled,
    /// All was sent, but the printer has not closed the connection.
    StillOpen,
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Broken(error)
    }
}

impl PrintJob<'_> {
    /// Fails if the job was cancelled, or the printer has been `idle` for too long.
    fn check(&self, idle: Duration) -> Result<(), Stop> {
        if (self.is_cancelled)() {
            Err(Stop::Cancelled)
        } else if idle > self.limits.stall {
            Err(Stop::Stalled)
        } else {
            Ok(())
        }
    }
}

impl Printer {
    pub fn is_serial(&self) -> bool {
        let name = self.name.trim().to_ascii_uppercase();
        name.starts_with(['/', '\\']) || name.strip_prefix("COM").is_some_and(is_digits)
    }

    pub fn print(
        &self,
        zpl: &str,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<Delivery, PrintError> {
        tracing::info!(
            printer = self.name,
            is_serial = self.is_serial(),
            labels = labels::count(zpl.as_bytes()),
            "Printing"
        );
        self.print_within(LIMITS, zpl, is_cancelled)
            .inspect(|delivery| tracing::info!(confirmed = *delivery == Delivery::Taken, "Printed"))
            .inspect_err(|error| tracing::warn!(error = error.logged(), "Not printed"))
    }

    fn print_within(
        &self,
        limits: Limits,
        zpl: &str,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<Delivery, PrintError> {
        let name = self.name.trim();
        let mut job = PrintJob {
            bytes: zpl.as_bytes(),
            sent: 0,
            limits,
            is_cancelled,
        };
        let sent = if self.is_serial() {
            serial::send(name, self.baud, &mut job)
        } else {
            network::send(name, &mut job)
        };
        let cause = match sent {
            Ok(()) => return Ok(Delivery::Taken),
            Err(Stop::StillOpen) => {
                return Ok(Delivery::Unconfirmed(format!(
                    "The printer {name} has not said that it has read everything, so delivery is \
                     not confirmed. Count the labels that it prints."
                )));
            }
            Err(Stop::NotReached(error)) => return Err(error),
            Err(Stop::Stalled) => PrintInterruption::Stalled(name.to_owned(), limits.stall),
            Err(Stop::Broken(error)) => PrintInterruption::Broken(name.to_owned(), error),
            Err(Stop::Cancelled) => PrintInterruption::Cancelled,
        };
        Err(PrintError::Interrupted {
            cause,
            sent: labels::count(&job.bytes[..job.sent]),
            total: labels::count(job.bytes),
        })
    }
}
