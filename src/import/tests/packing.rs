//! Suppliers' packing lists.

use proptest::sample::select;
use rust_xlsxwriter::{Format, Workbook};

use super::*;
use crate::paperwork::consignment::{Consignment, Holding, ItemField, pack_names};

const HEADINGS: &str = "Pallet,Case,CLIN,NSN,Description,Qty,Unit\n";
const PANEL: &str = "0001,2540-01-269-9123,Door panel";
const CAN: &str = "0002,7240-01-337-5268,Gasoline can";

/// What a list gives, and what its user is warned of or asked.
struct Reading {
    consignment: Consignment,
    warnings: String,
}

fn read_into(mut consignment: Consignment, file: impl Into<Vec<u8>>) -> Reading {
    let import = Import::<PackingColumn>::from_bytes(file.into()).unwrap();
    let layout = import.sheets().unwrap().layout();
    let imported = import.read(&consignment);
    let notes = imported.notes.iter().filter(|note| note.is_warning());
    let doubts = layout.doubts.iter().map(|doubt| layout.describe(doubt));
    let warnings: Vec<String> = doubts.chain(notes.map(Note::to_string)).collect();
    consignment.add_packing(imported.packing);
    Reading {
        consignment,
        warnings: warnings.join("\n"),
    }
}

fn read(file: impl Into<Vec<u8>>) -> Reading {
    read_into(Consignment::default(), file)
}

impl Reading {
    /// Each pack's name, and its lines with their quantities: `Pallet 1, case 2 0001x4`.
    fn packs(&self) -> Vec<String> {
        let packs = &self.consignment.packs;
        let held = |held: &Holding| format!(" {}x{}", held.line, held.quantity);
        let names = pack_names(packs).into_iter().zip(packs);
        names
            .map(|(name, pack)| name + &pack.holds.iter().map(held).collect::<String>())
            .collect()
    }

    fn items(&self) -> Vec<String> {
        let items = self.consignment.items.iter();
        items.map(|item| item.0[..5].join("|")).collect()
    }

    #[track_caller]
    fn assert_quiet(self) -> Self {
        assert_eq!(self.warnings, "");
        self
    }

    #[track_caller]
    fn assert_warned(self, words: &str) -> Self {
        assert!(self.warnings.contains(words), "{:?}", self.warnings);
        self
    }
}

const TREE: [&str; 6] = [
    "Pallet 1",
    "Pallet 1, case 1 0001x8",
    "Pallet 1, case 2 0001x4 0002x3",
    "Pallet 2",
    "Pallet 2, case 1 0002x5",
    "Pallet 2, case 2 0002x1200",
];
const ITEMS: [&str; 2] = [
    "0001|2540-01-269-9123|Door panel|12|EA",
    "0002|7240-01-337-5268|Gasoline can|1208|EA",
];

#[test]
fn one_load_reads_alike_however_its_packs_are_numbered() {
    let goods = [
        (PANEL, "8"),
        (PANEL, "4"),
        (CAN, "3"),
        (CAN, "5"),
        (CAN, "\"1,200\""),
    ];
    for marks in [
        ["1,1", "1,2", "1,2", "2,1", "2,2"],
        ["1,1", "1,2", "1,2", "2,3", "2,4"],
        ["1,1", ",2", ",", "2,1", ",2"],
        ["1,1", "1,2", ",", "2,1", "2,2"],
        ["P1,1-1", "P1,1-2", "P1,1-2", "P2,2-1", "P2,2-2"],
        [
            "Pallet 1,Case 01",
            "1,2.0",
            "PLT #1,Case 2",
            "2,1 of 2",
            "2,2 of 2",
        ],
        ["A,1/2", "A,2/2", "A,2/2", "B,1/2", "B,2/2"],
        ["1,1", "'',2", "same as above,-do-", "2,1", "ditto,2"],
        [
            "P1,C1",
            "P-1,C-2",
            "P1 (cont.),C2 cont'd",
            "P2,C1",
            "P 2,C 2",
        ],
    ] {
        let row = |(marks, (item, quantity))| format!("{marks},{item},{quantity},each\n");
        let rows: String = marks.into_iter().zip(goods).map(row).collect();
        let reading = read(format!("{HEADINGS}{rows}")).assert_quiet();
        assert_eq!(reading.packs(), TREE, "{marks:?}");
        assert_eq!(reading.items(), ITEMS);
    }
}

