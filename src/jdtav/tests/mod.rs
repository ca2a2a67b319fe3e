//! Expected values here are copied from the standard's tables, never from the code under test.

#[cfg(feature = "station")]
mod comparing;
mod damage;
mod derived;
mod files;
mod maps;
mod properties;
mod queries;
mod recovery;
mod rules;
mod tables;
mod truncation;

use super::*;

/// The time of Table 2.
pub fn table_2_time() -> TagTime {
    "2006-02-10T14:28Z".parse().unwrap()
}

pub fn image_of(shipment: &Shipment) -> TagImage {
    build(shipment, BuildOptions::new(table_2_time()))
        .unwrap()
        .image
}

/// A valid commodity that `number` tells from its neighbours.
pub fn commodity(number: usize) -> Record {
    Record::new(RecordKind::Commodity)
        .with(RecordField::Nomenclature, format!("ITEM {number}"))
        .with(RecordField::Nsn, format!("2540{number:09}"))
        .with(RecordField::Unit, "EA")
        .with(RecordField::Quantity, "00001")
        .with(RecordField::Tcn, "HK926A4099A002XXX")
}

pub fn full_shipment() -> Shipment {
    let mut shipment = crate::examples::Example::Sustainment.shipment();
    shipment.records = (0..1150).map(commodity).collect();
    shipment.tcmd = vec![shipment.tcmd[2].clone(); 79];
    shipment
}
