//! A reader's session as the window shows it.

use egui::{Button, Frame, Margin, Panel, ScrollArea, Ui, vec2};

use super::frame_log::FrameHistory;
use super::port_chooser::PortChooser;
use super::progress::RunningJob;
use crate::reader::transfer::{Progress, Stage};
use crate::shared_error::SharedError;
use crate::station::connection::Endpoint;
use crate::station::session::{ReaderKind, Session, SessionEvent};
use crate::station::support::reader_test::{TestError, TestOrder, Transcript};
use crate::ui::command::{Command, CommonCommand};
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, Banner, Verdict};
use crate::ui::view_context::ViewContext;

const BAUD_RATES: [u32; 8] = [
    9600, 19_200, 38_400, 57_600, 115_200, 230_400, 460_800, 921_600,
];

/// What the port, the tags and the buttons need.
const CONTROLS_HEIGHT: f32 = 454.0;
const MIN_RESULT_HEIGHT: f32 = 84.0;

const NOT_BEGUN: Progress = Progress::at(Stage::Identifying);

/// What a panel leaves for its workspace to deal with.
pub enum PanelEvent<E> {
    Closed,
    Bytes { offset: usize, bytes: Vec<u8> },
    Reader(E),
}

/// The parts of a reader pane that every kind of reader has. The workspace adds its tags and
/// buttons.
pub struct ReaderPanel<K: ReaderKind> {
    session: Session<K>,
    chooser: PortChooser,
    pub baud: u32,
    open: Option<Endpoint>,
    job: Option<RunningJob>,
    /// How the last job ended.
    pub banner: Option<Banner>,
    /// A test that has ended, until the app takes it to show.
    pub tested: Option<Result<Transcript, TestError>>,
    frames: FrameHistory,
}

/// The foot of a reader pane, for progress and results. Its height is fixed, so no control ever
/// moves.
pub fn result_area(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    result_area_under(ui, CONTROLS_HEIGHT, contents);
}

/// For a pane whose controls need more room than most.
pub fn result_area_under(ui: &mut Ui, controls_height: f32, contents: impl FnOnce(&mut Ui)) {
    // In a low window the buttons come first, and the result scrolls.
    let height = (0.3 * ui.available_height())
        .min(ui.available_height() - controls_height)
        .max(MIN_RESULT_HEIGHT)
        .round();
    let frame = Frame::NONE.inner_margin(Margin {
        top: 8,
        ..Margin::ZERO
    });
    let panel = Panel::bottom("result")
        .frame(frame)
        .exact_size(height)
        .resizable(false);
    panel.show(ui, |ui| {
        widgets::following_focus(ui, ScrollArea::vertical().auto_shrink(false), contents)
    });
}

impl<K: ReaderKind> ReaderPanel<K> {
    pub fn new(session: Session<K>, port_name: String, baud: u32) -> Self {
        Self {
            session,
            chooser: PortChooser::new(port_name),
            baud,
            open: None,
            job: None,
            banner: None,
            tested: None,
            frames: FrameHistory::default(),
        }
    }

    pub fn is_connected(&self) -> bool {
        self.open.is_some()
    }

    pub fn is_simulated(&self) -> bool {
        self.open.as_ref().is_some_and(Endpoint::is_simulated)
    }

    /// The one that is chosen, open or not.
    pub fn port(&self) -> Endpoint {
        self.chooser.name().into()
    }

