//! Each rule, with a shipment that passes it and the one change that fails it.

use RecordField as R;
use SummaryField as S;

use super::*;
use crate::examples::Example;
use crate::jdtav::format::Format as F;
use crate::jdtav::rules::Rule;

const fn summary(field: SummaryField) -> Place {
    Place::Summary(field)
}

const fn value(index: usize) -> Place {
    Place::Record(index, R::VALUE)
}

/// Table 19's shipment, with the standard's own disagreements settled.
fn van() -> Shipment {
    let mut shipment = Example::Sustainment.shipment();
    shipment.summary.set(S::Tcn, "SW31244112V002KT2");
    shipment.records[0].set(R::Nsn, "1254001269123");
    shipment.records[1].set(R::Nsn, "7240013375268");
    shipment
}

fn changed(mut shipment: Shipment, change: impl FnOnce(&mut Shipment)) -> Shipment {
    assert_eq!(
        check(&shipment),
        [],
        "the shipment must pass before the change"
    );
    change(&mut shipment);
    shipment
}

fn with(shipment: Shipment, place: Place, text: &str) -> Shipment {
    changed(shipment, |shipment| shipment.set(place, text.to_owned()))
}

#[track_caller]
fn finding(shipment: &Shipment, rule: Rule, place: Place) -> Finding {
    let findings = check(shipment);
    let found = findings
        .iter()
        .find(|finding| finding.rule == rule && finding.place == place);
    found
        .unwrap_or_else(|| panic!("no {rule:?} at {place:?} in {findings:#?}"))
        .clone()
}

/// `text` at `place` breaks `rule` there, and the fix that is offered gives `fixed`.
#[track_caller]
fn fails(shipment: Shipment, place: Place, text: &str, rule: Rule, fixed: Option<&str>) {
    let mut shipment = with(shipment, place, text);
    let fix = finding(&shipment, rule, place).fixes.first().cloned();
    if let Some(fix) = &fix {
        fix.apply(&mut shipment);
    }
    assert_eq!(fix.map(|_| shipment.get(place)), fixed);
}

#[test]
fn the_standards_own_disagreements_warn_and_do_not_refuse() {
    let shipment = Example::Sustainment.shipment();
    let findings = check(&shipment);
    let paths: Vec<_> = findings
        .iter()
        .map(|finding| finding.place.path(&shipment))
        .collect();
    assert_eq!(
        paths,
        ["records[5].value", "summary.lead_tcn", "tcmd[3]", "tcmd[5]"]
    );
    assert!(
        findings
            .iter()
            .all(|finding| finding.severity == Severity::Warning)
    );
}

#[test]
fn what_a_tag_cannot_hold_is_an_error_that_names_its_field() {
    fails(van(), summary(S::Carrier), "MAERSK", Rule::TooLong, None);
    fails(
        van(),
        Place::Record(0, R::Nsn),
        "2540-01-269-9123",
        Rule::TooLong,
        Some("2540012699123"),
    );
    fails(
        van(),
        Place::Record(0, R::Unit),
        "Boxes",
        Rule::TooLong,
        Some("BX"),
    );
    fails(van(), value(5), "SW31244112V002KT22", Rule::TooLong, None);
    fails(van(), Place::Tcmd(0), &"T".repeat(81), Rule::TooLong, None);
    fails(
        van(),
        summary(S::Comment),
        "one\ntwo",
        Rule::NotAscii,
        Some("one two"),
    );
    fails(van(), Place::TagName, "箱", Rule::NotAscii, None);

    let long = finding(
        &with(van(), summary(S::Carrier), "MAERSK"),
        Rule::TooLong,
        summary(S::Carrier),
    );
    assert_eq!(
        long.message,
        "Carrier has 6 characters, but a tag holds 4. Shorten it."
    );
    assert!(long.is_error());
}

#[test]
fn a_long_name_is_offered_the_remarks_as_in_table_11() {
    let mut shipment = changed(van(), |van| {
        van.records.insert(
            0,
            commodity(1).with(R::Nomenclature, "DOOR, PANEL, RIGHT REAR"),
        )
    });
    finding(&shipment, Rule::TooLong, Place::Record(0, R::Nomenclature)).fixes[0]
        .apply(&mut shipment);
    assert_eq!(
        [R::Nomenclature, R::Misc1, R::Misc2].map(|id| shipment.records[0].get(id)),
        ["DOOR, PANE", "DOOR, PANEL, R", "IGHT REAR"]
    );
}

