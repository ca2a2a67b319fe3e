//! The reader pane for passive tags: what the window knows of the reader, and what it asks of it.

mod pane;
mod worker;

use std::collections::{HashMap, HashSet};
use std::sync::mpsc::{Receiver, Sender, channel};

use super::PassiveAction;
use crate::passive::gen2::{Password, Tid};
use crate::passive::identity::Identity;
use crate::passive::{Epc, PrefixIndex};
use crate::reader::uhf::survey::{Banks, FieldTag};
use crate::reader::uhf::{Protocol, Region};
use crate::register::RegisterError;
use crate::station::settings::PassiveSettings;
use crate::station::uhf::{
    Aftermath, Batch, EncodeError, EncodeOrder, Encoded, Obstacle, Overwrite, Protection,
    ReaderFacts, Turn, UhfSetup,
};
use crate::station::{Books, Home};
use crate::ui::action::Action;
use crate::ui::app::Surroundings;
use crate::ui::dialogs::Question;
use crate::ui::errands::Post;
use crate::ui::reader::link::{Banner, Link, Verdict};
use crate::ui::reader::tag_list::TagList;
use worker::{Job, Mode, News, Worker};

pub struct Inspected {
    pub tag: FieldTag,
    pub banks: Banks,
}

/// What the reader does between jobs, as far as the window needs to know.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Activity {
    Resting,
    Watching,
    Batch {
        written: usize,
        failed: usize,
        next_pack: Option<String>,
    },
    RollCall,
}

pub struct PassiveDesk {
    pub link: Link,
    jobs: Sender<Job>,
    news: Receiver<News>,
    protocol: Option<Protocol>,
    region: Option<Region>,
    facts: Option<ReaderFacts>,
    activity: Activity,
    tags: Vec<FieldTag>,
    list: TagList,
    /// The clerk's own choice. The only tag in the field needs none.
    choice: Option<Tid>,
    /// The tag whose banks were last asked for, and what came of it.
    inspection: Option<(FieldTag, Option<Inspected>)>,
    password: String,
    locks: bool,
    /// The EPCs of the last roll call.
    heard: Option<HashSet<Vec<u8>>>,
    /// What the register has said of each identifier since the last write.
    written: HashMap<String, Result<bool, RegisterError>>,
}

fn is_same(one: &FieldTag, other: &FieldTag) -> bool {
    (&one.tid, &one.epc) == (&other.tid, &other.epc)
}

impl PassiveDesk {
    pub fn new(
        context: &egui::Context,
        home: Home,
        settings: &PassiveSettings,
        surroundings: Surroundings,
    ) -> Self {
        let PassiveSettings {
            protocol,
            region,
            baud,
            ..
        } = *settings;
        let (link, wire) = Link::new(
            context,
            settings.port.clone(),
            baud.unwrap_or(protocol.unwrap_or(Protocol::Mercury).usual_baud()),
        );
        let ((jobs, queue), (post, news)) = (channel(), Post::new(context));
        std::thread::spawn(move || {
            Worker::new(home, surroundings.switchboard(), wire, post).serve(&queue)
        });
        Self {
            link,
            jobs,
            news,
            protocol,
            region,
            facts: None,
            activity: Activity::Resting,
            tags: Vec::new(),
            list: TagList::default(),
            choice: None,
            inspection: None,
            password: String::new(),
            locks: false,
            heard: None,
            written: HashMap::new(),
        }
    }

    pub fn is_in_batch(&self) -> bool {
        matches!(self.activity, Activity::Batch { .. })
    }

    pub fn is_in_roll_call(&self) -> bool {
        self.activity == Activity::RollCall
    }

