//! The window as the benchmarks drive it.

mod inspector;

use std::error::Error;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use eframe::Renderer;
use egui::epaint::{ClippedPrimitive, Primitive};
use egui::{Context, Event, Key, Modifiers, Pos2, RawInput, Rect, Ui, Vec2, vec2};
use rustix::time::{ClockId, clock_gettime};

pub use inspector::{Motion, comparing_times, inspector_times};

use super::app::{App, AppAction, Surroundings, launch};
use super::command::{Command, CommonCommand};
use super::documents::{AnyDocument, DocumentKind};
use super::request::Request;
use super::workspaces::shipment::ShipmentAction;
use super::workspaces::work_list::ListAction;
use crate::jdtav::{Place, RecordField, Shipment, SummaryField};
use crate::station::storage::DataDir;
use crate::work_list::WorkList;

/// How long something took.
#[derive(Clone, Copy)]
pub struct Spent {
    /// On the processor, in the window's thread.
    pub working: Duration,
    /// With whatever else the machine did meanwhile.
    pub by_the_clock: Duration,
}

impl Spent {
    fn on(work: impl FnOnce()) -> Self {
        let worked =
            || Duration::try_from(clock_gettime(ClockId::ThreadCPUTime)).unwrap_or_default();
        let start = Instant::now();
        let before = worked();
        work();
        Self {
            working: worked() - before,
            by_the_clock: start.elapsed(),
        }
    }
}

/// Types in a commodity's remarks with the memory map open. Each time runs until every pane shows
/// the change.
pub fn keystroke_times(folder: &Path, shipment: &Shipment, count: usize) -> Vec<Spent> {
    let context = Context::default();
    let mut app = App::new(&context, DataDir::at(folder), Surroundings::Desktop);
    let row = shipment.records.len().min(1000) / 2;
    app.apply(Request::new_document(shipment));
    let go_to = ShipmentAction::GoTo(Place::Record(row, RecordField::Misc2));
    app.ask(AppAction::Shipment(
        app.workspaces.shipment.document.id(),
        go_to,
    ));
    typing_times(&context, app, DocumentKind::Shipment, count)
}

/// Types in a work list: in a row's cell, or else in a field that all rows share.
pub fn work_list_keystroke_times(
    folder: &Path,
    list: &str,
    is_shared: bool,
    count: usize,
) -> Result<Vec<Spent>, Box<dyn Error>> {
    let context = Context::default();
    let mut app = App::new(&context, DataDir::at(folder), Surroundings::Desktop);
    let rows = WorkList::from_json(list)?.rows;
    let middle = rows[rows.len() / 2].id();
    let for_work_list = app.workspaces.for_work_list();
    // An import leaves the keyboard in the first shared field that the rows lack.
    app.apply(for_work_list(ListAction::Append(rows).into()));
    if !is_shared {
        let go_to = ListAction::GoTo(middle, Some(SummaryField::Serial.into()));
        app.ask(for_work_list(go_to.into()));
    }
    Ok(typing_times(&context, app, DocumentKind::WorkList, count))
}

fn key_press(key: Key, modifiers: Modifiers) -> Event {
    Event::Key {
        key,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers,
    }
}

/// One frame, up to its triangles. Returns how many corners they have.
fn draw(context: &Context, size: Vec2, events: Vec<Event>, frame: impl FnMut(&mut Ui)) -> usize {
    let input = RawInput {
        screen_rect: Some(Rect::from_min_size(Pos2::ZERO, size)),
        events,
        ..RawInput::default()
    };
    let mut output = context.run_ui(input, frame);
    output.textures_delta.clear();
    let corners = |clipped: &ClippedPrimitive| match &clipped.primitive {
        Primitive::Mesh(mesh) => mesh.vertices.len(),
        _ => 0,
    };
    let primitives = context.tessellate(output.shapes, output.pixels_per_point);
    std::hint::black_box(&primitives).iter().map(corners).sum()
}

/// Types wherever the keyboard is, which changes the document of `kind`.
fn typing_times(context: &Context, mut app: App, kind: DocumentKind, count: usize) -> Vec<Spent> {
    // Says whether the frame was drawn from a draft that the events had changed.
    let mut frame = |events: Vec<Event>| {
        let before = app.workspaces.document(kind).version();
        let mut drawn = None;
        draw(context, vec2(1366.0, 768.0), events, |ui| {
            drawn = Some(app.workspaces.document(kind).version());
            app.frame(ui);
        });
        drawn.is_some_and(|drawn| drawn != before)
    };
    // The tasks of the start end meanwhile.
    for _ in 0..30 {
        frame(Vec::new());
        thread::sleep(Duration::from_millis(20));
    }
    frame(vec![Event::Text("A".to_owned())]);
    let backspace = key_press(Key::Backspace, Modifiers::NONE);
    let keystroke = |number: usize| {
        // A quick clerk's pace, which leaves the saving of the draft its usual share.
        thread::sleep(Duration::from_millis(30));
        let letter = Event::Text(char::from(b'A' + (number % 26) as u8).to_string());
        let key = if number % 20 < 10 {
            letter
        } else {
            backspace.clone()
        };
        let spent = Spent::on(|| assert!(frame(vec![key]), "the keystroke shows in its own frame"));
        // egui draws once more after any input.
        frame(Vec::new());
        spent
    };
    (0..count).map(keystroke).collect()
}

/// What a probe's window holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Window {
    /// Nothing but eframe.
    Empty,
    /// The program as it starts.
    Fresh,
    /// The program, once it has connected to the reader that its settings name.
    Connected,
}

/// A window with nothing in it, to compare the real one with.
struct Nothing;

impl eframe::App for Nothing {
    fn ui(&mut self, _: &mut Ui, _: &mut eframe::Frame) {}
}

/// Opens a real window, and counts the frames that it begins. A rehearsal is none.
pub fn open_window(window: Window, frames: Arc<AtomicUsize>) -> eframe::Result {
    let window_thread = thread::current().id();
    let count = Arc::new(move |ui: &mut Ui| {
        let is_frame =
            ui.ctx().current_pass_index() == 0 && thread::current().id() == window_thread;
        if is_frame && frames.fetch_add(1, Ordering::Relaxed) == 0 {
            ui.request_repaint();
        }
    });
    if window == Window::Empty {
        let create = |creation: &eframe::CreationContext<'_>| {
            creation.egui_ctx.on_begin_pass("count", count);
            Ok(Box::new(Nothing) as Box<dyn eframe::App>)
        };
        return eframe::run_native(
            "Empty",
            launch::options(Renderer::Glow, None, 1.0),
            Box::new(create),
        );
    }
    let make = move |context: &egui::Context| {
        context.on_begin_pass("count", count.clone());
        let mut app = App::new(context, DataDir::of_user(), Surroundings::Desktop);
        if window == Window::Connected {
            app.ask(Command::from(CommonCommand::Connect));
        }
        app
    };
    launch::run(Renderer::Glow, make, None)
}
