//! Equipment lists and packing lists of several containers.

use super::*;
use crate::jdtav::SummaryField as F;
use crate::work_list::RowField;

const A: &str = "W90ZZZ6123V001MM2";
const B: &str = "W90ZZZ6123V002MM2";

fn vehicles(file: &str) -> Imported {
    let mut defaults = Shipment::default();
    defaults.summary.kind = SummaryKind::UnitMovement;
    defaults.summary.set(F::Uic, "WZZZB0");
    defaults.summary.set(F::Hazmat, "V");
    <Import>::from_text(file)
        .unwrap()
        .recast::<VehicleColumn>()
        .read(&defaults)
}

fn containers(file: impl Into<Vec<u8>>) -> Imported {
    let mut defaults = Shipment::default();
    defaults.summary.set(F::Weight, "5000");
    <Import>::from_bytes(file.into())
        .unwrap()
        .recast::<ContainerColumn>()
        .read(&defaults)
}

fn values(imported: &Imported, field: impl Into<RowField> + Copy) -> Vec<&str> {
    imported
        .rows
        .iter()
        .map(|row| row.get(field.into()))
        .collect()
}

/// Each shipment as `container/TCN: item, item`.
fn contents(imported: &Imported) -> Vec<String> {
    let describe = |row: &Arc<WorkRow>| {
        let items = row.shipment().records_of(RecordKind::Commodity);
        let names: Vec<_> = items.map(|(_, record)| record.get(Nomenclature)).collect();
        format!(
            "{}/{}: {}",
            row.get(RowField::Container),
            row.shipment().tcn(),
            names.join(", ")
        )
    };
    imported.rows.iter().map(describe).collect()
}

#[track_caller]
fn assert_warns(imported: &Imported, words: &str) {
    let says = |note: &Note| note.is_warning() && note.to_string().contains(words);
    assert!(imported.notes.iter().any(says), "{:#?}", imported.notes);
}

#[test]
fn a_vehicle_is_read_under_any_usual_headings() {
    let row =
        "K7A11,WZZZC0,HQ-6,D0001,AWZZZC0$0D00010XX,Truck,M998,123456,T61494,1G9,PL3,J,11040000002a";
    for headings in [
        "ULN,UIC,Bumper,SUN,TCN,Description,Model,Serial,LIN,POE,POD,Cargo type,Tag",
        "uln,uic,admin_no,sun,tcn,nomenclature,model_no,serial_no,lin,spoe,spod,hazmat,rfid_tag_id",
        "Unit Line Number,Unit,Bumper #,Shipment Unit Number,\
         Transportation Control Number,Equipment Description,Model Number,S/N,\
         Line Item Number,Port of Embarkation,Port of Debarkation,Type Cargo,Tag ID",
        "Unit line (ULN),Unit code (UIC),Bumper number,Shipment unit,TCN,Equipment,Model,\
         Serial number,Line item (LIN),From port (POE),To port (POD),Cargo type,Tag ID",
    ] {
        let imported = vehicles(&format!("{headings}\n{row}\n"));
        let fields = [
            F::Uln,
            F::Uic,
            F::Bumper,
            F::Sun,
            F::Tcn,
            F::Equipment,
            F::Model,
            F::Serial,
            F::Lin,
            F::Poe,
            F::Pod,
            F::Hazmat,
        ];
        let fields = fields
            .map(RowField::from)
            .into_iter()
            .chain([RowField::Tag]);
        let read: Vec<_> = fields.map(|field| imported.rows[0].get(field)).collect();
        assert_eq!(read.join(","), row.to_uppercase(), "{headings}");
    }
}

#[test]
fn rows_that_are_no_vehicles_are_left_out_and_reported() {
    let imported = vehicles(
        "Equipment list\n\
         ULN,Bumper,Description,Pax,Remarks\n\
         1st Platoon\n\
         K7A11,A-1,TRUCK,,\n\
         K7A12,,PERSONNEL,42,\n\
         K7A13,,,12,\n\
         K7A14,,PAX,,\n\
         K7A15,A-2,BUS,40,40 PAX\n\
         K7A16,,PASSENGER VAN,,\n\
         Total,3,,94,\n\
         Page 1 of 1\n",
    );
    assert_eq!(
        values(&imported, F::Equipment),
        ["TRUCK", "BUS", "PASSENGER VAN"]
    );
    assert_eq!(values(&imported, F::Uic), ["WZZZB0"; 3]);
    for row in 5..=7 {
        assert_warns(&imported, &format!("Row {row}: Left out as passengers"));
    }
    assert_warns(&imported, "Row 3: Left out as a section heading");
}

