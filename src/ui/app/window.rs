//! The window's state, the order in which a frame is drawn, and the one place where requests take
//! effect.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::Receiver;

use egui::{Context, Event, Margin, Panel, ThemePreference, Ui, ViewportCommand};

use super::action::{AppAction, AppRequest, for_inspector};
use super::depot::DepotWatch;
use super::document_flow::{Circumstances, DocumentFlow};
use super::pacing::Pacing;
use super::pictures::Pictures;
use super::settings_dialog::StationSettings;
use super::settings_store::{self, SettingsStore};
use super::status_bar::StatusBar;
use super::tasks::BackgroundTasks;
use super::workspaces::Workspaces;
use super::{backups, commands, file_dialogs, menus, opening, placement};
use crate::station::connection::Connector;
use crate::station::journal::service::{JournalEvent, JournalService};
use crate::station::storage::DataDir;
use crate::station::storage::autosave::AutosaveFailure;
use crate::station::storage::settings::{Appearance, Settings};
use crate::station::threads::{EventSender, InFlight, Wake};
use crate::ui::command::{self, Command, WindowCommand, WorkspaceId};
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, panels};
use crate::ui::dialogs::{Dialogs, FileRequest};
use crate::ui::documents::ClosingPurpose;
use crate::ui::request::Request;
use crate::ui::view_context::ViewContext;
use crate::ui::workspaces::passive::PassiveAction;

/// What the window runs in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Surroundings {
    Desktop,
    /// No dialogs of the system, and a built-in reader that answers at once.
    #[cfg(test)]
    Headless,
}

/// Everything that the window shows and runs.
pub struct App {
    surroundings: Surroundings,
    data_dir: DataDir,
    pub settings: Settings,
    pub workspaces: Workspaces,
    pub dialogs: Dialogs<AppRequest>,
    pub documents: DocumentFlow,
    pub tasks: BackgroundTasks<AppRequest>,
    pub journal: JournalService,
    pub depot: DepotWatch,
    pictures: Pictures,
    settings_store: Option<SettingsStore>,
    journal_events: Receiver<JournalEvent>,
    autosave_failures: Receiver<AutosaveFailure>,
    requests: VecDeque<AppRequest>,
    system_dialog: InFlight,
    restoring: InFlight,
    /// A few words in the status bar.
    notice: String,
    title: String,
    /// The system has been told to close the window.
    is_closing: bool,
}

impl App {
    pub fn new(context: &Context, data_dir: DataDir, surroundings: Surroundings) -> Self {
        theme::install(context);
        context.add_plugin(Pacing::default());
        let wake: Wake = Arc::new({
            let context = context.clone();
            move || context.request_repaint()
        });
        let (journal_sender, journal_events) = EventSender::new(&wake);
        let (failure_sender, autosave_failures) = EventSender::new(&wake);
        let store = SettingsStore::load(&data_dir, failure_sender.clone());
        let settings = store
            .as_ref()
            .map(|store| store.saved().clone())
            .unwrap_or_default();
        // `set_zoom_factor` would lay the first frame out for a screen of no real size.
        context.options_mut(|options| options.zoom_factor = settings.zoom.clamp(0.5, 3.0));
        context.set_theme(theme_preference(settings.appearance));

        let connector = if surroundings == Surroundings::Desktop {
            Connector::lifelike
        } else {
            Connector::instant
        };
        let workspaces = Workspaces::new(&data_dir, connector, &settings, &wake);
        let mut requests = VecDeque::from([
            backups::open_register().into(),
            opening::recover_drafts().into(),
        ]);
        if let Err(error) = &store {
            requests.push_back(Request::alert("Settings not loaded", error));
        }
        for warning in settings.driver_warnings() {
            requests.push_back(Request::alert("Unknown make of reader", warning));
        }
        if let Some(path) = settings.passive.prefix_index.clone() {
            requests.push_back(workspaces.for_consignment()(
                PassiveAction::OpenPrefixIndex(path).into(),
            ));
        }
        Self {
            surroundings,
            settings,
            workspaces,
            dialogs: Dialogs::new(),
            documents: DocumentFlow::new(&data_dir, &failure_sender),
            tasks: BackgroundTasks::new(data_dir.clone(), &wake),
            journal: JournalService::new(data_dir.clone(), journal_sender, &wake),
            depot: DepotWatch::new(data_dir.clone(), &wake),
            pictures: Pictures::new(&wake),
            settings_store: store.ok(),
            journal_events,
            autosave_failures,
            requests,
            system_dialog: InFlight::default(),
            restoring: InFlight::default(),
            notice: String::new(),
            title: String::new(),
            is_closing: false,
            data_dir,
        }
    }

