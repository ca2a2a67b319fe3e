//! The window waits for nothing: not for a locked register, and not for a task that hangs or dies.

use std::sync::mpsc::{Sender, channel};

use super::*;
use crate::jdtav::SummaryField;
use crate::paperwork::consignment::Heading;
use crate::register::{Contents, Intent, Operation, Operator};
use crate::station::journal::Journal;
use crate::station::storage::files;
use crate::ui::app::AppRequest;
use crate::ui::dialogs::Question;
use crate::ui::request::Request;
use crate::ui::task::Task;

impl Clerk {
    /// As another program does while it writes. The lock ends with the connection.
    fn lock_register(&mut self) -> rusqlite::Connection {
        let other = rusqlite::Connection::open(self.path("home/register.sqlite")).unwrap();
        other.execute_batch("BEGIN EXCLUSIVE").unwrap();
        self.waits_for_threads = false;
        other
    }

    fn unlock_register(&mut self, lock: rusqlite::Connection) -> &mut Self {
        drop(lock);
        self.waits_for_threads = true;
        self.settle()
    }

    /// Starts a task that makes a file, and ends when the sender is dropped.
    fn start_stuck_task(&mut self) -> Sender<()> {
        let (release, stuck) = channel();
        let task = Task::<AppRequest>::new("Saving slowly", move |_| {
            stuck.recv().unwrap_err();
            Request::Nothing
        });
        self.waits_for_threads = false;
        self.window.state_mut().ask(task.with_output());
        self.wait_for("Saving slowly…");
        release
    }

    /// A consignment that has only the CAGE code to number its packs under.
    fn with_supplier() -> Self {
        let mut clerk = Self::new();
        clerk
            .control_key(Key::Num7)
            .click("Supplier CAGE")
            .types("2s194");
        clerk
    }

    fn has_quit(&self) -> bool {
        self.window.state().documents.has_quit()
    }
}

/// A window that waited would get its answer, an error, only when the register's patience ends.
#[test]
fn the_clerk_types_on_while_the_register_is_locked() {
    let mut clerk = Clerk::with(Example::Sustainment);
    clerk
        .choose_tag(1)
        .key(Key::F5)
        .wait_for("Written and verified")
        .control_key(Key::N);
    let lock = clerk.lock_register();
    clerk.control_key(Key::R).types("vn0047");
    clerk
        .control_key(Key::Comma)
        .types("\t\t\t\t\t2s194")
        .key(Key::Escape);
    clerk.control_key(Key::Num1).types("tcn2\t\t\tsw3124\t1g9");
    assert_eq!(clerk.draft().tcn(), "TCN2");
    assert_eq!(clerk.draft().summary.get(SummaryField::Poe), "1G9");
    assert!(clerk.control_key(Key::R).sees("Waiting for the register…"));
    assert!(clerk.unlock_register(lock).sees("✓ verified, 110400000001"));
}

#[test]
fn packs_get_their_numbers_once_the_register_is_free_and_typing_meanwhile_is_kept() {
    let mut clerk = Clerk::with_supplier();
    let lock = clerk.lock_register();
    clerk
        .control_key(Key::Num8)
        .click("Add packs…")
        .types("2")
        .click("Add");
    clerk
        .wait_for("Numbering the packs…")
        .control_key(Key::Num7)
        .types("c1");
    clerk.unlock_register(lock).wait_for("Numbered 2 packs");
    let consignment = clerk
        .window
        .state()
        .workspaces
        .passive
        .draft
        .document
        .contents();
    assert_eq!(consignment.packs[1].tag, "2F0203253313934000000002");
    assert_eq!(consignment.get(Heading::Contract), "C1");
}

#[test]
fn new_packs_and_their_numbers_are_one_undo_step() {
    let mut clerk = Clerk::with_supplier();
    clerk
        .control_key(Key::Num8)
        .click("Add packs…")
        .types("2")
        .click("Add")
        .wait_for("Numbered 2 packs");
    assert!(clerk.control_key(Key::Z).sees("0 packs"));
}

