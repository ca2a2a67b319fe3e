//! `depot …`: the commands that join a station to a depot, and keep it in step.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use clap::{Args, Subcommand};
use serde_json::{Value, json};

use super::{CommandResult, Failure, console, interrupt, register};
use crate::depot::stations::Station;
use crate::depot::{Address, Fault, Link, Password};
use crate::prose::{counted, local_time};
use crate::register::{Clash, Issuer, RangeEnd};
use crate::station::depot::{
    self, JoinOrder, MAX_RESERVE, MemberError, Membership, Status, clash_lines,
};
use crate::station::journal::Journal;
use crate::station::storage::DataDir;

/// How long the end of a command goes on sending, if much waits.
const SENDING_TIME: Duration = Duration::from_secs(1);

/// The commands for a depot.
#[derive(Subcommand)]
pub enum DepotCommand {
    /// Make the depot's tables on a PostgreSQL server, and join it
    Init(JoinArgs),
    /// Join a depot that exists, or give this station's depot a new URL
    Join(JoinArgs),
    /// Send what waits, fill the reserve of serial numbers, and report clashes
    Sync,
    /// Show the depot, what waits, the reserve and the clashes
    Status {
        /// Print it as JSON
        #[arg(long)]
        json: bool,
    },
    /// Show or set the range that the whole depot issues from; an end that is not given stays as it
    /// is
    Range(RangeArgs),
    /// Send what waits, and work alone from then on
    Leave,
}

/// The arguments of `depot init` and `depot join`.
#[derive(Args)]
pub struct JoinArgs {
    /// As for libpq: postgresql://USER@HOST/DATABASE. PGPASSWORD and a pgpass file are honoured
    url: String,
    /// What the depot calls this station [default: the computer's name]
    #[arg(long)]
    name: Option<String>,
    /// How many serial numbers of each series to keep for an outage [default: 1000]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u32).range(0..=i64::from(MAX_RESERVE)))]
    reserve: Option<u32>,
}

/// The arguments of `depot range`.
#[derive(Args)]
pub struct RangeArgs {
    /// A CAGE code, DoDAAC or GS1 company prefix
    issuer: String,
    /// The first number
    #[arg(long, value_name = "N")]
    first: Option<u64>,
    /// The last number, so that other sites can have the numbers above it; "none" takes the end away
    #[arg(long, value_name = "N")]
    last: Option<RangeEnd>,
    /// Sign in with this URL, such as the depot's owner's [default: this station's]
    #[arg(long)]
    url: Option<String>,
}

impl DepotCommand {
    pub fn run(self) -> CommandResult {
        match self {
            Self::Init(arguments) => arguments.join(true),
            Self::Join(arguments) => arguments.join(false),
            Self::Sync => sync(),
            Self::Status { json } => status(json),
            Self::Range(arguments) => arguments.run(),
            Self::Leave => {
                let left = depot::leave(&joined_journal()?, &|| false)?;
                console::warnings(left.warning);
                note_clashes(&left.clashes);
                console::result(left.summary)
            }
        }
    }
}

/// Where there is no depot, no register is made.
fn joined_journal() -> Result<Journal, Failure> {
    if Membership::load(&DataDir::of_user())?.is_none() {
        return Err(MemberError::NotJoined.into());
    }
    register::journal()
}

/// Does `work`, and if the server wants a password that someone at a terminal can give, does it
/// again with that. A password that has worked is returned.
fn asking_for_password<T>(
    address: &Address,
    mut password: Option<Password>,
    work: impl Fn(Option<Password>) -> Result<T, MemberError>,
) -> Result<(T, Option<Password>), Failure> {
    let mut result = work(password.clone());
    if result.as_ref().is_err_and(MemberError::is_about_password) && io::stdin().is_terminal() {
        let login = format!("{} on {}", address.user(), address.server());
        password = Some(console::password(&login)?.into());
        result = work(password.clone());
    }
    Ok((result?, password))
}

