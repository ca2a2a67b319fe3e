//! One list in any order of columns, under any spelling of its headings, among columns that could
//! mislead.

use proptest::sample::{select, subsequence};

use super::*;

/// A column's headings, and its values.
type ColumnSource = (&'static [&'static str], [&'static str; 4]);

const FIELDS: [RecordField; 6] = [Nomenclature, Quantity, Nsn, Unit, Lin, Tcn];

/// For each of [`FIELDS`]. The last heading of each is one that Tagwright does not know.
#[rustfmt::skip]
const TRUE_COLUMNS: [ColumnSource; 6] = [
    (&["Nomenclature", "Item name", "Description", "NSN Description", "Common name", "Content",
       "Equipment", "Thing"],
     ["HAMMER", "TENT POLE", "RADIO SET", "COT"]),
    (&["Qty", "Quantity", "OH Qty", "On hand", "Qty shipped", "Quantity received", "Stock",
       "Count", "How many"],
     ["4", "12", "1", "30"]),
    (&["NSN", "Stock number", "National stock no", "NSN number", "Ref"],
     ["5120019000011", "8340019000012", "5820019000013", "7105019000014"]),
    (&["UI", "Unit", "Unit of issue", "UoM", "Unit of measure", "Per"], ["EA", "BX", "SE", "EA"]),
    (&["LIN", "LIN number", "LIN Number / DODIC", "Kennung"],
     ["Z10001", "Z10002", "Z10003", "Z10004"]),
    (&["TCN", "Lead TCN", "Transportation control number", "Sendung"],
     ["W90ZZZ61230031XXX", "W90ZZZ61230032XXX", "W90ZZZ61230033XXX", "W90ZZZ61230034XXX"]),
];

#[rustfmt::skip]
const DECOYS: [ColumnSource; 12] = [
    (&["Auth qty", "Qty authorized", "Required", "Qty requested", "Allowance"],
     ["5", "14", "2", "36"]),
    (&["Qty short", "Shortage", "Due in"], ["1", "2", "1", "6"]),
    (&["Weight", "Weight (lbs)", "Unit weight", "Total weight", "Gross"], ["3", "7", "22", "15"]),
    (&["Unit price", "Unit cost", "Total value"], ["19", "8", "950", "60"]),
    (&["Item", "Item no", "Line", "No", "Box no"], ["1", "2", "3", "4"]),
    (&["Unit", "Owning unit", "Unit name"], ["A CO", "HHC", "B CO", "A CO"]),
    (&["LIN description", "MPO description", "End item description"],
     ["TOOL KIT", "SHELTER", "COMMS", "BEDDING"]),
    (&["End item NSN", "Substitute NSN"],
     ["5180019000021", "8340019000022", "5820019000023", "7105019000024"]),
    (&["Location", "Stock location", "Holder name", "Section"],
     ["CAGE", "MOTOR POOL", "ARMS ROOM", "CAGE"]),
    (&["UIC", "DoDAAC"], ["WZZZA0", "WZZZB0", "WZZZA0", "WZZZC0"]),
    (&["Date", "Date received", "Date shipped"],
     ["2026-01-05", "2026-01-06", "2026-02-01", "2026-02-03"]),
    (&["Barcode", "EAN"], ["9520001000553", "9520001000560", "9520001000577", "9520001000584"]),
];

#[derive(Clone, Debug)]
struct Written {
    heading: String,
    values: [&'static str; 4],
    is_known: bool,
}

fn respelt(heading: &str, style: usize) -> String {
    let words: Vec<&str> = heading.split(' ').collect();
    let capitalised = |word: &&str| word[..1].to_uppercase() + &word[1..].to_lowercase();
    match style {
        0 => heading.to_uppercase(),
        1 => words.join("_").to_lowercase(),
        2 => words[0].to_lowercase() + &String::from_iter(words[1..].iter().map(capitalised)),
        3 => format!("c. {heading}"),
        4 => format!(" {heading}: "),
        5 => format!("\"{}\"", words.join("\n")),
        _ => heading.to_owned(),
    }
}

fn written(
    (headings, values): ColumnSource,
    last_is_unknown: bool,
) -> impl Strategy<Value = Written> {
    (0..headings.len(), 0..7_usize).prop_map(move |(index, style)| Written {
        heading: respelt(headings[index], style),
        values,
        is_known: !last_is_unknown || index + 1 < headings.len(),
    })
}

/// The true columns, of which the name and the quantity are always there, and all columns in the
/// file's order.
fn tables() -> impl Strategy<Value = (Vec<Written>, Vec<Written>)> {
    let others = subsequence(TRUE_COLUMNS[2..].to_vec(), 0..=4);
    (others, subsequence(DECOYS.to_vec(), 0..=5)).prop_flat_map(|(others, decoys)| {
        let real = Vec::from_iter(
            TRUE_COLUMNS[..2]
                .iter()
                .chain(&others)
                .map(|&source| written(source, true)),
        );
        let decoys = Vec::from_iter(decoys.into_iter().map(|source| written(source, false)));
        (real, decoys).prop_flat_map(|(real, decoys)| {
            (
                Just(real.clone()),
                Just([real, decoys].concat()).prop_shuffle(),
            )
        })
    })
}

#[test]
fn no_order_spelling_or_decoy_gives_a_wrong_value_without_a_warning() {
    proptest!(seeded(400), |((real, all) in tables(), separator in select(&[",", ";", "\t"][..]))| {
        let line = |cell: &dyn Fn(&Written) -> &str|
            Vec::from_iter(all.iter().map(cell)).join(separator) + "\n";
        let file = line(&|column| &column.heading)
            + &String::from_iter((0..4).map(|row| line(&|column| column.values[row])));
        let imported = read(&*file);
        let is_warned = !warnings(&file).is_empty();

        for (field, (_, values)) in FIELDS.into_iter().zip(TRUE_COLUMNS) {
            let found = columns(&imported, &[field]);
            let column = real.iter().find(|column| column.values == values);
            let is_right = column.is_some() && found == values;
            let is_unset = found.iter().all(|value| ["", "NNSN", TCN].contains(&value.as_str()));
            // Warnings must not stand in for reading the file.
            if real.iter().all(|column| column.is_known) && column.is_some() {
                prop_assert!(is_right, "{field:?} is {found:?} in\n{file}");
            }
            let may_be_unset = column.is_none_or(|column| !column.is_known)
                && ![Nomenclature, Quantity].contains(&field);
            let is_acceptable = is_right || is_warned || is_unset && may_be_unset;
            prop_assert!(is_acceptable, "{field:?} is {found:?} in\n{file}");
        }
    });
}