    /// Why there is no port to open.
    pub fn no_port(&self) -> Option<&'static str> {
        self.chooser
            .name()
            .is_empty()
            .then_some("Type the port's name first.")
    }

    /// Whether the chosen port is a network's, which has no speed to set.
    pub fn is_on_network(&self) -> bool {
        self.port().is_network()
    }

    /// Whether its port, make and speed can be chosen.
    pub fn is_free(&self) -> bool {
        self.open.is_none() && self.job.is_none()
    }

    /// Why no job can be started, if one is under way.
    pub fn busy(&self) -> Option<&'static str> {
        self.job
            .as_ref()
            .map(|_| "Wait until the reader has finished.")
    }

    /// Why the reader cannot be given a job.
    pub fn unavailable(&self) -> Option<&'static str> {
        self.busy()
            .or((!self.is_connected()).then_some("Connect a reader first."))
    }

    fn begin(&mut self, title: String, progress: Option<Progress>) {
        self.session.set_cancelled(false);
        self.job = Some(RunningJob::new(title, progress));
        self.banner = None;
    }

    /// Connects with `setup`, or disconnects. Returns the port's name.
    pub fn toggle_connection(&mut self, setup: K::Setup) -> Result<String, &'static str> {
        let name = self.chooser.name().to_owned();
        if self.is_connected() {
            self.begin("Disconnecting…".to_owned(), None);
            self.session.disconnect();
        } else if let Some(reason) = self.no_port() {
            return Err(reason);
        } else {
            self.begin("Looking for the reader…".to_owned(), None);
            self.session.connect(setup);
        }
        Ok(name)
    }

    /// For a job that the clerk need not wait for.
    pub fn send(&self, job: K::Job) {
        self.session.send(job);
    }

    /// Shows `job` as under way until [`Self::end`].
    pub fn start(&mut self, title: String, job: K::Job) {
        self.begin(title, None);
        self.send(job);
    }

    /// A transfer can be cancelled at once, though the thread may first have to finish looking for
    /// tags.
    pub fn start_transfer(&mut self, title: String, job: K::Job) {
        self.begin(title, Some(NOT_BEGUN));
        self.send(job);
    }

    /// A reader that is connected is connected again afterwards, with `setup`.
    pub fn test(&mut self, order: TestOrder, setup: K::Setup) {
        self.begin("Testing the reader…".to_owned(), Some(NOT_BEGUN));
        self.session.test(order, setup);
    }

    pub fn end(&mut self, banner: Option<Banner>) {
        self.job = None;
        self.banner = banner;
    }

    pub fn why_not_cancel(&self) -> Option<&'static str> {
        match &self.job {
            Some(_) if self.session.is_cancelled() => Some("The reader is stopping."),
            Some(job) if job.can_be_cancelled() => None,
            _ => Some("No tag is being read or written."),
        }
    }

    pub fn cancel(&self) {
        self.session.set_cancelled(true);
    }

    /// Says whether the panel's workspace is in front.
    pub fn set_watched(&self, is_watched: bool) {
        self.session.set_watched(is_watched);
    }

    /// Takes in what the session has to tell, up to the next event that is the workspace's.
    pub fn next_event(&mut self) -> Option<PanelEvent<K::Event>> {
        loop {
            match self.session.next_event()? {
                SessionEvent::Ports(ports) => self.chooser.ports = ports,
                SessionEvent::Opened(endpoint) => {
                    self.open = Some(endpoint);
                    self.job = None;
                }
                SessionEvent::Progress(progress) => {
                    if let Some(job) = &mut self.job {
                        job.advance(progress);
                    }
                }
                SessionEvent::WaitingForRegister => {
                    if let Some(job) = &mut self.job {
                        job.is_waiting_for_register = true;
                    }
                }
                SessionEvent::Frame(frame) => self.frames.push(frame),
                SessionEvent::Tested(tested) => self.tested = Some(*tested),
                SessionEvent::Closed(reason) => {
                    self.note_closed(reason);
                    return Some(PanelEvent::Closed);
                }
                SessionEvent::Bytes { offset, bytes } => {
                    return Some(PanelEvent::Bytes { offset, bytes });
                }
                SessionEvent::Reader(event) => return Some(PanelEvent::Reader(event)),
            }
        }
    }

    fn note_closed(&mut self, reason: Option<SharedError>) {
        // What became of a tag matters more than what became of the line.
        let failure = self
            .banner
            .take()
            .filter(|banner| banner.verdict == Verdict::Bad);
        self.end(
            reason.map(|reason| {
                failure.unwrap_or(Banner::new(Verdict::Bad, "Not connected", reason))
            }),
        );
        self.open = None;
    }

    pub fn show_port<T: From<Command>, D>(&mut self, ui: &mut Ui, cx: &mut ViewContext<'_, T, D>) {
        if ui
            .add_enabled_ui(self.is_free(), |ui| self.chooser.show(ui))
            .inner
        {
            cx.run(CommonCommand::Connect);
        }
    }

    /// Without `has_baud`, connecting finds the make and the speed.
    pub fn show_connect<T: From<Command>, D>(
        &mut self,
        ui: &mut Ui,
        cx: &mut ViewContext<'_, T, D>,
        has_baud: bool,
    ) {
        ui.horizontal(|ui| {
            ui.spacing_mut().button_padding.x = 7.0;
            if has_baud && !self.is_on_network() {
                let chosen = ui.add_enabled_ui(self.is_free(), |ui| {
                    widgets::baud_list(ui, "Baud rate", 114.0, self.baud, &BAUD_RATES)
                });
                self.baud = chosen.inner.unwrap_or(self.baud);
            }
            let connect = if has_baud {
                "Connect"
            } else {
                "Detect and connect"
            };
            let button = Button::new(if self.is_connected() {
                "Disconnect"
            } else {
                connect
            });
            cx.custom_button(
                ui,
                CommonCommand::Connect,
                button.min_size(vec2(ui.available_width(), 0.0)),
            );
        });
    }

    /// The job under way, or the result of the last.
    pub fn show_result<T: From<Command>, D>(&self, ui: &mut Ui, cx: &mut ViewContext<'_, T, D>) {
        let palette = theme::palette(ui);
        if let Some(job) = &self.job {
            widgets::panel(ui, palette.page, palette.line, |ui| job.show(ui, cx));
        } else if let Some(banner) = &self.banner {
            banner.show(ui);
        }
    }

    pub fn show_log(&self, ui: &mut Ui) {
        widgets::folding(ui, "Frame log", |ui| self.frames.show(ui));
    }
}