#[test]
fn only_a_blank_essential_field_can_be_overridden() {
    let forced = BuildOptions {
        allow_blank_essentials: true,
        ..BuildOptions::new(table_2_time())
    };
    let blank = with(van(), summary(S::Weight), " ");
    assert!(build(&blank, BuildOptions::new(table_2_time())).is_err());
    assert!(build(&blank, forced).is_ok());
    assert!(build(&with(van(), summary(S::Weight), "123456"), forced).is_err());

    let hollow = changed(van(), |van| {
        van.records[0] = Record::new(RecordKind::Commodity).with(R::Misc1, "X")
    });
    finding(
        &hollow,
        Rule::BlankCommodity,
        Place::Record(0, R::Nomenclature),
    );
    assert!(build(&hollow, forced).is_err());
}

#[test]
fn what_is_essential_follows_tables_4_6_and_11() {
    let required = |kind, profile| {
        let mut shipment = Shipment {
            profile,
            ..Shipment::default()
        };
        shipment.summary.kind = kind;
        shipment
            .records
            .push(Record::new(RecordKind::Commodity).with(R::Ric, "S9I"));
        let blanks = check(&shipment)
            .into_iter()
            .filter(Finding::is_blank_essential);
        blanks
            .map(|finding| shipment.field(finding.place).unwrap().key)
            .collect::<Vec<_>>()
            .join(" ")
    };
    let sustainment = "lead_tcn hazmat pieces weight cube";
    assert_eq!(
        required(SummaryKind::Sustainment, Profile::General),
        format!("{sustainment} nomenclature nsn tcn")
    );
    assert_eq!(
        required(SummaryKind::UnitMovement, Profile::General),
        "uln uic tcn equipment hazmat nomenclature nsn unit quantity tcn"
    );
    assert_eq!(
        required(SummaryKind::Sustainment, Profile::Ammunition),
        format!("{sustainment} nomenclature lin nsn unit quantity condition tcn")
    );
    fails(
        van(),
        Place::Record(0, R::Nomenclature),
        "",
        Rule::Essential,
        Some("UNKNOWN"),
    );
    fails(
        van(),
        Place::Record(0, R::Tcn),
        "",
        Rule::Essential,
        Some("SW31244112V002KT2"),
    );
}

#[test]
fn blank_conditional_fields_and_the_standards_placeholders_pass() {
    for place in [
        summary(S::Poe),
        summary(S::Consignee),
        summary(S::ContainerCode),
        Place::Record(0, R::Unit),
        value(2),
    ] {
        assert_eq!(check(&with(van(), place, "")), []);
    }
    assert_eq!(check(&with(van(), summary(S::Weight), "N/A")), []);
}

#[test]
fn each_format_is_checked_at_its_field() {
    let unit_move = || Example::UnitMovement.shipment();
    let ammunition = || Example::Ammunition.shipment();
    let first = |field| Place::Record(0, field);
    let cases = [
        (
            van(),
            summary(S::Tcn),
            "PL360390014",
            F::Tcn,
            Some("PL360390014XXXXXX"),
        ),
        (van(), summary(S::Consignee), "HK926", F::Dodaac, None),
        (van(), summary(S::Poe), "1G", F::Port, None),
        (van(), summary(S::Priority), "5", F::Priority, None),
        (van(), summary(S::ShipDay), "367", F::JulianDay, None),
        (van(), summary(S::Hazmat), "7", F::CargoType, None),
        (
            van(),
            summary(S::ContainerCode),
            "005-4",
            F::ContainerCode,
            None,
        ),
        (van(), summary(S::Weight), "9,800", F::Number, Some("9800")),
        (van(), first(R::Quantity), "1.200", F::Number, None),
        (van(), first(R::Nsn), "254001269912", F::Nsn, None),
        (van(), first(R::Document), "HK926A", F::Document, None),
        (van(), first(R::Ric), "S9", F::Ric, None),
        (van(), first(R::Unit), "ZZ", F::Unit, None),
        (van(), first(R::Condition), "Z", F::Condition, None),
        (
            van(),
            value(3),
            "BHCU 475005-4",
            F::ContainerNumber,
            Some("BHCU4750054"),
        ),
        (van(), value(3), "BHCU475005", F::ContainerNumber, None),
        (van(), value(4), "9", F::SupplyClass, Some("IX")),
        (unit_move(), summary(S::Uic), "B2345", F::Uic, None),
        (unit_move(), summary(S::Uln), "A", F::Uln, None),
        (
            unit_move(),
            summary(S::Commodity),
            "900",
            F::CommodityCode,
            None,
        ),
        (ammunition(), summary(S::Carrier), "TRCK", F::Scac, None),
        (ammunition(), first(R::Lin), "H30766", F::Dodic, None),
        (ammunition(), value(6), "1.1S", F::HazardClass, None),
    ];
    for (shipment, place, text, format, fixed) in cases {
        fails(shipment, place, text, Rule::Format(format), fixed);
    }
}

