//! Values that the standard derives from other values, so that nobody has to type them.

use jiff::civil::Date;

use super::codes::header;
use super::finding::Fix;
use super::format::TCN_LEN;
use super::layout::record::RecordField;
use super::layout::summary::{SummaryField, SummaryKind};
use super::lots;
use super::place::Place;
use super::shipment::{Profile, Record, Shipment};
use super::time::julian_day;

/// What a commodity holds for a name that nobody knows (X.B).
pub const UNKNOWN_NAME: &str = "UNKNOWN";
pub const PREPOSITIONED_OPERATION: &str = "PREPO";
/// Sends a prepositioned tag's data to every tracking server (XI.G).
const PREPOSITIONED_POD: &str = "XXX";

/// How much of a long name the two remarks fields hold.
pub const MAX_NAME_LEN: usize =
    RecordField::Misc1.column().width + RecordField::Misc2.column().width;

/// The data items that repeat a summary field, so that a handheld can search for it.
pub const MIRRORED: [(&str, SummaryField); 7] = [
    (header::LEAD_TCN, SummaryField::Tcn),
    (header::CARGO_TYPE, SummaryField::Hazmat),
    (header::POE, SummaryField::Poe),
    (header::POD, SummaryField::Pod),
    (header::CONSIGNEE, SummaryField::Consignee),
    (header::ULN, SummaryField::Uln),
    (header::UIC, SummaryField::Uic),
];

/// The first `count` characters of `text`, and the rest.
pub fn split_chars(text: &str, count: usize) -> (&str, &str) {
    if text.len() <= count {
        return (text, "");
    }
    let end = text
        .char_indices()
        .nth(count)
        .map_or(text.len(), |(at, _)| at);
    text.split_at(end)
}

/// The first `count` characters of `text`.
pub fn first_chars(text: &str, count: usize) -> &str {
    split_chars(text, count).0
}

/// Gives a commodity its name. A long one goes on, from its start, in the remarks (Table 11).
pub fn set_name(record: &mut Record, name: &str) {
    let (short, rest) = split_chars(name, RecordField::Nomenclature.column().width);
    record.set(RecordField::Nomenclature, short.trim_end());
    if !rest.is_empty() {
        set_remarks(record, name);
    }
}

/// Runs `text` through both remarks fields, as far as they hold it.
pub fn set_remarks(record: &mut Record, text: &str) {
    let (first, rest) = split_chars(text, RecordField::Misc1.column().width);
    let (second, _) = split_chars(rest, RecordField::Misc2.column().width);
    record.set(RecordField::Misc1, first.trim_end());
    record.set(RecordField::Misc2, second.trim_end());
}

/// Both remarks fields as one text, as [`set_remarks`] runs it through them.
pub(crate) fn remarks(record: &Record) -> String {
    let first = record.get(RecordField::Misc1);
    let second = record.get(RecordField::Misc2);
    let width = RecordField::Misc1.column().width;
    // A cut at a space has lost it, and remarks that were typed apart never had one.
    let gap = if first.chars().count() < width {
        " "
    } else {
        ""
    };
    format!("{first}{gap}{second}").trim().to_owned()
}

/// What a long name has beyond its own field, if [`set_name`] has put it in the remarks.
pub(crate) fn name_continuation(record: &Record) -> Option<String> {
    let name = Some(record.get(RecordField::Nomenclature)).filter(|name| !name.is_empty())?;
    remarks(record).strip_prefix(name).map(str::to_owned)
}

/// A TCN made from a manifest number, or from any other start, by filling with X (IV.B).
pub fn tcn_filled(start: &str) -> String {
    format!("{:X<TCN_LEN$}", start.trim().to_ascii_uppercase())
}

/// A TCN made from a 463L pallet's ID and a four-digit Julian date (IV.B).
pub fn tcn_for_pallet(pallet_id: &str, date: Date) -> String {
    tcn_filled(&format!(
        "{}{}{}",
        pallet_id.trim(),
        date.year() % 10,
        julian_day(date)
    ))
}

/// The summary's container code for a whole container number: its last five letters and digits
/// (IV.B).
pub fn container_code(number: &str) -> String {
    let characters: Vec<char> = number.chars().filter(char::is_ascii_alphanumeric).collect();
    characters[characters.len().saturating_sub(5)..]
        .iter()
        .collect::<String>()
        .to_ascii_uppercase()
}

