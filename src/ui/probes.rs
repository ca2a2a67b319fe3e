//! The window as the benchmarks drive it.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, RawInput, Rect};
use rustix::time::{ClockId, clock_gettime};

use super::action::Action;
use super::app::{App, Surroundings};
use super::command::Command;
use super::document::Incoming;
use crate::jdtav::{Place, RecordField, Shipment};
use crate::station::Home;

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
        let worked = || Duration::try_from(clock_gettime(ClockId::ThreadCPUTime)).unwrap_or_default();
        let (start, before) = (Instant::now(), worked());
        work();
        Self { working: worked() - before, by_the_clock: start.elapsed() }
    }
}

/// Types in a commodity's remarks with the memory map open. Each time runs until every pane shows the change.
pub fn keystroke_times(folder: &Path, shipment: &Shipment, count: usize) -> Vec<Spent> {
    let context = egui::Context::default();
    let mut app = App::new(&context, Home::at(folder), Surroundings::Desktop);
    let row = shipment.records.len().min(1000) / 2;
    app.actions
        .extend([Action::Replace(Incoming::fresh(shipment)), Action::GoTo(Place::Record(row, RecordField::Misc2))]);
    // Says whether the frame was drawn from a draft that the events had changed.
    let mut frame = |events: Vec<Event>| {
        let (before, mut drawn) = (app.draft.document.revision(), None);
        let screen_rect = Some(Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(1366.0, 768.0)));
        let mut output = context.run_ui(RawInput { screen_rect, events, ..RawInput::default() }, |ui| {
            drawn = Some(app.draft.document.revision());
            app.frame(ui);
        });
        output.textures_delta.clear();
        std::hint::black_box(context.tessellate(output.shapes, output.pixels_per_point));
        drawn > Some(before)
    };
    (0..10).for_each(|_| _ = frame(Vec::new()));
    frame(vec![Event::Text("A".to_owned())]);
    let backspace = Event::Key {
        key: Key::Backspace,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::NONE,
    };
    let keystroke = |number: usize| {
        // A quick clerk's pace, which leaves the saving of the draft its usual share.
        std::thread::sleep(Duration::from_millis(30));
        let letter = Event::Text(char::from(b'A' + (number % 26) as u8).to_string());
        let key = if number % 20 < 10 { letter } else { backspace.clone() };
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

struct Counted(Option<App>, Arc<AtomicUsize>);

impl eframe::App for Counted {
    fn ui(&mut self, ui: &mut egui::Ui, _frame: &mut eframe::Frame) {
        self.1.fetch_add(usize::from(ui.ctx().current_pass_index() == 0), Ordering::Relaxed);
        self.0.iter_mut().for_each(|app| app.frame(ui));
    }

    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        self.0.as_ref().map_or([0.0; 4], |app| app.clear_color(visuals))
    }
}

/// Opens a real window, and counts the frames that it begins.
pub fn open_window(window: Window, frames: Arc<AtomicUsize>) -> eframe::Result {
    let create = |context: &eframe::CreationContext<'_>| {
        let mut app =
            (window != Window::Empty).then(|| App::new(&context.egui_ctx, Home::of_user(), Surroundings::Desktop));
        app.iter_mut()
            .filter(|_| window == Window::Connected)
            .for_each(|app| app.actions.push(Action::Run(Command::Connect)));
        context.egui_ctx.request_repaint();
        Ok(Box::new(Counted(app, frames)) as Box<dyn eframe::App>)
    };
    eframe::run_native("Tagwright", super::window_options(eframe::Renderer::Glow), Box::new(create))
}