    pub fn busy(&self) -> Option<&'static str> {
        self.link
            .busy()
            .or(self.is_in_batch().then_some("Stop the batch first."))
    }

    pub fn obstacle_to_work(&self) -> Option<&'static str> {
        let unconnected = self
            .link
            .port()
            .is_none()
            .then_some("Connect a reader first.");
        self.busy().or(unconnected).or(self
            .is_in_roll_call()
            .then_some("Stop checking the load first."))
    }

    pub fn obstacle_to_any_tag(&self) -> Option<&'static str> {
        self.obstacle_to_work()
            .or(self.tags.is_empty().then_some("No tag is in the field."))
    }

    fn target(&self) -> Option<&FieldTag> {
        match &self.tags[..] {
            [only] => Some(only),
            tags => tags
                .iter()
                .find(|tag| tag.tid.is_some() && tag.tid == self.choice),
        }
    }

    /// The tag to work on, or why there is none.
    pub fn chosen(&self) -> Result<&FieldTag, &'static str> {
        self.obstacle_to_any_tag().map_or(
            self.target()
                .ok_or("Several tags are in the field. Choose one."),
            Err,
        )
    }

    /// Given only if the clerk has picked one of several. Otherwise the tag must still be alone when it is written.
    fn chosen_tid(&self) -> Option<Tid> {
        self.choice.clone().filter(|_| self.tags.len() > 1)
    }

    pub fn choose_next(&mut self) {
        let after = self
            .tags
            .iter()
            .skip_while(|tag| tag.tid != self.choice)
            .skip(1);
        self.choice = after.chain(&self.tags).find_map(|tag| tag.tid.clone());
        self.list.reveal();
    }

    pub fn password(&self) -> Result<Password, &'static str> {
        self.password
            .parse()
            .map_err(|_| "Enter the access password first: 8 hex digits, not all zero.")
    }

    pub fn protection(&self) -> Result<Protection, &'static str> {
        let is_needed = self.locks || !self.password.trim().is_empty();
        Ok(Protection {
            password: is_needed.then(|| self.password()).transpose()?,
            locks: self.locks,
        })
    }

    pub fn inspected(&self) -> Option<&Inspected> {
        self.inspection.as_ref()?.1.as_ref()
    }

    pub fn heard(&self) -> Option<&HashSet<Vec<u8>>> {
        self.heard.as_ref()
    }

    pub fn has_written(&mut self, books: &Books, epc: &Epc) -> Result<bool, RegisterError> {
        let is_simulated = self.link.is_simulated();
        self.written
            .entry(epc.pure_uri())
            .or_insert_with(|| books.has_written(epc, is_simulated))
            .clone()
    }

    /// For when the register has changed.
    pub fn forget_written(&mut self) {
        self.written.clear();
    }

    /// For what needs no answer. If the thread has gone, the next piece of work says so.
    fn tell(&self, job: Job) {
        let _ = self.jobs.send(job);
    }

    /// Returns the change that makes the station remember the port.
    pub fn toggle_connection(&mut self) -> Action {
        let (port, protocol, region) =
            (self.link.port_name().to_owned(), self.protocol, self.region);
        let setup = UhfSetup {
            port: port.as_str().into(),
            protocol,
            baud: protocol.map(|_| self.link.baud),
            region,
            power: None,
        };
        match self.link.port() {
            Some(_) => self
                .link
                .start("Disconnecting…".to_owned(), &self.jobs, Job::Disconnect),
            None if port.is_empty() => {
                return Action::Say("Type the port's name first.".to_owned());
            }
            None => self.link.start(
                "Looking for the reader…".to_owned(),
                &self.jobs,
                Job::Connect(setup),
            ),
        }
        Action::configure(move |settings| {
            (
                settings.passive.port,
                settings.passive.region,
                settings.shows_reader,
            ) = (port, region, true)
        })
    }

    pub fn read_again(&mut self) {
        self.inspection = None;
    }

    pub fn order(&self, identity: Identity) -> EncodeOrder {
        EncodeOrder {
            identity,
            tid: self.chosen_tid(),
            overwrite: Overwrite::Nothing,
            protection: self.protection().unwrap_or_default(),
        }
    }

    pub fn write(&mut self, order: EncodeOrder, prefixes: &PrefixIndex) {
        self.list.reveal();
        self.link.start_transfer(
            format!("Write {}", order.identity.describe()),
            &self.jobs,
            Job::Write(order.into(), prefixes.clone()),
        );
    }

    pub fn unlock(&mut self) {
        self.link.start(
            "Unlock".to_owned(),
            &self.jobs,
            Job::Unlock(self.chosen_tid(), self.password().unwrap_or_default()),
        );
    }

    fn set_mode(&mut self, activity: Activity, mode: Mode) {
        self.activity = activity;
        self.tell(Job::SetMode(mode));
    }

    pub fn start_batch(&mut self, batch: Batch) {
        (self.link.banner, self.heard) = (None, None);
        self.set_mode(
            Activity::Batch {
                written: 0,
                failed: 0,
                next_pack: batch.next_pack().map(str::to_owned),
            },
            Mode::Batch(batch.into()),
        );
    }

    pub fn start_roll_call(&mut self) {
        (self.link.banner, self.heard) = (None, Some(HashSet::new()));
        self.set_mode(Activity::RollCall, Mode::RollCall(HashSet::new()));
    }

    pub fn stop(&mut self) {
        if let Activity::Batch {
            written, failed, ..
        } = self.activity
        {
            self.link.banner = Some(Banner::new(
                Verdict::Plain,
                "Batch ended",
                pane::tally(written, failed),
            ));
        }
        self.set_mode(Activity::Watching, Mode::Watch);
    }

    pub fn stop_writing_packs(&mut self) {
        if matches!(
            self.activity,
            Activity::Batch {
                next_pack: Some(_),
                ..
            }
        ) {
            self.stop();
        }
    }

    pub fn forget_roll_call(&mut self) {
        self.heard = None;
        if self.is_in_roll_call() {
            self.stop();
        }
    }

    /// Takes in the thread's news, and returns what the rest of the window must do about it.
    pub fn hear(&mut self, is_shown: bool) -> Vec<Action> {
        let news: Vec<News> = self.news.try_iter().collect();
        let actions = news
            .into_iter()
            .filter_map(|news| self.take_in(news))
            .collect();
        self.link.listen();
        match self.activity {
            Activity::Resting if is_shown => self.set_mode(Activity::Watching, Mode::Watch),
            Activity::Watching if !is_shown => self.set_mode(Activity::Resting, Mode::Rest),
            _ => {}
        }
        let target = self
            .target()
            .filter(|_| self.activity == Activity::Watching)
            .cloned();
        self.inspection
            .take_if(|(asked, _)| target.as_ref().is_none_or(|target| !is_same(asked, target)));
        if let (Some(tag), None) = (target, &self.inspection) {
            self.tell(Job::Inspect(tag.clone(), self.password().ok()));
            self.inspection = Some((tag, None));
        }
        actions
    }

    fn take_in(&mut self, news: News) -> Option<Action> {
        match news {
            News::Connected(facts) => {
                let ReaderFacts { protocol, baud, .. } = *self.facts.insert(facts);
                (self.protocol, self.link.baud) = (Some(protocol), baud);
                self.written.clear();
                return Some(Action::configure(move |settings| {
                    (settings.passive.protocol, settings.passive.baud) =
                        (Some(protocol), Some(baud))
                }));
            }
            News::Gone => {
                (self.facts, self.activity, self.choice) = (None, Activity::Resting, None);
                self.tags.clear();
                self.written.clear();
            }
            News::Tags(tags) => {
                // A success must not stand beside a tag that has only just come.
                let is_new = |tag: &FieldTag| self.tags.iter().all(|old| old.tid != tag.tid);
                self.link
                    .banner
                    .take_if(|banner| banner.verdict == Verdict::Good && tags.iter().any(is_new));
                self.tags = tags;
            }
            News::Banks(tag, banks) => {
                if let Some((_, slot)) = self
                    .inspection
                    .as_mut()
                    .filter(|(asked, _)| is_same(asked, &tag))
                {
                    *slot = Some(Inspected { tag, banks });
                }
            }
            News::Written(
                mut order,
                Err(EncodeError {
                    cause: Obstacle::NeedsConsent(held),
                    ..
                }),
            ) => {
                self.link.end(None);
                order.overwrite = Overwrite::Only(held.bytes.clone());
                let question = Question::new(
                    "Overwrite the tag?",
                    [Obstacle::NeedsConsent(held).to_string()],
                );
                return Some(Action::show(
                    question
                        .risky("Overwrite it", PassiveAction::Write(order).into())
                        .or_else("Cancel"),
                ));
            }
            News::Written(_, result) => return self.conclude(result, None),
            News::Turn(turn, next) => return self.take_turn(turn, next),
            News::Unlocked(result) => {
                self.link.end(Some(result.map_or_else(
                    |error| Banner::new(Verdict::Bad, "The unlock failed", error),
                    |()| {
                        Banner::new(
                            Verdict::Good,
                            "Unlocked",
                            "Anyone can write the tag again, and it has no password.",
                        )
                    },
                )));
                self.read_again();
            }
            News::Heard(heard) => self.heard = Some(heard).filter(|_| self.heard.is_some()),
            News::Trouble(error) => {
                self.link.banner = Some(Banner::new(Verdict::Bad, "The reader failed", error))
            }
        }
        None
    }

    fn take_turn(&mut self, turn: Turn, next: Option<String>) -> Option<Action> {
        let mut is_finished = false;
        if let Activity::Batch {
            written,
            failed,
            next_pack,
        } = &mut self.activity
        {
            *if matches!(turn, Turn::Written(..)) {
                written
            } else {
                failed
            } += 1;
            is_finished = std::mem::replace(next_pack, next).is_some() && next_pack.is_none();
        }
        let action = match turn {
            Turn::Written(encoded, pack) => self.conclude(Ok(*encoded), pack),
            Turn::Failed(error) => self.conclude(Err(error), None),
        };
        if is_finished {
            self.link
                .banner
                .iter_mut()
                .for_each(|banner| banner.lines.push("That was the last pack.".to_owned()));
            self.set_mode(Activity::Watching, Mode::Watch);
        }
        action
    }

    fn conclude(
        &mut self,
        result: Result<Encoded, EncodeError>,
        pack: Option<String>,
    ) -> Option<Action> {
        self.link.end(Some(match result {
            Ok(Encoded {
                identity,
                is_locked,
                warning,
                ..
            }) => {
                let lines = [
                    pack,
                    Some(identity.describe()),
                    is_locked.then(|| "It is locked.".to_owned()),
                    warning,
                ];
                Banner {
                    verdict: Verdict::Good,
                    title: "Written and verified".to_owned(),
                    lines: lines.into_iter().flatten().collect(),
                }
            }
            Err(error) => {
                let title = match error.aftermath {
                    Aftermath::NotLocked | Aftermath::NotLockedPasswordExposed => "Not locked",
                    Aftermath::NotRecorded => "Not recorded",
                    _ => "Not written",
                };
                Banner::new(Verdict::Bad, title, error)
            }
        }));
        self.written.clear();
        self.read_again();
        Some(Action::All(vec![
            Action::configure(|settings| settings.shows_reader = true),
            Action::ReopenRegister,
        ]))
    }
}
