//! A work list: many shipments, each for a tag of its own.

mod checks;
mod fields;
mod file;
mod row;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use checks::{Checks, RowFinding};
pub use fields::{RowField, fields_of, shared_fields};
pub use row::{RowId, WorkRow};

use crate::jdtav::compose::same;
use crate::jdtav::{Place, Shipment, SummaryField, SummaryKind};

/// The most shipments in one list.
pub const MAX_SHIPMENTS: usize = 20_000;

/// Shipments in the order in which they are written. Like them, it is a draft.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct WorkList {
    /// The form and the values that a new row starts with.
    pub defaults: Shipment,
    /// Shared until changed, so that an undo step copies only the rows that it changes.
    pub rows: Vec<Arc<WorkRow>>,
}

impl From<Shipment> for WorkList {
    fn from(shipment: Shipment) -> Self {
        Self::of(vec![WorkRow::new(shipment, String::new()).into()])
    }
}

impl WorkList {
    /// Its defaults are what the rows share, in the form of the last.
    pub fn of(rows: Vec<Arc<WorkRow>>) -> Self {
        let mut list = Self {
            rows,
            ..Self::default()
        };
        list.defaults = list.implied_defaults();
        list
    }

    fn implied_defaults(&self) -> Shipment {
        let form = self.rows.last().map(|row| row.form());
        self.shared_by_rows(form.unwrap_or(SummaryKind::UnitMovement))
    }

    /// A shipment with the values on which all rows of one form agree.
    fn shared_by_rows(&self, form: SummaryKind) -> Shipment {
        let mut shared = Shipment::default();
        shared.summary.kind = form;
        let mut rows = self.rows.iter().filter(|row| row.form() == form);
        let Some(first) = rows.next().map(|row| row.shipment()) else {
            return shared;
        };
        shared.profile = first.profile;
        for &field in shared_fields(form) {
            let value = first.summary.get(field);
            if rows.clone().all(|row| row.get(field.into()) == value) {
                shared.summary.set(field, value);
            }
        }
        shared
    }

    pub fn form(&self) -> SummaryKind {
        self.defaults.summary.kind
    }

    /// What a new row of `form` starts with. Vehicles and containers travel together, but share
    /// neither a cargo type nor a profile.
    pub fn defaults_for(&self, form: SummaryKind) -> Shipment {
        if form == self.form() {
            return self.defaults.clone();
        }
        let mut defaults = self.shared_by_rows(form);
        if self.rows.iter().all(|row| row.form() != form) {
            defaults.summary = self.defaults.summary.clone();
            defaults.summary.kind = form;
            defaults.summary.set(SummaryField::Hazmat, "");
        }
        defaults
    }

    /// Adds rows of one form. A value that all such rows now have becomes the shared one.
    pub fn append(&mut self, rows: Vec<Arc<WorkRow>>) {
        self.rows.extend(rows);
        let implied = self.implied_defaults();
        let form = implied.summary.kind;
        self.defaults = self.defaults_for(form);
        for &field in shared_fields(form) {
            if !implied.summary.get(field).is_empty() {
                self.defaults.summary.set(field, implied.summary.get(field));
            }
        }
    }

    /// Adds a row with the defaults at `index`.
    pub fn insert_blank(&mut self, index: usize) {
        let row = WorkRow::new(self.defaults.clone(), String::new());
        self.rows.insert(index, row.into());
    }

    pub fn row_mut(&mut self, index: usize) -> &mut WorkRow {
        Arc::make_mut(&mut self.rows[index])
    }

    pub fn index_of(&self, id: RowId) -> Option<usize> {
        self.rows.iter().position(|row| row.id() == id)
    }

    /// The rows that have no value of their own in a shared field.
    pub fn followers(&self, field: SummaryField) -> Vec<usize> {
        let shared = self.defaults.summary.get(field);
        let follows = |&index: &usize| {
            let row = &self.rows[index];
            let value = row.get(field.into());
            row.form() == self.form() && (value.is_empty() || same(value, shared))
        };
        (0..self.rows.len()).filter(follows).collect()
    }

    /// Sets a shared field, for new rows and for its `followers`.
    pub fn share(&mut self, field: SummaryField, value: &str, followers: &[usize]) {
        self.defaults.set(Place::Summary(field), value.to_owned());
        for &index in followers {
            self.row_mut(index).set(field.into(), value);
        }
    }
}
