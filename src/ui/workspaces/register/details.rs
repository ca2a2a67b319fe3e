//! One entry of the register in full.

use egui::{RichText, Ui};

use super::action::{RegisterAction, RegisterContext, RegisterRequest};
use crate::jdtav::{RecordField, Shipment};
use crate::keyed::Keyed;
use crate::prose::{at_station, counted, local_time};
use crate::register::{Contents, Entry, Intent, Outcome, Since};
use crate::shared_error::SharedError;
use crate::station::depot::MemberError;
use crate::station::journal::Journal;
use crate::ui::design::theme::{self, Palette, Tone};
use crate::ui::design::widgets;
use crate::ui::request::{Handover, Request, Subject};
use crate::ui::task::Task;

/// What the list does not show of an entry.
#[derive(Default)]
pub struct Details {
    contents: Contents,
    /// The latest entry after it that changed its tag, or may have.
    later: Option<Entry>,
}

impl Details {
    pub fn of(journal: &Journal, entry: &Entry) -> Result<Self, MemberError> {
        journal.about_entry(entry, |history, contents| {
            let later = history.changed_since(entry)?;
            Ok(Self { contents, later })
        })
    }
}

/// An outcome with its sign, and its colour.
pub fn verdict(outcome: Outcome, palette: &Palette) -> (String, Tone) {
    let (sign, tone) = match outcome {
        Outcome::Verified => (widgets::TICK, palette.good),
        Outcome::Recorded => (widgets::TICK, palette.accent),
        Outcome::UnderWay => ("…", palette.accent),
        Outcome::Failed => (widgets::CROSS, palette.error),
        Outcome::Doubtful | Outcome::Interrupted => (widgets::ALERT, palette.warning),
    };
    (format!("{sign} {}", outcome.key()), tone)
}

/// `found` is `None` until the register has answered.
pub fn show(
    ui: &mut Ui,
    cx: &mut RegisterContext<'_>,
    entry: &Entry,
    since: Option<Since>,
    found: Option<&Result<Details, SharedError>>,
) {
    let palette = theme::palette(ui);
    let intent = &entry.intent;
    ui.horizontal(|ui| {
        ui.heading(format!("Entry {}: {}", entry.id.0, intent.action.key()));
        let (verdict, tone) = verdict(entry.outcome, palette);
        widgets::badge(ui, &verdict, tone);
        if intent.is_simulated {
            widgets::badge(ui, "simulated", palette.warning);
        }
    });
    if let Some(since) = since {
        widgets::warning_label(ui, format!("The tag was {} since.", since.key()));
    }
    if !entry.detail.is_empty() {
        ui.colored_label(palette.error.foreground, &entry.detail);
    }
    let blank = Details::default();
    let Details { contents, later } = match found {
        Some(Ok(details)) => details,
        Some(Err(error)) => {
            widgets::error_label(ui, error);
            &blank
        }
        None => &blank,
    };
    ui.horizontal_wrapped(|ui| buttons(ui, cx, entry, contents));
    let sizes = |shipment: &Shipment| {
        format!(
            "{}, {}",
            counted(shipment.records.len(), "record"),
            counted(shipment.tcmd.len(), "TCMD record")
        )
    };
    let dropped = contents
        .shipment
        .as_ref()
        .map(|shipment| contents.fit.describe_dropped(shipment));
    let describe = |later: &Entry| {
        format!(
            "entry {}{}: {}, {}",
            later.id.0,
            at_station(later.other_station()),
            later.intent.action.key(),
            later.outcome.key()
        )
    };
    let facts = [
        ("When", local_time(entry.at)),
        (
            "Who",
            format!("{} on {}", intent.operator.user, entry.station()),
        ),
        (
            if intent.action.is_on_paper() {
                "Sent to"
            } else {
                "Reader"
            },
            intent.reader.clone(),
        ),
        ("Tag", intent.tag.clone()),
        (
            "Battery",
            if contents.low_battery { "low" } else { "" }.to_owned(),
        ),
        (
            if contents.shipment.is_some() {
                "TCN"
            } else {
                "Identifier"
            },
            intent.identifier.clone(),
        ),
        (
            if contents.shipment.is_some() {
                "Container"
            } else {
                "Hex"
            },
            intent.label.clone(),
        ),
        (
            "Shipment",
            contents.shipment.as_ref().map(sizes).unwrap_or_default(),
        ),
        ("Left off", dropped.unwrap_or_default()),
        (
            "Replaced",
            contents
                .replaced
                .as_ref()
                .map(|old| format!("shipment {}", old.tcn()))
                .unwrap_or_default(),
        ),
        (
            "Changed since",
            later.as_ref().map(describe).unwrap_or_default(),
        ),
    ];
    widgets::facts(
        ui,
        &theme::body(),
        facts.into_iter().chain(subject_facts(intent)),
    );
    if let Some(shipment) = &contents.shipment {
        records(ui, shipment, contents);
    }
}