#[test]
fn merged_cells_titles_and_totals_in_a_workbook_change_nothing() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write(0, 0, "Packing list, shipment ABC0001").unwrap();
    sheet.write_row(2, 0, HEADINGS.trim().split(',')).unwrap();
    let plain = Format::new();
    for (first, last, column, number) in [(3, 6, 0, "1"), (7, 8, 0, "2"), (4, 5, 1, "2")] {
        sheet
            .merge_range(first, column, last, column, number, &plain)
            .unwrap();
    }
    for (row, case) in [(3, 1), (7, 1), (8, 2)] {
        sheet.write(row, 1, case).unwrap();
    }
    for (row, item, quantity) in [
        (3, PANEL, 8),
        (4, PANEL, 4),
        (5, CAN, 3),
        (7, CAN, 5),
        (8, CAN, 1200),
    ] {
        sheet.write_row(row, 2, item.split(',')).unwrap();
        sheet.write(row, 5, quantity).unwrap();
        sheet.write(row, 6, "EA").unwrap();
    }
    sheet.write_row(6, 4, ["Subtotal", "15"]).unwrap();
    sheet.write_row(9, 4, ["Total", "1220"]).unwrap();
    sheet.write(11, 0, "Packed by: Dock 4").unwrap();
    let reading = read(workbook.save_to_buffer().unwrap()).assert_quiet();
    assert_eq!(reading.packs(), TREE);
    assert_eq!(reading.items(), ITEMS);
}

#[test]
fn pallets_may_be_lines_of_their_own_and_a_list_may_be_in_the_order_of_its_lines() {
    let headings = "Carton No.,Line,NSN,Description,Quantity,U/M";
    let captions = format!(
        "Pallet 1 of 2\n{headings}\n1,{PANEL},8,EA\n2,{PANEL},4,EA\n,{CAN},3,EA\n\
         Pallet 1 total,,,,15\n\nPallet 2 of 2\n{headings}\n1,{CAN},5,EA\n2,,,,1200,\n"
    );
    let by_line = format!(
        "{HEADINGS}1,2,{PANEL},4,EA\n1,1,{PANEL},8,EA\n2,2,{CAN},1200,EA\n1,2,{CAN},3,EA\n\
         2,1,{CAN},5,EA\n"
    );
    let prefixed = format!(
        "{HEADINGS}P2,C10,{PANEL},4,EA\nP2,C9,{PANEL},8,EA\nP10,C2,{CAN},1200,EA\n\
         P2,C10,{CAN},3,EA\nP10,C1,{CAN},5,EA\n"
    );
    let pages = format!(
        "Example Supply,,Pallet: 1,,Page 1\n{headings}\n1,{PANEL},8,EA\n\
         ,,,Carried forward,8\nPallet 1 (continued)\n2,{PANEL},4,EA\n2,{CAN},3,EA\n\
         Pallet No:,2,,Weight:,380 lb\n{headings}\n1,{CAN},5,EA\n2,{CAN},1200,EA\n"
    );
    for file in [captions, by_line, prefixed, pages] {
        let reading = read(file).assert_quiet();
        assert_eq!(reading.packs(), TREE);
        assert_eq!(reading.items(), ITEMS);
    }
}

