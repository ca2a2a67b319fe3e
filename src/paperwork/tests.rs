use super::consignment::{
    Consignment, ConsignmentPlace, Heading, Holding, ItemField, Load, LoadComparison, pack_names,
};
use super::contents_sheet::ContentsSheet;
use super::labels::layout::{Element, bars, layout};
use super::labels::{self, LabelFormat, LabelSize};
use super::notice::{self, Envelope};
use super::packing_list::PackingList;
use super::pdf::{self, Page};
use crate::examples::{self, Example};
use crate::jdtav::tests::{commodity, table_2_time};
use crate::jdtav::{Fit, RecordField, TagModel, Truncation};
use crate::passive::PrefixIndex;

/// The notice, the tag list and the labels.
fn papers(consignment: &Consignment) -> [String; 3] {
    let review = consignment.review(&PrefixIndex::default());
    let checked = review
        .passed(consignment)
        .unwrap_or_else(|| panic!("{:?}", review.findings));
    let x12 = notice::x12(
        &checked,
        &Envelope::default(),
        jiff::civil::date(2020, 1, 1).at(0, 1, 40, 0),
        100,
    );
    [
        x12,
        notice::tag_list(&checked).to_csv(),
        labels::zpl(
            &checked,
            &Vec::from_iter(0..checked.tags.len()),
            LabelFormat::default(),
        )
        .unwrap(),
    ]
}

fn described(text: &str) -> Consignment {
    let mut consignment = examples::consignment();
    consignment.items[0][ItemField::Description] = text.to_owned();
    consignment
}

#[test]
fn the_notice_has_the_pack_hierarchy_and_every_tag_in_hex() {
    let expected = "\
        ISA*00*          *00*          *ZZ*2S194          *ZZ*RECEIVER       \
         *200101*0001*U*00401*000000100*0*T*>~ GS*SH*2S194*RECEIVER*20200101*0001*100*X*004010~ \
         ST*856*0001~ BSN*00*EXA0001*20200101*0001**AS~ HL*1**V*1~ N1*SE*Example Supply*33*2S194~ \
         N1*ST*Example Depot*10*SW3124~ HL*2*1*S*1~ PRF*SPE7M126C0001~ DTM*011*20260331~ \
         FOB*DF*DE~ HL*3*2*I*0~ LIN*0001*FS*2540012699123~ SN1**12*EA~ SLN*1**O*12*EA*125.00~ \
         PID*F****Door panel~ HL*4*2*I*0~ LIN*0002*MG*GC-5~ SN1**4*EA~ PID*F****Gasoline can~ \
         HL*5*2*P*1~ REF*JH**2F02032533139342DFDC1C35~ HL*6*5*P*0~ \
         REF*JH**2F12032533139342DFDC1C36~ SDQ*ZZ**0001*8~ HL*7*5*P*1~ \
         REF*JH**2F12032533139342DFDC1C37~ SDQ*ZZ**0001*4*0002*3~ HL*8*7*P*0~ \
         REF*JH**2F22032533139342DFDC1C38~ SDQ*ZZ**0002*1~ CTT*8~ SE*31*0001~ GE*1*100~ \
         IEA*1*000000100~ ";
    let [x12, list, zpl] = papers(&examples::consignment());
    assert_eq!(x12, expected.replace("~ ", "~\n"));
    assert_eq!(x12.find('\n'), Some(106));
    assert!(list.contains(
        "2F22032533139342DFDC1C38,\"Pallet 1, case 2, unit pack 1\",unit \
         pack,2F12032533139342DFDC1C37,0002,1,EA"
    ));
    assert_eq!(
        (
            zpl.matches("^XA").count(),
            zpl.matches("^RFW,H^FD2F02032533139342DFDC1C35^FS").count()
        ),
        (4, 1)
    );
}

#[test]
fn a_blank_quantity_is_the_packed_total() {
    let mut consignment = examples::consignment();
    let stated = papers(&consignment);
    for item in &mut consignment.items {
        item[ItemField::Quantity].clear();
    }
    assert_eq!(consignment.review(&PrefixIndex::default()).findings, []);
    assert_eq!(papers(&consignment), stated);
}