/// What an entry says of its pack or its animal.
fn subject_facts(intent: &Intent) -> Vec<(&'static str, String)> {
    match (intent.pack.clone(), intent.animal()) {
        (Some(pack), _) => vec![
            ("Contract", pack.shipment.contract),
            ("Delivery order", pack.shipment.delivery_order),
            ("Shipment number", pack.shipment.number),
            ("Pack", pack.name),
            ("Holds", pack.contents),
        ],
        (None, Some(animal)) => vec![
            ("Animal ID", animal.id),
            (animal.flex_kind.name(), animal.flex),
        ],
        (None, None) => Vec::new(),
    }
}

fn buttons(ui: &mut Ui, cx: &mut RegisterContext<'_>, entry: &Entry, contents: &Contents) {
    if entry.intent.action.is_on_paper() {
        return;
    }
    if ui.button("This tag's history").clicked() {
        cx.ask(Request::Do(RegisterAction::History(
            entry.intent.tag.clone(),
        )));
    }
    if entry.intent.action.sets_bytes() && ui.button("Inspect its bytes").clicked() {
        cx.ask(Request::inspect_entry(entry.clone(), |source| {
            let now = Subject::Fixed(source);
            Request::Hand(Handover::Inspect { now, was: None })
        }));
    }
    let Some(shipment) = &contents.shipment else {
        return;
    };
    if ui
        .add(widgets::primary(ui, "Open as a new draft", true))
        .clicked()
    {
        cx.ask(Request::new_document(shipment));
    }
    if entry.outcome == Outcome::Verified && ui.button("Its contents sheet…").clicked() {
        cx.ask(contents_sheet(entry.clone()));
    }
}

fn contents_sheet(entry: Entry) -> Task<RegisterRequest> {
    Task::with_journal("Making the contents sheet", move |journal| {
        match journal.and_then(|journal| Ok(journal.sheet_of(&entry)?)) {
            Ok(Some(sheet)) => Request::offer_contents_sheet(sheet, &entry.intent.identifier),
            Ok(None) => Request::alert("No contents sheet", "The entry is not a verified write."),
            Err(error) => Request::alert("No contents sheet", error),
        }
    })
}

fn records(ui: &mut Ui, shipment: &Shipment, contents: &Contents) {
    const MAX_LISTED: usize = 60;
    widgets::section(ui, "Records");
    ui.spacing_mut().item_spacing.y = 2.0;
    for (index, record) in shipment.records.iter().enumerate().take(MAX_LISTED) {
        let name = record.get(RecordField::Nomenclature);
        let nsn = record.get(RecordField::Nsn);
        let quantity = record.get(RecordField::Quantity);
        let header = record.get(RecordField::HEADER);
        let value = record.get(RecordField::VALUE);
        let line = if record.is_commodity() {
            format!("{name:14} {nsn:15} {quantity}")
        } else {
            format!("{header:14} {value}")
        };
        let note = if contents.fit.records.is_dropped(index) {
            "  (left off)"
        } else {
            ""
        };
        ui.label(RichText::new(line + note).font(theme::small_mono()));
    }
    if let Some(more @ 1..) = shipment.records.len().checked_sub(MAX_LISTED) {
        ui.weak(format!(
            "Open it as a draft to see {}.",
            counted(more, "more record")
        ));
    }
}
