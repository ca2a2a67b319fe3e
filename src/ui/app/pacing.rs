//! Spreads fast typing over frames.
//!
//! A bar code scanner or a quick clerk sends text, Tab and more text between two frames, and egui
//! would give all of the text to one field. So a key that moves the focus gets a frame to itself,
//! and time to take effect. So does one that starts a short task: what is typed after Ctrl+S and
//! Ctrl+N is meant for the new shipment.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use egui::{Context, Event, Key, Plugin, RawInput};

/// Focus that is asked for in one frame arrives in the next, and takes keys in the one after.
const FRAMES_TO_SETTLE: u8 = 2;

/// A task that takes longer than this no longer holds up the keys.
const MAX_HOLD: Duration = Duration::from_millis(250);

/// Holds back input that has come too fast.
#[derive(Default)]
pub struct Pacing {
    waiting: VecDeque<Event>,
    frames_to_wait: u8,
    /// When the newest task that is still running began.
    task_started: Option<Instant>,
}

fn is_typing(event: &Event) -> bool {
    matches!(
        event,
        Event::Text(_) | Event::Paste(_) | Event::Key { pressed: true, .. }
    )
}

impl Pacing {
    /// After each frame. An Enter that has waited for a task does not answer the dialog that the
    /// task ends in, which nobody has seen yet.
    pub fn follow(&mut self, task_started: Option<Instant>, is_dialog_open: bool) {
        let has_ended = self.task_started.is_some() && task_started.is_none();
        self.task_started = task_started;
        while has_ended
            && is_dialog_open
            && let Some(first) = self.waiting.iter().position(is_typing)
            && matches!(
                self.waiting[first],
                Event::Key {
                    key: Key::Enter,
                    ..
                }
            )
        {
            self.waiting.remove(first);
        }
    }
}

/// For an event that must come alone, the frames to leave after it.
fn frames_after(event: &Event) -> Option<u8> {
    match event {
        Event::Key {
            pressed: true,
            key,
            modifiers,
            ..
        } => match key {
            Key::ArrowUp | Key::ArrowDown | Key::ArrowLeft | Key::ArrowRight
                if !modifiers.command =>
            {
                Some(0)
            }
            Key::Tab | Key::Enter | Key::Escape | Key::PageUp | Key::PageDown | Key::Delete => {
                Some(FRAMES_TO_SETTLE)
            }
            Key::F1
            | Key::F2
            | Key::F3
            | Key::F4
            | Key::F5
            | Key::F6
            | Key::F7
            | Key::F8
            | Key::F9 => Some(FRAMES_TO_SETTLE),
            _ => (modifiers.command || modifiers.alt).then_some(FRAMES_TO_SETTLE),
        },
        Event::PointerButton { pressed: false, .. } => Some(1),
        _ => None,
    }
}

impl Plugin for Pacing {
    fn debug_name(&self) -> &'static str {
        "pacing"
    }

    fn input_hook(&mut self, context: &Context, input: &mut RawInput) {
        for event in input.events.drain(..) {
            // A held key repeats faster than a slow machine draws, and must stop when it is let go.
            if frames_after(&event).is_none() || self.waiting.back() != Some(&event) {
                self.waiting.push_back(event);
            }
        }
        let is_held = self
            .task_started
            .is_some_and(|started| started.elapsed() < MAX_HOLD);
        if is_held && !self.waiting.is_empty() {
            self.frames_to_wait = FRAMES_TO_SETTLE;
        } else if self.frames_to_wait > 0 {
            self.frames_to_wait -= 1;
        } else {
            while let Some(event) = self.waiting.pop_front() {
                match frames_after(&event) {
                    None => input.events.push(event),
                    Some(_) if input.events.iter().any(is_typing) => {
                        self.waiting.push_front(event);
                        break;
                    }
                    Some(frames) => {
                        self.frames_to_wait = frames;
                        input.events.push(event);
                        break;
                    }
                }
            }
        }
        if self.frames_to_wait > 0 || !self.waiting.is_empty() {
            context.request_repaint();
        }
    }
}