#[test]
fn nothing_overlaps_or_leaves_a_label_of_either_size_however_full_the_pack() {
    let mut consignment = examples::consignment();
    for line in ["0003", "0004", "0005", "0006"].map(str::to_owned) {
        let mut item = consignment.items[1].clone();
        item[ItemField::Line].clone_from(&line);
        consignment.items.push(item);
        let quantity = "4".to_owned();
        consignment.packs[1].holds.push(Holding { line, quantity });
    }
    let review = consignment.review(&PrefixIndex::default());
    let checked = review.passed(&consignment).unwrap();
    for (size, length) in [(LabelSize::FourBySix, 600), (LabelSize::FourByTwo, 200)] {
        for pack in 0..checked.tags.len() {
            let mut bottom = 0;
            for element in layout(&checked, pack, size) {
                let (top, height) = match element {
                    Element::Text { top, height, .. } | Element::BarCode { top, height, .. } => {
                        (top, height)
                    }
                    Element::Rule { top } => (top, 1),
                };
                assert!(top >= bottom, "{size:?} {element:?}");
                bottom = top + height;
            }
            assert!(bottom + 10 <= length, "{size:?}");
        }
    }
}

#[test]
fn the_pictures_bar_code_is_code_128_in_subset_b() {
    let bars = bars("2F02032533139342DFDC1C35");
    // Start B is 211214. Each of 24 characters, the start and the check takes 11 modules, and the
    // stop 13.
    assert_eq!(bars[..3], [0..2, 3..4, 6..7]);
    assert_eq!(bars.last().unwrap().end, 26 * 11 + 13);
}

#[test]
fn text_stays_text_in_x12_csv_and_zpl() {
    let [x12, list, zpl] = papers(&described("=2*4~SE>^XZ_~JR"));
    assert!(
        x12.starts_with("ISA|00|")
            && x12.contains("|T|}`\n")
            && x12.contains("PID|F||||=2*4~SE>^XZ_~JR`"),
        "{x12}"
    );
    assert!(list.contains(",'=2*4~SE"));
    assert!(
        zpl.contains("^FH^FD=2*4_7ESE>_5EXZ_5F_7EJR^FS")
            && !zpl.contains('~')
            && zpl.matches("^XZ").count() == 4
    );

    let [x12, ..] = papers(&described("*|>}~` Größe\nISA"));
    assert!(
        x12.contains("PID\u{1d}F\u{1d}\u{1d}\u{1d}\u{1d}*|>}~` Grosse ISA\u{1c}"),
        "{x12:?}"
    );
}

#[test]
fn each_fault_of_a_consignment_is_found_at_its_place() {
    type Harm = fn(&mut Consignment);
    let cases: [(Harm, ConsignmentPlace, &str); 9] = [
        (
            |c| c.packs[1].tag.clear(),
            ConsignmentPlace::Tag(1),
            "no identifier",
        ),
        (
            |c| c.packs[2].tag = "urn:epc:tag:usdod-96:1.2S194.12345678901".into(),
            ConsignmentPlace::Tag(2),
            "Pallet 1 has the same",
        ),
        (
            |c| c.packs[1].tag = "urn:epc:tag:usdod-96:0.2S194.7".into(),
            ConsignmentPlace::Tag(1),
            "filter is 0 (pallet), but a case needs 1",
        ),
        (
            |c| c.packs[3].tag = "urn:epc:tag:sscc-96:2.0614141.1234567890".into(),
            ConsignmentPlace::Tag(3),
            "not for a unit pack",
        ),
        (
            |c| c.packs[1].holds[0].quantity = "9".into(),
            ConsignmentPlace::Item(0, ItemField::Quantity),
            "ships 12, but the packs hold 13",
        ),
        (
            |c| {
                c.packs[0].holds.push(Holding {
                    line: "7".into(),
                    quantity: "1".into(),
                })
            },
            ConsignmentPlace::Holds(0),
            "not among the items",
        ),
        (
            |c| c[Heading::ShipDate] = "soon".into(),
            ConsignmentPlace::Heading(Heading::ShipDate),
            "a date such as",
        ),
        (
            |c| c[Heading::ShipToName] = "x".repeat(61),
            ConsignmentPlace::Heading(Heading::ShipToName),
            "room for 60",
        ),
        (
            |c| c[Heading::ShipToName] = "箱".into(),
            ConsignmentPlace::Heading(Heading::ShipToName),
            "plain letters",
        ),
    ];
    assert_eq!(
        examples::consignment()
            .review(&PrefixIndex::default())
            .findings,
        []
    );
    for (harm, place, words) in cases {
        let mut consignment = examples::consignment();
        harm(&mut consignment);
        let review = consignment.review(&PrefixIndex::default());
        assert!(
            matches!(&review.findings[..], [only]
                if only.place == place && only.message.contains(words)),
            "{:?}",
            review.findings
        );
        assert!(review.passed(&consignment).is_none());
    }
}