#[test]
fn what_is_typed_after_save_and_new_goes_into_the_new_shipment() {
    let mut clerk = Clerk::new();
    clerk
        .types("first")
        .control_key(Key::S)
        .answer_path("a")
        .control_key(Key::Num1)
        .types("second");
    let control = |key| keystroke(Modifiers::COMMAND | Modifiers::CTRL, key);
    clerk.send(
        [control(Key::S), control(Key::N)]
            .concat()
            .into_iter()
            .chain([Event::Text("third".into())]),
    );
    assert_eq!(
        files::open_shipment(&clerk.path("a.json")).unwrap().tcn(),
        "SECOND"
    );
    assert_eq!(clerk.draft().tcn(), "THIRD");
}

#[test]
fn a_task_that_dies_is_reported_by_name_and_does_not_block_quitting() {
    let mut clerk = Clerk::new();
    let task = Task::<AppRequest>::new("Saving badly", |_| panic!("on purpose"));
    clerk.window.state_mut().ask(task.with_output());
    clerk
        .wait_for("Saving badly stopped because of a fault in Tagwright (on purpose)")
        .key(Key::Enter);
    assert!(clerk.control_key(Key::Q).has_quit());
}

#[test]
fn quitting_waits_for_a_file_that_is_being_made() {
    let mut clerk = Clerk::new();
    let release = clerk.start_stuck_task();
    assert!(!clerk.control_key(Key::Q).wait_for("quit again").has_quit());
    drop(release);
    clerk.waits_for_threads = true;
    assert!(clerk.settle().has_quit());
}

#[test]
fn quitting_twice_does_not_wait_for_a_task_that_hangs() {
    let mut clerk = Clerk::new();
    let _release = clerk.start_stuck_task();
    assert!(
        clerk
            .control_key(Key::Q)
            .wait_for("quit again")
            .control_key(Key::Q)
            .has_quit()
    );
}

#[test]
fn packs_that_are_added_twice_at_a_locked_register_are_numbered_together() {
    let mut clerk = Clerk::with_supplier();
    let lock = clerk.lock_register();
    clerk.control_key(Key::Num8);
    for count in ["2", "3"] {
        clerk.click("Add packs…").types(count).click("Add");
    }
    clerk.unlock_register(lock).wait_for("Numbered 5 packs");
    assert!(!clerk.sees("no numbers yet"));
}

#[test]
fn no_question_is_asked_about_writing_a_shipment_that_has_been_closed() {
    let mut clerk = Clerk::with(Example::Sustainment);
    clerk.choose_tag(2);
    let lock = clerk.lock_register();
    clerk.key(Key::F5).control_key(Key::N);
    assert_eq!(clerk.draft().tcn(), "");
    clerk
        .unlock_register(lock)
        .wait_for("Another shipment was opened");
    assert!(!clerk.sees("Overwrite it"));
}

#[test]
fn a_write_that_waits_for_the_register_says_so_and_can_be_cancelled() {
    let mut clerk = Clerk::with(Example::Sustainment);
    let _lock = clerk.choose_tag(1).lock_register();
    clerk
        .key(Key::F5)
        .wait_for("Waiting for another program")
        .key(Key::F4)
        .wait_for("Not written");
    assert!(clerk.control_key(Key::Q).has_quit());
}

#[test]
fn a_question_that_comes_in_mid_sentence_neither_takes_the_typing_nor_is_answered_by_it() {
    let mut clerk = Clerk::new();
    clerk.click("Comment");
    for (number, letter) in "keep this side up".chars().enumerate() {
        if number == 3 {
            let question = Question::new("Go on?", []).main("Yes", Request::say("Answered."));
            clerk.window.state_mut().ask(question);
        }
        if letter == ' ' {
            clerk
                .window
                .input_mut()
                .events
                .extend(keystroke(Modifiers::NONE, Key::Space));
        }
        clerk
            .window
            .input_mut()
            .events
            .push(Event::Text(letter.to_string()));
        clerk.window.step();
    }
    assert_eq!(
        clerk.draft().summary.get(SummaryField::Comment),
        "keep this side up"
    );
    assert!(!clerk.wait_for("Go on?").sees("Answered."));
    assert!(clerk.key(Key::Enter).sees("Answered."));
}

#[test]
fn a_serial_number_that_comes_late_does_not_replace_one_that_was_typed() {
    let mut clerk = Clerk::new();
    let lock = clerk.control_key(Key::Num5).types("2s194").lock_register();
    clerk
        .control_key(Key::J)
        .types("\t77")
        .wait_for("usdod:2S194.77");
    assert!(clerk.unlock_register(lock).sees("usdod:2S194.77") && clerk.sees("changed meanwhile"));
}