#[test]
fn the_other_spellings_that_the_standard_allows_pass() {
    let accepted = [
        (F::Nsn, "NNSN"),
        (F::Nsn, "1ABC5MS21042-3"),
        (F::Nsn, "2540012699123BP"),
        (F::Nsn, "2540DSVEHPART"),
        (F::Tcn, "AB23456$00A0010XX"),
        (F::ContainerNumber, "AB1234"),
        (F::HazardClass, "1.4s"),
        (F::HazardClass, "3"),
        (F::Number, "  24"),
    ];
    for (format, text) in accepted {
        assert!(format.accepts(text), "{text}");
    }
}

#[test]
fn a_container_number_is_checked_by_iso_6346() {
    // The first two are the standard's; the third is the example of ISO 6346 itself.
    for number in ["BHCU4750054", "GATU0511925", "CSQU3054383"] {
        assert_eq!(format::iso_6346_check_digit(number), number.chars().last());
    }
    fails(van(), value(3), "BHCU4750055", Rule::CheckDigit, None);
}

#[test]
fn data_items_agree_with_each_other_and_the_summary() {
    fails(van(), value(8), "1P5", Rule::DataItemDisagrees, Some("1G9"));
    fails(
        van(),
        summary(S::ContainerCode),
        "75005",
        Rule::ContainerCode,
        Some("50054"),
    );
    fails(van(), Place::Record(2, R::HEADER), "", Rule::NoHeader, None);
    fails(
        van(),
        Place::Record(12, R::HEADER),
        "SERVICE",
        Rule::RepeatedHeader,
        None,
    );
    fails(
        van(),
        value(3),
        "",
        Rule::MissingDataItem,
        Some("BHCU4750054"),
    );
    assert_eq!(check(&with(van(), value(5), "SW31244112V002KT2")), []);
}

#[test]
fn the_summary_and_the_data_items_agree_with_the_tcmd() {
    for (field, text, right) in [
        (S::Pod, "JF1", "PL3"),
        (S::Consignee, "W23QLL", "HK926A"),
        (S::Hazmat, "J", "X"),
    ] {
        fails(
            van(),
            summary(field),
            text,
            Rule::TcmdDisagrees,
            Some(right),
        );
    }
    fails(
        with(van(), summary(S::Poe), ""),
        value(8),
        "1P5",
        Rule::TcmdDisagrees,
        Some("1G9"),
    );
    fails(
        van(),
        value(3),
        "GATU0511925",
        Rule::TcmdDisagrees,
        Some("BHCU4750054"),
    );
    fails(
        van(),
        summary(S::Pieces),
        "21",
        Rule::VanPieces,
        Some("0001"),
    );
    fails(van(), summary(S::Weight), "5260", Rule::VanGross, None);
}

#[test]
fn the_tcmd_adds_up() {
    let short = changed(van(), |van| {
        van.tcmd.remove(2);
    });
    assert!(
        finding(&short, Rule::TcmdTotals, Place::Tcmd(0))
            .message
            .contains("21 in this T_2, but its T_4 records add up to 20")
    );
    finding(
        &with(van(), Place::Record(0, R::Nsn), "2540012699123"),
        Rule::TcmdStockNumber,
        Place::Tcmd(3),
    );
    fails(
        van(),
        Place::Tcmd(1),
        "TX975005 7009Z 1G9",
        Rule::TcmdShape,
        None,
    );
}