#[test]
fn free_text_is_cut_with_a_note_and_a_number_never_is() {
    let imported = vehicles(
        "Bumper,Description,Serial,Qty,Hazmat,Tag\n\
         HHC-101,TRUCK CARGO 2 1/2 TON WITH WINCH,1HTSDAAN5XH612345,1,No,1.104E+11\n\
         A-2,TRAILER,4711.0,3,Yes,\n",
    );
    assert_eq!(values(&imported, F::Bumper), ["HHC101", "A-2"]);
    assert_eq!(
        values(&imported, F::Equipment),
        ["TRUCK CARGO 2 1/2 TO", "TRAILER"]
    );
    assert_eq!(
        values(&imported, F::Comment),
        ["TRUCK CARGO 2 1/2 TON WITH WINCH", ""]
    );
    assert_eq!(values(&imported, F::Serial), ["1HTSDAAN5XH612345", "4711"]);
    assert_eq!(values(&imported, F::Hazmat), ["V", "J"]);
    assert_eq!(values(&imported, RowField::Tag), ["1.104E+11", ""]);
    assert_warns(&imported, "longer than the 10 characters");
    assert_warns(&imported, "rounded by a spreadsheet");
    assert_warns(&imported, "Row 3: The quantity is \"3\"");
}

#[test]
fn items_are_grouped_in_order_of_first_appearance_however_the_container_is_given() {
    let expected = [
        format!("USAU1020318/{B}: TENT, COT"),
        format!("USAU1020302/{A}: NET"),
    ];
    for rows in [
        format!("USAU1020318,{B},TENT,1\nUSAU1020302,{A},NET,2\nUSAU1020318,{B},COT,3"),
        format!("USAU 102031-8,{B},TENT,1\n,,COT,3\nusau1020302,{A},NET,2"),
        format!("USAU1020318,{B},TENT,1\nUSAU1020302,{A},NET,2\n,{B},COT,3"),
        format!("USAU1020318,{B},,\n,,TENT,1\n,,COT,3\nUSAU1020302,{A},,\n,,NET,2"),
        format!(
            "USAU1020318,,TENT,1\nUSAU1020318,{B},COT,3\nTotal,,,4\n\
             USAU1020302,{A},NET,2\nPacked by: Lee"
        ),
    ] {
        let imported = containers(format!("Container,Lead TCN,Item,Qty\n{rows}\n"));
        assert_eq!(contents(&imported), expected, "{rows}");
    }
}

#[test]
fn a_plain_tcn_is_the_lead_tcn_only_if_a_containers_items_share_it() {
    let rows = format!("USAU1020302,{A},TENT,1\n,,COT,1\nUSAU1020318,{B},NET,1\n,{TCN},POLE,1\n");
    let imported = containers(format!("Container No.,TCN,Description,Quantity\n{rows}"));
    assert_eq!(values(&imported, F::Tcn), [A, ""]);
    let by_tcn = containers(format!(
        "Box,TCN,Description,Quantity\n{}",
        rows.replace("USAU", "")
    ));
    assert_eq!(values(&by_tcn, F::Tcn), [A, B, TCN]);
    assert_warns(&by_tcn, "each TCN is a shipment");
}

#[test]
fn a_container_gives_its_code_and_data_item_and_its_items_their_tcn() {
    let imported = containers(format!(
        "Container,Lead TCN,Item,Qty\nBHCU4750054,{A},TENT,1\n,,COT,1\n"
    ));
    let shipment = imported.rows[0].shipment();
    // The standard's own example (IV.B).
    assert_eq!(shipment.summary.get(F::ContainerCode), "50054");
    assert_eq!(
        shipment.data_item("CONTAINER NUM").unwrap().1,
        "BHCU4750054"
    );
    assert_eq!([0, 1].map(|index| shipment.records[index].get(Tcn)), [A, A]);
}

