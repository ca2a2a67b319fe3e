//! What is wrong or doubtful in a consignment.

use std::collections::{HashMap, HashSet};

use super::{
    Consignment, Field, HEADINGS, Heading, ITEM_FIELDS, ItemField, LineItem, Pack, line_number,
};
use crate::ascii;
use crate::jdtav::Severity;
use crate::passive::identity::Identity;
use crate::passive::level::filter_meaning;
use crate::passive::scheme::Part;
use crate::passive::uri::Supplement;
use crate::passive::{Epc, PrefixIndex};
use crate::prose::quoted;

/// A place in a consignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Spot {
    Heading(Heading),
    Item(usize, ItemField),
    /// The pack's identifier.
    Tag(usize),
    /// What the pack holds.
    Holds(usize),
    Items,
    Packs,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    pub severity: Severity,
    pub spot: Spot,
    pub message: String,
    /// It is about something that has not been given yet.
    pub is_blank: bool,
}

/// All that follows from a consignment.
#[derive(Clone, Debug, Default)]
pub struct Review {
    /// Errors first.
    pub remarks: Vec<Remark>,
    /// Of each pack.
    pub names: Vec<String>,
    /// Of each pack that has a valid one.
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
    /// `consignment` is the one that was reviewed.
    pub fn passed<'a>(&'a self, consignment: &'a Consignment) -> Option<Checked<'a>> {
        let tags = self
            .tags
            .iter()
            .copied()
            .collect::<Option<_>>()
            .filter(|_| self.errors() == 0)?;
        let items = consignment
            .items
            .iter()
            .map(|item| (item.get(ItemField::Line), item))
            .collect();
        Some(Checked {
            consignment,
            names: &self.names,
            tags,
            items,
        })
    }

    pub fn errors(&self) -> usize {
        self.remarks
            .partition_point(|remark| remark.severity == Severity::Error)
    }

    pub fn has_bad_tag(&self) -> bool {
        self.remarks[..self.errors()]
            .iter()
            .any(|remark| matches!(remark.spot, Spot::Tag(_)))
    }

    /// Where a remark is, in words.
    pub fn whereabouts(&self, spot: Spot) -> String {
        match spot {
            Spot::Heading(_) => "Consignment".to_owned(),
            Spot::Item(index, _) => format!("Item {}", index + 1),
            Spot::Tag(index) | Spot::Holds(index) => self.names[index].clone(),
            Spot::Items => "Items".to_owned(),
            Spot::Packs => "Packs".to_owned(),
        }
    }

    fn add(&mut self, severity: Severity, spot: Spot, message: String) {
        self.remarks.push(Remark {
            severity,
            spot,
            message,
            is_blank: false,
        });
    }

    fn missing(&mut self, spot: Spot, message: String) {
        self.remarks.push(Remark {
            severity: Severity::Error,
            spot,
            message,
            is_blank: true,
        });
    }

    fn value(
        &mut self,
        spot: Spot,
        Field {
            label,
            shape,
            longest,
            is_required,
            ..
        }: &Field,
        value: &str,
    ) {
        let (value, shown) = (value.trim(), quoted(value.trim()));
        let respelled = shape
            .spelled(value)
            .map(|spelled| (ascii::plain(&spelled), spelled));
        let fault = match respelled
            .filter(|(plain, _)| !plain.as_ref().is_ok_and(|plain| plain.trim().is_empty()))
        {
            _ if value.is_empty() && *is_required => {
                return self.missing(spot, format!("{label} is missing."));
            }
            _ if value.is_empty() => return,
            None => format!("{label} is {shown}, but should be {}.", shape.expectation()),
            Some((Err(character), _)) => format!(
                "{label} holds {}, which a ship notice cannot. Use plain letters.",
                quoted(&character.to_string())
            ),
            Some((Ok(plain), _)) if plain.len() > *longest => {
                format!(
                    "{label} has {} characters, and a ship notice has room for {longest}. Shorten it.",
                    plain.len()
                )
            }
            Some((Ok(plain), spelled)) if plain != spelled => {
                return self.add(
                    Severity::Warning,
                    spot,
                    format!("The paperwork will spell {label} as {}.", quoted(&plain)),
                );
            }
            Some(_) => return,
        };
        self.add(Severity::Error, spot, fault);
    }

