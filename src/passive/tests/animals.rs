//! Animal IDs, against USDA's table.

use super::*;

#[test]
fn the_six_rows_of_usdas_table_encode_and_decode() {
    use {FlexKind as F, System::*};
    let rows = [
        (
            Ain,
            "840 000 123 456 789",
            F::None,
            "",
            0,
            false,
            "00800B154DF8C4F9FB020000",
        ),
        (
            Nues,
            "34 AB 1234",
            F::Text,
            "3-B",
            0,
            false,
            "82830C3334414231323334332D420000",
        ),
        (
            Nues,
            "84waz5678",
            F::Number,
            "548745",
            0,
            true,
            "819486383457415A35363738895F0800",
        ),
        (
            Backtag,
            "34GL8322",
            F::Maker,
            "200",
            0,
            false,
            "8B81033334474C38333232C8",
        ),
        (
            Ain,
            "840000123456789",
            F::Text,
            "'Ole Bessie",
            3,
            true,
            "028BBB154DF8C4F9FB0200274F6C65204265737369650000",
        ),
        (
            Location,
            "IA123456 123456",
            F::Text,
            "Ca$h",
            0,
            false,
            "86F400494131323334353620313233343536436124680000",
        ),
    ];
    for (system, id, flex_kind, flex, reissue, has_user_memory, hex) in rows {
        let animal = AnimalForm {
            flex_kind,
            flex: flex.into(),
            reissue,
            has_user_memory,
            ..AnimalForm::new(system, id)
        }
        .animal()
        .unwrap();
        assert_eq!(hex::joined(&animal.to_bytes()), hex);
        let identity = parse(hex, 0, 7).unwrap();
        assert_eq!(
            (identity.animal, identity.epc, identity.notes),
            (Some(animal), None, vec![])
        );
    }
}

#[test]
fn animal_ids_are_checked_both_ways() {
    for (system, id) in [
        (System::Ain, "841000123456789"),
        (System::Nues, "234ELV457"),
        (System::Backtag, "PAGL8322"),
        (System::Location, "A1 2"),
        (System::Flock, "MN0456 4275"),
    ] {
        assert!(AnimalForm::new(system, id).animal().is_err(), "{id}");
    }
    let flock = AnimalForm {
        content_type: "40".into(),
        ..AnimalForm::new(System::Flock, "MN0456 4275")
    }
    .animal()
    .unwrap();
    assert_eq!(
        Animal::from_bytes(&flock.to_bytes()).unwrap().0.id,
        "MN0456 4275"
    );

    // The first row of USDA's table, on a tag that held something else before.
    let reused = parse("00800B154DF8C4F9FB0200FF", 0, 7).unwrap();
    assert!(reused.is_assigned() && reused.describe() == "USDA AIN 840000123456789");

    let decode =
        |check: u8| Animal::from_bytes(&[&[0x80, 0x90, check], &b"PAELV4574"[..]].concat());
    assert!(decode(4).unwrap().1.is_empty());
    assert!(decode(1).unwrap().1[0].contains("swaps O and P"));
    assert!(
        decode(2)
            .unwrap_err()
            .to_string()
            .contains("check digit is 2")
    );
}
