//! What the fuzz targets run. It is no part of the library's interface.

use crate::jdtav::Shipment;

/// A shipment file.
pub fn shipment_file(input: &[u8]) {
    _ = Shipment::from_json(&String::from_utf8_lossy(input));
}
