//! The Depot half of the Station settings: joining, signing in and leaving.

use egui::{Button, Id, Ui};

use super::action::{AppContext, AppRequest};
use crate::depot::{Address, Password};
use crate::shared_error::SharedError;
use crate::station::depot::{self, JoinOrder, MemberError, Status, clash_lines};
use crate::station::journal::Journal;
use crate::station::threads::{InFlight, Pending, Ticket};
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, TextBox};
use crate::ui::request::Request;
use crate::ui::task::Task;

/// What a piece of work has to say when it is done, a sentence to a line.
type Report = Result<Vec<String>, SharedError>;

/// What the clerk has typed, and how the last try has ended.
#[derive(Default)]
pub struct DepotPage {
    url: String,
    name: String,
    password: String,
    forgets_password: bool,
    sets_up: bool,
    /// Leave was pressed once.
    is_leaving: bool,
    work: Pending<Report>,
    /// Goes with the dialog, which tells the work that nobody is left to read its report.
    is_open: Option<Ticket>,
    report: Option<Report>,
}

/// The status of a station that is in a depot, and not a copy of one.
fn joined<'a>(cx: &AppContext<'a>) -> Option<&'a Status> {
    let status = cx.depot.as_ref()?.as_ref().ok();
    status.filter(|status| !status.is_copy)
}

impl DepotPage {
    /// The label of the dialog's main button, if this page has a use for that.
    pub fn main_action(&self, cx: &AppContext<'_>) -> Option<&'static str> {
        match joined(cx) {
            None => Some("Join"),
            Some(status) => status.needs_password.then_some("Sign in"),
        }
    }

    pub fn disabled_reason(&self) -> Option<&'static str> {
        self.work.is_waiting().then_some("Wait for the server.")
    }

    /// Does what [`Self::main_action`] names.
    pub fn submit(&mut self, cx: &mut AppContext<'_>) {
        if self.work.is_waiting() {
            return;
        }
        let typed = Some(self.password.clone()).filter(|text| !text.is_empty());
        let typed = typed.map(Password::from);
        let remembers = !self.forgets_password;
        if joined(cx).is_some() {
            return self.start(cx, "Signing in", move |journal| {
                sign_in(journal, typed, remembers)
            });
        }
        let (address, in_url) = match Address::parse(&self.url) {
            Ok(parsed) => parsed,
            Err(error) => return self.report = Some(Err(error.into())),
        };
        let order = JoinOrder {
            address,
            password: typed.or(in_url),
            name: Some(self.name.trim().to_owned()).filter(|name| !name.is_empty()),
            reserve_size: None,
            sets_up: self.sets_up,
        };
        self.start(cx, "Joining the depot", move |journal| {
            join(journal, &order, remembers)
        });
    }

    fn start(
        &mut self,
        cx: &mut AppContext<'_>,
        name: &'static str,
        work: impl FnOnce(&Journal) -> Result<Vec<String>, MemberError> + Send + 'static,
    ) {
        let (pending, reply) = Pending::new();
        self.work = pending;
        self.report = None;
        let dialogs = InFlight::default();
        self.is_open = Some(dialogs.begin());
        let task: Task<AppRequest> = Task::new(name, move |context| {
            let journal = Journal::open(&context.data_dir).map_err(MemberError::from);
            let report = journal.and_then(|journal| work(&journal));
            let unread = match &report {
                _ if dialogs.is_active() => Request::Nothing,
                Ok(lines) => Request::alert("The depot", lines.join("\n\n")),
                Err(error) => Request::alert("Not done", error),
            };
            reply(report.map_err(SharedError::from));
            Request::RefreshJournal.and(unread)
        });
        cx.ask(task.with_output());
    }

    pub fn show(&mut self, ui: &mut Ui, cx: &mut AppContext<'_>, takes_focus: bool) {
        if let Some(report) = self.work.take() {
            if report.is_ok() {
                *self = Self::default();
            }
            self.report = Some(report);
        }
        match joined(cx) {
            Some(status) => self.show_membership(ui, cx, status, takes_focus),
            None => self.show_joining(ui, cx, takes_focus),
        }
        ui.add_space(theme::GAP);
        match &self.report {
            _ if self.work.is_waiting() => _ = ui.weak("Waiting for the server…"),
            Some(Ok(lines)) => _ = ui.label(lines.join("\n\n")),
            Some(Err(error)) => widgets::error_label(ui, error),
            None => {}
        }
    }