/// For work that the user has asked of the depot by name.
pub fn signed_in<T>(
    journal: &Journal,
    work: impl Fn() -> Result<T, MemberError>,
) -> Result<T, Failure> {
    let member = journal.as_member()?;
    let (result, password) = asking_for_password(member.address(), None, |password| {
        member.try_again(password);
        work()
    })?;
    remember(member.address(), password);
    Ok(result)
}

fn remember(address: &Address, password: Option<Password>) {
    console::warnings(password.and_then(|password| depot::remember_password(address, &password)));
}

/// The error, with the advice that only fits the command line.
pub fn with_advice(error: &MemberError) -> String {
    let advice = match error {
        MemberError::Server(error) => match error.fault {
            Fault::NeedsPassword => {
                "Put it in PGPASSWORD or a pgpass file, or run depot sync in a terminal."
            }
            Fault::NoDepot => "That is done by depot init.",
            Fault::Denied(_) => {
                "Only the depot's owner may set it up, or set its range (depot range --url)."
            }
            _ => "",
        },
        MemberError::NotJoined | MemberError::Copy(_) => "Run: tagwright-cli depot join URL",
        _ => "",
    };
    format!("{error} {advice}").trim_end().to_owned()
}

impl JoinArgs {
    fn join(self, sets_up: bool) -> CommandResult {
        let (address, password) = Address::parse(&self.url).map_err(MemberError::from)?;
        let journal = register::journal()?;
        let (joined, password) = asking_for_password(&address, password, |password| {
            let order = JoinOrder {
                address: address.clone(),
                password,
                name: self.name.as_deref().map(|name| name.trim().to_owned()),
                reserve_size: self.reserve,
                sets_up,
            };
            order.join(&journal, &|| false)
        })?;
        remember(&address, password);
        for note in &joined.notes {
            console::note(format_args!("note: {note}"));
        }
        console::result(&joined.summary)?;
        tell_of_clashes(&journal, &joined.status)?;
        match joined.status.fault {
            Some(fault) => Err(Failure::Other(format!("{fault} Then run depot sync."))),
            None => Ok(()),
        }
    }
}

impl RangeArgs {
    fn run(self) -> CommandResult {
        let issuer: Issuer = self.issuer.parse()?;
        let set = |link: &Link| depot::set_depot_range(link, &issuer, self.first, self.last);
        let [first, last] = if let Some(url) = &self.url {
            let (address, password) = Address::parse(url).map_err(MemberError::from)?;
            let work = |password| set(&Link::new(address.clone(), password));
            asking_for_password(&address, password, work)?.0
        } else {
            let journal = joined_journal()?;
            let work = || {
                journal
                    .as_member()?
                    .set_range(&issuer, self.first, self.last)
            };
            signed_in(&journal, work)?
        };
        let end = match last {
            i64::MAX => "no end".to_owned(),
            last => format!("last {last}"),
        };
        console::result(format_args!("{issuer}: first {first}, {end}"))
    }
}

fn note_clashes(clashes: &[Clash]) {
    for line in clash_lines(clashes) {
        console::note(format_args!("warning: CLASH: {line}"));
    }
}

/// Returns those that were new.
fn tell_of_clashes(journal: &Journal, status: &Status) -> Result<Vec<Clash>, Failure> {
    let clashes = status.new_clashes();
    if !clashes.is_empty() {
        note_clashes(&clashes);
        journal.register.mark_told(&clashes)?;
    }
    Ok(clashes)
}

fn sync() -> CommandResult {
    let journal = joined_journal()?;
    let synced = signed_in(&journal, || journal.as_member()?.sync(&|| false));
    let status = journal.depot_status(None)?.ok_or(MemberError::NotJoined)?;
    let waiting = status.waiting_words();
    if synced.is_err() && status.waiting > 0 {
        console::note(format_args!("Not in step: {waiting}."));
    }
    let synced = synced?;
    console::warnings(synced.warning());
    console::result(format_args!(
        "Sent {}; {waiting}.",
        counted(synced.sent, "entry")
    ))?;
    if tell_of_clashes(&journal, &status)?
        .iter()
        .any(|clash| clash.found_here)
    {
        let words = "This station has used a number that another has used too. See above.";
        return Err(Failure::Other(words.to_owned()));
    }
    Ok(())
}

