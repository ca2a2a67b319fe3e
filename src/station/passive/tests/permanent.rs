//! The permanent lock, and the warning about an ear tag's user memory, on every reader.

use super::bench::{PassiveBench, on_every_reader};
use super::*;
use crate::keyed::Keyed;
use crate::passive::animal::{AnimalForm, System};

/// Gen2's two lock bits for the EPC: locked, and permanent.
const EPC_LOCKED_FOR_GOOD: u16 = 0b00_00_11_00_00;

fn for_good(serial: u64) -> EncodeOrder {
    let mut order = order(case(serial));
    order.protection.is_permanent = true;
    order
}

impl PassiveBench {
    fn is_locked_for_good(&self) -> bool {
        self.field.tags().all[0].locks & EPC_LOCKED_FOR_GOOD == EPC_LOCKED_FOR_GOOD
    }

    /// Oldest first.
    fn history(&self) -> Vec<String> {
        let entries = self.journal.register.search("", None).unwrap();
        let words = |entry: &crate::register::Entry| {
            format!("{} {}", entry.intent.action.key(), entry.outcome.key())
        };
        entries.iter().rev().map(words).collect()
    }
}

#[test]
fn a_permanent_lock_is_recorded_and_no_password_undoes_it() {
    on_every_reader(&[Gen2Tag::blank(1)], |bench| {
        bench.assert_written(&order(case(1)), 0);
        assert!(!bench.is_locked_for_good());
        let mut locking = for_good(1);
        locking.protection.password = Some(PASSWORD);
        locking.protection.locks = true;
        assert!(bench.write(&locking).unwrap().is_permanent);
        assert!(bench.is_locked_for_good());
        assert_eq!(
            bench.history()[1..],
            [
                "encode verified",
                "lock verified",
                "permanent-lock verified"
            ]
        );
        assert!(bench.has_written(&case(1)));

        let mut other = order(case(2));
        other.overwrite = Overwrite::Anything;
        other.protection.password = Some(PASSWORD);
        bench.assert_refused(&other, "locked");
    });
}

#[test]
fn a_write_that_is_not_verified_is_never_locked() {
    let mut tag = Gen2Tag::blank(1);
    tag.write_fault = Some(WriteFault::IgnoresWrites);
    on_every_reader(&[tag], |bench| {
        bench.assert_refused(&for_good(1), "");
        assert_eq!(bench.history(), ["encode failed"]);
    });
}

#[test]
fn a_lock_that_the_tag_does_not_keep_is_not_called_permanent() {
    let mut tag = Gen2Tag::blank(1);
    tag.write_fault = Some(WriteFault::IgnoresLocks);
    on_every_reader(&[tag], |bench| {
        let error = bench.write(&for_good(1)).unwrap_err();
        assert_eq!(error.effect, EncodeEffect::NotLocked);
        assert_eq!(
            bench.history(),
            ["encode doubtful", "permanent-lock doubtful"]
        );
    });
}

#[test]
fn a_tag_that_is_only_behind_its_password_does_not_pass_for_locked_for_good() {
    on_every_reader(&[Gen2Tag::blank(1)], |bench| {
        let mut locking = order(case(1));
        locking.protection.password = Some(PASSWORD);
        locking.protection.locks = true;
        bench.assert_written(&locking, 0);
        let error = bench.write(&for_good(1)).unwrap_err();
        assert_eq!(error.effect, EncodeEffect::NotLocked);
        assert!(!bench.is_locked_for_good());
    });
}

#[test]
fn a_chip_without_a_password_is_locked_for_good() {
    let field = SimulatedField::of_blank_tags(1).with_quirks(&[Quirk::NoPassword]);
    let tags = field.tags().all.clone();
    on_every_reader(&tags, |bench| {
        bench.assert_written(&for_good(1), 0);
        assert!(bench.is_locked_for_good());
    });
}

#[test]
fn the_user_memory_bit_over_an_empty_bank_gives_a_warning() {
    on_every_reader(&[Gen2Tag::blank(1)], |bench| {
        let warning = |has_user_memory| {
            let mut form = AnimalForm::new(System::Ain, "840000123456789");
            form.has_user_memory = has_user_memory;
            let mut order = order(form.animal().unwrap());
            order.overwrite = Overwrite::Anything;
            bench.write(&order).unwrap().warnings.pop()
        };
        assert_eq!(warning(false), None);
        assert!(warning(true).unwrap().contains("is empty"));
        bench.field.tags().all[0].banks[Bank::User as usize][5] = 1;
        assert_eq!(warning(true), None);
    });
}