#[test]
fn a_row_may_stand_for_several_cases() {
    let three = ["Case 1 0001x4", "Case 2 0001x4", "Case 3 0001x4"];
    for (headings, cells) in [
        ("Case,Qty per case,Total qty", "1-3,4,12"),
        ("Cartons,Qty/Ctn", "1 to 3,4"),
        ("No. of cases,Units per case", "3,4"),
        ("Box,Case qty", "\"1, 2 & 3\",4"),
        ("Qty per case,Qty shipped", "4,12"),
        ("Pkgs,Qty per case", "3,4"),
        ("Case,Total qty", "1-3,12"),
        ("Case,Qty per case", "C1-C3,4"),
        ("Carton,Qty per case", "Box 1 - Box 3,4"),
        ("Case,Qty per case", "1-3 of 3,4"),
        ("Carton from,Carton to,Qty per case", "1,3,4"),
    ] {
        let reading = read(format!("CLIN,NSN,Item,UI,{headings}\n{PANEL},EA,{cells}\n"));
        assert_eq!(reading.packs(), three, "{headings}");
        assert_eq!(reading.warnings, "", "{headings}");
        assert_eq!(reading.items(), [ITEMS[0]]);
    }
    let bare = read(format!(
        "CLIN,NSN,Item,UI,From,To,Per case\n{PANEL},EA,1,3,4\n"
    ));
    assert_eq!(bare.assert_warned("a guess").packs(), three);
    let shared = read(format!("{HEADINGS},1-3,{PANEL},12,EA\n")).assert_warned("4 in each");
    assert_eq!(shared.packs(), three);
    read(format!(
        "CLIN,NSN,Item,UI,Case,Qty per case,Total qty\n{PANEL},EA,1-3,4,13\n"
    ))
    .assert_warned("Its quantity of 13 is not 3 cases of 4");
}

#[test]
fn whatever_could_be_a_misreading_is_warned_of_with_its_row() {
    let first = format!("1,1,{PANEL},8,EA\n1,2,{PANEL},4,EA\n");
    for (row, words) in [
        (format!(",3,{CAN},3,EA"), "Row 4: It names no pallet"),
        (
            format!("1,4,{CAN},3,EA"),
            "Row 4: The numbers leave out case \"3\"",
        ),
        (
            format!("1,2,{PANEL},4,EA"),
            "Row 4: Its pack holds that line already",
        ),
        (format!("1,3,{CAN},2.5,EA"), "Row 4: Quantity is \"2.5\""),
        (format!("1,3,{CAN},,EA"), "Row 4: It has no quantity"),
        (
            format!("1,3,{CAN},0,EA"),
            "Row 4: Left out, since its quantity is 0",
        ),
        (format!("1,3,{CAN},3,"), "Row 4: Unit is missing"),
        (format!("1,3,{PANEL},3,BX"), "Row 4: Unit is \"BX\" here"),
        (format!("1,3-Aug,{CAN},3,EA"), "made a date of"),
        (
            "1,3,0001,7240-01-337-5268,Can,3,EA".into(),
            "Row 4: Line 0001 is \"7240",
        ),
        (
            "1,3,0002,7.24001E+12,Can,3,EA".into(),
            "rounded by a spreadsheet",
        ),
        (
            "1,3,,7240-01-337-5268,Can,3,EA".into(),
            "Row 4: No line number is given",
        ),
        (
            format!("#REF!,1,{CAN},3,EA"),
            "Row 4: \"REF\" is taken for a pallet",
        ),
        (
            format!("2,1,{CAN},3,EA\n3,2,{CAN},3,EA"),
            "Row 5: The numbers leave out case \"1\"",
        ),
        (format!("0,1,{CAN},3,EA"), "Row 4: 0 is taken for a pallet"),
        ("Total,,,,,20,".into(), "Row 4: Its total of 20 is not that"),
        ("1,3".into(), "Row 4: Its pack holds nothing"),
        (",,,,,12,".into(), "Row 4: Left out"),
        ("Spare parts".into(), "Row 4: Left out as a section"),
    ] {
        read(format!("{HEADINGS}{first}{row}\n")).assert_warned(words);
    }
    read(format!(
        "{HEADINGS},1,{PANEL},8,EA\n,2,{PANEL},4,EA\n,1,{CAN},3,EA\n"
    ))
    .assert_warned("If the numbers start again");
    read(format!("{HEADINGS},1,{PANEL},8,EA\n1,2,{PANEL},4,EA\n"))
        .assert_warned("Row 2: No pallet is named here or above");
    read(format!(
        "Shipment No,{HEADINGS}A01,1,1,{PANEL},8,EA\nA02,1,2,{PANEL},4,EA\n"
    ))
    .assert_warned("all would go into one shipment");
    read(format!("Status,{HEADINGS}Cancelled,1,1,{PANEL},8,EA\n"))
        .assert_warned("Row 2: It says \"Cancelled\"");
}

