//! The Inspector as the benchmarks drive it.

use std::collections::HashSet;
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use egui::{
    Context, Event, Key, Modifiers, MouseWheelSource, MouseWheelUnit, PointerButton, TouchPhase,
    pos2, vec2,
};

use super::{Spent, draw, key_press};
use crate::jdtav::TagImage;
use crate::station::inspection::TagView;
use crate::station::storage::DataDir;
use crate::station::storage::settings::RowLength;
use crate::ui::app::{App, Surroundings};
use crate::ui::memory::Compared;
use crate::ui::request::{Handover, Request, Subject};

/// What a technician does in the Inspector, frame after frame.
#[derive(Clone, Copy, Debug)]
pub enum Motion {
    /// Turns the wheel over the hex view.
    ScrollBytes,
    /// Turns the wheel over the tree.
    ScrollTree,
    /// Drags a selection past the edge of the view.
    DragOverBytes,
    /// Holds Shift, and presses Page Down or Page Up.
    SelectByPages,
}

/// Moves about in a full tag on a 1920x1080 screen, with every node of the tree open. A row has 32
/// bytes, or else a record.
pub fn inspector_times(
    folder: &Path,
    image: &TagImage,
    motion: Motion,
    has_record_rows: bool,
    count: usize,
) -> Vec<Spent> {
    let context = Context::default();
    let mut app = App::new(&context, DataDir::at(folder), Surroundings::Desktop);
    app.settings.inspector.row_length = if has_record_rows {
        RowLength::Record
    } else {
        RowLength::ThirtyTwo
    };
    let now = Subject::Fixed(TagView::new(String::new(), image.clone()).into());
    app.apply(Request::Hand(Handover::Inspect { now, was: None }));
    let mut frame = |events| draw(&context, vec2(1920.0, 1080.0), events, |ui| app.frame(ui));
    let press = |pos, pressed| Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    let on_bytes = pos2(1000.0, 600.0);
    let preparation = match motion {
        Motion::ScrollTree => vec![Event::PointerMoved(pos2(200.0, 600.0))],
        Motion::ScrollBytes => vec![Event::PointerMoved(on_bytes)],
        Motion::DragOverBytes => vec![Event::PointerMoved(on_bytes), press(on_bytes, true)],
        Motion::SelectByPages => vec![press(on_bytes, true), press(on_bytes, false)],
    };
    for events in [Vec::new(), vec![Event::Text("*".to_owned())], preparation] {
        frame(events);
        for _ in 0..10 {
            thread::sleep(Duration::from_millis(20));
            frame(Vec::new());
        }
    }
    let mut sizes = HashSet::new();
    let step = |number: usize| {
        // Down and up again, so that no frame finds the end of the memory and nothing to do.
        let is_down = number % 40 < 20;
        let event = match motion {
            Motion::ScrollBytes | Motion::ScrollTree => Event::MouseWheel {
                unit: MouseWheelUnit::Point,
                delta: vec2(0.0, if is_down { -900.0 } else { 880.0 }),
                phase: TouchPhase::Move,
                source: MouseWheelSource::Trackpad,
                modifiers: Modifiers::NONE,
            },
            Motion::DragOverBytes => {
                Event::PointerMoved(pos2(on_bytes.x, if is_down { 1070.0 } else { 60.0 }))
            }
            Motion::SelectByPages => key_press(
                if is_down { Key::PageDown } else { Key::PageUp },
                Modifiers::SHIFT,
            ),
        };
        // Frames that follow from the event count too.
        [vec![event], Vec::new(), Vec::new()]
            .map(|events| Spent::on(|| _ = sizes.insert(frame(events))))
    };
    let times = (0..count).flat_map(step).collect();
    assert!(sizes.len() > 5, "{motion:?} changes what is drawn");
    times
}

/// Times the opening of two images and then their comparing, and counts the differences.
pub fn comparing_times(old: &TagImage, new: &TagImage) -> ([Duration; 2], usize) {
    let start = Instant::now();
    let [old, new] = [old, new].map(|image| TagView::new(String::new(), image.clone()));
    let opening = start.elapsed();
    let compared = Compared::new([&old.map.tree, &new.map.tree]);
    let times = [opening, start.elapsed() - opening];
    (times, compared.comparison.differences.len())
}
