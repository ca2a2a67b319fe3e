//! What is wrong or doubtful in a consignment.

use std::collections::{HashMap, HashSet};

use super::{
    Consignment, ConsignmentField, HEADINGS, Heading, ITEM_FIELDS, ItemField, LineItem, Pack,
    line_number, pack_names,
};
use crate::ascii;
use crate::jdtav::Severity;
use crate::passive::identity::Identity;
use crate::passive::level::filter_meaning;
use crate::passive::scheme::Part;
use crate::passive::uri::Supplement;
use crate::passive::{Epc, PrefixIndex};
use crate::prose::quoted;

/// The field or the list of a consignment that a finding is about. Indexes count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ConsignmentPlace {
    Heading(Heading),
    Item(usize, ItemField),
    /// The pack's identifier.
    Tag(usize),
    /// What the pack holds.
    Holds(usize),
    Items,
    Packs,
}

/// Something wrong or doubtful in a consignment, in a clerk's words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConsignmentFinding {
    pub severity: Severity,
    pub place: ConsignmentPlace,
    pub message: String,
    /// It is about something that has not been given yet.
    pub is_blank: bool,
}

/// What checking a consignment gives: its findings, and each pack's name and identifier.
#[derive(Clone, Debug, Default)]
pub struct Review {
    /// Errors first.
    pub findings: Vec<ConsignmentFinding>,
    /// The name of each pack.
    pub names: Vec<String>,
    /// The identifier of each pack that has a valid one.
    pub tags: Vec<Option<Epc>>,
}

/// A consignment without errors, of which paperwork can be made.
pub struct Checked<'a> {
    pub consignment: &'a Consignment,
    pub names: &'a [String],
    pub tags: Vec<Epc>,
    items: HashMap<String, &'a LineItem>,
}

impl Checked<'_> {
    /// The item on a line that a pack holds. No line at all gives a blank one.
    pub fn item(&self, line: &str) -> &LineItem {
        static BLANK: LineItem = LineItem([const { String::new() }; ITEM_FIELDS.len()]);
        self.items.get(line).copied().unwrap_or(&BLANK)
    }
}

impl Review {
    /// The consignment that was reviewed, if paperwork can be made of it.
    pub fn passed<'a>(&'a self, consignment: &'a Consignment) -> Option<Checked<'a>> {
        if self.errors() > 0 {
            return None;
        }
        let tags = self.tags.iter().copied().collect::<Option<_>>()?;
        Some(Checked {
            consignment,
            names: &self.names,
            tags,
            items: consignment.items_by_line(),
        })
    }

    pub fn errors(&self) -> usize {
        self.findings
            .partition_point(|finding| finding.severity == Severity::Error)
    }

    /// Takes in what has been found elsewhere than in the consignment itself.
    pub fn extend(&mut self, findings: Vec<ConsignmentFinding>) {
        self.findings.extend(findings);
        self.findings.sort_by_key(|finding| finding.severity);
    }

    pub fn has_bad_tag(&self) -> bool {
        self.findings[..self.errors()]
            .iter()
            .any(|finding| matches!(finding.place, ConsignmentPlace::Tag(_)))
    }

    /// Where a finding is, in words.
    pub fn location(&self, place: ConsignmentPlace) -> String {
        match place {
            ConsignmentPlace::Heading(_) => "Consignment".to_owned(),
            ConsignmentPlace::Item(index, _) => format!("Item {}", index + 1),
            ConsignmentPlace::Tag(index) | ConsignmentPlace::Holds(index) => {
                self.names[index].clone()
            }
            ConsignmentPlace::Items => "Items".to_owned(),
            ConsignmentPlace::Packs => "Packs".to_owned(),
        }
    }

    fn error(&mut self, place: ConsignmentPlace, message: impl Into<String>) {
        self.add(Severity::Error, place, message.into());
    }

    fn warn(&mut self, place: ConsignmentPlace, message: impl Into<String>) {
        self.add(Severity::Warning, place, message.into());
    }

