//! Turning what is on a tag, or left on it, into a draft.

use super::action::InspectorRequest;
use crate::jdtav::recover::recover;
use crate::jdtav::{Shipment, TagState};
use crate::prose::counted;
use crate::station::inspection::{Source, TagView};
use crate::ui::dialogs::Question;
use crate::ui::documents::Content;
use crate::ui::request::{Handover, Request, Subject};

pub fn disabled_reason(subject: &Subject) -> Option<&'static str> {
    match subject {
        Subject::Draft => Some("This is the draft. Choose a tag, an image or a write."),
        Subject::Fixed(Source::Active(_)) => None,
        Subject::Fixed(_) | Subject::PassiveTag => Some("A passive tag holds no shipment."),
    }
}

/// Says what is certain before it becomes the draft, unless all of it is.
pub fn offer(view: &TagView) -> InspectorRequest {
    let is_written = view.reading.state == TagState::Written;
    let recovery = match recover(&view.map.image) {
        Ok(recovery) => recovery,
        Err(error) if is_written => return Request::alert("Not opened", error),
        Err(error) => return Request::alert("Nothing recovered", error),
    };
    let shipment = &recovery.shipment;
    if is_written && !recovery.has_older() {
        return Request::new_document(shipment);
    }
    let what = match shipment.tcn() {
        "" => "A shipment without a TCN".to_owned(),
        tcn => format!("The shipment {tcn}"),
    };
    let mut words = vec![format!(
        "{what}, with {} and {}.",
        counted(shipment.records.len(), "record"),
        counted(shipment.tcmd.len(), "TCMD record")
    )];
    words.extend(recovery.notes());
    if let count @ 1.. = recovery.findings.len() {
        let damaged = counted(count, "field");
        words.push(format!(
            "Damaged: {damaged}, which the form will point out."
        ));
    }
    let open = |shipment: &Shipment| Request::Hand(Handover::Unsaved(shipment.to_content()));
    let mut question =
        Question::new("Recover the shipment?", words).main("Recover it", open(shipment));
    if recovery.has_older() {
        question = question.or_do("With the older records", open(&recovery.everything));
    }
    question.or_else("Cancel").into()
}
