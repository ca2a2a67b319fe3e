//! The reader pane for active tags.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};

use egui::{Button, RichText, ScrollArea, Ui, vec2};

use super::link::{Banner, Link, Verdict};
use super::tag_list::{Rows, TagList};
use super::worker::{Job, News, Teller, Worker};
use crate::jdtav::{Shipment, TagModel};
use crate::prose::counted;
use crate::reader::{ReaderError, Tag, TagId};
use crate::station::settings::Settings;
use crate::station::{Change, Changed, Consent, Extent, Home, WorkError};
use crate::ui::action::Action;
use crate::ui::app::Surroundings;
use crate::ui::command::Command;
use crate::ui::dialogs::Question;
use crate::ui::errands::Post;
use crate::ui::memory::TagView;
use crate::ui::scene::Scene;
use crate::ui::shipment::Source;
use crate::ui::{theme, widgets};

/// What the rest of the window needs to know of the reader's work.
pub enum Report {
    /// Says whether the work is a write.
    Began(TagId, bool),
    Saw(usize, Vec<u8>),
    Stopped,
    Read(Box<TagView>),
    /// With the shipment, if the change was a write.
    Changed(Box<TagView>, Option<Box<Shipment>>),
    Searched(Vec<Source>),
    Ask(Action),
}

pub struct ActiveDesk {
    pub link: Link,
    jobs: Sender<Job>,
    news: Receiver<News>,
    worker: Option<JoinHandle<()>>,
    tags: Vec<Tag>,
    list: TagList,
    /// The clerk's own choice. The only tag in range needs none.
    choice: Option<TagId>,
    /// What the banner says was written.
    written: Option<Shipment>,
    waiting: Vec<Report>,
}

impl ActiveDesk {
    pub fn new(
        context: &egui::Context,
        home: Home,
        settings: &Settings,
        surroundings: Surroundings,
    ) -> Self {
        let (link, wire) = Link::new(context, settings.port.clone(), settings.baud);
        let ((jobs, queue), (post, news)) = (channel(), Post::new(context));
        let worker = thread::spawn(move || {
            Worker {
                home,
                switchboard: surroundings.switchboard(),
                teller: Teller { wire, post },
            }
            .serve(&queue)
        });
        Self {
            link,
            jobs,
            news,
            worker: Some(worker),
            tags: Vec::new(),
            list: TagList::default(),
            choice: None,
            written: None,
            waiting: Vec::new(),
        }
    }

    fn in_range(&self) -> &[Tag] {
        self.link.port().map_or(&[], |_| &self.tags)
    }

    fn target(&self) -> Option<Tag> {
        match self.in_range() {
            [only] => Some(*only),
            tags => tags.iter().copied().find(|tag| Some(tag.id) == self.choice),
        }
    }

    /// The model that the draft is fitted to.
    pub fn model(&self) -> TagModel {
        self.target()
            .and_then(|tag| tag.model().ok())
            .unwrap_or_default()
    }

