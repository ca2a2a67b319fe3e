//! The window's state, and the order in which a frame is drawn.

use std::cell::OnceCell;
use std::collections::VecDeque;

use egui::{CentralPanel, Context, Panel, ThemePreference, Ui, ViewportCommand};

use super::action::Action;
use super::command::{Command, Workspace};
use super::dialogs::{Dialogs, Question};
use super::document::{Document, Paper};
use super::errands::Errands;
use super::memory::MemoryPane;
use super::office::Office;
use super::pacing::Pacing;
use super::passive::{ConsignmentDraft, PassiveAction, PassiveView};
use super::reader::ActiveDesk;
use super::reader::link::Link;
use super::register::RegisterView;
use super::scene::{Scene, Suggestions};
use super::shipment::{Draft, Editor};
use super::{menus, theme};
use crate::prose::{counted, grouped};
use crate::station::Home;
use crate::station::Switchboard;
use crate::station::drafts::LeftDraft;
use crate::station::settings::{Appearance, Settings};

/// What the window runs in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Surroundings {
    Desktop,
    /// No dialogs of the system, and a built-in reader that answers at once.
    #[cfg(test)]
    Headless,
}

impl Surroundings {
    pub fn switchboard(self) -> Switchboard {
        if self == Self::Desktop {
            Switchboard::lifelike()
        } else {
            Switchboard::instant()
        }
    }
}

/// The panes, each with the state that only it needs.
pub struct Panes {
    pub workspace: Workspace,
    pub editor: Editor,
    pub memory: MemoryPane,
    pub reader: ActiveDesk,
    pub passive: PassiveView,
    pub register: RegisterView,
    pub dialogs: Dialogs,
}

impl Panes {
    /// To the reader that the workspace uses.
    pub fn link(&self) -> &Link {
        if self.workspace == Workspace::Passive {
            &self.passive.desk.link
        } else {
            &self.reader.link
        }
    }

    pub fn is_reader_busy(&self) -> bool {
        self.reader
            .link
            .busy()
            .or(self.passive.desk.busy())
            .is_some()
    }

    /// A write goes on when the clerk leaves its workspace, and can be cancelled from any.
    pub fn link_to_cancel(&self) -> &Link {
        let links = [self.link(), &self.reader.link, &self.passive.desk.link];
        links
            .into_iter()
            .find(|link| link.obstacle_to_cancelling().is_none())
            .unwrap_or(self.link())
    }
}

pub struct App {
    pub context: Context,
    pub surroundings: Surroundings,
    pub office: Office,
    pub draft: Draft,
    pub consignment: ConsignmentDraft,
    pub panes: Panes,
    pub errands: Errands,
    pub actions: Vec<Action>,
    /// Those that wait until no dialog is open.
    pub waiting: VecDeque<Action>,
    /// How often a document has been saved.
    pub saves: u64,
    pub notice: String,
    pub may_close: bool,
    title: String,
}

impl App {
    pub fn new(context: &Context, home: Home, surroundings: Surroundings) -> Self {
        theme::install(context);
        context.add_plugin(Pacing::default());
        let mut actions = Vec::new();
        let saved_settings = Settings::load(&home)
            .map_err(|error| actions.push(Action::alert("Settings not loaded", error)))
            .ok();
        let errands = Errands::new(context);
        let office = Office::new(home.clone(), saved_settings, &errands.post);
        let settings = &office.settings;
        // `set_zoom_factor` would lay the first frame out for a screen of no real size.
        context.options_mut(|options| options.zoom_factor = settings.zoom.clamp(0.5, 3.0));
        context.set_theme(theme_preference(settings.appearance));
        actions.push(Action::CatchUp);
        actions.extend(LeftDraft::find(&home).into_iter().map(|found| match found {
            Ok(draft) => Action::show(Question::restore(draft)),
            Err(error) => Action::alert("A draft cannot be restored", error),
        }));

        let panes = Panes {
            workspace: Workspace::Shipment,
            editor: Editor::default(),
            memory: MemoryPane::default(),
            reader: ActiveDesk::new(context, home.clone(), settings, surroundings),
            passive: PassiveView::new(context, home.clone(), settings, surroundings),
            register: RegisterView::default(),
            dialogs: Dialogs::default(),
        };
        let draft = Draft::new(Document::new(settings.new_shipment()));
        let consignment = ConsignmentDraft::new(Document::new(settings.new_consignment()));
        actions.extend(
            settings
                .passive
                .prefix_index
                .clone()
                .map(|path| PassiveAction::OpenPrefixIndex(path).into()),
        );
        let (context, notice, title) = (context.clone(), String::new(), String::new());
        Self {
            context,
            surroundings,
            office,
            draft,
            consignment,
            panes,
            errands,
            actions,
            waiting: VecDeque::new(),
            saves: 0,
            notice,
            may_close: false,
            title,
        }
    }

    /// The document that a workspace edits. The register has none, and stands for the shipment.
    pub fn paper(&self, workspace: Workspace) -> &dyn Paper {
        if workspace == Workspace::Passive {
            &self.consignment.document
        } else {
            &self.draft.document
        }
    }