#[test]
fn three_pallets_of_forty_cases_are_one_load_that_survives_its_file() {
    let load = Load {
        counts: [3, 40, 0],
        holding: Some(Holding {
            line: "1".into(),
            quantity: "12".into(),
        }),
    };
    let mut consignment = Consignment::default();
    consignment.add(&load, None);
    assert_eq!((load.pack_count(), consignment.packs.len()), (123, 123));
    assert_eq!(
        consignment.packed(consignment.subtree(41)),
        [("0001".to_owned(), 480)]
    );
    consignment.add(
        &Load {
            counts: [0, 1, 2],
            holding: None,
        },
        Some(41),
    );
    assert_eq!(
        pack_names(&consignment.packs)[84..86],
        ["Pallet 2, case 41, unit pack 2", "Pallet 3"]
    );
    assert_eq!(
        Consignment::from_json(&consignment.to_json()).unwrap(),
        consignment
    );

    let fault = |json| Consignment::from_json(json).unwrap_err().to_string();
    assert!(
        fault(r#"{"packs": [{"level": "case", "packs": [{"level": "pallet"}]}]}"#)
            .contains("packs[0].packs[0] is a pallet inside a case")
    );
    assert!(fault(r#"{"items": [{"qty": 1}]}"#).contains("items[0].qty"));
    assert!(fault(r#"{"version": 2}"#).contains("version 2"));
}

#[test]
fn a_roll_call_names_the_missing_and_the_strangers() {
    let tags = examples::consignment().review(&PrefixIndex::default()).tags;
    let heard = [
        tags[0].unwrap().to_bytes(),
        tags[3].unwrap().to_bytes(),
        vec![0xE2; 12],
    ];
    assert_eq!(
        LoadComparison::new(&tags, &heard.into()),
        LoadComparison {
            found: 2,
            missing: vec![1, 2],
            unexpected: vec![vec![0xE2; 12]]
        }
    );
    assert!(!LoadComparison::new(&[], &Default::default()).is_right());
}

#[test]
fn the_contents_sheet_lists_every_record_and_marks_those_left_off() {
    let mut shipment = Example::Sustainment.shipment();
    shipment.records[0].set(RecordField::Misc2, ") TJ /JS (\\");
    shipment.records.extend((0..100).map(commodity));
    let fit = Fit::new(&shipment, TagModel::St614.into(), Truncation::Preferred);
    let sheet = ContentsSheet {
        shipment: &shipment,
        fit: &fit,
        tag: Some("110400000001"),
        written_at: Some(table_2_time()),
    };
    let pages: Vec<_> = sheet.pages().iter().map(Page::lines).collect();
    let count = |words: &str| {
        pages
            .iter()
            .flatten()
            .filter(|line| line.contains(words))
            .count()
    };
    let marks = pages
        .iter()
        .flatten()
        .filter(|line| *line == "NOT ON TAG")
        .count();
    assert_eq!(
        (marks, count("110400000001"), count(") TJ /JS (\\")),
        (100 + 6, 1, 1)
    );
    assert_eq!(
        (
            count("  102  "),
            count("Commodities"),
            count(&format!("of {}", pages.len()))
        ),
        (1, pages.len(), pages.len())
    );

    let pdf =
        String::from_utf8_lossy(&pdf::document("Contents", &sheet.pages()).unwrap()).into_owned();
    assert!(
        pdf.starts_with("%PDF-")
            && pdf.contains(&format!("/Count {}", pages.len()))
            && !pdf.contains("/JS")
    );
}

#[test]
fn a_packing_list_has_eighteen_rows_to_a_page_and_counts_lots_once() {
    let pages = |shipment: &crate::jdtav::Shipment| {
        let list = PackingList {
            shipment,
            tag: None,
            date: jiff::civil::date(2026, 3, 31),
        };
        Vec::from_iter(list.pages().iter().map(|page| page.lines().join("|")))
    };
    let mut shipment = crate::examples::Example::Sustainment.shipment();
    shipment.records = vec![shipment.records[0].clone(); 19];
    let nsn = shipment.records[0]
        .get(crate::jdtav::RecordField::Nsn)
        .to_owned();
    let [first, second] = &pages(&shipment)[..] else {
        panic!("not two pages");
    };
    assert_eq!(
        [first, second].map(|page| page.matches(&nsn).count()),
        [18, 1]
    );
    assert!(
        second.contains("|31 MAR 2026|PAGE 2 OF 2 PAGES|"),
        "{second}"
    );

    let ammunition = crate::examples::Example::Ammunition.shipment();
    let lots = ammunition
        .records
        .iter()
        .filter(|record| record.is_trailer())
        .count();
    let items = ammunition
        .records
        .iter()
        .filter(|record| record.is_commodity())
        .count()
        - lots;
    let page = &pages(&ammunition)[0];
    assert_eq!(
        [
            page.matches("OF THESE").count(),
            page.matches("|EA|").count()
        ],
        [lots, items]
    );
}