    /// The request is applied in the next frame.
    pub fn ask(&mut self, request: impl Into<AppRequest>) {
        self.requests.push_back(request.into());
    }

    pub fn frame(&mut self, ui: &mut Ui) {
        let context = ui.ctx().clone();
        self.take_input(&context);
        self.apply_all();
        self.draw(ui);
        if !self.requests.is_empty() {
            self.apply_all();
            // Laying the frame out again is far quicker than painting what is already out of date.
            context.request_discard("a request changed what was drawn");
            context.request_repaint();
        }
        self.pictures.follow(&context, !self.dialogs.is_empty());
        self.follow_up(&context);
    }

    /// In place of a frame, while the window is minimised or covered.
    pub fn work_unseen(&mut self, context: &Context) {
        let is_asked_to_close = self.hold_back_closing(context);
        if is_asked_to_close {
            self.ask(ClosingPurpose::Quit);
        }
        self.apply_all();
        if is_asked_to_close && !self.documents.has_quit() {
            // There is a question to answer, or work to wait for.
            context.send_viewport_cmd(ViewportCommand::Minimized(false));
        }
        self.follow_up(context);
    }

    /// Stops the system from closing the window before the documents are ready. Says whether it
    /// wanted to.
    fn hold_back_closing(&self, context: &Context) -> bool {
        let is_early =
            context.input(|input| input.viewport().close_requested()) && !self.documents.has_quit();
        if is_early {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
        }
        is_early
    }

    fn take_input(&mut self, context: &Context) {
        // A frame that is laid out again sees the same input, and twice means more than once.
        if self.hold_back_closing(context) && context.current_pass_index() == 0 {
            self.ask(ClosingPurpose::Quit);
        }
        // The clerk comes back from another program, which may have written or erased a tag.
        if context.input(|input| input.events.contains(&Event::WindowFocused(true))) {
            self.journal.outdate_answers();
        }
        if self.dialogs.is_empty() {
            let is_typing = self.workspaces.claim_keys(context);
            if let Some(command) =
                context.input_mut(|input| command::take_pressed(input, is_typing))
            {
                self.ask(command);
            }
        }
        let dropped: Vec<_> = context.input(|input| {
            input
                .raw
                .dropped_files
                .iter()
                .map(|file| file.path().to_owned())
                .collect()
        });
        if !dropped.is_empty() {
            self.ask(AppAction::Open(dropped));
        }
    }

    pub fn draw(&mut self, ui: &mut Ui) {
        let with_reason = |command| Some((command, self.disabled_reason(command)?));
        let disabled: Vec<_> = command::all_commands().filter_map(with_reason).collect();
        let mut requests = Vec::new();
        let cx = &mut ViewContext {
            data: (),
            settings: &self.settings,
            journal: &self.journal,
            depot: &self.depot.state,
            disabled: &disabled,
            requests: &mut requests,
        };
        let workspaces = &mut self.workspaces;
        let status = StatusBar {
            document: workspaces.describe_front(),
            notice: &self.notice,
            tasks: self.tasks.running(),
            is_simulated: workspaces.is_reader_simulated(),
        };
        let bar = panels::side(ui).inner_margin(Margin::symmetric(8, 4));
        Panel::top("menus")
            .frame(bar)
            .show(ui, |ui| menus::bar(ui, cx, workspaces));
        Panel::bottom("status")
            .frame(bar)
            .show(ui, |ui| status.show(ui, cx));
        if let Some(caveat) = workspaces.caveat() {
            let frame = bar.fill(theme::palette(ui).warning.background);
            Panel::bottom("caveat")
                .frame(frame)
                .show(ui, |ui| widgets::warning_label(ui, caveat));
        }
        workspaces.show(ui, cx);
        self.dialogs.show(ui.ctx(), cx);
        self.requests.extend(requests);
    }

