//! The animals of one run of ear tags: from a herd's list, or counted on from a first ID.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use crate::ascii::{counted_on, split_counter};
use crate::passive::animal::{Animal, AnimalForm, FlexKind};
use crate::prose::{grouped, quoted};

/// In one run.
pub const MAX_ANIMALS: usize = 100_000;

/// One animal, as it is listed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct HerdRow {
    /// In the list, or else in the run, from 1.
    pub number: usize,
    pub id: String,
    pub management: String,
}

/// The IDs that USDA has allotted to the user, as they were typed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Allotment {
    pub first: String,
    pub last: String,
}

/// What each of `rows` puts on its tag, or why it cannot. `form` has all but the ID and the flex.
pub fn animals(rows: &[HerdRow], form: &AnimalForm) -> Vec<Result<Animal, String>> {
    // Text keeps leading zeros, and one herd's tags should all be read in one way.
    let is_number = |text: &str| text.parse::<u64>().is_ok_and(|n| n.to_string() == text);
    let mut given = rows.iter().filter(|row| !row.management.is_empty());
    let kind = if given.all(|row| is_number(&row.management)) {
        FlexKind::Number
    } else {
        FlexKind::Text
    };
    let mut first_row_with = HashMap::new();
    let animal = |row: &HerdRow| {
        let form = AnimalForm {
            id: row.id.clone(),
            flex_kind: if row.management.is_empty() {
                FlexKind::None
            } else {
                kind
            },
            flex: row.management.clone(),
            ..form.clone()
        };
        let animal = form.animal().map_err(|error| error.to_string())?;
        match first_row_with.insert(animal.id.replace(' ', ""), row.number) {
            Some(other) => Err(format!("Row {other} has the same ID. Correct one of them.")),
            None => Ok(animal),
        }
    };
    rows.iter().map(animal).collect()
}

/// `count` rows without IDs, whose management numbers count on from `first`, if that is given.
pub fn counted_rows(count: &str, first: &str) -> Result<Vec<HerdRow>, String> {
    let count = count.trim().replace(',', "").parse().ok();
    let count = count.filter(|count| (1..=MAX_ANIMALS).contains(count));
    let count = count.ok_or(format!(
        "Enter how many tags, from 1 to {}.",
        grouped(MAX_ANIMALS)
    ))?;
    let row = |steps: usize| {
        let management = match first.trim() {
            "" => String::new(),
            first => counted_on(first, steps as u64)
                .ok_or("The first management number must end in digits, to be counted on.")?,
        };
        Ok(HerdRow {
            number: steps + 1,
            id: String::new(),
            management,
        })
    };
    (0..count).map(row).collect()
}

impl Allotment {
    /// Gives `rows` the IDs from `first` on, or if that is blank, from the allotment's start.
    /// `form` has their numbering system.
    pub fn give_ids(
        &self,
        rows: &mut [HerdRow],
        first: &str,
        form: &AnimalForm,
    ) -> Result<(), String> {
        let spelled = |what: &str, id: &str| {
            if id.trim().is_empty() {
                return Err(format!("Enter {what}."));
            }
            let form = AnimalForm {
                id: id.to_owned(),
                flex_kind: FlexKind::None,
                ..form.clone()
            };
            let animal = form.animal();
            animal
                .map(|animal| animal.id)
                .map_err(|error| format!("Check {what}. {error}"))
        };
        let start = spelled("the allotment's first ID", &self.first)?;
        let end = spelled("the allotment's last ID", &self.last)?;
        let first = match first.trim() {
            "" => start.clone(),
            first => spelled("the first ID", first)?,
        };
        let counter = |id| {
            let same_stem = split_counter(&start).map(|(stem, _)| stem);
            split_counter(id).filter(|(stem, _)| Some(*stem) == same_stem)
        };
        let Some(((_, lowest), (_, highest))) = counter(&start).zip(counter(&end)) else {
            return Err("The allotment's IDs must differ only in their last digits.".to_owned());
        };
        let number = counter(&first).map(|(_, number)| number);
        let Some(number) = number.filter(|number| (lowest..=highest).contains(number)) else {
            return Err(format!("{} is not within the allotment.", quoted(&first)));
        };
        let left = highest - number + 1;
        if left < rows.len() as u64 {
            return Err(format!(
                "The allotment has only {} IDs from {first} on, and this run needs {}.",
                grouped(left as usize),
                grouped(rows.len())
            ));
        }
        for (steps, row) in (0..).zip(rows) {
            row.id = counted_on(&first, steps).unwrap_or_default();
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hex;
    use crate::passive::animal::System;

    fn run(system: System, [from, to, first, count]: [&str; 4]) -> Result<Vec<String>, String> {
        let allotment = Allotment {
            first: from.to_owned(),
            last: to.to_owned(),
        };
        let mut rows = counted_rows(count, "A09")?;
        allotment.give_ids(&mut rows, first, &AnimalForm::new(system, ""))?;
        let words = |row: &HerdRow| format!("{} {}", row.id, row.management);
        Ok(rows.iter().map(words).collect())
    }

    #[test]
    fn ids_and_management_numbers_count_on_within_the_allotment() {
        let [from, to] = ["840 003 000 000 001", "840003000000100"];
        assert_eq!(
            run(System::Ain, [from, to, "840003000000099", "2"]).unwrap(),
            ["840003000000099 A09", "840003000000100 A10"]
        );
        assert_eq!(
            run(System::Nues, ["23 ELV 0999", "23ELV2000", "", "2"]).unwrap(),
            ["23ELV0999 A09", "23ELV1000 A10"]
        );
        for (first, count, words) in [
            ("840003000000099", "3", "only 2 IDs"),
            ("840002000000050", "1", "not within the allotment"),
            ("840003000000101", "1", "not within the allotment"),
            ("84000300000005", "1", "15 digits"),
            ("", "0", "how many"),
        ] {
            let error = run(System::Ain, [from, to, first, count]).unwrap_err();
            assert!(error.contains(words), "{error}");
        }
        let other_series = run(System::Nues, ["23ELV0001", "23ELW0100", "", "1"]);
        assert!(other_series.unwrap_err().contains("only in their last"));
    }

    /// The hex is that of the standard's own table.
    #[test]
    fn management_numbers_are_text_unless_all_are_plain_numbers() {
        let tags = |listed: &[(&str, &str)]| {
            let row = |(number, (id, management)): (usize, &(&str, &str))| HerdRow {
                number,
                id: (*id).to_owned(),
                management: (*management).to_owned(),
            };
            let rows = Vec::from_iter((1..).zip(listed).map(row));
            let mut common = AnimalForm::new(System::Nues, "");
            common.has_user_memory = true;
            animals(&rows, &common)
        };
        let numbers = tags(&[("84WAZ5678", "548745"), ("34AB1234", "")]);
        assert_eq!(
            hex::joined(&numbers[0].as_ref().unwrap().to_bytes()),
            "819486383457415A35363738895F0800"
        );
        assert_eq!(numbers[1].as_ref().unwrap().flex_kind, FlexKind::None);

        let mixed = tags(&[("84WAZ5678", "5"), ("34AB1234", "007"), ("34 ab 1234", "8")]);
        assert_eq!(mixed[0].as_ref().unwrap().flex_kind, FlexKind::Text);
        assert_eq!(mixed[1].as_ref().unwrap().flex, "007");
        assert!(
            mixed[2]
                .as_ref()
                .unwrap_err()
                .contains("Row 2 has the same ID")
        );
    }
}
