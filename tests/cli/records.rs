//! `import`, `export` and `query`.

use serde_json::json;

use super::Desk;

#[test]
fn import_adds_a_list_to_a_shipment_and_reports_bad_rows() {
    let desk = Desk::new();
    desk.put(
        "list.csv",
        "Qty;Description;NSN\r\n2;Hammer;5120-00-061-8541\r\n3;Nail;5.31501E+12\r\n",
    );
    let run = desk.run("import list.csv --into example.json").succeeded();
    let records = &run.json()["records"];
    assert_eq!(records.as_array().unwrap().len(), 15);
    assert_eq!(
        (&records[2]["nsn"], &records[2]["tcn"]),
        (&json!("5120000618541"), &run.json()["summary"]["lead_tcn"])
    );
    assert!(
        run.err
            .contains("warning: Row 3: NSN \"5.31501E+12\" was rounded"),
        "{}",
        run.err
    );

    desk.put("letter.txt", "Dear all,\nthe list follows tomorrow.\n");
    desk.run("import letter.txt")
        .failed_saying("Nothing could be read");
}

#[test]
fn a_doubt_is_a_warning_until_map_settles_it() {
    let desk = Desk::new();
    desk.put("list.csv", "Name,Qty,Quantity\nRope,2,20\n");
    let doubtful = desk.run("import list.csv").succeeded();
    assert!(
        doubtful
            .err
            .contains("Settle it with --map B=quantity or --map C=quantity"),
        "{}",
        doubtful.err
    );
    let settled = desk.run("import list.csv --map C=quantity").succeeded();
    assert!(
        settled.json()["records"][0]["quantity"] == "20" && !settled.err.contains("warning"),
        "{}",
        settled.err
    );

    desk.put("liste.csv", "Bezeichnung;Menge;Nummer\nSeil;1;S7\n");
    let run = desk
        .run("import liste.csv --map bezeichnung=nomenclature --map Menge=quantity --map C=serial");
    let record = &run.json()["records"][0];
    assert_eq!(
        [
            &record["nomenclature"],
            &record["quantity"],
            &record["misc1"]
        ],
        ["SEIL", "1", "S7"]
    );
    desk.run("import liste.csv --map Anzahl=quantity")
        .failed_saying("Anzahl");
    assert_eq!(desk.run("import liste.csv --map Menge=amount").status, 2);
}

#[test]
fn an_exported_workbook_imports_again() {
    let desk = Desk::new();
    desk.run("export example.json --out records.xlsx")
        .succeeded();
    let records = desk.run("import records.xlsx").succeeded().json()["records"].clone();
    assert_eq!(records.as_array().unwrap().len(), 13);
    assert_eq!(records[0]["nsn"], super::example()["records"][0]["nsn"]);
}

#[test]
fn a_query_names_the_source_and_record_of_each_match() {
    let desk = Desk::new();
    desk.run("build example.json --out a.tag").succeeded();
    let query = |text: &str, rest: &str| {
        super::finish(
            desk.command(&format!("query --json {rest} --"))
                .args([text, "a.tag"]),
        )
    };
    let matches = query("NOMENCLATR EQUAL TO DOOR, PANE", "--baud=9600")
        .succeeded()
        .json();
    assert_eq!(
        (&matches[0]["source"], &matches[0]["record"], &matches[1]),
        (&json!("a.tag"), &json!(0), &json!(null))
    );
    assert_eq!(
        query("NOMENCLATR CONTAINS door", "--baud=9600")
            .succeeded()
            .json(),
        json!([])
    );
    assert_eq!(
        query("NOMENCLATR CONTAINS door", "--ignore-case")
            .succeeded()
            .json()
            .as_array()
            .unwrap()
            .len(),
        1
    );
    assert_eq!(query("COLOUR EQUAL TO RED", "--baud=9600").status, 2);

    let in_range = super::finish(
        desk.command("query --json --port simulated")
            .arg("MISC1 EQUAL TO UIC"),
    )
    .succeeded()
    .json();
    assert_eq!(in_range[0]["source"], "110400000002");
}