    /// Brings the theme, the title and the settings file into line with what has changed.
    fn follow_up(&mut self, context: &Context) {
        self.settings.zoom = context.zoom_factor();
        self.settings.window = placement::current(context, self.settings.window);
        context.set_theme(theme_preference(self.settings.appearance));
        if let Some(store) = &mut self.settings_store {
            store.follow(&self.settings);
        }
        let task_started = self.tasks.running().last().map(|task| task.started);
        context.with_plugin(|pacing: &mut Pacing| {
            pacing.follow(task_started, !self.dialogs.is_empty())
        });

        let document = self.workspaces.front_document();
        let title = format!(
            "{}{} - Tagwright",
            if document.is_saved() { "" } else { "*" },
            document.name()
        );
        if title != self.title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
        if self.documents.has_quit() && !self.is_closing {
            self.is_closing = true;
            context.send_viewport_cmd(ViewportCommand::Close);
        }
    }

    fn circumstances(&self) -> Circumstances {
        Circumstances {
            is_dialog_open: !self.dialogs.is_empty(),
            has_unfinished_output: self.tasks.running().iter().any(|task| task.has_output),
        }
    }

    /// The clerk's requests come first, then what threads have finished, then what had to wait.
    fn next_request(&mut self) -> Option<AppRequest> {
        let not_done = |crash| Request::alert("Not done", crash);
        self.requests
            .pop_front()
            .or_else(|| self.pictures.next_request())
            .or_else(|| self.journal_events.try_recv().ok().map(backups::report))
            .or_else(|| self.depot.next_request(&self.journal))
            .or_else(|| {
                self.autosave_failures
                    .try_recv()
                    .ok()
                    .map(settings_store::report)
            })
            .or_else(|| {
                self.tasks
                    .next_result()
                    .map(|result| result.unwrap_or_else(not_done))
            })
            .or_else(|| {
                self.workspaces
                    .poll(&mut self.settings, &self.journal, !self.dialogs.is_empty())
            })
            .or_else(|| self.workspaces.take_reader_test())
            .or_else(|| Some(Request::say("").and(self.documents.resume(self.circumstances())?)))
    }

    pub fn apply_all(&mut self) {
        while let Some(request) = self.next_request() {
            self.apply(request);
        }
        // A view may have chosen another tag, which the shipment is fitted to.
        self.workspaces.refresh();
        self.journal.set_closed(self.restoring.is_active());
        self.depot.service.set_paused(self.restoring.is_active());
        self.documents.keep_drafts(&self.workspaces);
    }

    /// Carries out `request` and whatever comes of it, before anything else.
    pub fn apply(&mut self, request: AppRequest) {
        if self.documents.has_quit() {
            return;
        }
        let mut next = None;
        match request {
            Request::Nothing => {}
            Request::Do(action) => next = Some(self.act(action)),
            Request::All(requests) => {
                for request in requests {
                    self.apply(request);
                }
            }
            Request::Run(command) => next = Some(self.run(command)),
            Request::Say(words) => self.notice = words,
            Request::BringToFront(workspace) => self.workspaces.front = workspace,
            Request::Configure(change) => self.workspaces.configure(&mut self.settings, change),
            Request::Show(dialog) => self.dialogs.push(dialog),
            Request::Pick(request) => next = Some(self.pick(request)),
            Request::Start(task) => self.tasks.start(task, &self.journal),
            Request::RefreshJournal => {
                self.journal.refresh();
                self.depot.service.sync_soon();
            }
            Request::Hand(handover) => next = Some(self.workspaces.take_over(handover)),
            Request::NewDocument(content) => next = Some(ClosingPurpose::New(content).into()),
        }
        self.workspaces.refresh();
        if let Some(next) = next {
            self.apply(next);
        }
    }