    fn standing(&self) -> String {
        let (shipment, model, consignment) = (
            self.draft.document.contents(),
            self.draft.analysis.model,
            self.consignment.document.contents(),
        );
        let sizes = match self.panes.workspace {
            Workspace::Passive => [
                counted(consignment.items.len(), "line item"),
                counted(consignment.packs.len(), "pack"),
            ],
            Workspace::Shipment | Workspace::Register => [
                format!(
                    "{} of {} records",
                    grouped(shipment.records.len()),
                    grouped(model.record_limit())
                ),
                format!(
                    "{} of {} TCMD",
                    grouped(shipment.tcmd.len()),
                    model.tcmd_limit()
                ),
            ],
        };
        format!(
            "{}  ·  {}",
            sizes.join("  ·  "),
            self.paper(self.panes.workspace).standing()
        )
    }

    pub fn frame(&mut self, ui: &mut Ui) {
        let context = ui.ctx().clone();
        self.take_input(&context);
        self.apply_actions();
        self.draw(ui);
        if !self.actions.is_empty() {
            self.apply_actions();
            // Laying the frame out again is far quicker than painting what is already out of date.
            context.request_discard("an action changed what was drawn");
            context.request_repaint();
        }
        self.follow_up(&context);
    }

    pub fn take_input(&mut self, context: &Context) {
        if context.input(|input| input.viewport().close_requested()) && !self.may_close {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.actions.push(Action::Run(Command::Quit));
        }
        if self.panes.dialogs.is_empty() {
            self.panes.editor.claim_scanner_keys(context);
            let is_typing = self.panes.editor.is_typing(context);
            self.actions.extend(
                context
                    .input_mut(|input| Command::take_pressed(input, is_typing))
                    .map(Action::Run),
            );
        }
        let dropped = context.input(|input| {
            input
                .raw
                .dropped_files
                .iter()
                .map(|file| file.path().to_owned())
                .collect::<Vec<_>>()
        });
        if !dropped.is_empty() {
            self.open(dropped);
        }
        self.actions.extend(self.errands.results());
        self.hear_reader();
        self.actions.extend(
            self.panes
                .passive
                .hear_reader(self.panes.workspace == Workspace::Passive),
        );
    }

    pub fn draw(&mut self, ui: &mut Ui) {
        let obstacles: Vec<_> = Command::all()
            .filter_map(|command| Some((command, self.obstacle(command)?)))
            .collect();
        let standing = self.standing();
        let Self {
            office,
            draft,
            consignment,
            panes,
            actions,
            notice,
            ..
        } = self;
        let (shipment, analysis, settings) =
            (draft.document.contents(), &draft.analysis, &office.settings);
        let books = office.books.as_ref().map_err(String::as_str);
        let suggestions = Suggestions {
            books: books.ok(),
            fault: &OnceCell::new(),
        };
        let scene = &mut Scene {
            shipment,
            analysis,
            settings,
            books,
            suggestions,
            obstacles: &obstacles,
            actions,
        };
        let pane = super::widgets::panels::side(ui);
        let bar = pane.inner_margin(egui::Margin::symmetric(8, 4));

        Panel::top("menus").frame(bar).show(ui, |ui| {
            menus::bar(ui, scene, panes.workspace, draft.truncation)
        });
        Panel::bottom("status").frame(bar).show(ui, |ui| {
            menus::status(ui, &standing, notice, panes.link().is_simulated())
        });
        let reader_pane = Panel::left("reader")
            .frame(pane)
            .default_size(236.0)
            .size_range(200.0..=420.0);
        let page = CentralPanel::no_frame();
        match panes.workspace {
            Workspace::Shipment => {
                if settings.shows_reader {
                    reader_pane.show(ui, |ui| panes.reader.show(ui, scene));
                }
                if settings.shows_memory {
                    let width = MemoryPane::width_for(ui.available_width());
                    // A window that is maximised after it has opened gets the wider pane too.
                    let panel = Panel::right(("memory", width as u32))
                        .frame(pane)
                        .default_size(width)
                        .size_range(width.min(312.0)..=760.0);
                    panel.show(ui, |ui| {
                        panes
                            .memory
                            .show(ui, scene, panes.editor.attention.current())
                    });
                }
                page.show(ui, |ui| panes.editor.show(ui, scene));
            }
            Workspace::Passive => {
                if settings.shows_reader {
                    reader_pane.show(ui, |ui| panes.passive.show_reader(ui, scene, consignment));
                }
                page.show(ui, |ui| panes.passive.show(ui, scene, consignment));
            }
            Workspace::Register => drop(page.show(ui, |ui| panes.register.show(ui, scene))),
        }
        panes.dialogs.show(ui.ctx(), scene);
        if let Some(fault) = suggestions.fault.get() {
            scene.ask(Action::Say(format!(
                "Earlier values cannot be offered. {fault}"
            )));
        }
    }

    /// Brings the theme, the title and the settings file into line with what has changed.
    fn follow_up(&mut self, context: &Context) {
        let Office {
            home,
            settings,
            saved_settings,
            ..
        } = &mut self.office;
        settings.zoom = context.zoom_factor();
        context.set_theme(theme_preference(settings.appearance));
        if let Some(saved) = saved_settings.as_mut().filter(|saved| *saved != settings) {
            saved.clone_from(settings);
            if let Err(error) = settings.save(home) {
                self.notice = error.to_string();
            }
        }
        let document = self.paper(self.panes.workspace);
        let title = format!(
            "{}{} - Tagwright",
            if document.is_saved() { "" } else { "*" },
            document.name()
        );
        if title != self.title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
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
    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        self.frame(ui);
    }

    /// The page. Without a graphics card, clearing is far quicker than painting.
    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        visuals.window_fill.to_normalized_gamma_f32()
    }
}
