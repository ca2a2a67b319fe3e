//! A connection to an LLRP reader: requests and their responses, keep-alives, and a clean end.

use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::error::LlrpError;
use super::message::{ALL, BadLength, Message, kind, parameter, part};
use crate::mutex::lock;
use crate::reader::ReaderError;
use crate::reader::channel::Channel;
use crate::reader::uhf::{UhfError, UhfResult, unless_refused};

const TIMEOUT: Duration = Duration::from_secs(5);
/// For each step of closing, since the reader may be gone by then.
const CLOSING_TIMEOUT: Duration = Duration::from_millis(500);
/// A reader finds out by its keep-alives that a client has vanished, and takes another.
const KEEP_ALIVE_MILLISECONDS: u32 = 10_000;

/// Is given each report and event that comes while a response is awaited.
pub type Listener<'a> = &'a mut dyn FnMut(&Message);

/// A connection that the reader has accepted. Dropping it leaves nothing waiting on the reader.
pub struct Link {
    channel: Channel,
    last_id: u32,
    /// Why it is of no more use.
    failure: Option<UhfError>,
}

/// The body of a request about the spec with that number.
pub fn naming(spec: u16) -> Vec<u8> {
    u32::from(spec).to_be_bytes().to_vec()
}

/// An interval of zero switches them off.
fn keep_alives(milliseconds: u32) -> Vec<u8> {
    let is_on = u8::from(milliseconds > 0);
    parameter(
        part::KEEP_ALIVE_SPEC,
        &[&[is_on], &milliseconds.to_be_bytes()],
    )
}

fn closed(error: ReaderError) -> UhfError {
    match error {
        ReaderError::Unplugged(cause) => LlrpError::Closed(cause).into(),
        other => other.into(),
    }
}

/// The reader speaks first, and says whether it has another client.
fn await_greeting(channel: &mut Channel) -> UhfResult<()> {
    let greeting = channel.receive(TIMEOUT, Message::parse).map_err(closed)?;
    let status = match greeting {
        Some(Ok(message)) => message
            .events()
            .and_then(|events| events.first(part::CONNECTION_EVENT)?.u16()),
        Some(Err(BadLength(len))) => return Err(LlrpError::BadLength(len).into()),
        None => None,
    };
    match status {
        Some(0) => Ok(()),
        Some(_) => Err(LlrpError::Taken.into()),
        None => Err(LlrpError::NoGreeting.into()),
    }
}

impl Link {
    /// Stops whatever another program has left on the reader.
    pub fn open(mut channel: Channel) -> UhfResult<Self> {
        await_greeting(&mut channel)?;
        let mut link = Self {
            channel,
            last_id: 0,
            failure: None,
        };
        link.delete_access_specs(&mut |_| {})?;
        unless_refused(link.call("stop reading", kind::DELETE_ROSPEC, naming(ALL)))?;
        Ok(link)
    }

    /// A reader that `holds_reports` between connections sends those of the last one now.
    pub fn ask_for_events(&mut self, holds_reports: bool) -> UhfResult<()> {
        const NO_FACTORY_RESET: u8 = 0;
        const ROSPEC_EXCEPTION_AND_ANTENNA_EVENTS: [u8; 3] = [2, 4, 8];
        let events = ROSPEC_EXCEPTION_AND_ANTENNA_EVENTS
            .map(|event| parameter(part::EVENT_STATE, &[&[0, event, 0x80]]));
        let settings = [
            vec![NO_FACTORY_RESET],
            parameter(part::EVENT_SPEC, &[&events.concat()]),
            keep_alives(KEEP_ALIVE_MILLISECONDS),
            parameter(part::HOLD_REPORTS, &[&[0]]),
        ];
        unless_refused(self.call("send events", kind::SET_SETTINGS, settings.concat()))?;
        // Some readers report nothing until they get this.
        self.request("release its reports", kind::RELEASE_REPORTS, Vec::new())?;
        if holds_reports {
            self.discard_held_reports()?;
        }
        Ok(())
    }

    fn discard_held_reports(&mut self) -> UhfResult<()> {
        const QUIET: Duration = Duration::from_millis(500);
        let end = Instant::now() + TIMEOUT;
        while self.next_before(end.min(Instant::now() + QUIET))?.is_some() {}
        Ok(())
    }

    /// One that stayed could write to a tag in any later inventory, so a refusal ends the work.
    pub fn delete_access_specs(&mut self, listener: Listener<'_>) -> UhfResult<()> {
        let what = "delete its waiting reads and writes";
        let deleted = self.call_hearing(what, kind::DELETE_ACCESS_SPEC, naming(ALL), listener);
        match unless_refused(deleted)? {
            Some(_) => Ok(()),
            None => self.noting(Err(LlrpError::KeepsAccessSpecs.into())),
        }
    }

    /// For a `cause` that has kept a write from being deleted. Every later request fails so too.
    pub fn note_write_left(&mut self, cause: UhfError) -> UhfError {
        let failure = LlrpError::WriteLeft(cause.into()).into();
        self.failure.insert(failure).clone()
    }

    /// Remembers a failure that ends the connection.
    fn noting<T>(&mut self, result: UhfResult<T>) -> UhfResult<T> {
        if let Err(error) = &result
            && error.ends_connection()
        {
            self.failure.get_or_insert_with(|| error.clone());
        }
        result
    }

    fn send(&mut self, what: &str, message: &Message) -> UhfResult<()> {
        let sent = self.channel.send(message.to_bytes(), what).map_err(closed);
        self.noting(sent)
    }