#[test]
fn a_container_may_be_merged_down_or_stand_on_a_line_of_its_own() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet();
    let rows = [
        ["Container", "Item", "Qty"],
        ["", "TENT", "1"],
        ["", "COT", "2"],
        ["USAU1020318", "NET", "3"],
    ];
    sheet.write_row_matrix(0, 0, rows).unwrap();
    sheet
        .merge_range(1, 0, 2, 0, "USAU1020302", &Default::default())
        .unwrap();
    let merged = containers(workbook.save_to_buffer().unwrap());
    assert_eq!(
        contents(&merged),
        ["USAU1020302/: TENT, COT", "USAU1020318/: NET"]
    );

    let captioned = containers(format!(
        "Container: USAU 102030-2\nLead TCN: {A}\nItem,Qty\nTENT,1\nCOT,2\n\
         Container USAU1020318,TCN {B}\nItem,Qty\nNET,3\n"
    ));
    assert_eq!(
        contents(&captioned),
        [
            format!("USAU1020302/{A}: TENT, COT"),
            format!("USAU1020318/{B}: NET")
        ]
    );
}

#[test]
fn only_a_weight_that_is_the_containers_own_replaces_the_default() {
    let file = |heading| {
        format!("Lead TCN,Item,Qty,{heading}\n{A},TENT,1,800\n,COT,1,\n{B},NET,1,70\n,POLE,1,30\n")
    };
    assert_eq!(
        values(&containers(file("Weight (lbs)")), F::Weight),
        ["5000", "5000"]
    );
    let gross = containers(file("Gross weight"));
    assert_eq!(values(&gross, F::Weight), ["800", ""]);
    assert_warns(&gross, "Row 5: Gross weight is \"30\", but \"70\" in row 4");
}

#[test]
fn two_containers_under_one_tcn_stay_apart() {
    let imported = containers(format!(
        "Container,Lead TCN,Item,Qty\nUSAU1020302,{A},TENT,1\nUSAU1020318,{A},COT,1\n"
    ));
    assert_eq!(values(&imported, F::Tcn), [A, A]);
}

#[test]
fn no_item_joins_a_container_that_it_may_not_be_in_unsaid() {
    let imported = containers(
        "Cont. No,Item,Qty,Serial\n\
         USAU1020302,TENT,1,T1\nPage 1 of 2\n,COT,1,\nUSAU1020302 (cont.),NET,1,\n\
         USAU1020318,TENT,1,T1\nTotal,,4,\n,POLE,1,\nTBD,PAINT,1,\n",
    );
    assert_eq!(
        contents(&imported),
        [
            "USAU1020302/: TENT, COT, NET",
            "USAU1020318/: TENT, POLE",
            "TBD/: PAINT"
        ]
    );
    assert_warns(
        &imported,
        "Row 6: Serial number \"T1\" is in another container too.",
    );
    assert_warns(&imported, "Row 8: It follows a total");
    assert_warns(&imported, "Row 9: \"TBD\" names no container");

    let by_owner =
        containers("Owner,Container,Item,Qty\nMSKU,1234565,TENT,1\nTGHU,1234565,COT,1\n");
    assert_eq!(
        contents(&by_owner),
        ["MSKU1234565/: TENT", "TGHU1234565/: COT"]
    );
    let packaging = containers(format!(
        "Lead TCN,Container,Item,Qty\n{A},Box,TENT,1\n{A},Drum,OIL,1\n"
    ));
    assert_eq!(contents(&packaging), [format!("/{A}: TENT, OIL")]);
}

#[test]
fn labelled_values_outside_the_columns_go_before_the_defaults() {
    let titled = vehicles("UIC: WZZZC0,POD:,JF1\nBumper,Description\nA-1,TRUCK\n");
    assert_eq!(
        [values(&titled, F::Uic), values(&titled, F::Pod)],
        [["WZZZC0"], ["JF1"]]
    );
    let blocks = containers(
        "POE: 1G9\nContainer:,USAU1020302,Gross weight:,8200\n\
         RFID tag: 110400000001\nItem,Qty\nTENT,1\n\
         Container:,USAU1020318,Consignee:,W91ZZZ\nItem,Qty\nCOT,1\n",
    );
    assert_eq!(
        contents(&blocks),
        ["USAU1020302/: TENT", "USAU1020318/: COT"]
    );
    assert_eq!(
        [F::Poe, F::Weight, F::Consignee].map(|field| values(&blocks, field)),
        [["1G9", "1G9"], ["8200", "5000"], ["", "W91ZZZ"]]
    );
    assert_eq!(values(&blocks, RowField::Tag), ["110400000001", ""]);
}