#[test]
fn what_a_list_says_of_itself_is_compared_with_its_rows() {
    let rows = format!("{HEADINGS}1,1,{PANEL},8,EA\n1,2,{PANEL},4,EA\n");
    let under = |title: &str| {
        let consignment = crate::examples::consignment().next(false);
        let rows = rows.replace("Door panel", "");
        read_into(consignment, format!("{title}\n\n{rows}"))
    };
    under("Total cases: 2").assert_quiet();
    under("Contract:,SPE7M1-26-C-0001").assert_quiet();
    under("Total cases: 3").assert_warned("Row 1: It says 3 cases, but the rows have 2");
    under("Pallets,2").assert_warned("It says 2 pallets, but the rows have 1");
    under("Contract no.: W56HZV-26-C-0099").assert_warned("Check that it is the right list");
    let of_three = format!("{HEADINGS}1,1 of 3,{PANEL},8,EA\n1,2 of 3,{PANEL},4,EA\n");
    read(of_three).assert_warned("It is one of 3, but the list has 2 cases");
}

#[test]
fn packs_are_found_under_a_warehouse_systems_headings_or_their_absence_is_warned_of() {
    let list = |headings: &str| {
        let rows = format!("1,1,{PANEL},8,EA\n1,2,{PANEL},4,EA\n");
        read(format!("{headings},CLIN,NSN,Description,Qty,Unit\n{rows}"))
    };
    for headings in [
        "Pallet LPN,Case LPN",
        "Pallet SSCC,Carton SSCC",
        "Parent LPN,LPN",
        "Pal #,Tote",
        "Pallet,Container",
        "Skid,Handling Unit",
    ] {
        let two = [
            "Pallet 1",
            "Pallet 1, case 1 0001x8",
            "Pallet 1, case 2 0001x4",
        ];
        assert_eq!(list(headings).packs(), two, "{headings}");
    }
    list("Pallet,Kiste").assert_warned("No column gives cases");
    list("Pallet weight,Case").assert_warned("No column gives pallets");

    let rows = format!("1,1,{PANEL},8,EA\n1,2,{PANEL},4,EA\n2,3,{CAN},5,EA\n");
    let headings = HEADINGS.replace("Pallet", "Load #");
    read(format!("{headings}{rows}")).assert_warned("If \"Load #\" does");
    let cases = format!("Case,CLIN,NSN,Description,Qty,Unit\n1,{PANEL},8,EA\n");
    read(format!("{cases}Total pallet 1,,,,8\n")).assert_warned("Row 3: It speaks of pallets");
    read(cases).assert_quiet();
}

#[test]
fn a_number_that_may_count_cases_is_not_taken_for_another_in_silence() {
    for (headings, first, second) in [
        ("Cartons,Qty", "1,8", "2,60"),
        ("Case qty,Total qty", "12,48", "5,50"),
    ] {
        let rows = format!("{PANEL},EA,{first}\n{CAN},EA,{second}\n");
        read(format!("CLIN,NSN,Item,UI,{headings}\n{rows}")).assert_warned("how many cases");
    }
    let of_two = |item| format!("1,1 of 2,{item},8,EA\n1,2 of 2,{item},8,EA\n");
    read(format!("{HEADINGS}{}{}", of_two(PANEL), of_two(CAN)))
        .assert_warned("If each item counts its own cases");
}

