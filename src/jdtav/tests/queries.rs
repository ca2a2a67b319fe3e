//! Searching the records of Table 19.

use crate::examples::Example;
use crate::jdtav::query::{Query, QueryError};

fn found(text: &str) -> Vec<usize> {
    text.parse::<Query>()
        .unwrap()
        .matches(&Example::Sustainment.shipment())
}

#[test]
fn the_standards_two_queries_find_their_records() {
    assert_eq!(found("NOMENCLATR EQUAL TO DOOR, PANE"), [0]);
    assert_eq!(found("MISC2 EQUAL TO HK926A"), [10]);
}

#[test]
fn quantity_compares_as_a_number() {
    assert_eq!(found("QUANTITY EQUAL TO 500"), [1]);
    assert_eq!(found("QUANTITY GREATER THAN 60"), [1]);
    assert_eq!(found("QUANTITY GREATER THAN OR EQUAL TO 1"), [0, 1]);
    assert_eq!(found("QUANTITY LESS THAN 500"), [0]);
    assert_eq!(found("quantity less than or equal to 500"), [0, 1]);
    assert_eq!(
        "QUANTITY LESS THAN many".parse::<Query>(),
        Err(QueryError::NotANumber("many".into()))
    );
}

#[test]
fn text_compares_in_ascii_order() {
    assert_eq!(found("NSN GREATER THAN 3"), [1]);
    assert_eq!(found("MISC1 CONTAINS GEO"), [11, 12]);
    assert_eq!(found("MISC2 NOT EQUAL TO ARMY").len(), 12);
    assert_eq!(found(r#"MISC2 EQUAL TO " SSG A. JONES""#), [1]);
}

#[test]
fn case_counts_unless_switched_off() {
    let mut query: Query = "MISC2 EQUAL TO army".parse().unwrap();
    assert!(query.matches(&Example::Sustainment.shipment()).is_empty());
    assert!(query.doubt().unwrap().contains("upper case"));
    query.ignore_case = true;
    assert_eq!(query.matches(&Example::Sustainment.shipment()), [2]);
}

#[test]
fn a_malformed_query_is_told_its_choices() {
    assert!(
        "NAME EQUAL TO X"
            .parse::<Query>()
            .unwrap_err()
            .to_string()
            .contains("NOMENCLATR, DOCUMENT")
    );
    assert!(
        "NSN IS 1"
            .parse::<Query>()
            .unwrap_err()
            .to_string()
            .contains("EQUAL TO, NOT EQUAL TO")
    );
    assert!(
        "NSN EQUAL TO 2540-01-269-9123"
            .parse::<Query>()
            .unwrap()
            .doubt()
            .unwrap()
            .contains("2540012699123")
    );
}
