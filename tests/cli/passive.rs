//! Identifiers, passive tags and their paperwork.

use serde_json::json;

use crate::{CONSIGNMENT, Desk, finish};

#[test]
fn a_bad_line_leaves_an_empty_one_and_the_rest_are_decoded() {
    let desk = Desk::new();
    desk.put(
        "hex",
        "\u{feff}3074257BF7194E4000001A85\r\nxyz\r\n30003074257BF7194E4000001A85\r\
         \n980020EC420FE632",
    );
    desk.put(
        "index.csv",
        "Company prefix;Company prefix index\n0037000;1\n",
    );
    let run = finish(
        desk.command("epc decode --prefix-index index.csv")
            .stdin(std::fs::File::open(desk.path("hex")).unwrap()),
    );
    let sgtin = "urn:epc:tag:sgtin-96:3.0614141.812345.6789";
    assert_eq!(
        run.out,
        format!("{sgtin}\n\n{sgtin}\nurn:epc:tag:sgtin-64:3.0037000.030241.1041970\n")
    );
    run.failed_saying("line 2, \"xyz\"");

    assert_eq!(
        desk.run("epc decode 3174257BF4499602D2000000 --json")
            .json()["element_string"],
        "(00)106141412345678908"
    );
    let obsolete =
        desk.run("epc encode urn:epc:tag:usdod-96:0.2S194.12345678901 --obsolete-header");
    assert_eq!(obsolete.out, "CF02032533139342DFDC1C35\n");
    desk.run("uhf write CF02032533139342DFDC1C35 --port simulated")
        .failed_saying("add --obsolete-header");
    desk.run("epc encode urn:epc:tag:usdod-96:0.2S194.1 --filter 1")
        .failed_saying("filter value of its own");
    desk.run("epc encode 3074257BF7194E4000001A85 --prefix-length 7")
        .failed_saying("no tag URI");
}

#[test]
fn a_table_gives_a_line_for_each_row_and_names_the_bad_ones() {
    let desk = Desk::new();
    desk.put(
        "reads.csv",
        "Count,EPC\n2,3074257BF7194E4000001A85\n1,3.07426E+23\n5,3074257BF7194E4000001A85\n",
    );
    let run = desk.run("epc decode --table reads.csv");
    assert_eq!(
        run.out,
        format!("{0}\n\n{0}\n", "urn:epc:tag:sgtin-96:3.0614141.812345.6789")
    );
    assert!(run.err.contains("Decoded 2 reads of 1 tag."), "{}", run.err);
    run.failed_saying("row 3, \"3.07426E+23\": A spreadsheet has made a number of it");
}

#[test]
fn a_raw_uri_goes_both_ways() {
    let desk = Desk::new();
    for hex in ["E28011606000020D1C2B3A4F", "31A13074257BF7194E4000001A85"] {
        let uri = desk.run(&format!("epc decode {hex}")).succeeded().out;
        assert_eq!(
            desk.run(&format!("epc encode {}", uri.trim()))
                .succeeded()
                .out
                .trim(),
            hex
        );
        assert_eq!(
            desk.run(&format!("epc decode {}", uri.trim()))
                .succeeded()
                .out,
            uri
        );
    }
    desk.run("uhf write urn:epc:raw:96.xA1.x3074257BF7194E4000001A85 --port simulated")
        .failed_saying("ISO's");
    desk.run("uhf write urn:epc:raw:32.x12345678 --port simulated")
        .failed_saying("16 to 124");
}

#[test]
fn an_animal_id_is_encoded_and_decoded() {
    let desk = Desk::new();
    assert_eq!(
        desk.run("animal encode backtag 34GL8322 --flex-maker 200")
            .out,
        "8B81033334474C38333232C8\n"
    );
    let animal = desk
        .run("animal decode 8B81033334474C38333232C8 --json")
        .json();
    assert_eq!(
        [&animal["kind"], &animal["id"], &animal["flex"]],
        [&json!("backtag"), &json!("34GL8322"), &json!("200")]
    );
    assert_eq!(
        desk.run("animal decode 8B81033334474C38333232C8,12,-54 --json")
            .json(),
        animal
    );
    desk.run("animal decode 8B81043334474C38333232C8")
        .failed_saying("check digit");
}

