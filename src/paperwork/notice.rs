//! The advance ship notice, as an X12 856 (version 004010) and as a list of tags.

use jiff::civil::DateTime;
use serde::{Deserialize, Serialize};

use super::consignment::{Checked, Heading, ItemField, LineItem};
use crate::ascii::{self, is_digits, is_plain};
use crate::jdtav::format::{NSN_LEN, without_separators};
use crate::prose::quoted;
use crate::spreadsheet::Sheet;

/// Who an interchange is from and for, as the trading partners have agreed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Envelope {
    pub sender_qualifier: String,
    /// Blank stands for the supplier's CAGE code.
    pub sender: String,
    pub receiver_qualifier: String,
    pub receiver: String,
    pub version: String,
    pub is_production: bool,
}

impl Default for Envelope {
    fn default() -> Self {
        let [
            sender_qualifier,
            sender,
            receiver_qualifier,
            receiver,
            version,
        ] = ["ZZ", "", "ZZ", "RECEIVER", "004010"].map(String::from);
        Self {
            sender_qualifier,
            sender,
            receiver_qualifier,
            receiver,
            version,
            is_production: false,
        }
    }
}

impl Envelope {
    /// What the first value that X12 has no room for should be.
    pub fn fault(&self) -> Option<String> {
        let values = [
            ("sender qualifier", &self.sender_qualifier, 2..=2),
            (
                "sender ID",
                &self.sender,
                if self.sender.is_empty() {
                    0..=0
                } else {
                    2..=15
                },
            ),
            ("receiver qualifier", &self.receiver_qualifier, 2..=2),
            ("receiver ID", &self.receiver, 2..=15),
            ("version", &self.version, 6..=12),
        ];
        let (name, value, lengths) = values
            .into_iter()
            .find(|(_, value, lengths)| !lengths.contains(&value.len()) || !is_plain(value))?;
        let (least, most) = lengths.into_inner();
        let range = if least == most {
            least.to_string()
        } else {
            format!("{least} to {most}")
        };
        Some(format!(
            "The envelope's {name} is {}, but must be {range} plain characters.",
            quoted(value)
        ))
    }
}

#[derive(Default)]
struct Segments {
    all: Vec<Vec<String>>,
    loops: usize,
}

impl Segments {
    fn add(&mut self, elements: &[&str]) {
        let len = elements
            .iter()
            .rposition(|element| !element.is_empty())
            .map_or(0, |last| last + 1);
        // The checks have refused what has no plain spelling, and warned of the rest.
        self.all.push(
            elements[..len]
                .iter()
                .map(|element| ascii::plain(element).unwrap_or_default())
                .collect(),
        );
    }

    /// Leaves the segment out if its last element, which is its point, is blank.
    fn add_if_given(&mut self, elements: &[&str]) {
        if elements.last().is_some_and(|value| !value.is_empty()) {
            self.add(elements);
        }
    }

    /// Starts a hierarchical level, and returns its number.
    fn open_loop(&mut self, parent: &str, code: &str, has_children: bool) -> String {
        self.loops += 1;
        let number = self.loops.to_string();
        self.add(&[
            "HL",
            &number,
            parent,
            code,
            if has_children { "1" } else { "0" },
        ]);
        number
    }

    /// Returns the number of the shipment's loop.
    fn shipment(&mut self, checked: &Checked<'_>) -> String {
        use Heading::*;
        let get = |heading| checked.consignment.get(heading);
        let address = self.open_loop("", "V", true);
        let is_cage = get(SupplierCage).len() == 5;
        self.add(&[
            "N1",
            "SE",
            &get(SupplierName),
            if is_cage { "33" } else { "10" },
            &get(SupplierCage),
        ]);
        self.add_if_given(&["N1", "C4", "", "10", &get(AdministeredBy)]);
        self.add_if_given(&["N1", "PR", "", "10", &get(PaidBy)]);
        self.add(&["N1", "ST", &get(ShipToName), "10", &get(ShipTo)]);

        let shipment = self.open_loop(&address, "S", true);
        self.add(&["PRF", &get(Contract), &get(DeliveryOrder)]);
        self.add_if_given(&["REF", "TG", &get(Tcn)]);
        self.add(&["DTM", "011", &get(ShipDate).replace('-', "")]);
        self.add_if_given(&["FOB", "DF", &get(Fob).replace('D', "DE").replace('S', "OR")]);
        if [Inspection, Acceptance]
            .into_iter()
            .any(|heading| !get(heading).is_empty())
        {
            self.add(&["LM", "DF"]);
            self.add_if_given(&["LQ", "7", &get(Inspection)]);
            self.add_if_given(&["LQ", "8", &get(Acceptance)]);
        }
        shipment
    }

    fn item(&mut self, shipment: &str, item: &LineItem) {
        use ItemField::*;
        self.open_loop(shipment, "I", false);
        let (stock, quantity, unit) = (item.get(Stock), item.get(Quantity), item.get(Unit));
        match without_separators(&stock) {
            nsn if nsn.len() == NSN_LEN && is_digits(&nsn) => {
                self.add(&["LIN", &item.get(Line), "FS", &nsn])
            }
            _ => self.add(&["LIN", &item.get(Line), "MG", &stock]),
        }
        self.add(&["SN1", "", &quantity, &unit]);
        self.add_if_given(&["SLN", "1", "", "O", &quantity, &unit, &item.get(Price)]);
        self.add_if_given(&["PID", "F", "", "", "", &item.get(Description)]);
    }