    fn act(&mut self, action: AppAction) -> AppRequest {
        let circumstances = self.circumstances();
        let Self {
            workspaces,
            documents,
            settings,
            ..
        } = self;
        match action {
            AppAction::Shipment(id, action) => workspaces.apply_shipment(id, action, settings),
            AppAction::WorkList(id, action) => workspaces.apply_work_list(id, action, settings),
            AppAction::Passive(id, action) => workspaces.apply_passive(id, action, settings),
            AppAction::Inspector(action) => {
                for_inspector(workspaces.inspector.apply(action, &mut workspaces.active))
            }
            AppAction::Register(action) => {
                workspaces.register.apply(action).map(AppAction::Register)
            }
            AppAction::Open(paths) => {
                let is_decoding =
                    workspaces.front == WorkspaceId::Passive && workspaces.passive.is_decoding();
                opening::open(paths, is_decoding, documents.saves()).into()
            }
            // A document that was dropped with the file may still be on its way in.
            AppAction::Opened(_) if documents.must_wait(circumstances) => {
                documents.postpone(action.into(), circumstances)
            }
            AppAction::Opened(file) => workspaces.take_file(file),
            AppAction::Close(closing) => documents.close(*closing, workspaces, circumstances),
            AppAction::DiscardRecovered(draft) => {
                documents.discard(*draft, workspaces);
                Request::Nothing
            }
            AppAction::Save(order) => documents.save(order, workspaces, circumstances),
            AppAction::Saved(id, path, content) => {
                let document = workspaces
                    .kind_of(id)
                    .map(|kind| workspaces.document_mut(kind));
                documents.note_saved(document, path, content)
            }
            AppAction::Release(_ticket) => Request::Nothing,
            AppAction::SavePicture(path) => {
                self.pictures.take(path);
                Request::Nothing
            }
            AppAction::ShowSettings(page) => {
                let shipment = workspaces.shipment.document.contents();
                let dialog = StationSettings::new(page, settings, shipment, &self.data_dir);
                Request::RefreshJournal.and(Request::show(dialog))
            }
            AppAction::TestReader(order) => workspaces.test_reader(order),
            AppAction::RestoreRegister(restoration) => {
                self.journal.set_closed(true);
                backups::restore(*restoration, self.restoring.begin()).into()
            }
        }
    }

    fn disabled_reason(&self, command: Command) -> Option<&'static str> {
        use WindowCommand::{BackUp, Cancel, RestoreRegister, SavePicture, TestReader};
        match command {
            Command::Window(Cancel) => self.workspaces.why_not_cancel(),
            Command::Window(TestReader) => self.workspaces.why_not_test_reader(),
            Command::Window(SavePicture) if !self.workspaces.shows_memory(&self.settings) => {
                Some("Go to the Inspector, or show the memory pane.")
            }
            Command::Window(BackUp | RestoreRegister) if self.restoring.is_active() => {
                Some("The register is being restored.")
            }
            Command::Window(RestoreRegister) if self.workspaces.is_reader_busy() => {
                Some("Wait until the reader has finished.")
            }
            _ => self.workspaces.disabled_reason(command),
        }
    }

    fn run(&mut self, command: Command) -> AppRequest {
        if let Some(reason) = self.disabled_reason(command) {
            return Request::Say(format!(
                "{}: {reason}",
                command.label().trim_end_matches('…')
            ));
        }
        tracing::debug!(command = command.label(), "Chosen");
        self.notice.clear();
        self.dialogs.expect();
        match command {
            Command::Window(command) => commands::run(command, &mut self.workspaces),
            _ => self.workspaces.run(command, &mut self.settings),
        }
    }

    /// Asks for a file's name, starting in the folder that was used last.
    fn pick(&self, request: FileRequest<AppRequest>) -> AppRequest {
        let recent = self.settings.recent_files.first().map(AsRef::as_ref);
        let latest = self.workspaces.front_document().path().or(recent);
        let folder = latest.and_then(Path::parent).map(Path::to_owned);
        match self.surroundings {
            Surroundings::Desktop if self.system_dialog.is_active() => Request::alert(
                "A file dialog is open",
                "Close that one first, then try again.",
            ),
            Surroundings::Desktop => {
                file_dialogs::ask_system(request, folder, self.system_dialog.begin()).into()
            }
            #[cfg(test)]
            Surroundings::Headless => {
                Request::show(super::typed_path::TypedPath::new(request, folder))
            }
        }
    }
}

fn theme_preference(appearance: Appearance) -> ThemePreference {
    match appearance {
        Appearance::System => ThemePreference::System,
        Appearance::Light => ThemePreference::Light,
        Appearance::Dark => ThemePreference::Dark,
    }
}

impl eframe::App for App {
    fn logic(&mut self, context: &Context, _frame: &mut eframe::Frame) {
        if context.input(|input| input.viewport().visible()) == Some(false) {
            self.work_unseen(context);
        }
    }

    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        self.frame(ui);
    }
}