#[test]
fn an_enter_that_was_typed_ahead_does_not_answer_an_imports_question() {
    let mut clerk = Clerk::new();
    std::fs::write(clerk.path("may.csv"), "Name,Qty,Quantity\nRope,2,20\n").unwrap();
    assert!(
        clerk
            .control_key(Key::I)
            .answer_path("may.csv\n")
            .sees("Which is right?")
    );
}

#[test]
fn a_batch_says_that_it_waits_for_the_register_and_goes_on_when_that_is_free() {
    let mut clerk = Clerk::among_passive_tags();
    let lock = clerk.types("2s194").connect_passive().lock_register();
    clerk.key(Key::F7).wait_for("Waiting for another program");
    clerk.unlock_register(lock).wait_for("1 written, 0 failed");
    assert!(!clerk.sees("Waiting for another program"));
}

#[test]
fn a_batch_that_is_stopped_at_a_locked_register_writes_nothing_afterwards() {
    let mut clerk = Clerk::among_passive_tags();
    let lock = clerk.types("2s194").connect_passive().lock_register();
    clerk
        .key(Key::F7)
        .wait_for("Waiting for another program")
        .click("Stop");
    // Only a reader that has left the batch reads the tag's banks again.
    assert!(clerk.wait_for("PC word").sees("Batch ended"));
    clerk.unlock_register(lock);
    clerk.click("Disconnect").wait_for("Connect a reader.");
    assert!(clerk.control_key(Key::J).sees("usdod:2S194.1"));
}

impl Clerk {
    /// A consignment of a pallet and a case, with no findings.
    fn with_two_packs() -> Self {
        let mut clerk = Self::among_passive_tags();
        clerk
            .control_key(Key::Num7)
            .types("SPE7M126C0001\n\nabc0001\n31 Mar 2026\t\t2s194\t\t\tsw3124")
            .click("Edit Line of line item 1")
            .types("1\t2540012699123\tDoor panel\t\tea")
            .control_key(Key::Num8)
            .click("Add packs…")
            .types("1\t1\t\t\t6")
            .click("Add")
            .wait_for("None: ready for its notice");
        clerk
    }
}

#[test]
fn labels_that_are_asked_for_at_a_locked_register_follow_its_answer() {
    let mut clerk = Clerk::with_two_packs();
    let lock = clerk.lock_register();
    assert!(!clerk.click("Labels…").click("Save…").sees("Type the path"));
    assert!(clerk.unlock_register(lock).sees("Type the path"));
}

#[test]
fn labels_are_not_made_before_the_clerk_has_seen_that_a_pack_has_a_tag() {
    let mut clerk = Clerk::with_two_packs();
    let journal = Journal::open(&DataDir::at(clerk.path("home"))).unwrap();
    // What a simulated reader writes is no reason for a warning.
    let intent = Intent {
        identifier: "urn:epc:id:usdod:2S194.1".to_owned(),
        operator: Operator::default(),
        reader: "COM3".to_owned(),
        is_simulated: false,
        tag: "E2003412".to_owned(),
        action: Operation::Encode,
        label: String::new(),
        pack: None,
    };
    let entry = journal
        .register
        .begin(&intent, &Contents::default(), "")
        .unwrap();
    journal.register.finish(entry).unwrap();
    let lock = clerk.lock_register();
    clerk
        .click("Labels…")
        .click("Which labels")
        .click("All 2 packs");
    clerk.click("Save…").unlock_register(lock);
    assert!(clerk.sees("has a written tag for 1 pack") && !clerk.sees("Type the path"));
    assert!(clerk.click("Save…").sees("Type the path"));
}

#[test]
fn a_range_that_is_cancelled_at_a_locked_register_is_not_set() {
    let mut clerk = Clerk::new();
    let lock = clerk.lock_register();
    clerk.control_key(Key::Comma);
    clerk.types("\t\t\t\t\t2s194\t7000").click("Save");
    clerk.click("Cancel").unlock_register(lock);
    clerk.control_key(Key::Num5).types("2s194");
    assert!(clerk.control_key(Key::J).sees("usdod:2S194.1"));
}