    fn items(&mut self, consignment: &Consignment) {
        let packed: HashMap<String, u64> = consignment
            .packed(0..consignment.packs.len())
            .into_iter()
            .collect();
        let mut seen = HashSet::new();
        for (index, item) in consignment.items.iter().enumerate() {
            for ((id, field), value) in ITEM_FIELDS.iter().zip(&item.0) {
                self.value(Spot::Item(index, *id), field, value);
            }
            let (line, shipped) = (item.get(ItemField::Line), item.get(ItemField::Quantity));
            let packed = packed.get(&line).copied().unwrap_or(0);
            if !line.is_empty() && seen.contains(&line) {
                self.add(
                    Severity::Error,
                    Spot::Item(index, ItemField::Line),
                    format!("Line {line} stands twice. Make the two one item."),
                );
            } else if !line.is_empty()
                && !consignment.packs.is_empty()
                && shipped.parse().is_ok_and(|shipped: u64| shipped != packed)
            {
                let message = format!(
                    "Line {line} ships {shipped}, but the packs hold {packed}. Mend one or the other."
                );
                self.add(
                    Severity::Error,
                    Spot::Item(index, ItemField::Quantity),
                    message,
                );
            }
            seen.insert(line);
        }
        for (index, pack) in consignment.packs.iter().enumerate() {
            for holding in &pack.holds {
                if !seen.contains(&line_number(&holding.line)) {
                    self.add(
                        Severity::Error,
                        Spot::Holds(index),
                        format!(
                            "It holds line {}, which is not among the items.",
                            quoted(&holding.line)
                        ),
                    );
                } else if holding.count().is_none() {
                    self.add(
                        Severity::Error,
                        Spot::Holds(index),
                        format!(
                            "Its quantity is {}, but should be a whole number from 1.",
                            quoted(&holding.quantity)
                        ),
                    );
                }
            }
            if pack.holds.is_empty() && consignment.subtree(index).len() == 1 {
                self.add(
                    Severity::Warning,
                    Spot::Holds(index),
                    "It holds nothing.".to_owned(),
                );
            }
        }
    }

    fn tag(&mut self, spot: Spot, pack: &Pack, prefixes: &PrefixIndex) -> Option<Epc> {
        if pack.tag.trim().is_empty() {
            self.missing(spot, "It has no identifier. Number the packs.".to_owned());
            return None;
        }
        let identity = Identity::parse(&pack.tag, Supplement::default(), prefixes)
            .and_then(Identity::fit_to_write);
        let unfit = || {
            "Its identifier is none of the DoD, SGTIN, SSCC, GRAI and GIAI constructs.".to_owned()
        };
        let epc = identity
            .map_err(|error| error.to_string())
            .and_then(|identity| identity.valid_epc().copied().ok_or_else(unfit));
        let epc = epc
            .map_err(|message| self.add(Severity::Error, spot, message))
            .ok()?;
        if epc.has_obsolete_header() {
            self.add(
                Severity::Warning,
                spot,
                "Its header CF was replaced by 2F in 2005.".to_owned(),
            );
        }
        let (kind, filter, level) = (epc.scheme.kind, epc.get(Part::Filter), pack.level.noun());
        match pack.level.filter(kind) {
            None => self.add(
                Severity::Error,
                spot,
                format!(
                    "{} is not for a {level}. Give it a new number.",
                    epc.scheme.name
                ),
            ),
            Some(right) if u64::from(right) != filter => {
                let meaning = filter_meaning(kind, filter);
                self.add(
                    Severity::Error,
                    spot,
                    format!("Its filter is {filter} ({meaning}), but a {level} needs {right}. Give it a new number."),
                );
            }
            Some(_) => {}
        }
        Some(epc)
    }
}

impl Consignment {
    pub fn review(&self, prefixes: &PrefixIndex) -> Review {
        let (mut review, mut owners) = (
            Review {
                names: self.pack_names(),
                ..Review::default()
            },
            HashMap::new(),
        );
        for ((heading, field), value) in HEADINGS.iter().zip(&self.headings) {
            review.value(Spot::Heading(*heading), field, value);
        }
        if self.get(Heading::ShipmentNumber).len() == 1 {
            review.add(
                Severity::Error,
                Spot::Heading(Heading::ShipmentNumber),
                "Shipment number needs at least 2 characters.".to_owned(),
            );
        }
        for (spot, is_empty, what) in [
            (Spot::Items, self.items.is_empty(), "line item"),
            (Spot::Packs, self.packs.is_empty(), "pack"),
        ] {
            if is_empty {
                review.missing(spot, format!("There is no {what}. Add one."));
            }
        }
        review.items(self);
        for (index, pack) in self.packs.iter().enumerate() {
            let epc = review.tag(Spot::Tag(index), pack, prefixes);
            if let Some(first) = epc
                .map(|epc| *owners.entry(epc.pure_uri()).or_insert(index))
                .filter(|&first| first != index)
            {
                let message = format!(
                    "{} has the same identifier. Give one of them a new number.",
                    review.names[first]
                );
                review.add(Severity::Error, Spot::Tag(index), message);
            }
            review.tags.push(epc);
        }
        review.remarks.sort_by_key(|remark| remark.severity);
        review
    }
}
