//! Shipment files and tag images on disk.

use std::path::Path;

use crate::charset;
use crate::disk::{self, FileError};
use crate::jdtav::{Shipment, TagImage};

/// What a file is, by its name and contents.
pub enum Kind {
    Shipment,
    Image,
    Other,
}

impl Kind {
    pub fn of(path: &Path) -> Result<Self, FileError> {
        let bytes = disk::read(path)?;
        let is_named = |extension| disk::has_extension(path, extension);
        Ok(if is_named("tag") || TagImage::is_image_len(bytes.len()) && !is_named("json") && bytes.contains(&0) {
            Self::Image
        } else if is_named("json") || charset::decode(&bytes[..bytes.len().min(64)]).trim_start().starts_with('{') {
            Self::Shipment
        } else {
            Self::Other
        })
    }
}

pub fn open_shipment(path: &Path) -> Result<Shipment, FileError> {
    let bytes = disk::read(path)?;
    if TagImage::is_image_len(bytes.len()) && disk::has_extension(path, "tag") {
        return Err(FileError::unusable(path, "it is a tag image, and a shipment file (.json) is needed here"));
    }
    Shipment::from_json(&charset::decode(&bytes)).map_err(|error| FileError::unusable(path, error))
}

pub fn save_shipment(path: &Path, shipment: &Shipment) -> Result<(), FileError> {
    disk::save(path, shipment.to_json().as_bytes())
}

pub fn open_image(path: &Path) -> Result<TagImage, FileError> {
    TagImage::from_bytes(&disk::read(path)?).map_err(|error| FileError::unusable(path, error))
}