    /// Returns the request's ID.
    fn request(&mut self, what: &str, kind: u16, body: Vec<u8>) -> UhfResult<u32> {
        self.last_id = self.last_id.wrapping_add(1);
        let id = self.last_id;
        self.send(what, &Message { kind, id, body })?;
        Ok(id)
    }

    /// None is taken after `deadline`, even from a reader that never pauses.
    pub fn next_before(&mut self, deadline: Instant) -> UhfResult<Option<Message>> {
        match deadline.checked_duration_since(Instant::now()) {
            Some(remaining) => self.next(remaining),
            None => Ok(None),
        }
    }

    /// The next message, unless none comes within `timeout`. A keep-alive is answered first.
    fn next(&mut self, timeout: Duration) -> UhfResult<Option<Message>> {
        let received = self.channel.receive(timeout, Message::parse);
        let message = match self.noting(received.map_err(closed))? {
            Some(Ok(message)) => message,
            Some(Err(BadLength(len))) => return self.noting(Err(LlrpError::BadLength(len).into())),
            None => return Ok(None),
        };
        if message.kind == kind::KEEP_ALIVE {
            let answer = Message {
                kind: kind::KEEP_ALIVE_ANSWER,
                id: message.id,
                body: Vec::new(),
            };
            self.send("answer a keep-alive", &answer)?;
        }
        let events = message.events();
        if events.is_some_and(|events| events.first(part::CLOSING_EVENT).is_some()) {
            return self.noting(Err(LlrpError::Closed(None).into()));
        }
        Ok(Some(message))
    }

    /// `what` is worded to follow "refused to".
    pub fn call(&mut self, what: &'static str, kind: u16, body: Vec<u8>) -> UhfResult<Message> {
        self.call_hearing(what, kind, body, &mut |_| {})
    }

    pub fn call_hearing(
        &mut self,
        what: &'static str,
        kind: u16,
        body: Vec<u8>,
        listener: Listener<'_>,
    ) -> UhfResult<Message> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        let id = self.request(what, kind, body)?;
        let response = self.response(kind, id, TIMEOUT, listener)?;
        let status = response.parameters().and_then(|parameters| {
            let mut status = parameters.first(part::STATUS)?;
            Some((status.u16()?, status.text()?))
        });
        match status.ok_or(UhfError::Garbled)? {
            (0, _) if response.kind != kind::ERROR => Ok(response),
            (status, words) => Err(LlrpError::Refused {
                what,
                status,
                words,
            }
            .into()),
        }
    }

    /// TCP loses nothing, so no request is repeated.
    fn response(
        &mut self,
        request: u16,
        id: u32,
        timeout: Duration,
        listener: Listener<'_>,
    ) -> UhfResult<Message> {
        let kinds = [kind::response_to(request), kind::ERROR];
        let deadline = Instant::now() + timeout;
        while let Some(message) = self.next_before(deadline)? {
            if message.id == id && kinds.contains(&message.kind) {
                return Ok(message);
            }
            listener(&message);
        }
        self.noting(Err(LlrpError::WentSilent.into()))
    }

    /// Takes in what has come meanwhile. A failure is kept for the next request.
    fn tend(&mut self) {
        /// So that a reader which never pauses cannot keep the link from other work.
        const MAX_MESSAGES: usize = 100;
        // Keep-alives would fill the log, and keep the window awake.
        let log = self.channel.replace_log(None);
        for _ in 0..MAX_MESSAGES {
            if self.failure.is_some() || !matches!(self.next(Duration::ZERO), Ok(Some(_))) {
                break;
            }
        }
        self.channel.replace_log(log);
    }
}

/// Specs may outlive a connection. Every step is tried, whatever became of the one before.
impl Drop for Link {
    fn drop(&mut self) {
        let no_keep_alives = [vec![0], keep_alives(0)].concat();
        for (what, kind, body) in [
            (
                "delete its waiting writes",
                kind::DELETE_ACCESS_SPEC,
                naming(ALL),
            ),
            ("stop reading", kind::DELETE_ROSPEC, naming(ALL)),
            ("stop its keep-alives", kind::SET_SETTINGS, no_keep_alives),
            ("close", kind::CLOSE, Vec::new()),
        ] {
            if let Ok(id) = self.request(what, kind, body) {
                _ = self.response(kind, id, CLOSING_TIMEOUT, &mut |_| {});
            }
        }
    }
}

/// A link with a thread that answers keep-alives while the program has other things to do, such as
/// waiting for a clerk's answer.
pub struct TendedLink {
    link: Arc<Mutex<Link>>,
    /// Dropping the sender ends the thread.
    tender: Option<(Sender<()>, JoinHandle<()>)>,
}

impl TendedLink {
    pub fn new(link: Link) -> Self {
        const INTERVAL: Duration = Duration::from_millis(200);
        let link = Arc::new(Mutex::new(link));
        let tended = Arc::clone(&link);
        let (sender, receiver) = channel();
        let thread = thread::Builder::new()
            .name("The network reader's keep-alives".to_owned())
            .spawn(move || {
                while receiver.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    lock(&tended).tend();
                }
            });
        Self {
            link,
            // Without the thread, keep-alives are still answered during every request.
            tender: thread.ok().map(|thread| (sender, thread)),
        }
    }

    pub fn lock(&self) -> MutexGuard<'_, Link> {
        lock(&self.link)
    }
}

/// The link must be closed here, and not by a thread that the program's end could cut short.
impl Drop for TendedLink {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.tender.take() {
            drop(sender);
            _ = thread.join();
        }
    }
}
