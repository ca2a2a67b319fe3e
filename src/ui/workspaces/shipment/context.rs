//! What the Shipment workspace's views may look at.

use std::cell::RefCell;
use std::collections::HashMap;

use super::action::ShipmentRequest;
use super::analysis::Analysis;
use crate::jdtav::{Place, Shipment};
use crate::register::history_key;
use crate::shared_error::SharedError;
use crate::station::journal::Journal;
use crate::station::journal::service::{Cached, JournalService};
use crate::ui::view_context::ViewContext;

/// Handed to every view of the Shipment workspace.
pub type ShipmentContext<'a> = ViewContext<'a, ShipmentRequest, ShipmentData<'a>>;

/// Handed to its dialogs, which keep what they need of the shipment themselves.
pub type DialogContext<'a> = ViewContext<'a, ShipmentRequest>;

/// The open shipment, and what follows from it.
pub struct ShipmentData<'a> {
    pub shipment: &'a Shipment,
    pub analysis: &'a Analysis,
    pub suggestions: &'a Suggestions,
}

/// The values that fields have had in earlier writes, fetched from the register a field at a time.
#[derive(Default)]
pub struct Suggestions {
    by_key: RefCell<HashMap<String, Cached<String, Vec<String>>>>,
}

impl Suggestions {
    /// Asks for the values at `place`, so that they are there by the first keystroke.
    pub fn fetch(
        &self,
        journal: &JournalService,
        shipment: &Shipment,
        place: Place,
    ) -> Result<Vec<String>, SharedError> {
        let Some(key) = history_key(shipment, place) else {
            return Ok(Vec::new());
        };
        let mut by_key = self.by_key.borrow_mut();
        let cached = by_key.entry(key.clone()).or_default();
        cached.update(journal, &key, |journal: &Journal, key| {
            journal.register.used_values(key)
        });
        cached.latest().cloned().unwrap_or(Ok(Vec::new()))
    }

    /// Those that have come so far.
    pub fn at(&self, journal: &JournalService, shipment: &Shipment, place: Place) -> Vec<String> {
        self.fetch(journal, shipment, place).unwrap_or_default()
    }
}
