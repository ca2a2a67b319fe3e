//! The parts of a reader pane that every kind of reader has: port, progress, result and frame log.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender};
use std::time::Instant;

use egui::{Button, Id, ProgressBar, Rect, RichText, ScrollArea, Ui, vec2};

use super::wire::{LineNews, Wire};
use crate::hex::spaced as hex;
use crate::reader::channel::Frame;
use crate::reader::ports::Port;
use crate::reader::transfer::{Progress, Stage};
use crate::station::{PortChoice, SIMULATED_PORT};
use crate::ui::command::Command;
use crate::ui::errands::Post;
use crate::ui::scene::Scene;
use crate::ui::theme;
use crate::ui::widgets::{self, Entry};

const BAUD_RATES: [u32; 8] = [
    9600, 19_200, 38_400, 57_600, 115_200, 230_400, 460_800, 921_600,
];
const MOST_FRAMES: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Good,
    Plain,
    Doubtful,
    Bad,
}

/// The result of the last piece of work.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Banner {
    pub verdict: Verdict,
    pub title: String,
    pub lines: Vec<String>,
}

impl Banner {
    pub fn new(verdict: Verdict, title: impl Into<String>, line: impl ToString) -> Self {
        Self {
            verdict,
            title: title.into(),
            lines: vec![line.to_string()],
        }
    }

    pub fn show(&self, ui: &mut Ui) {
        let palette = theme::palette(ui);
        let (sign, tone) = match self.verdict {
            Verdict::Good => (widgets::TICK, palette.good),
            Verdict::Plain => ("", palette.accent),
            Verdict::Doubtful => (widgets::ALERT, palette.warning),
            Verdict::Bad => (widgets::CROSS, palette.error),
        };
        widgets::panel(ui, tone.ground, tone.ink, |ui| {
            ui.label(
                RichText::new(format!("{sign} {}", self.title).trim())
                    .font(theme::strong(16.0))
                    .color(tone.ink),
            );
            self.lines
                .iter()
                .for_each(|line| drop(ui.label(RichText::new(line).size(12.5))));
        });
    }
}

struct Task {
    title: String,
    progress: Option<Progress>,
    /// When the present stretch of bytes began.
    since: Instant,
}

impl Task {
    fn show(&self, ui: &mut Ui, scene: &mut Scene<'_>) {
        ui.label(RichText::new(&self.title).font(theme::strong(13.0)));
        let Some(Progress { stage, done, total }) = self.progress else {
            return;
        };
        let part = done as f32 / total.max(1) as f32;
        if total > 0 {
            ui.add(
                ProgressBar::new(part)
                    .desired_height(8.0)
                    .fill(theme::palette(ui).accent.ink),
            );
        }
        let left = self.since.elapsed().as_secs_f32() * (1.0 - part) / part;
        widgets::caption(
            ui,
            if part > 0.02 {
                format!("{stage}, {} s left", left.ceil())
            } else {
                stage.to_string()
            },
        );
        scene.custom_button(ui, Command::Cancel, Button::new("Cancel"));
    }
}

pub struct Link {
    news: Receiver<LineNews>,
    is_cancelled: Arc<AtomicBool>,
    ports: Vec<Port>,
    /// As `--port` takes it. Blank until one is chosen.
    port_name: String,
    is_typed: bool,
    pub baud: u32,
    open: Option<PortChoice>,
    task: Option<Task>,
    pub banner: Option<Banner>,
    /// Stands for the task or the banner of the last frame.
    last_shown: Id,
    frames: VecDeque<Frame>,
}

impl Link {
    pub fn new(context: &egui::Context, port_name: String, baud: u32) -> (Self, Wire) {
        let (post, news) = Post::new(context);
        let wire = Wire::new(post);
        let (is_cancelled, ports, frames) =
            (Arc::clone(&wire.is_cancelled), Vec::new(), VecDeque::new());
        (
            Self {
                news,
                is_cancelled,
                ports,
                port_name,
                is_typed: false,
                baud,
                open: None,
                task: None,
                banner: None,
                last_shown: Id::NULL,
                frames,
            },
            wire,
        )
    }

