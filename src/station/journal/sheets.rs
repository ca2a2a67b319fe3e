//! What a contents sheet is made from: a recorded write if there is one, and otherwise the draft.

use super::record::Journal;
use crate::jdtav::{self, BuildOptions, Capacity, Fit, Shipment, TagTime};
use crate::keyed::Keyed;
use crate::paperwork::contents_sheet::ContentsSheet;
use crate::paperwork::packing_list::PackingList;
use crate::paperwork::pdf::{self, Page, PdfError};
use crate::reader::TagId;
use crate::register::{Carrier, Contents, Entry, Outcome, RegisterError};
use crate::station::active::{WorkError, WriteOrder};
use crate::station::clock::today;
use crate::station::depot::{MemberError, Topic};

/// A shipment with what its contents sheet says of the tag: its ID, the time, and what did not fit.
pub struct SheetSource {
    shipment: Shipment,
    fit: Fit,
    tag: Option<String>,
    at: Option<TagTime>,
}

impl SheetSource {
    /// As it would go on a tag. Blank fields are no obstacle to a sheet.
    pub fn planned(
        order: &WriteOrder,
        capacity: Capacity,
        tag: Option<TagId>,
    ) -> Result<Self, WorkError> {
        let built = jdtav::build(
            &order.shipment,
            BuildOptions {
                allow_blank_essentials: true,
                ..order.options(capacity)?
            },
        )?;
        Ok(Self {
            shipment: order.shipment.clone(),
            fit: built.fit,
            tag: tag.map(|tag| tag.to_string()),
            at: order.at,
        })
    }

    /// `None` unless the entry is a verified write.
    fn recorded(entry: &Entry, contents: Contents) -> Option<Self> {
        let tag = format!(
            "{}{}",
            entry.intent.tag,
            if entry.intent.is_simulated {
                " (simulated)"
            } else {
                ""
            }
        );
        let shipment = contents
            .shipment
            .filter(|_| entry.outcome == Outcome::Verified)?;
        Some(Self {
            shipment,
            fit: contents.fit,
            tag: Some(tag),
            at: contents.written_at,
        })
    }

    pub fn to_pdf(&self) -> Result<Vec<u8>, PdfError> {
        let title = format!("Contents of {}", self.shipment.tcn());
        pdf::document(&title, &self.contents_sheet())
    }

    pub fn packing_list(&self) -> Vec<Page> {
        PackingList {
            shipment: &self.shipment,
            tag: self.tag.as_deref(),
            date: today(),
        }
        .pages()
    }

    pub fn contents_sheet(&self) -> Vec<Page> {
        ContentsSheet {
            shipment: &self.shipment,
            fit: &self.fit,
            tag: self.tag.as_deref(),
            written_at: self.at,
        }
        .pages()
    }
}

impl Journal {
    /// The latest write of this very shipment to `tag`, or any, that still carries it. Real tags
    /// come before simulated ones.
    pub fn last_write(
        &self,
        shipment: &Shipment,
        tag: Option<TagId>,
    ) -> Result<Option<SheetSource>, RegisterError> {
        let tcn = shipment.tcn().to_ascii_uppercase();
        let topic = || Topic::identifiers([tcn.clone()]).with_contents();
        self.history(topic, |history| {
            let mut carriers = history.carriers(&tcn, false)?;
            carriers.extend(history.carriers(&tcn, true)?);
            for Carrier { entry, is_certain } in &carriers {
                let is_wanted = tag.is_none_or(|tag| tag.to_string() == entry.intent.tag);
                if !is_certain || !is_wanted || history.since(entry)?.is_some() {
                    continue;
                }
                let written = SheetSource::recorded(entry, history.contents_of(entry)?);
                if let Some(written) =
                    written.filter(|written| written.shipment.to_value() == shipment.to_value())
                {
                    return Ok(Some(written));
                }
            }
            Ok(None)
        })
    }

    /// The sheet of a verified write. It names the tag only if that still carries the shipment.
    pub fn sheet_of(&self, entry: &Entry) -> Result<Option<SheetSource>, MemberError> {
        let (is_carried, written) = self.about_entry(entry, |history, contents| {
            let is_carried = history.since(entry)?.is_none();
            Ok((is_carried, SheetSource::recorded(entry, contents)))
        })?;
        Ok(written.map(|written| {
            if is_carried {
                written
            } else {
                SheetSource {
                    tag: None,
                    at: None,
                    ..written
                }
            }
        }))
    }

    /// What to say of a sheet for a `tag` that is not recorded as carrying its shipment, if the tag
    /// is on record at all.
    pub fn sheet_warning(&self, tag: TagId) -> Result<Option<String>, RegisterError> {
        let warning = |last: Entry| {
            let action = last.intent.action.key();
            let outcome = last.outcome.key();
            let when = last.when_and_where();
            format!(
                "The register does not have this shipment on tag {tag}. Its last {action} was \
                 {when}: {outcome}."
            )
        };
        let tag = tag.to_string();
        let topic = || Topic::tags([tag.clone()]);
        let last = self.history(topic, |history| history.last_change(&tag, false))?;
        Ok(last.map(warning))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::examples::Example;
    use crate::station::active::tests::{CancelAfter, write};
    use crate::station::active::{Consent, change};
    use crate::station::connection::{ActiveSetup, Connector, Endpoint};

    #[test]
    fn a_sheet_follows_the_write_to_the_tag_that_is_named_or_else_the_latest_that_still_carries_it()
    {
        let (_folder, journal) = Journal::scratch();
        let shipment = Example::Sustainment.shipment();
        let mut connection = Connector::instant()
            .connect(&ActiveSetup::at(Endpoint::Simulated), None)
            .unwrap();
        let [full, unwritten, small, _] = connection.reader.tags(None).unwrap()[..] else {
            panic!()
        };
        for tag in [full, small] {
            change(
                &journal,
                &mut connection,
                &tag,
                &write(&shipment),
                &Consent::Anything,
                &mut (),
            )
            .unwrap();
        }
        let sheet = |tag| {
            journal
                .last_write(&shipment, tag)
                .unwrap()
                .map(|sheet| (sheet.tag.unwrap(), sheet.fit.is_whole()))
        };
        assert_eq!(
            sheet(Some(full.id)),
            Some(("110400000001 (simulated)".to_owned(), true))
        );
        assert_eq!(
            sheet(None),
            Some(("110400000003 (simulated)".to_owned(), false))
        );
        assert_eq!(sheet(Some(unwritten.id)), None);

        let other = write(&Example::Ammunition.shipment());
        change(
            &journal,
            &mut connection,
            &full,
            &other,
            &Consent::Anything,
            &mut CancelAfter(9),
        )
        .unwrap_err();
        assert_eq!(sheet(Some(full.id)), None);
        let entries = journal.register.search(shipment.tcn(), None).unwrap();
        let is_named = |entry| journal.sheet_of(entry).unwrap().unwrap().tag.is_some();
        assert_eq!(Vec::from_iter(entries.iter().map(is_named)), [true, false]);
    }
}