    fn packs(
        &mut self,
        shipment: String,
        Checked {
            consignment, tags, ..
        }: &Checked<'_>,
    ) {
        const PAIRS_IN_A_SEGMENT: usize = 10;
        let mut parents = vec![shipment];
        for (index, (pack, tag)) in consignment.packs.iter().zip(tags).enumerate() {
            parents.truncate(pack.depth + 1);
            parents.push(self.open_loop(
                &parents[pack.depth],
                "P",
                consignment.subtree(index).len() > 1,
            ));
            self.add(&["REF", "JH", "", &tag.to_hex()]);
            for pairs in consignment
                .packed(index..index + 1)
                .chunks(PAIRS_IN_A_SEGMENT)
            {
                let pairs: Vec<String> = pairs
                    .iter()
                    .flat_map(|(line, count)| [line.clone(), count.to_string()])
                    .collect();
                self.add(
                    &["SDQ", "ZZ", ""]
                        .into_iter()
                        .chain(pairs.iter().map(String::as_str))
                        .collect::<Vec<_>>(),
                );
            }
        }
    }

    /// X12 has no escapes, so each separator is one that the text does not use. No text has the control characters.
    fn separator(&self, choices: [char; 3]) -> char {
        let is_unused = |choice: &char| {
            self.all
                .iter()
                .flatten()
                .all(|element| !element.contains(*choice))
        };
        choices.into_iter().find(is_unused).unwrap_or(choices[2])
    }
}

/// `envelope` has no fault. `now` is in UTC, and gives the control numbers.
pub fn x12(checked: &Checked<'_>, envelope: &Envelope, now: DateTime) -> String {
    let Envelope {
        sender_qualifier,
        receiver_qualifier,
        receiver,
        version,
        ..
    } = envelope;
    let sender = Some(envelope.sender.clone()).filter(|sender| !sender.is_empty());
    let sender = sender.unwrap_or_else(|| checked.consignment.get(Heading::SupplierCage));
    let [date, time] = ["%Y%m%d", "%H%M"].map(|form| now.strftime(form).to_string());
    let seconds = now
        .duration_since(jiff::civil::date(2020, 1, 1).at(0, 0, 0, 0))
        .as_secs();
    let control = seconds.rem_euclid(1_000_000_000).to_string();
    let (padded_control, usage, blank) = (
        format!("{control:0>9}"),
        if envelope.is_production { "P" } else { "T" },
        " ".repeat(10),
    );

    let mut segments = Segments::default();
    let ids = [&sender, receiver].map(|id| format!("{id:15}"));
    segments.add(&[
        "ISA",
        "00",
        &blank,
        "00",
        &blank,
        sender_qualifier,
        &ids[0],
        receiver_qualifier,
        &ids[1],
        &date[2..],
        &time,
        "U",
        "00401",
        &padded_control,
        "0",
        usage,
    ]);
    segments.add(&[
        "GS", "SH", &sender, receiver, &date, &time, &control, "X", version,
    ]);
    let start = segments.all.len();
    segments.add(&["ST", "856", "0001"]);
    segments.add(&[
        "BSN",
        "00",
        &checked.consignment.get(Heading::ShipmentNumber),
        &date,
        &time,
        "",
        "AS",
    ]);
    let shipment = segments.shipment(checked);
    checked
        .consignment
        .items
        .iter()
        .for_each(|item| segments.item(&shipment, item));
    segments.packs(shipment, checked);
    segments.add(&["CTT", &segments.loops.to_string()]);
    segments.add(&["SE", &(segments.all.len() - start + 1).to_string(), "0001"]);
    segments.add(&["GE", "1", &control]);
    segments.add(&["IEA", "1", &padded_control]);

    let [element, component, segment] = [
        ['*', '|', '\u{1d}'],
        ['>', '}', '\u{1f}'],
        ['~', '`', '\u{1c}'],
    ]
    .map(|choices| segments.separator(choices));
    segments.all[0].push(component.to_string());
    segments
        .all
        .iter()
        .map(|elements| format!("{}{segment}\n", elements.join(&element.to_string())))
        .collect()
}

/// A row for each line in each pack, for entry on the web.
pub fn tag_list(checked: &Checked<'_>) -> Sheet {
    let Checked {
        consignment,
        names,
        tags,
        ..
    } = checked;
    let headings = vec![
        "Tag (hex)",
        "Pack",
        "Level",
        "Inside tag",
        "Line",
        "Quantity",
        "Unit",
        "NSN or part",
        "Description",
        "Contract",
        "Shipment number",
    ];
    let (mut rows, mut parents) = (Vec::new(), vec![String::new()]);
    for (index, pack) in consignment.packs.iter().enumerate() {
        parents.truncate(pack.depth + 1);
        parents.push(tags[index].to_hex());
        let mut lines: Vec<_> = consignment
            .packed(index..index + 1)
            .into_iter()
            .map(|(line, count)| (line, count.to_string()))
            .collect();
        lines.resize_with(lines.len().max(1), Default::default);
        for (line, count) in lines {
            let item = checked.item(&line);
            let mut row = vec![
                tags[index].to_hex(),
                names[index].clone(),
                pack.level.noun().to_owned(),
                parents[pack.depth].clone(),
                line,
                count,
            ];
            row.extend(
                [ItemField::Unit, ItemField::Stock, ItemField::Description]
                    .map(|field| item.get(field)),
            );
            row.extend(
                [Heading::Contract, Heading::ShipmentNumber]
                    .map(|heading| consignment.get(heading)),
            );
            rows.push(row);
        }
    }
    Sheet { headings, rows }
}
