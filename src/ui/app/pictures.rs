//! Taking a picture of the memory on the screen, once no dialog or menu covers it.

use std::path::PathBuf;
use std::sync::mpsc::Receiver;

use egui::Context;

use super::action::AppRequest;
use crate::station::threads::{EventSender, Wake};
use crate::ui::memory::picture;
use crate::ui::request::Request;

/// A dialog's shade is gone from the second frame after it.
const FRAMES_TO_CLEAR: u8 = 3;

/// Asks the renderer for screenshots, and has them saved.
pub struct Pictures {
    /// With the frames that are still to pass.
    wanted: Option<(PathBuf, u8)>,
    sender: EventSender<AppRequest>,
    receiver: Receiver<AppRequest>,
}

impl Pictures {
    pub fn new(wake: &Wake) -> Self {
        let (sender, receiver) = EventSender::new(wake);
        Self {
            wanted: None,
            sender,
            receiver,
        }
    }

    pub fn take(&mut self, path: PathBuf) {
        self.wanted = Some((path, FRAMES_TO_CLEAR));
    }

    /// After each frame that was drawn.
    pub fn follow(&mut self, context: &Context, is_dialog_open: bool) {
        let Some((path, frames)) = self.wanted.take_if(|_| !is_dialog_open) else {
            return;
        };
        context.request_repaint();
        if frames > 0 {
            self.wanted = Some((path, frames - 1));
            return;
        }
        let sender = self.sender.clone();
        let Some(area) = picture::marked(context) else {
            let advice = "No memory is on the screen. Go to the Inspector, and try again.";
            return sender.send(Request::alert("Not saved", advice));
        };
        let pixels = area * context.pixels_per_point();
        context.request_screenshot(move |screen| {
            let task = Request::saving(path, move |path, _| picture::save(path, &screen, pixels));
            sender.send(task.into());
        });
    }

    /// What comes of a screenshot that has been taken.
    pub fn next_request(&self) -> Option<AppRequest> {
        self.receiver.try_recv().ok()
    }
}
