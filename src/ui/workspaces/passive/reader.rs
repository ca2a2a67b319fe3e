//! What the window knows of the passive-tag reader, and what it asks of it.

use std::collections::HashSet;
use std::sync::Arc;

use super::action::PassiveRequest;
use super::load_check::LoadCheck;
use super::run::Run;
use crate::paperwork::consignment::ShipmentId;
use crate::passive::PrefixIndex;
use crate::passive::gen2::{Password, Tid};
use crate::passive::identity::Identity;
use crate::reader::line::DEFAULT_BAUD;
use crate::reader::uhf::Region;
use crate::reader::uhf::survey::FieldTag;
use crate::station::drivers::PassiveDriver;
use crate::station::inspection::BanksView;
use crate::station::passive::{Batch, EncodeOrder, Protection, ReaderFacts, UhfSetup};
use crate::station::session::Session;
use crate::station::session::passive::{
    BatchId, PassiveJob, PassiveKind, Routine, TagAction, is_same_tag,
};
use crate::station::storage::settings::{PassiveSettings, Settings};
use crate::station::support::reader_test::TestOrder;
use crate::ui::command::PassivePage;
use crate::ui::design::widgets::{Banner, Verdict};
use crate::ui::reader::{ReaderPanel, TagList};
use crate::ui::request::Request;

/// What the reader does between jobs, as far as the window needs to know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Activity {
    Watching,
    Batch,
    LoadCheck,
}

/// The reader pane of the Passive tags workspace.
pub struct PassiveReaderPane {
    pub panel: ReaderPanel<PassiveKind>,
    /// Without one, connecting finds it.
    pub(super) driver: Option<PassiveDriver>,
    pub(super) region: Option<Region>,
    pub(super) facts: Option<ReaderFacts>,
    pub(super) activity: Activity,
    pub(super) latest_batch: BatchId,
    pub(super) tags: Vec<FieldTag>,
    pub(super) list: TagList,
    /// The clerk's own choice. The only tag in the field needs none.
    pub(super) choice: Option<Tid>,
    /// The tag whose banks were last asked for, and what came of it.
    pub(super) inspection: Option<(FieldTag, Option<Arc<BanksView>>)>,
    /// The EPC that Write tag was last pressed for, while the result is about that.
    pub(super) written: Option<Vec<u8>>,
    pub(super) password: String,
    pub(super) locks: bool,
    /// The EPC that was last written and verified.
    pub(super) last_verified: Option<Vec<u8>>,
    /// The last batch, while it is under way or its result is of interest.
    pub(super) run: Option<Run>,
    /// The last one, while its result is shown.
    pub(super) load_check: Option<LoadCheck>,
    /// Records a load check that has ended, when the reader is next polled.
    pub(super) recording: Option<PassiveRequest>,
}

impl PassiveReaderPane {
    pub fn new(session: Session<PassiveKind>, settings: &PassiveSettings) -> Self {
        let driver = settings.driver();
        let baud = settings.baud.or(driver.map(PassiveDriver::usual_baud));
        Self {
            panel: ReaderPanel::new(session, settings.port.clone(), baud.unwrap_or(DEFAULT_BAUD)),
            driver,
            region: settings.region,
            facts: None,
            activity: Activity::Watching,
            latest_batch: BatchId::default(),
            tags: Vec::new(),
            list: TagList::default(),
            choice: None,
            inspection: None,
            written: None,
            password: String::new(),
            locks: false,
            last_verified: None,
            run: None,
            load_check: None,
            recording: None,
        }
    }

    pub fn is_in_batch(&self) -> bool {
        self.activity == Activity::Batch
    }

    pub fn is_checking_load(&self) -> bool {
        self.activity == Activity::LoadCheck
    }