    pub fn obstacle_to_any_tag(&self) -> Option<&'static str> {
        self.link.busy().or(match self.in_range() {
            _ if self.link.port().is_none() => Some("Connect a reader first."),
            [] => Some("No tag is in range."),
            _ => None,
        })
    }

    /// The tag to work on, or why there is none.
    pub fn chosen(&self) -> Result<Tag, &'static str> {
        self.obstacle_to_any_tag().map_or(
            self.target()
                .ok_or("Several tags are in range. Choose one."),
            Err,
        )
    }

    pub fn choose_next(&mut self) {
        let after = self
            .tags
            .iter()
            .find(|tag| Some(tag.id) > self.target().map(|target| target.id));
        self.choice = after.or(self.tags.first()).map(|tag| tag.id);
        self.list.reveal();
    }

    fn start(&mut self, title: String, job: Job) {
        self.written = None;
        match job {
            Job::Read(..) | Job::ReadEach(_) | Job::Change(..) => {
                self.link.start_transfer(title, &self.jobs, job)
            }
            Job::Connect(..) | Job::Disconnect | Job::Beep(_) => {
                self.link.start(title, &self.jobs, job)
            }
        }
    }

    /// Returns the change that makes the station remember the port.
    pub fn toggle_connection(&mut self) -> Action {
        let (port, baud) = (self.link.port_name().to_owned(), self.link.baud);
        match self.link.port() {
            Some(_) => self.start("Disconnecting…".to_owned(), Job::Disconnect),
            None if port.is_empty() => {
                return Action::Say("Type the port's name first.".to_owned());
            }
            None => self.start(
                "Looking for tags…".to_owned(),
                Job::Connect(port.as_str().into(), baud),
            ),
        }
        self.choice = None;
        Action::configure(move |settings| {
            (settings.port, settings.baud, settings.shows_reader) = (port, baud, true)
        })
    }

    pub fn read(&mut self, tag: Tag, extent: Extent) {
        self.start(format!("Read tag {}", tag.id), Job::Read(tag, extent));
    }

    pub fn read_all_tags(&mut self) {
        self.start(
            format!("Read {}", counted(self.tags.len(), "tag")),
            Job::ReadEach(self.tags.clone()),
        );
    }

    pub fn change(&mut self, tag: Tag, change: Change, consent: Consent) {
        self.list.reveal();
        self.start(
            format!("{} tag {}", change.verb(), tag.id),
            Job::Change(tag, change, consent),
        );
    }

    pub fn beep(&mut self, tag: TagId) {
        self.start(format!("Beep tag {tag}"), Job::Beep(tag));
    }

    pub fn refuse(&mut self, reason: String) {
        self.written = None;
        self.link.banner = Some(Banner::new(Verdict::Bad, "Not written", reason));
    }

    /// A success must not stand beside another shipment.
    pub fn draft_replaced(&mut self) {
        self.written = None;
        self.link
            .banner
            .take_if(|banner| banner.verdict != Verdict::Bad);
    }

    pub fn next_report(&mut self) -> Option<Report> {
        self.link.listen();
        while self.waiting.is_empty() {
            let news = self.news.try_recv().ok()?;
            self.waiting = self.hear(news);
        }
        Some(self.waiting.remove(0))
    }

    fn hear(&mut self, news: News) -> Vec<Report> {
        let (banner, reports) = match news {
            News::Tags(tags) => {
                self.tags = tags;
                return Vec::new();
            }
            News::Began(tag, is_write) => return vec![Report::Began(tag, is_write)],
            News::Saw(offset, bytes) => return vec![Report::Saw(offset, bytes)],
            News::Read(tag, Ok((image, comparison))) => {
                let view = TagView::of_tag(tag, image);
                let mut banner = Banner::new(
                    Verdict::Plain,
                    "Read",
                    format!("{} {}.", view.title, view.contents()),
                );
                if let count @ 1.. = view.reading.findings.len() {
                    banner.lines.push(format!(
                        "Its memory has {}; see the memory pane.",
                        counted(count, "fault")
                    ));
                }
                if banner.lines.len() > 1
                    || comparison
                        .as_ref()
                        .is_some_and(|comparison| !comparison.is_unchanged)
                {
                    banner.verdict = Verdict::Doubtful;
                }
                banner
                    .lines
                    .extend(comparison.map(|comparison| comparison.words));
                (Some(banner), vec![Report::Read(view.into())])
            }
            News::Read(_, Err(error)) => (
                Some(Banner::new(Verdict::Bad, "Not read", error)),
                vec![Report::Stopped],
            ),
            News::ReadEach(images) => {
                let source = |(tag, image): (TagId, Result<_, WorkError>)| {
                    let view = image
                        .map(|image| TagView::of_tag(tag, image))
                        .map_err(|error| format!("Tag {tag}: {error}"));
                    Source {
                        tag: Some(tag),
                        view,
                    }
                };
                (
                    None,
                    vec![Report::Searched(images.into_iter().map(source).collect())],
                )
            }
            News::Changed(tag, change, Ok(changed)) => self.hear_changed(tag, change, changed),
            News::Changed(tag, change, Err(WorkError::NeedsConsent(occupant))) => {
                let verb = if matches!(change, Change::Write(_)) {
                    "Overwrite"
                } else {
                    change.verb()
                };
                let question = Question::new(
                    &format!("{verb} tag {}?", tag.id),
                    [format!("It holds {occupant}, which would be lost.")],
                );
                let question = question.risky(
                    &format!("{verb} it"),
                    Action::ChangeTag(tag, change, Consent::ToLose(occupant)),
                );
                (
                    None,
                    vec![
                        Report::Stopped,
                        Report::Ask(Action::show(question.or_else("Cancel"))),
                    ],
                )
            }
            News::Changed(_, change, Err(error)) => {
                let title = if matches!(error, WorkError::OutcomeUnrecorded(_)) {
                    "recorded"
                } else {
                    change.participle()
                };
                (
                    Some(Banner::new(Verdict::Bad, format!("Not {title}"), error)),
                    vec![Report::Stopped],
                )
            }
            News::Beeped(tag, Ok(())) => (
                None,
                vec![Report::Ask(Action::Say(format!(
                    "Tag {tag} beeps for a few seconds."
                )))],
            ),
            News::Beeped(_, Err(error)) => (
                Some(Banner::new(Verdict::Bad, "No beep", error)),
                Vec::new(),
            ),
        };
        let unfold = banner
            .as_ref()
            .map(|_| Report::Ask(Action::configure(|settings| settings.shows_reader = true)));
        self.link.end(banner);
        reports.into_iter().chain(unfold).collect()
    }

    fn hear_changed(
        &mut self,
        tag: Tag,
        change: Change,
        changed: Changed,
    ) -> (Option<Banner>, Vec<Report>) {
        let view = TagView::of_tag(tag.id, changed.image);
        let mut title = format!("{} and verified", change.participle());
        title[..1].make_ascii_uppercase();
        let mut banner = Banner::new(
            Verdict::Good,
            title,
            format!("{} {}.", view.title, view.contents()),
        );
        if view.reading.state == crate::jdtav::TagState::Unformatted {
            banner = Banner::new(Verdict::Plain, "Nothing to erase", changed.summary);
        }
        self.written = if let Change::Write(order) = change {
            Some(order.shipment)
        } else {
            None
        };
        if let Some(shipment) = self.written.as_ref().filter(|_| !changed.fit.is_whole()) {
            banner.lines.push(format!(
                "Left off for lack of room: {}.",
                changed.fit.describe_dropped(shipment)
            ));
        }
        banner.lines.extend(changed.warning);
        (
            Some(banner),
            vec![Report::Changed(
                view.into(),
                self.written.clone().map(Box::new),
            )],
        )
    }

    pub fn show(&mut self, ui: &mut Ui, scene: &mut Scene<'_>) {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            widgets::section(ui, "Reader");
            self.link.show_port(ui, scene);
            self.link.show_connect(ui, scene, true);
            widgets::section(ui, "Tags in range");
            self.show_tags(ui);
            ui.add_space(4.0);

            scene.write_button(ui);
            scene.button_row(ui, &[Command::Read, Command::Beep]);
            scene.button_row(ui, &[Command::Erase, Command::Format, Command::Wipe]);
            ui.add_space(4.0);
            self.link.show_work(ui, scene);
            match &self.written {
                Some(written) if written == scene.shipment => {
                    scene.button_row(ui, &[Command::ContentsSheet]);
                    scene.button_row(ui, &[Command::NextShipment]);
                }
                Some(_) => drop(ui.colored_label(
                    theme::palette(ui).warning.ink,
                    format!("{} The draft has changed since.", widgets::ALERT),
                )),
                None => {}
            }
            self.link.show_log(ui);
        });
    }

    fn show_tags(&mut self, ui: &mut Ui) {
        if self.link.port().is_none() {
            return drop(widgets::caption(
                ui,
                "Connect a reader. To practise, use the simulated one.",
            ));
        } else if self.tags.is_empty() {
            return drop(widgets::caption(ui, ReaderError::NoTags.to_string()));
        }
        let (palette, target) = (theme::palette(ui), self.target());
        let chosen = self
            .tags
            .iter()
            .position(|tag| Some(*tag) == target)
            .map(|row| (row, self.tags[row].id.to_string()));
        let rows = Rows {
            count: self.tags.len(),
            height: theme::CONTROL_HEIGHT,
            in_sight: 5.5,
            chosen,
            can_choose: self.link.busy().is_none(),
        };
        self.list.show(ui, &rows, |ui, row| {
            let tag = self.tags[row];
            let model = tag
                .model()
                .map_or("too small".to_owned(), |model| model.to_string());
            let note = match tag.low_battery {
                true => RichText::new(format!("{} low battery", widgets::ALERT))
                    .color(palette.warning.ink),
                false => RichText::new(model.as_str()).color(palette.quiet),
            };
            let is_chosen = target == Some(tag);
            let id = RichText::new(format!("{} {}", if is_chosen { "●" } else { "○" }, tag.id))
                .font(theme::mono());
            let button = Button::selectable(is_chosen, id)
                .right_text(note.font(theme::small()))
                .min_size(vec2(ui.available_width(), rows.height));
            let response = ui.add(button);
            if response
                .on_hover_text(format!("{model}, {}", counted(tag.size, "byte")))
                .clicked()
            {
                self.choice = Some(tag.id);
            }
        });
    }
}

impl Drop for ActiveDesk {
    /// Lets the thread stop any beeping and give the port back before the program ends.
    fn drop(&mut self) {
        self.link.cancel();
        // The thread ends when its jobs do.
        self.jobs = channel().0;
        self.worker.take().map(JoinHandle::join);
    }
}