#[test]
fn a_case_that_is_not_full_holds_its_own_quantity() {
    let list = format!("Case pack,{HEADINGS}8,1,1,{PANEL},4,EA\n");
    let reading = read(list).assert_quiet();
    assert_eq!(reading.packs(), ["Pallet 1", "Pallet 1, case 1 0001x4"]);
}

#[test]
fn a_line_of_its_own_may_start_a_pallet_in_any_column_or_end_the_pallets() {
    let reading = read(format!(
        "Case,CLIN,NSN,Description,Qty,Unit\nPallet 1\n1,{PANEL},8,EA\nPallet 2\n\
         1,{PANEL},4,EA\nLoose cases\n1,{CAN},3,EA\n"
    ));
    let packs = [
        "Pallet 1",
        "Pallet 1, case 1 0001x8",
        "Pallet 2",
        "Pallet 2, case 1 0001x4",
        "Case 1 0002x3",
    ];
    assert_eq!(reading.packs(), packs);
}

#[test]
fn the_rows_of_a_cases_lots_are_added_up() {
    let rows = format!("A7,1,1,{PANEL},8,EA\nB2,1,1,{PANEL},4,EA\n");
    let reading = read(format!("Lot,{HEADINGS}{rows}")).assert_quiet();
    assert_eq!(reading.packs(), ["Pallet 1", "Pallet 1, case 1 0001x12"]);
}

#[test]
fn wide_digits_and_a_spreadsheets_thousands_are_plain_numbers() {
    let rows =
        format!("１,999,{PANEL},8,ＥＡ\n1,\"1,000\",{PANEL},1\u{a0}200,EA\n1,1001,{PANEL},４,EA\n");
    let reading = read(format!("{HEADINGS}{rows}")).assert_quiet();
    assert_eq!(reading.packs().len(), 4);
    assert_eq!(
        reading.items(),
        ["0001|2540-01-269-9123|Door panel|1212|EA"]
    );
}

#[test]
fn a_summary_beside_the_list_and_a_column_that_counts_rows_add_nothing() {
    let summary =
        format!("{HEADINGS}1,1,{PANEL},8,EA\n\nCLIN,NSN,Description,Total qty\n{PANEL},8\n");
    let reading = read(summary).assert_warned("Row 5: Left out");
    assert_eq!(reading.items(), ["0001|2540-01-269-9123|Door panel|8|EA"]);

    let above =
        format!("CLIN,NSN,Description,Total qty\n{PANEL},8\n\n{HEADINGS}1,1,{PANEL},8,EA\n");
    assert_eq!(read(above).items(), reading.items());

    let counted = "Line,Case,NSN,Description,Qty,Unit\n1,1,2540012699123,Door panel,8,EA\n\
                   2,2,2540012699123,Door panel,4,EA\n";
    let reading = read(counted).assert_warned("only counts the rows");
    assert_eq!(reading.items(), ["0001|2540012699123|Door panel|12|EA"]);
}

#[test]
fn a_line_that_the_consignment_has_keeps_its_price_and_gives_its_number() {
    let mut next = crate::examples::consignment().next(false);
    next.items[1][ItemField::Quantity] = "9".to_owned();
    let by_name = read_into(next.clone(), "Case;Description;Qty\n1;Gasoline can;3\n");
    assert_eq!(by_name.assert_quiet().packs(), ["Case 1 0002x3"]);
    let list = "Case;Part number;Qty\n1;2540012699123;8\n2;GC-5;3\n";
    let reading = read_into(next, list).assert_quiet();
    assert_eq!(reading.packs(), ["Case 1 0001x8", "Case 2 0002x3"]);
    let items = &reading.consignment.items;
    assert_eq!(items[0].0[3..], ["8", "EA", "125.00"]);
    // It was typed as what is to be shipped, so the checks compare it with the packs.
    assert_eq!(items[1][ItemField::Quantity], "9");

    let more = read_into(reading.consignment, list).assert_warned("has 2 packs already");
    assert_eq!(more.consignment.items[0][ItemField::Quantity], "16");
}

