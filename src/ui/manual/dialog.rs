//! The dialog that shows the manual.

use egui::{Button, Key, Modifiers, ScrollArea, Sense, Ui, vec2};

use super::markdown::{self, Block};
use super::pages::{PAGES, Page};
use super::view::{PageView, Textures};
use crate::ui::command::{Command, WindowCommand, WorkspaceId};
use crate::ui::design::widgets;
use crate::ui::dialogs::{Dialog, Flow, footer};
use crate::ui::view_context::ViewContext;

const LIST_WIDTH: f32 = 150.0;
/// The dialog's title, its buttons and its margins.
const FRAME_HEIGHT: f32 = 150.0;

/// Where to scroll to in the next frame.
enum Place {
    Heading(String),
    Offset(f32),
}

/// The manual, open at one page.
pub struct Manual {
    page: &'static Page,
    blocks: Vec<Block>,
    go_to: Option<Place>,
    offset: f32,
    /// The pages that links have led away from, with how far each was scrolled.
    trail: Vec<(&'static Page, f32)>,
    textures: Textures,
}

impl Manual {
    /// The guide, at the job that `workspace` is for.
    pub fn about(workspace: WorkspaceId) -> Self {
        let anchor = match workspace {
            WorkspaceId::Shipment => "",
            WorkspaceId::WorkList => "write-many-tags-in-one-run",
            WorkspaceId::Inspector => "look-inside-a-tag",
            WorkspaceId::Passive => "write-a-passive-tag",
            WorkspaceId::Register => "find-out-what-was-written",
        };
        Self {
            page: &PAGES[0],
            blocks: markdown::parse(PAGES[0].markdown),
            go_to: Some(Place::Heading(anchor.to_owned())),
            offset: 0.0,
            trail: Vec::new(),
            textures: Textures::new(),
        }
    }

    fn turn_to(&mut self, page: &'static Page, place: Place) {
        self.page = page;
        self.blocks = markdown::parse(page.markdown);
        self.go_to = Some(place);
    }

    fn follow(&mut self, link: &str) {
        if let Some((page, anchor)) = self.page.follow(link) {
            self.trail.push((self.page, self.offset));
            let place = match anchor {
                "" => Place::Offset(0.0),
                _ => Place::Heading(anchor.to_owned()),
            };
            self.turn_to(page, place);
        }
    }

    fn go_back(&mut self) {
        if let Some((page, offset)) = self.trail.pop() {
            self.turn_to(page, Place::Offset(offset));
        }
    }

    fn take_keys(&mut self, ui: &Ui) {
        let is_pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let index = PAGES
            .iter()
            .position(|page| page.file == self.page.file)
            .unwrap_or(0);
        for (key, step) in [(Key::ArrowRight, 1), (Key::ArrowLeft, PAGES.len() - 1)] {
            if is_pressed(key) {
                self.follow(PAGES[(index + step) % PAGES.len()].file);
            }
        }
        if is_pressed(Key::Backspace) {
            self.go_back();
        }
        // The arrows would move the focus too.
        if self.go_to.is_some() {
            ui.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
        }
    }

    /// Returns the file of the page that was chosen.
    fn show_list(&self, ui: &mut Ui) -> Option<&'static str> {
        ui.set_width(LIST_WIDTH);
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut chosen = None;
        for page in PAGES {
            let button = Button::selectable(page.file == self.page.file, page.title());
            // Left and Right do this, so Tab is kept for the links.
            let button = button.sense(Sense::CLICK);
            if ui.add(button.min_size(vec2(LIST_WIDTH, 0.0))).clicked() {
                chosen = Some(page.file);
            }
        }
        chosen
    }

    /// Returns the link that was chosen.
    fn show_page(&mut self, ui: &mut Ui, mut area: ScrollArea) -> Option<String> {
        let mut view = PageView {
            page: self.page,
            go_to: None,
            textures: &mut self.textures,
            followed: None,
        };
        match &self.go_to {
            Some(Place::Heading(anchor)) => view.go_to = Some(anchor.clone()),
            Some(Place::Offset(offset)) => area = area.vertical_scroll_offset(*offset),
            None => {}
        }
        let shown = area.id_salt(self.page.file).show(ui, |ui| {
            widgets::scroll_by_keys(ui);
            widgets::revealing_focus(ui, |ui| view.show(ui, &self.blocks));
        });
        self.offset = shown.state.clamped_offset().y;
        view.followed
    }
}

impl<T: From<Command>> Dialog<T> for Manual {
    fn title(&self) -> String {
        "Manual".to_owned()
    }

    fn width(&self) -> f32 {
        1060.0
    }

    fn show(&mut self, ui: &mut Ui, cx: &mut ViewContext<'_, T>, is_new: bool) -> Flow {
        let height = ui.ctx().content_rect().height() - FRAME_HEIGHT;
        self.take_keys(ui);
        let area = || {
            ScrollArea::vertical()
                .max_height(height)
                .min_scrolled_height(height)
        };
        let mut link = None;
        ui.horizontal_top(|ui| {
            let list = |ui: &mut Ui| area().id_salt("pages").show(ui, |ui| self.show_list(ui));
            let chosen = ui.vertical(list).inner.inner.map(str::to_owned);
            let followed = ui.vertical(|ui| self.show_page(ui, area().auto_shrink(false)));
            link = chosen.or(followed.inner);
        });
        // A new dialog is first only measured.
        if !is_new && self.go_to.take().is_some() {
            ui.request_repaint();
        }
        let flow = footer(ui, |ui| {
            let close = ui.button("Close");
            if is_new || link.is_some() {
                close.request_focus();
            }
            let keys = cx.button(ui, WindowCommand::Keys);
            let back = ui.add_enabled(!self.trail.is_empty(), Button::new("Back"));
            if back
                .on_disabled_hover_text("This is where you began.")
                .clicked()
            {
                self.go_back();
                ui.request_repaint();
            }
            let help = "Up and Down scroll, Left and Right turn the page, and Tab goes to a link.";
            widgets::caption(ui, help);
            if close.clicked() || keys.clicked() {
                Flow::Close
            } else {
                Flow::Stay
            }
        });
        if let Some(link) = link {
            self.follow(&link);
            ui.request_repaint();
        }
        flow
    }
}
