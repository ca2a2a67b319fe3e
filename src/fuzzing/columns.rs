//! Text files as tables, and guessing what their columns mean.

use super::input::Input;
use super::{Target, lists, seeds};
use crate::charset::Charset;
use crate::import::columns::{Layout, MapRule, Mapping, Mappings, Pin};
use crate::import::workbook::is_workbook;
use crate::import::{Body, Import, ListKind, Sheets, has_headings};
use crate::import::{ContainerColumn, HerdColumn, ItemColumn, PackingColumn, VehicleColumn};

/// Encodings, delimiters, headings and columns, with a clerk's corrections.
pub const COLUMNS: Target = Target {
    body,
    seeds: || {
        let heads = [0, 1, 2, 3, 4].map(|kind| [kind, 0, 1, 1, 1]);
        seeds::after(&heads.each_ref().map(|head| &head[..]), &lists::texts())
    },
};

fn body(input: &[u8]) {
    let kinds = [
        guess::<ItemColumn>,
        guess::<PackingColumn>,
        guess::<VehicleColumn>,
        guess::<ContainerColumn>,
        guess::<HerdColumn>,
    ];
    let mut input = Input(input);
    input.choice(&kinds)(input);
}

fn guess<K: ListKind>(mut input: Input<'_>) {
    let charset = input.number(1).checked_sub(1);
    let heading_row = input.number(1).checked_sub(1);
    let column = input.number(1);
    let meaning = K::all().nth(input.number(1));
    // Workbooks have a target of their own.
    if is_workbook(input.0) {
        return;
    }
    _ = has_headings::<K>(&String::from_utf8_lossy(input.0));
    let Ok(mut import) = Import::<K>::from_bytes(input.0.to_vec()) else {
        return;
    };
    if let Some(charset) = charset.and_then(|index| Charset::common().nth(index)) {
        _ = import.set_charset(charset);
    }
    let Body::Sheets(mut sheets) = import.body else {
        return;
    };
    assert_is_sound(&sheets);

    if heading_row.is_none_or(|row| row < sheets.table().rows.len()) {
        sheets.set_heading_row(heading_row);
        assert_is_sound(&sheets);
    }
    if column < sheets.layout().width() {
        correct(&mut sheets, Pin { column, meaning });
    }
}

fn correct<K: ListKind>(sheets: &mut Sheets<K>, pin: Pin<K>) {
    let rule: MapRule<K> = MapRule::text_of(pin).parse().expect("advice can be typed");
    if sheets.map(&[rule]).is_ok() {
        assert_is_sound(sheets);
    }
    sheets.pin(pin);
    assert_is_sound(sheets);
    assert_eq!(sheets.layout().at(pin.column), pin.meaning);

    if let Some(mapping) = Mapping::of(sheets.table(), sheets.layout()) {
        let mut mappings = Mappings::default();
        mappings.remember(mapping);
        sheets.recall(&mappings);
        assert_is_sound(sheets);
    }
}

/// No column has two meanings, and everything that the preview shows can be shown.
fn assert_is_sound<K: ListKind>(sheets: &Sheets<K>) {
    let table = sheets.table();
    let layout: &Layout<K> = sheets.layout();
    for list in &layout.lists {
        for meaning in list.meanings() {
            let column = list.column(meaning).expect("a meaning has its column");
            assert!(column < layout.width(), "{layout:?}");
            assert_eq!(layout.at(column), Some(meaning), "{layout:?}");
        }
    }
    for doubt in &layout.doubts {
        _ = layout.describe(doubt);
        for answer in doubt.answers() {
            _ = layout.describe_pin(answer);
        }
    }
    for column in layout.unexplained() {
        _ = layout.name_of(column);
    }
    assert!(layout.heading_rows().end <= table.rows.len());
    assert!(layout.rows(table).count() <= table.rows.len());
    // Each later list starts further down.
    assert!(layout.later(table).count() <= table.rows.len());
}