#[test]
fn a_list_past_the_limits_gives_nothing() {
    let file = format!(
        "CLIN,NSN,Item,UI,Case,Qty per case\n{PANEL},EA,1-30000,4\n{CAN},EA,30001-60000,4\n"
    );
    assert!(read(file).assert_warned("Split it").packs().is_empty());
}

#[test]
fn any_load_in_any_usual_layout_comes_back_as_it_was_packed() {
    const NAMES: [&[&str]; 7] = [
        &[
            "Pallet",
            "Pallet #",
            "Pallet No.",
            "PLT",
            "pallet_id",
            "Skid",
        ],
        &[
            "Case",
            "Case No",
            "Carton #",
            "Box",
            "CTN NO",
            "Case Number",
        ],
        &[
            "CLIN",
            "Line",
            "Line item",
            "Contract line",
            "CLIN No.",
            "Line No",
        ],
        &[
            "NSN",
            "Stock number",
            "NSN/Part No",
            "National Stock Number",
        ],
        &[
            "Description",
            "Nomenclature",
            "Item description",
            "Item name",
        ],
        &[
            "Qty",
            "Quantity",
            "Qty shipped",
            "QTY PACKED",
            "Qty per case",
        ],
        &["Unit", "UI", "UOM", "U/M", "Unit of issue"],
    ];
    const DECOYS: [(&str, &str); 6] = [
        ("Case weight (lbs)", "31"),
        ("Qty ordered", "500"),
        ("Lot", "L0042"),
        ("Extended price", "90.00"),
        ("Pallet type", "48x40"),
        ("PO number", "4500012345"),
    ];
    let case = prop::collection::btree_map(1..4_usize, 1..500_u32, 1..3);
    let load = prop::collection::vec(prop::collection::vec(case, 1..5), 1..4);
    proptest!(seeded(400), |(
        load in load,
        headings in NAMES.map(select),
        order in Just(Vec::from_iter(0..8_usize)).prop_shuffle(),
        decoy in select(&DECOYS[..]),
        separator in select(&[",", ";", "\t"][..]),
        starts_again: bool,
        names_once: bool,
    )| {
        let line = |cells: Vec<String>| {
            let cells: Vec<&str> = order.iter().map(|&column| cells[column].as_str()).collect();
            cells.join(separator) + "\r\n"
        };
        let mut file = line(headings.iter().chain([&decoy.0]).map(|&text| text.into()).collect());
        let mut expected = Vec::new();
        let mut cases_before = 0;
        for (pallet, cases) in (1..).zip(&load) {
            expected.push(format!("Pallet {pallet}"));
            for (case, holds) in (1..).zip(cases) {
                let mut name = format!("Pallet {pallet}, case {case}");
                for (position, (item, quantity)) in holds.iter().enumerate() {
                    name += &format!(" 000{item}x{quantity}");
                    let once = |number: usize, is_first: bool| {
                        Some(number.to_string()).filter(|_| is_first || !names_once)
                    };
                    file += &line(vec![
                        once(pallet, case == 1 && position == 0).unwrap_or_default(),
                        once(cases_before + case, position == 0).unwrap_or_default(),
                        format!("000{item}"),
                        format!("254001269912{item}"),
                        format!("Panel of type {item}"),
                        quantity.to_string(),
                        "EA".to_owned(),
                        decoy.1.to_owned(),
                    ]);
                }
                expected.push(name);
            }
            cases_before += if starts_again { 0 } else { cases.len() };
        }
        let reading = read(file.clone());
        prop_assert_eq!(reading.packs(), expected, "{}", file);
        prop_assert!(
            reading.warnings.is_empty() || headings[5] == "Qty per case",
            "{}{}", file, reading.warnings
        );
    });
}
