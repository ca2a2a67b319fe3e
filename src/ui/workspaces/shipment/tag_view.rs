//! A tag's memory, decoded for showing and searching.

use crate::jdtav::explain::MemoryMap;
use crate::jdtav::{self, Reading, TagImage, TagState};
use crate::reader::TagId;

/// A tag's memory as it was read, from the tag or from a file.
#[derive(Clone)]
pub struct TagView {
    pub title: String,
    pub map: MemoryMap,
    pub reading: Reading,
}

impl TagView {
    pub fn new(title: String, image: TagImage) -> Self {
        let reading = jdtav::decode(&image);
        let is_ammunition = reading
            .shipment
            .as_ref()
            .is_some_and(jdtav::Shipment::is_ammunition);
        Self {
            title,
            map: MemoryMap::new(image, is_ammunition),
            reading,
        }
    }

    pub fn of_tag(tag: TagId, image: TagImage) -> Self {
        Self::new(format!("Tag {tag}"), image)
    }

    /// What it holds, to follow its title.
    pub fn contents(&self) -> String {
        let when = self
            .reading
            .written_at
            .map(|time| format!(", {}", time.for_people()))
            .unwrap_or_default();
        match (&self.reading.shipment, self.reading.state) {
            (Some(shipment), _) if shipment.tcn().is_empty() => format!("holds a shipment{when}"),
            (Some(shipment), _) => format!("holds {}{when}", shipment.tcn()),
            (None, TagState::Erased) => format!("is erased{when}"),
            (None, _) => "is not formatted".to_owned(),
        }
    }
}

/// A tag or a file that was read for searching, or why it could not be.
pub struct SearchSource {
    pub tag: Option<TagId>,
    pub view: Result<TagView, String>,
}