    pub fn port(&self) -> Option<&PortChoice> {
        self.open.as_ref()
    }

    pub fn is_simulated(&self) -> bool {
        self.port().is_some_and(PortChoice::is_built_in)
    }

    /// The port to connect to: the clerk's choice, or else a USB adapter, or else the built-in reader.
    pub fn port_name(&self) -> &str {
        let adapter = self.ports.first().filter(|port| port.product.is_some());
        match self.port_name.trim() {
            "" if !self.is_typed => adapter.map_or(SIMULATED_PORT, |port| &port.name),
            name => name,
        }
    }

    pub fn busy(&self) -> Option<&'static str> {
        self.task
            .as_ref()
            .map(|_| "Wait until the reader has finished.")
    }

    /// Hands `job` to the reader's thread, and shows it as under way.
    pub fn start<J>(&mut self, title: String, jobs: &Sender<J>, job: J) {
        self.is_cancelled.store(false, Ordering::Relaxed);
        (self.task, self.banner) = (
            Some(Task {
                title,
                progress: None,
                since: Instant::now(),
            }),
            None,
        );
        if jobs.send(job).is_err() {
            self.end(Some(Banner::new(
                Verdict::Bad,
                "The reader has stopped",
                "Save the draft and start Tagwright again.",
            )));
        }
    }

    /// A transfer can be cancelled at once, though the thread may first have to finish looking for tags.
    pub fn start_transfer<J>(&mut self, title: String, jobs: &Sender<J>, job: J) {
        self.start(title, jobs, job);
        if let Some(task) = &mut self.task {
            task.progress = Some(Progress {
                stage: Stage::Identifying,
                done: 0,
                total: 0,
            });
        }
    }

    pub fn obstacle_to_cancelling(&self) -> Option<&'static str> {
        match &self.task {
            Some(_) if self.is_cancelled.load(Ordering::Relaxed) => Some("The reader is stopping."),
            Some(Task {
                progress: Some(_), ..
            }) => None,
            _ => Some("No tag is being read or written."),
        }
    }

    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether its port and speed can be chosen.
    pub fn is_free(&self) -> bool {
        self.open.is_none() && self.task.is_none()
    }

    pub fn end(&mut self, banner: Option<Banner>) {
        (self.task, self.banner) = (None, banner);
    }

    pub fn listen(&mut self) {
        while let Ok(news) = self.news.try_recv() {
            match news {
                LineNews::Ports(ports) => self.ports = ports,
                LineNews::Opened(port) => (self.open, self.task) = (Some(port), None),
                LineNews::Closed(reason) => {
                    // What became of a tag matters more than what became of the line.
                    let failure = self
                        .banner
                        .take()
                        .filter(|banner| banner.verdict == Verdict::Bad && reason.is_some());
                    self.end(failure.or(
                        reason.map(|reason| Banner::new(Verdict::Bad, "Not connected", reason)),
                    ));
                    self.open = None;
                }
                LineNews::Progress(progress) => {
                    if let Some(task) = &mut self.task {
                        (task.progress, task.since) = (
                            Some(progress),
                            if progress.done == 0 {
                                Instant::now()
                            } else {
                                task.since
                            },
                        );
                    }
                }
                LineNews::Frame(frame) => {
                    self.frames
                        .drain(..self.frames.len().saturating_sub(MOST_FRAMES - 1));
                    self.frames.push_back(frame);
                }
            }
        }
    }

    pub fn show_port(&mut self, ui: &mut Ui, scene: &mut Scene<'_>) {
        let width = ui.available_width();
        ui.add_enabled_ui(self.is_free(), |ui| {
            let named = |port: &Port| {
                (
                    Some(port.name.clone()),
                    [&port.name, port.product.as_deref().unwrap_or_default()].join("  "),
                )
            };
            let others = [
                (
                    Some(SIMULATED_PORT.to_owned()),
                    PortChoice::BuiltIn.to_string(),
                ),
                (None, "Another port…".to_owned()),
            ];
            let current = (!self.is_typed).then(|| self.port_name().to_owned());
            let shown = current
                .as_deref()
                .map_or("Another port…".to_owned(), |name| {
                    PortChoice::from(name).to_string()
                });
            let chosen = widgets::drop_down(
                ui,
                "Port",
                width,
                (&current, &shown),
                self.ports.iter().map(named).chain(others),
            );
            let is_new = chosen.is_some();
            if let Some(name) = chosen {
                (self.is_typed, self.port_name) = (name.is_none(), name.unwrap_or_default());
            }
            if self.is_typed {
                let hint = if cfg!(windows) {
                    "COM3"
                } else {
                    "/dev/ttyUSB0"
                };
                let entered = Entry::new(Id::unique("port name"), "Port name", &self.port_name)
                    .free()
                    .hint(hint)
                    .width(width)
                    .focus(is_new)
                    .show(ui);
                self.port_name = entered.changed.unwrap_or(self.port_name.clone());
                scene.actions.extend(
                    entered
                        .is_submitted
                        .then_some(crate::ui::action::Action::Run(Command::Connect)),
                );
            }
        });
    }

    /// Without `has_baud`, connecting finds the make and the speed.
    pub fn show_connect(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, has_baud: bool) {
        ui.horizontal(|ui| {
            ui.spacing_mut().button_padding.x = 7.0;
            if has_baud {
                let rates = BAUD_RATES.map(|baud| (baud, format!("{baud} baud")));
                let chosen = ui.add_enabled_ui(self.is_free(), |ui| {
                    widgets::drop_down(
                        ui,
                        "Baud rate",
                        114.0,
                        (&self.baud, &format!("{} baud", self.baud)),
                        rates,
                    )
                });
                self.baud = chosen.inner.unwrap_or(self.baud);
            }
            let connect = if has_baud {
                "Connect"
            } else {
                "Detect and connect"
            };
            let button = Button::new(if self.open.is_some() {
                "Disconnect"
            } else {
                connect
            });
            scene.custom_button(
                ui,
                Command::Connect,
                button.min_size(vec2(ui.available_width(), 0.0)),
            );
        });
    }

    /// The work under way, or the result of the last.
    pub fn show_work(&mut self, ui: &mut Ui, scene: &mut Scene<'_>) {
        let (palette, top) = (theme::palette(ui), ui.cursor().top());
        let shown = if let Some(task) = &self.task {
            widgets::panel(ui, palette.page, palette.line, |ui| task.show(ui, scene));
            Some((&task.title, task.progress.is_some()))
        } else if let Some(banner) = &self.banner {
            banner.show(ui);
            Some((&banner.title, false))
        } else {
            None
        };
        // In a low window, news would otherwise come below the edge of the pane.
        let news = Id::unique((shown, self.banner.as_ref().map(|banner| &banner.lines)));
        if std::mem::replace(&mut self.last_shown, news) != news && shown.is_some() {
            ui.scroll_to_rect(
                Rect::from_x_y_ranges(ui.min_rect().x_range(), top..=ui.cursor().top()),
                None,
            );
        }
    }

    pub fn show_log(&self, ui: &mut Ui) {
        let line = |frame: &Frame| match frame {
            Frame::Sent { bytes, meaning } => format!("→ {meaning}: {}", hex(bytes)),
            Frame::Received(bytes) => format!("← {}", hex(bytes)),
            Frame::Ignored(bytes) => format!("← ignored: {}", hex(bytes)),
        };
        ui.collapsing("Frame log", |ui| {
            if self.frames.is_empty() {
                return drop(widgets::caption(ui, "Nothing has crossed the line yet."));
            }
            if ui.button("Copy the log").clicked() {
                ui.ctx()
                    .copy_text(self.frames.iter().map(|frame| line(frame) + "\n").collect());
            }
            ui.spacing_mut().item_spacing.y = 0.0;
            let height = ui.fonts_mut(|fonts| fonts.row_height(&theme::small_mono()));
            ScrollArea::both()
                .max_height(220.0)
                .stick_to_bottom(true)
                .show_rows(ui, height, self.frames.len(), |ui, rows| {
                    for frame in self.frames.range(rows) {
                        ui.add(
                            egui::Label::new(RichText::new(line(frame)).font(theme::small_mono()))
                                .extend(),
                        );
                    }
                });
        });
    }
}
