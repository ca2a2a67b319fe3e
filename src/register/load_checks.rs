//! The last check of each shipment's load.

use std::collections::HashSet;

use jiff::Timestamp;
use rusqlite::types::FromSqlError;
use rusqlite::{OptionalExtension, Row, params};

use super::{Register, RegisterError};
use crate::hex;
use crate::paperwork::consignment::ShipmentId;

/// The EPCs that a reader heard in a shipment's load.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LoadCheck {
    pub at: Timestamp,
    pub heard: HashSet<Vec<u8>>,
}

fn load_check(row: &Row<'_>) -> rusqlite::Result<LoadCheck> {
    let heard: String = row.get("heard")?;
    // A tag may send an EPC of no length, so each ends in its space.
    let epcs = heard.split_terminator(' ').map(hex::bytes);
    let heard = epcs.collect::<Result<_, _>>();
    Ok(LoadCheck {
        at: Timestamp::from_second(row.get("at")?).map_err(FromSqlError::other)?,
        heard: heard.map_err(|_| FromSqlError::InvalidType)?,
    })
}

impl Register {
    /// It replaces the shipment's earlier one.
    pub fn record_load_check(
        &self,
        shipment: &ShipmentId,
        is_simulated: bool,
        heard: &HashSet<Vec<u8>>,
    ) -> Result<(), RegisterError> {
        let heard: String = heard.iter().map(|epc| hex::joined(epc) + " ").collect();
        let values = params![
            shipment.contract,
            shipment.delivery_order,
            shipment.number,
            is_simulated,
            Timestamp::now().as_second(),
            heard
        ];
        let sql = "REPLACE INTO load_checks VALUES (?, ?, ?, ?, ?, ?)";
        self.write(|database| database.execute(sql, values))?;
        Ok(())
    }

    pub fn load_check(
        &self,
        shipment: &ShipmentId,
        is_simulated: bool,
    ) -> Result<Option<LoadCheck>, RegisterError> {
        let sql = "SELECT at, heard FROM load_checks
            WHERE contract = ? AND delivery_order = ? AND shipment_number = ? AND simulated = ?";
        let values = params![
            shipment.contract,
            shipment.delivery_order,
            shipment.number,
            is_simulated
        ];
        self.read(|database| database.query_row(sql, values, load_check).optional())
    }
}
