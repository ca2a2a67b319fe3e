//! What a reader's thread and the window tell each other about the line, whatever the kind of reader.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::reader::channel::{Frame, FrameLog};
use crate::reader::ports::{self, Port};
use crate::reader::transfer::{Progress, Watcher};
use crate::station::PortChoice;
use crate::ui::errands::Post;

/// How often the ports, or the tags in range, are looked for.
pub const LOOK_INTERVAL: Duration = Duration::from_secs(2);

pub enum LineNews {
    Ports(Vec<Port>),
    Opened(PortChoice),
    /// With the reason, unless it was asked for.
    Closed(Option<String>),
    Progress(Progress),
    Frame(Frame),
}

/// The thread's end.
#[derive(Clone)]
pub struct Wire {
    pub post: Post<LineNews>,
    pub is_cancelled: Arc<AtomicBool>,
    /// Routine looking for tags would fill the log and keep the window awake.
    is_quiet: Arc<AtomicBool>,
    ports: Option<Vec<Port>>,
}

impl Wire {
    pub fn new(post: Post<LineNews>) -> Self {
        Self {
            post,
            is_cancelled: Arc::default(),
            is_quiet: Arc::default(),
            ports: None,
        }
    }

    pub fn look_for_ports(&mut self) {
        let ports = ports::list();
        if self.ports.as_ref() != Some(&ports) {
            self.post
                .send(LineNews::Ports(self.ports.insert(ports).clone()));
        }
    }

    pub fn frame_log(&self) -> FrameLog {
        let wire = self.clone();
        Box::new(move |frame| {
            if !wire.is_quiet.load(Ordering::Relaxed) {
                wire.post.send(LineNews::Frame(frame));
            }
        })
    }

    /// Does `work` without logging its frames.
    pub fn quietly<T>(&self, work: impl FnOnce() -> T) -> T {
        self.is_quiet.store(true, Ordering::Relaxed);
        let result = work();
        self.is_quiet.store(false, Ordering::Relaxed);
        result
    }
}

impl Watcher for Wire {
    fn advanced(&mut self, progress: Progress) {
        self.post.send(LineNews::Progress(progress));
    }

    fn wants_to_cancel(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }
}