    pub fn busy(&self) -> Option<&'static str> {
        self.panel
            .busy()
            .or(self.is_in_batch().then_some("Stop the batch first."))
    }

    /// Why the reader cannot be given a job.
    pub fn unavailable(&self) -> Option<&'static str> {
        let checking = self
            .is_checking_load()
            .then_some("Stop checking the load first.");
        self.busy().or(self.panel.unavailable()).or(checking)
    }

    pub fn why_no_tags(&self) -> Option<&'static str> {
        self.unavailable()
            .or(self.tags.is_empty().then_some("No tag is in the field."))
    }

    /// The tag that a key would act on.
    pub(super) fn target(&self) -> Option<&FieldTag> {
        match &self.tags[..] {
            [only] => Some(only),
            tags => tags
                .iter()
                .find(|tag| tag.tid.is_some() && tag.tid == self.choice),
        }
    }

    /// The tag to work on, or why there is none.
    pub fn chosen(&self) -> Result<&FieldTag, &'static str> {
        if let Some(reason) = self.why_no_tags() {
            return Err(reason);
        }
        self.target()
            .ok_or("Several tags are in the field. Choose one.")
    }

    /// Given only if the clerk has picked one of several. Otherwise the tag must still be alone
    /// when it is written.
    pub(super) fn chosen_tid(&self) -> Option<Tid> {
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
            password: if is_needed {
                Some(self.password()?)
            } else {
                None
            },
            locks: self.locks,
            is_permanent: false,
        })
    }

    /// Those of the chosen tag, once they have been read.
    pub fn banks(&self) -> Option<&Arc<BanksView>> {
        self.inspection.as_ref()?.1.as_ref()
    }

    /// The batch that goes, or last went, through the list of `page`.
    pub(super) fn run_on(&self, page: PassivePage) -> Option<&Run> {
        self.run.as_ref().filter(|run| run.page == page)
    }

    /// The row of that list whose tag is to be laid on.
    pub(super) fn due_row(&self, page: PassivePage) -> Option<usize> {
        let run = self.run_on(page).filter(|run| run.is_under_way)?;
        Some(run.next.as_ref()?.row)
    }

    /// As the pane shows it, with the power of a reader that is connected.
    pub fn setup(&self) -> UhfSetup {
        let facts = self
            .facts
            .as_ref()
            .filter(|facts| facts.power_note.is_none());
        UhfSetup {
            port: self.panel.port(),
            driver: self.driver,
            baud: self.driver.map(|_| self.panel.baud),
            region: self.region,
            power: facts.and_then(|facts| facts.power),
        }
    }

    pub fn test_order(&self) -> TestOrder {
        TestOrder::passive(&self.setup(), self.chosen_tid().as_ref())
    }

    /// The station remembers the port and the region.
    pub fn toggle_connection(&mut self, settings: &mut Settings) -> PassiveRequest {
        match self.panel.toggle_connection(self.setup()) {
            Ok(port) => settings.passive.port = port,
            Err(reason) => return Request::say(reason),
        }
        settings.passive.region = self.region;
        settings.shows_reader = true;
        Request::Nothing
    }

    pub fn read_again(&mut self) {
        self.inspection = None;
    }

    pub fn order(&self, identity: Identity) -> EncodeOrder {
        EncodeOrder {
            tid: self.chosen_tid(),
            protection: self.protection().unwrap_or_default(),
            ..EncodeOrder::new(identity)
        }
    }

    pub fn write(&mut self, order: EncodeOrder, prefixes: &PrefixIndex) {
        self.list.reveal();
        self.run = None;
        let identity = &order.identity;
        self.written = Some(identity.bytes.clone()).filter(|_| !identity.is_cleared());
        let title = match self.written {
            Some(_) => format!("Write {}", identity.describe()),
            None => "Clear the tag".to_owned(),
        };
        self.panel
            .start_transfer(title, PassiveJob::Write(order.into(), prefixes.clone()));
    }

    /// Whether the result on show is the successful write of something other than `identity`.
    pub(super) fn has_written_other_than(&self, identity: &Identity) -> bool {
        let verdict = self.panel.banner.as_ref().map(|banner| banner.verdict);
        let written = self.written.as_ref();
        verdict == Some(Verdict::Good) && written.is_some_and(|epc| *epc != identity.bytes)
    }

    pub fn act(&mut self, action: TagAction) {
        let title = match action {
            TagAction::Lock(..) => "Lock",
            TagAction::Unlock(..) => "Unlock",
            TagAction::WriteUser(_) => "Write user memory",
        };
        self.written = None;
        self.panel.start(title.to_owned(), PassiveJob::Act(action));
    }

    pub(super) fn set_routine(&mut self, activity: Activity, routine: Routine) {
        self.set_activity(activity);
        self.panel.send(PassiveJob::SetRoutine(routine));
    }

    /// Ends the batch or the load check, if one is under way.
    pub(super) fn set_activity(&mut self, activity: Activity) {
        self.activity = activity;
        if let Some(run) = &mut self.run {
            run.is_under_way = false;
        }
        if let Some(recording) = self.load_check.as_mut().and_then(LoadCheck::record) {
            self.recording = Some(recording);
        }
    }

    /// `page` is the one that shows it.
    pub fn start_batch(&mut self, batch: Batch, page: PassivePage) {
        self.panel.banner = None;
        self.written = None;
        self.latest_batch = self.latest_batch.next();
        let run = Run::new(page, batch.next().cloned());
        self.set_routine(
            Activity::Batch,
            Routine::Batch(self.latest_batch, batch.into()),
        );
        self.load_check = None;
        self.run = Some(run);
    }

    pub fn start_load_check(&mut self, shipment: ShipmentId) {
        self.panel.banner = None;
        self.set_routine(Activity::LoadCheck, Routine::LoadCheck(HashSet::new()));
        self.run = None;
        self.load_check = Some(LoadCheck::new(shipment, self.panel.is_simulated()));
    }

    pub fn stop(&mut self) {
        if let Some(run) = self.run.as_ref().filter(|run| run.is_under_way) {
            self.panel.banner = Some(Banner::new(Verdict::Plain, "Batch ended", run.tally()));
        }
        self.set_routine(Activity::Watching, Routine::Watch);
    }

    /// For when the list of `page` has changed under its batch.
    pub fn forget_run_on(&mut self, page: PassivePage) {
        if self.run_on(page).is_some() {
            if self.is_in_batch() {
                self.stop();
            }
            self.run = None;
        }
    }

    /// Stops one that is under way, and returns what records it.
    pub fn end_load_check(&mut self) -> Option<PassiveRequest> {
        if self.is_checking_load() {
            self.stop();
        }
        self.recording.take()
    }

    pub fn forget_load_check(&mut self) {
        self.recording = self.end_load_check();
        self.load_check = None;
    }

    /// Asks for the banks of the tag that is chosen, unless that has been done.
    pub fn inspect_target(&mut self) {
        let target = self
            .target()
            .filter(|_| self.activity == Activity::Watching)
            .cloned();
        self.inspection.take_if(|(asked, _)| {
            target
                .as_ref()
                .is_none_or(|target| !is_same_tag(asked, target))
        });
        if let Some(tag) = target
            && self.inspection.is_none()
        {
            self.panel
                .send(PassiveJob::Inspect(tag.clone(), self.password().ok()));
            self.inspection = Some((tag, None));
        }
    }
}