    fn add(&mut self, severity: Severity, place: ConsignmentPlace, message: String) {
        self.findings.push(ConsignmentFinding {
            severity,
            place,
            message,
            is_blank: false,
        });
    }

    fn missing(&mut self, place: ConsignmentPlace, message: String) {
        self.findings.push(ConsignmentFinding {
            severity: Severity::Error,
            place,
            message,
            is_blank: true,
        });
    }

    fn check_value(&mut self, place: ConsignmentPlace, field: &ConsignmentField, value: &str) {
        let ConsignmentField { label, longest, .. } = *field;
        let value = value.trim();
        if value.is_empty() {
            if field.is_required {
                self.missing(place, format!("{label} is missing."));
            }
            return;
        }
        // Some characters have no letter of their own, so a value can be spelled as nothing.
        let spelled = field
            .shape
            .spelled(value)
            .filter(|spelled| !ascii::plain(spelled).is_ok_and(|plain| plain.trim().is_empty()));
        let Some(spelled) = spelled else {
            let expected = field.shape.expectation();
            self.error(
                place,
                format!("{label} is {}, but should be {expected}.", quoted(value)),
            );
            return;
        };
        match ascii::plain(&spelled) {
            Err(character) => {
                let message = format!(
                    "{label} holds {}, which a ship notice cannot hold. Use plain letters.",
                    quoted(&character.to_string())
                );
                self.error(place, message);
            }
            Ok(plain) if plain.len() > longest => {
                let message = format!(
                    "{label} has {} characters, and a ship notice has room for {longest}. Shorten \
                     it.",
                    plain.len()
                );
                self.error(place, message);
            }
            Ok(plain) if plain != spelled => {
                let message = format!("The paperwork will spell {label} as {}.", quoted(&plain));
                self.warn(place, message);
            }
            Ok(_) => {}
        }
    }

    fn check_items(&mut self, consignment: &Consignment) {
        let packed = consignment.packed_by_line();
        let mut lines = HashSet::new();
        for (index, item) in consignment.items.iter().enumerate() {
            for (id, field) in &ITEM_FIELDS {
                self.check_value(ConsignmentPlace::Item(index, *id), field, &item[*id]);
            }
            let line = item.get(ItemField::Line);
            let is_repeat = !lines.insert(line.clone());
            if line.is_empty() {
                continue;
            }
            let packed = packed.get(&line).copied().unwrap_or(0);
            if is_repeat {
                let message =
                    format!("Line {line} is listed twice. Combine the two into one item.");
                self.error(ConsignmentPlace::Item(index, ItemField::Line), message);
            } else if !consignment.packs.is_empty() {
                self.check_quantity(index, item, packed);
            }
        }
        let follows_packs = |item: &LineItem| item[ItemField::Quantity].trim().is_empty();
        let is_packed = !consignment.packs.is_empty();
        if is_packed && packed.is_empty() && consignment.items.iter().all(follows_packs) {
            let message = "No pack holds anything. Say what they hold.".to_owned();
            self.missing(ConsignmentPlace::Holds(0), message);
        }
        self.check_holdings(consignment, &lines);
    }

    /// Compares the quantity of the item at `index` with the total that is `packed`.
    fn check_quantity(&mut self, index: usize, item: &LineItem, packed: u64) {
        let place = ConsignmentPlace::Item(index, ItemField::Quantity);
        let line = item.get(ItemField::Line);
        let follows_packs = item[ItemField::Quantity].trim().is_empty();
        if let Some(shipped) = item.quantity().filter(|&shipped| shipped != packed) {
            let message = format!(
                "Line {line} ships {shipped}, but the packs hold {packed}. Fix what the packs \
                 hold, or leave the quantity blank to follow them."
            );
            self.error(place, message);
        } else if follows_packs && packed == 0 {
            let message = format!("No pack holds line {line}, so the notice leaves it out.");
            self.warn(place, message);
        } else if follows_packs {
            self.check_value(place, ItemField::Quantity.field(), &packed.to_string());
        }
    }