fn status(as_json: bool) -> CommandResult {
    let mut stations = Vec::new();
    let mut status = None;
    if Membership::load(&DataDir::of_user())?.is_some() {
        let journal = register::journal()?;
        let fault = journal.depot_stations().map(|all| stations = all).err();
        status = journal.depot_status(fault)?;
    }
    match status {
        None if as_json => console::json(&json!({ "joined": false })),
        None => console::result("This station is in no depot. It works alone."),
        Some(status) if as_json => console::json(&status_json(&status, &stations)),
        Some(status) => console::result(status_lines(&status, &stations).join("\n")),
    }
}

fn status_lines(status: &Status, stations: &[Station]) -> Vec<String> {
    let mut lines = vec![
        format!("Station: {}", status.name),
        format!("Depot: {}", status.url),
    ];
    lines.push(match &status.fault {
        None => format!("State: connected, {}", status.waiting_words()),
        Some(fault) => format!("State: {}. {fault}", status.summary()),
    });
    for (issuer, left) in &status.reserves {
        lines.push(format!("Serial numbers of {issuer}: {left}"));
    }
    for Station { name, last_sent } in stations {
        let when = last_sent.map_or("nothing yet".to_owned(), local_time);
        lines.push(format!("Last sent by {name}: {when}"));
    }
    lines.extend(
        status
            .clashes
            .iter()
            .map(|clash| format!("Clash: {}", clash.words)),
    );
    lines
}

fn status_json(status: &Status, stations: &[Station]) -> Value {
    let reserves = status.reserves.iter().map(|(issuer, left)| {
        json!({ "issuer": issuer, "next": left.next, "last": left.last, "count": left.in_reserve })
    });
    let stations = stations.iter();
    let stations = stations.map(|one| json!({ "name": one.name, "last_sent": one.last_sent }));
    json!({
        "joined": true,
        "station": status.name,
        "url": status.url,
        "connected": status.fault.is_none(),
        "fault": status.fault.as_ref().map(ToString::to_string),
        "waiting": status.waiting,
        "reserves": Value::from_iter(reserves),
        "stations": Value::from_iter(stations),
        "clashes": Value::from_iter(status.clashes.iter().map(|clash| clash.words.as_str())),
    })
}

/// After a command that has used the register: sends what it has recorded, and says if the depot
/// was left out of it. Nothing here changes how the command has ended.
pub fn finish(sends: bool, failure: Option<&Failure>) {
    let data_dir = DataDir::of_user();
    if !register::was_opened() || matches!(Membership::load(&data_dir), Ok(None)) {
        return;
    }
    let finish = || {
        let journal = Journal::open(&data_dir)?;
        let sent = if sends { send(&journal) } else { Ok(()) };
        if let Ok(Some(member)) = journal.member() {
            member.close();
        }
        sent
    };
    // A copied data folder, say, is what the command itself is about to complain of.
    let is_news = |fault: &MemberError| {
        failure.is_none_or(|failure| !failure.to_string().contains(&fault.to_string()))
    };
    console::warnings(finish().err().filter(is_news));
}

fn send(journal: &Journal) -> Result<(), MemberError> {
    let Some(member) = journal.member()? else {
        return Ok(());
    };
    let has_news = member.has_asked_server() || !journal.register.next_parcel(1)?.is_empty();
    if !has_news || interrupt::is_requested() {
        return Ok(());
    }
    let start = Instant::now();
    let synced = member.sync(&|| start.elapsed() > SENDING_TIME);
    console::warnings(synced.as_ref().ok().and_then(|synced| synced.warning()));
    let fault = synced.as_ref().err().map(with_advice);
    let Some(status) = journal.depot_status(synced.err())? else {
        return Ok(());
    };
    let waiting = status.waiting_words();
    if let Some(fault) = fault {
        console::note(format_args!(
            "warning: {fault} This station has gone by its own register; {waiting}."
        ));
    } else if status.waiting > 0 {
        console::note(format_args!(
            "note: For the depot, {waiting}. Run depot sync."
        ));
    }
    // They are repeated until depot sync has reported them.
    note_clashes(&status.new_clashes());
    Ok(())
}
