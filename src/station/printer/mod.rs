//! Sending labels to the printer that the user names.

mod network;
mod serial;

#[cfg(test)]
mod tests;

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::ascii::is_digits;
use crate::paperwork::labels::{self, Resolution};
use crate::prose::{counted, grouped};

/// Between two looks at a printer that is busy.
const PAUSE: Duration = Duration::from_millis(10);

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Printer {
    /// A serial port, or a host with or without a port number.
    pub name: String,
    pub baud: u32,
    pub resolution: Resolution,
}

impl Default for Printer {
    fn default() -> Self {
        Self {
            name: String::new(),
            baud: 9600,
            resolution: Resolution::default(),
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

#[derive(Clone, Copy)]
struct Limits {
    /// A printer whose buffer is full takes no more until it has printed some.
    stall: Duration,
    /// For a network printer to say that it has read everything, which it does by closing the connection.
    closing: Duration,
}

const LIMITS: Limits = Limits {
    stall: Duration::from_secs(120),
    closing: Duration::from_secs(30),
};

/// A job on its way.
struct Job<'a> {
    bytes: &'a [u8],
    /// How many have been handed to the system.
    sent: usize,
    limits: Limits,
    is_cancelled: &'a dyn Fn() -> bool,
}

/// Why a job has ended early.
enum Stop {
    /// Nothing was sent. With the whole message.
    NotReached(String),
    Stalled,
    Broken(std::io::Error),
    Cancelled,
    /// All was sent, but the printer has not closed the connection.
    StillOpen,
}

impl From<std::io::Error> for Stop {
    fn from(error: std::io::Error) -> Self {
        Self::Broken(error)
    }
}

impl Job<'_> {
    /// Fails if the job was cancelled, or the printer has been `idle` for too long.
    fn check(&self, idle: Duration) -> Result<(), Stop> {
        match (self.is_cancelled)() {
            true => Err(Stop::Cancelled),
            false if idle > self.limits.stall => Err(Stop::Stalled),
            false => Ok(()),
        }
    }
}

impl Printer {
    pub fn is_serial(&self) -> bool {
        let name = self.name.trim().to_ascii_uppercase();
        name.starts_with(['/', '\\']) || name.strip_prefix("COM").is_some_and(is_digits)
    }

    pub fn print(&self, zpl: &str, is_cancelled: &dyn Fn() -> bool) -> Result<Delivery, String> {
        self.print_within(LIMITS, zpl, is_cancelled)
    }

    fn print_within(
        &self,
        limits: Limits,
        zpl: &str,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<Delivery, String> {
        let (name, mut job) = (
            self.name.trim(),
            Job {
                bytes: zpl.as_bytes(),
                sent: 0,
                limits,
                is_cancelled,
            },
        );
        let sent = if self.is_serial() {
            serial::send(name, self.baud, &mut job)
        } else {
            network::send(name, &mut job)
        };
        let cause = match sent {
            Ok(()) => return Ok(Delivery::Taken),
            Err(Stop::StillOpen) => {
                return Ok(Delivery::Unconfirmed(format!(
                    "The printer {name} has not said that it has read everything, so delivery is not confirmed. Count the \
                     labels that it prints."
                )));
            }
            Err(Stop::NotReached(message)) => return Err(message),
            Err(Stop::Stalled) => format!(
                "The printer {name} has taken nothing for {} s.",
                limits.stall.as_secs()
            ),
            Err(Stop::Broken(error)) => {
                format!("The printer {name} stopped taking labels ({error}).")
            }
            Err(Stop::Cancelled) => "Cancelled.".to_owned(),
        };
        let (most, all) = (
            labels::count(&job.bytes[..job.sent]),
            labels::count(job.bytes),
        );
        Err(format!(
            "{cause} At most {} of {} reached it. Count those that it printed before you print the rest.",
            grouped(most),
            counted(all, "label")
        ))
    }
}