    /// `lines` are the line numbers of the consignment's items.
    fn check_holdings(&mut self, consignment: &Consignment, lines: &HashSet<String>) {
        for (index, pack) in consignment.packs.iter().enumerate() {
            let place = ConsignmentPlace::Holds(index);
            for holding in &pack.holds {
                if !lines.contains(&line_number(&holding.line)) {
                    let message = format!(
                        "It holds line {}, which is not among the items.",
                        quoted(&holding.line)
                    );
                    self.error(place, message);
                } else if holding.count().is_none() {
                    let message = format!(
                        "Its quantity is {}, but should be a whole number from 1.",
                        quoted(&holding.quantity)
                    );
                    self.error(place, message);
                }
            }
            if pack.holds.is_empty() && consignment.subtree(index).len() == 1 {
                self.warn(place, "It holds nothing.");
            }
        }
    }

    /// Returns the pack's identifier, if it is a valid one.
    fn check_tag(
        &mut self,
        place: ConsignmentPlace,
        pack: &Pack,
        prefixes: &PrefixIndex,
    ) -> Option<Epc> {
        if pack.tag.trim().is_empty() {
            self.missing(place, "It has no identifier. Number the packs.".to_owned());
            return None;
        }
        let identity = Identity::parse(&pack.tag, Supplement::default(), prefixes)
            .and_then(Identity::fit_to_write);
        let identity = match identity {
            Ok(identity) => identity,
            Err(error) => {
                self.error(place, error.to_string());
                return None;
            }
        };
        let Some(&epc) = identity.valid_epc() else {
            let message =
                "Its identifier is none of the DoD, SGTIN, SSCC, GRAI and GIAI constructs.";
            self.error(place, message);
            return None;
        };
        if epc.has_obsolete_header() {
            self.warn(place, "Its header CF was replaced by 2F in 2005.");
        }
        let kind = epc.scheme.kind;
        let filter = epc.get(Part::Filter);
        let level = pack.level.noun();
        match pack.level.filter(kind) {
            None => {
                let name = epc.scheme.name;
                let message = format!("{name} is not for a {level}. Give it a new number.");
                self.error(place, message);
            }
            Some(right) if u64::from(right) != filter => {
                let meaning = filter_meaning(kind, filter);
                let message = format!(
                    "Its filter is {filter} ({meaning}), but a {level} needs {right}. Give it a \
                     new number."
                );
                self.error(place, message);
            }
            Some(_) => {}
        }
        Some(epc)
    }
}

impl Consignment {
    /// Checks every value, and the packs against the items.
    pub fn review(&self, prefixes: &PrefixIndex) -> Review {
        let mut review = Review {
            names: pack_names(&self.packs),
            ..Review::default()
        };
        for (heading, field) in &HEADINGS {
            review.check_value(ConsignmentPlace::Heading(*heading), field, &self[*heading]);
        }
        if self.get(Heading::ShipmentNumber).len() == 1 {
            let place = ConsignmentPlace::Heading(Heading::ShipmentNumber);
            review.error(place, "Shipment number needs at least 2 characters.");
        }
        if self.items.is_empty() {
            review.missing(
                ConsignmentPlace::Items,
                "There is no line item. Add one.".to_owned(),
            );
        }
        if self.packs.is_empty() {
            review.missing(
                ConsignmentPlace::Packs,
                "There is no pack. Add one.".to_owned(),
            );
        }
        review.check_items(self);
        let mut first_pack_with = HashMap::new();
        for (index, pack) in self.packs.iter().enumerate() {
            let place = ConsignmentPlace::Tag(index);
            let epc = review.check_tag(place, pack, prefixes);
            review.tags.push(epc);
            let Some(epc) = epc else { continue };
            let first = *first_pack_with.entry(epc.pure_uri()).or_insert(index);
            if first != index {
                let message = format!(
                    "{} has the same identifier. Give one of them a new number.",
                    review.names[first]
                );
                review.error(place, message);
            }
        }
        review.findings.sort_by_key(|finding| finding.severity);
        review
    }
}