/// What the data item that mirrors `field` should hold; blank if the summary does not say.
pub fn mirrored_value(shipment: &Shipment, field: SummaryField) -> &str {
    match field {
        SummaryField::Pod if shipment.profile == Profile::Prepositioned => PREPOSITIONED_POD,
        // A data item is one character short of a TCN, and XI.E accepts the loss.
        _ => first_chars(
            shipment.summary.shown(field),
            RecordField::VALUE.column().width,
        ),
    }
}

/// The changes that make the data items repeat the summary.
pub fn data_items_from_summary(shipment: &Shipment) -> Vec<Fix> {
    let wanted = MIRRORED.map(|(header, field)| {
        Fix::SetDataItem(header, mirrored_value(shipment, field).to_owned())
    });
    still_to_do(shipment, wanted)
}

/// The changes that IV.D and XI.G still ask of a prepositioned shipment.
pub fn prepositioning(shipment: &Shipment) -> Vec<Fix> {
    let summary = &shipment.summary;
    let consignor = summary.shown(SummaryField::Consignor);
    let poe = summary.shown(SummaryField::Poe);
    let mut wanted = Vec::new();
    if summary.kind == SummaryKind::Sustainment {
        wanted.push(Fix::Set(
            Place::Summary(SummaryField::Consignee),
            consignor.to_owned(),
        ));
        wanted.push(Fix::Set(Place::Summary(SummaryField::Pod), poe.to_owned()));
    }
    let items = [
        (header::OPERATION, PREPOSITIONED_OPERATION),
        (header::POE, poe),
        (header::POD, PREPOSITIONED_POD),
        (header::CONSIGNEE, consignor),
    ];
    wanted.extend(items.map(|(header, value)| Fix::SetDataItem(header, value.to_owned())));
    still_to_do(shipment, wanted)
}

/// Those of `fixes` that have a value, and one that the shipment does not hold yet.
pub fn still_to_do(shipment: &Shipment, fixes: impl IntoIterator<Item = Fix>) -> Vec<Fix> {
    let changes_something = |fix: &Fix| {
        fix.change(shipment)
            .is_some_and(|(old, new)| !new.is_empty() && !same(old, new))
    };
    fixes.into_iter().filter(changes_something).collect()
}

/// Whether two values become the same on a tag.
pub fn same(one: &str, other: &str) -> bool {
    one.trim().eq_ignore_ascii_case(other.trim())
}

/// A new shipment along the same route, from the same sender, on the same day.
pub fn next_shipment(previous: &Shipment) -> Shipment {
    use SummaryField::*;
    const ROUTE_ITEMS: [&str; 7] = [
        header::SERVICE,
        header::OPERATION,
        header::POE,
        header::POD,
        header::CONSIGNEE,
        header::ULN,
        header::UIC,
    ];
    let mut next = Shipment {
        profile: previous.profile,
        ..Shipment::default()
    };
    next.summary.kind = previous.summary.kind;
    for field in [
        Consignor,
        Poe,
        Pod,
        Consignee,
        Carrier,
        Priority,
        ShipDay,
        Hazmat,
        Uln,
        Uic,
        UnitName,
        HomeStation,
    ] {
        next.summary.set(field, previous.summary.get(field));
    }
    let is_route = |record: &&Record| ROUTE_ITEMS.iter().any(|name| record.has_header(name));
    next.records = previous.records.iter().filter(is_route).cloned().collect();
    next
}

/// Sets a value as a clerk's edit does: commodities under the lead TCN follow it, trailers follow
/// their header, and a header's total follows its trailers.
pub fn set_and_follow(shipment: &mut Shipment, place: Place, value: String) {
    let old = shipment.get(place).to_owned();
    let follow = |records: &mut [Record], field| {
        for record in records {
            if record.is_commodity() && same(record.get(field), &old) {
                record.set(field, &value);
            }
        }
    };
    shipment.set(place, value.clone());
    match place {
        Place::Summary(SummaryField::Tcn) => follow(&mut shipment.records, RecordField::Tcn),
        Place::Record(index, field) if shipment.is_ammunition() => {
            match lots::header_of(&shipment.records, index) {
                Some(header) if header == index && lots::INHERITED.contains(&field) => {
                    let trailers = lots::trailers(&shipment.records, header);
                    follow(&mut shipment.records[trailers], field);
                }
                Some(header) if header != index && field == RecordField::Quantity => {
                    lots::update_total(&mut shipment.records, header);
                }
                _ => {}
            }
        }
        _ => {}
    }
}