#[test]
fn what_a_vehicle_list_may_mean_otherwise_is_a_warning() {
    let imported = vehicles(
        "UIC,Trailer bumper,Prime mover bumper,Description,Hazmat\n\
         WZZZC0,A1T,A1,TRUCK,X\n,A2T,A2,TRUCK,\nSubtotal C Co,,,2,\n",
    );
    assert_eq!(values(&imported, F::Bumper), ["A1", "A2"]);
    assert_warns(&imported, "\"Trailer bumper\" is not used");
    assert_warns(
        &imported,
        "Row 3: Unit code (UIC) is blank, so it is the default \"WZZZB0\"",
    );
    assert_warns(&imported, "If it marks hazardous goods");
}

#[test]
fn defaults_that_are_a_whole_shipment_give_only_what_others_share() {
    let import = <Import>::from_text(&format!("Lead TCN,Item,Qty\n{A},TENT,1\n")).unwrap();
    let imported = import
        .recast::<ContainerColumn>()
        .read(&Example::Sustainment.shipment());
    assert_eq!(contents(&imported), [format!("/{A}: TENT")]);
    let shipment = imported.rows[0].shipment();
    assert!(shipment.tag_name.is_empty() && shipment.tcmd.is_empty());
    let items = ["LEAD TCN", "POD"].map(|name| shipment.data_item(name).unwrap().1);
    assert_eq!(items, [&A[..16], "PL3"]);
}

#[test]
fn the_plain_import_notices_several_shipments() {
    let containers = Some(SummaryKind::Sustainment);
    for (file, several) in [
        (
            "Container,Item,Qty\nUSAU1020302,TENT,1\nUSAU1020318,COT,1".to_owned(),
            containers,
        ),
        (
            format!("Lead TCN,Item,Qty\n{A},TENT,1\n{B},COT,1"),
            containers,
        ),
        (
            "Item,Qty\nContainer USAU1020302\nTENT,1\nContainer USAU1020318\nCOT,1".to_owned(),
            containers,
        ),
        (
            "Bumper,Description,Serial\nA-1,TRUCK,11\nA-2,TRUCK,12".to_owned(),
            Some(SummaryKind::UnitMovement),
        ),
        (
            "Container,Item,Qty\nUSAU1020302,TENT,1\nUSAU 102030-2,COT,1\nTotal 2,,2".to_owned(),
            None,
        ),
        (
            "Container,Item,Qty\nBox,TENT,1\nDrum,OIL,1".to_owned(),
            None,
        ),
        (
            "Packed in,Item,Qty\nUSAU1020302,TENT,1\nUSAU1020318,COT,1".to_owned(),
            containers,
        ),
        (
            "Container,Item,Qty\nUSAU1020302,TENT,1\nPage 1 of 1".to_owned(),
            None,
        ),
        (
            "For bumper,Item,Qty\nA-1,FILTER,4\nA-2,BELT,2".to_owned(),
            None,
        ),
        (format!("TCN,Item,Qty\n{A},TENT,1\n{B},COT,1"), None),
    ] {
        let imported = read(file.as_str());
        assert_eq!(imported.several, several, "{file}");
        if several.is_some() {
            assert_warns(&imported, "A work list gives each its own.");
        }
    }
}

#[test]
fn a_list_past_the_limit_is_refused() {
    let rows: String = (0..=20_000)
        .map(|number| format!("{number},TRUCK\n"))
        .collect();
    let imported = vehicles(&format!("Bumper,Description\n{rows}"));
    assert!(imported.is_empty());
    assert_warns(&imported, "more than 20,000 shipments");
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn no_table_makes_either_form_panic(
        cells in prop::collection::vec(prop::collection::vec(prop::sample::select(vec![
            "", "Container", "Lead TCN", "TCN", "Bumper", "Item", "Qty", "Tag", "Header", "Serial",
            "USAU1020302", "USAU1020318", A, B, "3", "Total", "PAX", "TENT", "é", "Gross weight",
        ]), 1..7), 1..12)
    ) {
        let file: String = cells.iter().map(|row| row.join(",") + "\n").collect();
        if <Import>::from_text(&file).is_ok() {
            let rows = vehicles(&file).rows.len() + containers(file.as_str()).rows.len();
            prop_assert!(rows <= 12 * cells.len());
        }
    }
}
