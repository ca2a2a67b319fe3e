//! The advance ship notice, as an X12 856 (version 004010) and as a list of tags.

use jiff::civil::DateTime;
use serde::{Deserialize, Serialize};

use super::consignment::{Checked, Heading, ItemField, LineItem};
use crate::ascii::{self, is_digits, is_plain};
use crate::jdtav::format::{NSN_LEN, without_separators};
use crate::prose::quoted;
use crate::spreadsheet::Spreadsheet;

const PLACEHOLDER_RECEIVER: &str = "RECEIVER";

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
        Self {
            sender_qualifier: "ZZ".to_owned(),
            sender: String::new(),
            receiver_qualifier: "ZZ".to_owned(),
            receiver: PLACEHOLDER_RECEIVER.to_owned(),
            version: "004010".to_owned(),
            is_production: false,
        }
    }
}

impl Envelope {
    pub fn has_placeholder_receiver(&self) -> bool {
        self.receiver.eq_ignore_ascii_case(PLACEHOLDER_RECEIVER)
    }

    /// What the first value that X12 has no room for should be.
    pub fn fault(&self) -> Option<String> {
        let sender_lengths = if self.sender.is_empty() {
            0..=0
        } else {
            2..=15
        };
        let values = [
            ("sender qualifier", &self.sender_qualifier, 2..=2),
            ("sender ID", &self.sender, sender_lengths),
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

/// The segments of an X12 interchange so far, each as its elements.
#[derive(Default)]
struct Segments {
    all: Vec<Vec<String>>,
    loops: usize,
}

/// The hierarchical levels of an 856.
#[derive(Clone, Copy)]
enum Loop {
    Address,
    Shipment,
    Item,
    Pack { has_children: bool },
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
    fn open_loop(&mut self, parent: &str, kind: Loop) -> String {
        // HL03 is the level's code, and HL04 says whether other levels follow under it.
        let (code, has_children) = match kind {
            Loop::Address => ("V", true),
            Loop::Shipment => ("S", true),
            Loop::Item => ("I", false),
            Loop::Pack { has_children } => ("P", has_children),
        };
        let child_code = if has_children { "1" } else { "0" };
        self.loops += 1;
        let number = self.loops.to_string();
        self.add(&["HL", &number, parent, code, child_code]);
        number
    }

    /// Returns the number of the shipment's loop.
    fn shipment(&mut self, checked: &Checked<'_>) -> String {
        use Heading::*;
        let get = |heading| checked.consignment.get(heading);
        let address = self.open_loop("", Loop::Address);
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

        let shipment = self.open_loop(&address, Loop::Shipment);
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

    fn item(&mut self, shipment: &str, item: &LineItem, quantity: u64) {
        use ItemField::*;
        self.open_loop(shipment, Loop::Item);
        let stock = item.get(Stock);
        let quantity = quantity.to_string();
        let unit = item.get(Unit);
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

    fn packs(&mut self, shipment: String, checked: &Checked<'_>) {
        const PAIRS_IN_A_SEGMENT: usize = 10;
        let Checked {
            consignment, tags, ..
        } = checked;
        let mut parents = vec![shipment];
        for (index, (pack, tag)) in consignment.packs.iter().zip(tags).enumerate() {
            parents.truncate(pack.depth + 1);
            let has_children = consignment.subtree(index).len() > 1;
            let number = self.open_loop(&parents[pack.depth], Loop::Pack { has_children });
            parents.push(number);
            self.add(&["REF", "JH", "", &tag.to_hex()]);
            let lines = consignment.packed(index..index + 1);
            for pairs in lines.chunks(PAIRS_IN_A_SEGMENT) {
                let counts: Vec<String> =
                    pairs.iter().map(|(_, count)| count.to_string()).collect();
                let mut elements = vec!["SDQ", "ZZ", ""];
                for ((line, _), count) in pairs.iter().zip(&counts) {
                    elements.extend([line.as_str(), count]);
                }
                self.add(&elements);
            }
        }
    }

    /// X12 has no escapes, so each separator is one that the text does not use. No text has the
    /// control characters.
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

/// `envelope` has no fault. `now` is in UTC, and `control` numbers the interchange.
pub fn x12(checked: &Checked<'_>, envelope: &Envelope, now: DateTime, control: u32) -> String {
    let Envelope {
        sender_qualifier,
        receiver_qualifier,
        receiver,
        version,
        ..
    } = envelope;
    let sender = match envelope.sender.as_str() {
        "" => checked.consignment.get(Heading::SupplierCage),
        given => given.to_owned(),
    };
    let date = now.strftime("%Y%m%d").to_string();
    let time = now.strftime("%H%M").to_string();
    let control = control.to_string();
    let padded_control = format!("{control:0>9}");
    let usage = if envelope.is_production { "P" } else { "T" };
    let blank = " ".repeat(10);

    let mut segments = Segments::default();

    segments.add(&[
        "ISA",
        "00",
        &blank,
        "00",
        &blank,
        sender_qualifier,
        &format!("{sender:15}"),
        receiver_qualifier,
        &format!("{receiver:15}"),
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
    let packed = checked.consignment.packed_by_line();
    for item in &checked.consignment.items {
        // A quantity that was typed has been checked against the packs.
        if let Some(&quantity) = packed.get(&item.get(ItemField::Line)) {
            segments.item(&shipment, item, quantity);
        }
    }
    segments.packs(shipment, checked);
    segments.add(&["CTT", &segments.loops.to_string()]);
    segments.add(&["SE", &(segments.all.len() - start + 1).to_string(), "0001"]);
    segments.add(&["GE", "1", &control]);
    segments.add(&["IEA", "1", &padded_control]);

    let element = segments.separator(['*', '|', '\u{1d}']);
    let component = segments.separator(['>', '}', '\u{1f}']);
    let segment = segments.separator(['~', '`', '\u{1c}']);
    segments.all[0].push(component.to_string());
    segments
        .all
        .iter()
        .map(|elements| format!("{}{segment}\n", elements.join(&element.to_string())))
        .collect()
}

/// A row for each line in each pack, for entry on the web.
pub fn tag_list(checked: &Checked<'_>) -> Spreadsheet {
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
    let mut rows = Vec::new();
    let mut parents = vec![String::new()];
    for (index, pack) in consignment.packs.iter().enumerate() {
        parents.truncate(pack.depth + 1);
        parents.push(tags[index].to_hex());
        let mut lines: Vec<_> = consignment
            .packed(index..index + 1)
            .into_iter()
            .map(|(line, count)| (line, count.to_string()))
            .collect();
        // A pack that holds only other packs still needs its row.
        if lines.is_empty() {
            lines.push(Default::default());
        }
        for (line, count) in lines {
            let item = checked.item(&line);
            rows.push(vec![
                tags[index].to_hex(),
                names[index].clone(),
                pack.level.noun().to_owned(),
                parents[pack.depth].clone(),
                line,
                count,
                item.get(ItemField::Unit),
                item.get(ItemField::Stock),
                item.get(ItemField::Description),
                consignment.get(Heading::Contract),
                consignment.get(Heading::ShipmentNumber),
            ]);
        }
    }
    Spreadsheet { headings, rows }
}