#[test]
fn ammunition_headers_and_trailers_follow_paragraph_x_d() {
    let ammunition = || Example::Ammunition.shipment();
    fails(
        ammunition(),
        Place::Record(0, R::Quantity),
        "72",
        Rule::HeaderTotal,
        Some("73"),
    );
    fails(
        ammunition(),
        Place::Record(0, R::Misc2),
        "H151C45",
        Rule::HeaderRemarks,
        Some(""),
    );
    fails(
        ammunition(),
        Place::Record(2, R::Quantity),
        "2",
        Rule::SerialQuantity,
        Some("1"),
    );
    fails(
        ammunition(),
        Place::Record(3, R::Misc1),
        "abc0057",
        Rule::SerialRepeated,
        None,
    );
    fails(
        ammunition(),
        Place::Record(1, R::Misc2),
        "",
        Rule::TrailerWithoutNumber,
        None,
    );
    fails(
        ammunition(),
        Place::Record(1, R::Condition),
        "F",
        Rule::TrailerDisagrees,
        Some("A"),
    );
    fails(
        ammunition(),
        summary(S::Hazmat),
        "X",
        Rule::AmmunitionCargoType,
        Some("E"),
    );
    fails(ammunition(), value(6), "", Rule::MissingDataItem, None);
    fails(ammunition(), value(7), "HEAVY", Rule::ExplosiveWeight, None);
    fails(
        van(),
        Place::Record(1, R::Nomenclature),
        "*",
        Rule::TrailerWithoutProfile,
        Some("*"),
    );

    let orphans = changed(ammunition(), |shipment| {
        shipment.records.remove(0);
    });
    finding(
        &orphans,
        Rule::TrailerWithoutHeader,
        Place::Record(0, R::Nomenclature),
    );
    finding(
        &changed(ammunition(), |shipment| {
            shipment.records.pop();
        }),
        Rule::MissingDataItem,
        Place::Records,
    );
}

#[test]
fn truncation_warns_and_says_when_it_parts_an_item_from_its_lots() {
    let header = Example::Ammunition.shipment().records[0].clone();
    let crowded = changed(Example::Ammunition.shipment(), |shipment| {
        shipment.records.splice(0..0, vec![header; 1145]);
    });
    finding(&crowded, Rule::DoesNotFit, Place::Records);
    assert!(
        finding(
            &crowded,
            Rule::TrailersParted,
            Place::Record(1145, R::Nomenclature)
        )
        .message
        .contains("3 lot")
    );
}

#[test]
fn prepositioned_equipment_follows_table_18() {
    let prepositioned = || Example::Prepositioned.shipment();
    fails(
        prepositioned(),
        summary(S::Pod),
        "PL3",
        Rule::Prepositioned,
        Some("1P5"),
    );
    fails(
        prepositioned(),
        summary(S::Consignee),
        "HK926A",
        Rule::Prepositioned,
        Some("WB34W4"),
    );
    fails(
        prepositioned(),
        value(4),
        "OIF",
        Rule::Prepositioned,
        Some("PREPO"),
    );
    fails(
        prepositioned(),
        value(7),
        "1P5",
        Rule::Prepositioned,
        Some("XXX"),
    );
}

#[test]
fn a_record_that_was_sound_is_checked_again_after_an_edit_or_under_another_profile() {
    let mut shipment = Example::Sustainment.shipment();
    let is_faulted = |shipment: &Shipment, field| {
        check(shipment)
            .iter()
            .any(|finding| finding.place == Place::Record(0, field))
    };
    assert!(!is_faulted(&shipment, RecordField::Unit) && !is_faulted(&shipment, RecordField::Lin));
    let mut edited = shipment.clone();
    edited.records[0].set(RecordField::Unit, "??");
    shipment.profile = Profile::Ammunition;
    assert!(is_faulted(&edited, RecordField::Unit) && is_faulted(&shipment, RecordField::Lin));
}