#[test]
fn packs_are_numbered_once_and_only_then_get_their_papers() {
    let desk = Desk::new();
    desk.put(
        "load.json",
        CONSIGNMENT.replace("2F12032533139342DFDC1C36", ""),
    );
    desk.run("asn load.json")
        .failed_saying("Pallet 1, case 1: It has no identifier");
    assert_eq!(
        [(); 2].map(|()| desk.run("consignment number load.json").out),
        ["Numbered 1 pack.\n", "Numbered 0 packs.\n"]
    );
    for command in [
        "asn load.json",
        "asn load.json --format csv",
        "label load.json --dpi 300",
    ] {
        let paper = desk.run(command).succeeded().out;
        assert!(
            paper.contains("2F1203253313934000000001")
                && paper.contains("2F02032533139342DFDC1C35"),
            "{command}"
        );
    }
    for (flag, command) in [
        ("", "^RFW,H^FD2F02"),
        (" --set-length", "^RFW,H,,,A^FD2F02"),
    ] {
        let zpl = desk.run(&format!("label load.json{flag}")).succeeded().out;
        assert!(zpl.contains(command), "{zpl}");
    }
    desk.run("label load.json --out load.json")
        .failed_saying("the very file that is read");
    desk.run("sheet example.json --out sheet.pdf").succeeded();
    assert!(desk.get("sheet.pdf").starts_with(b"%PDF"));
}

#[test]
fn a_number_that_was_typed_for_one_pack_is_not_issued_to_another() {
    let desk = Desk::new();
    let typed = CONSIGNMENT.replace("2F12032533139342DFDC1C37", "urn:epc:tag:usdod-96:1.2S194.1");
    desk.put("load.json", typed.replace("2F12032533139342DFDC1C36", ""));
    desk.run("consignment number load.json").succeeded();
    assert!(
        desk.run("asn load.json")
            .succeeded()
            .out
            .contains("2F1203253313934000000002")
    );
}

#[test]
fn labels_are_made_though_the_register_is_damaged() {
    let desk = Desk::new();
    desk.put("load.json", CONSIGNMENT);
    std::fs::create_dir(desk.path("home")).unwrap();
    desk.put("home/register.sqlite", "no database at all");
    let run = desk.run("label load.json").succeeded();
    assert!(
        run.out.contains("^RFW,H") && run.err.contains("is not known"),
        "{}",
        run.err
    );
}

#[cfg(unix)]
#[test]
fn a_number_that_was_typed_in_any_construct_is_not_issued() {
    let desk = Desk::new();
    let simulator = crate::Simulator::start_with(&desk, "--reader m100 --tags 4");
    let run = |words: &str| {
        desk.run(&format!(
            "{words} --port {} --reader m100 --region us",
            simulator.port
        ))
    };
    let tags = run("uhf list --json").json();
    let typed = [
        "sgtin-96:1.0614141.812345.1",
        "sscc-96:2.0614141.3000000002",
        "grai-96:0.0614141.12345.4",
        "giai-96:0.0614141.5",
    ];
    for (tag, uri) in tags.as_array().unwrap().iter().zip(typed) {
        run(&format!(
            "uhf write urn:epc:tag:{uri} --tid {}",
            tag["tid"].as_str().unwrap()
        ))
        .succeeded();
    }
    assert_eq!(desk.run("serial next 0614141 --count 2").out, "3\n6\n");
}

#[cfg(unix)]
#[test]
fn one_of_two_tags_is_written_and_the_load_is_checked_on_every_make() {
    for reader in ["mercury", "m100", "r200", "chafon"] {
        let desk = Desk::new();
        desk.put("load.json", CONSIGNMENT);
        let simulator = crate::Simulator::start_with(&desk, &format!("--reader {reader} --tags 2"));
        let run = |words: &str| {
            desk.run(&format!(
                "{words} --port {} --reader {reader} --region us",
                simulator.port
            ))
        };
        let tid = run("uhf list --json").json()[1]["tid"]
            .as_str()
            .unwrap()
            .to_owned();
        run("uhf write 2F02032533139342DFDC1C35").failed_saying("2 tags are in the field");
        run(&format!(
            "uhf write urn:epc:tag:usdod-96:0.2S194.12345678901 --tid {tid}"
        ))
        .succeeded();
        run(&format!("uhf write 3074257BF7194E4000001A85 --tid {tid}")).failed_saying("Add --yes");
        assert_eq!(
            desk.run("register search 2F02032533139342DFDC1C35 --json")
                .json()[0]["tag_id"],
            tid
        );
        assert!(
            desk.run("label load.json")
                .err
                .contains("a written tag for 1 pack")
        );
        desk.run("serial range 2S194 --first 12345678901")
            .succeeded();
        // The four labels have the numbers up to there.
        assert_eq!(desk.run("serial next 2S194").out, "12345678905\n");
        let check = run("consignment verify load.json");
        assert!(
            check.status == 1 && check.out.ends_with("Found 1 of 4 packs.\n"),
            "{}",
            check.out
        );
    }
}
