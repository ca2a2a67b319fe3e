//! What a contents sheet is made from: a recorded write if there is one, and otherwise the draft.

use super::{Books, WorkError, WriteOrder};
use crate::jdtav::{self, BuildOptions, Fit, Shipment, TagModel, TagTime};
use crate::paperwork::contents_sheet::ContentsSheet;
use crate::reader::TagId;
use crate::register::{Contents, Entry, Outcome, RegisterError};

pub struct Written {
    shipment: Shipment,
    fit: Fit,
    tag: Option<String>,
    at: Option<TagTime>,
}

impl Written {
    /// As it would go on a tag. Blank fields are no obstacle to a sheet.
    pub fn planned(order: &WriteOrder, model: TagModel, tag: Option<TagId>) -> Result<Self, WorkError> {
        let built =
            jdtav::build(&order.shipment, BuildOptions { allow_blank_essentials: true, ..order.options(model)? })?;
        Ok(Self { shipment: order.shipment.clone(), fit: built.fit, tag: tag.map(|tag| tag.to_string()), at: order.at })
    }

    /// `None` unless the entry is a verified write.
    pub fn recorded(entry: &Entry, contents: Contents) -> Option<Self> {
        let tag = format!("{}{}", entry.intent.tag, if entry.intent.is_simulated { " (simulated)" } else { "" });
        let shipment = contents.shipment.filter(|_| entry.outcome == Outcome::Verified)?;
        Some(Self { shipment, fit: contents.fit, tag: Some(tag), at: contents.written_at })
    }

    pub fn to_pdf(&self) -> Result<Vec<u8>, String> {
        ContentsSheet { shipment: &self.shipment, fit: &self.fit, tag: self.tag.as_deref(), written_at: self.at }
            .to_pdf()
    }
}

impl Books {
    /// The latest write of this very shipment to `tag`, or any, that still carries it. Real tags come before simulated ones.
    pub fn last_write(&self, shipment: &Shipment, tag: Option<TagId>) -> Result<Option<Written>, RegisterError> {
        for is_simulated in [false, true] {
            let carriers = self.register.carriers(&shipment.tcn().to_ascii_uppercase(), is_simulated)?;
            for entry in carriers.iter().filter(|entry| tag.is_none_or(|tag| tag.to_string() == entry.intent.tag)) {
                let written = Written::recorded(entry, self.register.contents(entry.id)?);
                if let Some(written) = written.filter(|written| written.shipment.to_value() == shipment.to_value()) {
                    return Ok(Some(written));
                }
            }
        }
        Ok(None)
    }
}