    fn show_joining(&mut self, ui: &mut Ui, cx: &mut AppContext<'_>, takes_focus: bool) {
        widgets::section(ui, "Join a depot");
        match cx.depot {
            Some(Ok(copy)) => {
                if takes_focus && self.url.is_empty() {
                    self.url.clone_from(&copy.url);
                }
                copy.fault
                    .iter()
                    .for_each(|fault| widgets::warning_label(ui, fault));
            }
            Some(Err(fault)) => widgets::error_label(ui, fault),
            None => {
                let purpose = "A depot's stations share one register and one series of numbers, \
                               on a PostgreSQL server. Its administrator has the URL.";
                widgets::caption(ui, purpose);
            }
        }
        let url = TextBox::new(Id::unique("depot url"), "Server URL", &self.url).free();
        url.width(ui.available_width())
            .hint("postgresql://USER@HOST/DATABASE")
            .focus(takes_focus)
            .show_under(ui, "Server URL")
            .store(&mut self.url);
        let name = TextBox::new(Id::unique("depot name"), "This station's name", &self.name);
        name.free()
            .characters(28)
            .hint("Blank: the computer's name")
            .show_under(ui, "This station's name")
            .store(&mut self.name);
        self.show_password(ui, cx, false);
        ui.checkbox(
            &mut self.sets_up,
            "This is the first station: make the depot's tables",
        );
    }

    fn show_password(&mut self, ui: &mut Ui, cx: &mut AppContext<'_>, takes_focus: bool) {
        ui.label("Password");
        let text_box = TextBox::new(Id::unique("depot password"), "Password", &self.password);
        let typed = text_box.secret().characters(24).focus(takes_focus).show(ui);
        let is_submitted = typed.is_submitted;
        typed.store(&mut self.password);
        let mut remembers = !self.forgets_password;
        ui.checkbox(&mut remembers, "Keep it in the system's key store");
        self.forgets_password = !remembers;
        if is_submitted {
            self.submit(cx);
        }
    }

    fn show_membership(
        &mut self,
        ui: &mut Ui,
        cx: &mut AppContext<'_>,
        status: &Status,
        takes_focus: bool,
    ) {
        widgets::section(ui, "This station's depot");
        let reserves = status.reserves.iter();
        let reserves = Vec::from_iter(reserves.map(|(issuer, left)| format!("{issuer}: {left}")));
        let facts = [
            ("Station", status.name.clone()),
            ("Server", status.url.clone()),
            ("State", status.summary()),
            ("Serial numbers", reserves.join("\n")),
        ];
        widgets::facts(ui, &theme::body(), facts);
        status
            .fault
            .iter()
            .for_each(|fault| widgets::warning_label(ui, fault));
        if status.needs_password {
            self.show_password(ui, cx, takes_focus);
        }
        if !status.clashes.is_empty() {
            widgets::section(ui, "Numbers that two stations have used");
            ui.label(clash_lines(&status.clashes).join("\n\n"));
        }
        ui.add_space(theme::GAP);
        self.show_leaving(ui, cx);
    }

    fn show_leaving(&mut self, ui: &mut Ui, cx: &mut AppContext<'_>) {
        if !self.is_leaving {
            let button = ui.add_enabled(!self.work.is_waiting(), Button::new("Leave the depot…"));
            self.is_leaving = button
                .on_disabled_hover_text("Wait for the server.")
                .clicked();
            return;
        }
        widgets::warning_label(
            ui,
            "The station then works alone. Nothing keeps it from a number that another has used, \
             and beyond its reserve it needs a range of serial numbers of its own.",
        );
        ui.horizontal(|ui| {
            if ui.button("Stay").clicked() {
                self.is_leaving = false;
            }
            if ui.button("Leave").clicked() {
                self.is_leaving = false;
                self.start(cx, "Leaving the depot", |journal| {
                    let left = depot::leave(journal, &|| false)?;
                    let mut lines = vec![left.summary];
                    lines.extend(left.warning);
                    lines.extend(clash_lines(&left.clashes));
                    Ok(lines)
                });
            }
        });
    }
}

/// The depot's thread sends all but the start of the history.
fn join(journal: &Journal, order: &JoinOrder, remembers: bool) -> Result<Vec<String>, MemberError> {
    let joined = order.join(journal, &|| true)?;
    let mut lines = vec![joined.summary];
    lines.extend(joined.notes);
    let password = order.password.as_ref().filter(|_| remembers);
    lines.extend(password.and_then(|password| depot::remember_password(&order.address, password)));
    Ok(lines)
}

fn sign_in(
    journal: &Journal,
    password: Option<Password>,
    remembers: bool,
) -> Result<Vec<String>, MemberError> {
    let member = journal.as_member()?;
    member.try_again(password.clone());
    journal.depot_stations()?;
    let password = password.filter(|_| remembers);
    let warning =
        password.and_then(|password| depot::remember_password(member.address(), &password));
    Ok(["Signed in.".to_owned()]
        .into_iter()
        .chain(warning)
        .collect())
}
