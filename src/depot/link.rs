//! A program's connections to one server, and the limit on how long anybody waits for them.
//!
//! The client library waits for as long as the network does. So each call runs on a thread of its
//! own, which the caller leaves behind when the time is up.

use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use super::{Address, Connection, DepotError, Fault, Password, Reply, locks, schema};
use crate::mutex::lock;
use crate::shared_error::Logged;

/// With the start and the end of a command, this stays under two seconds.
const BRIEF: Duration = Duration::from_millis(1500);
/// Long work is waited for in steps of this, each with a sign of life from the server.
const STEP: Duration = Duration::from_millis(500);
const LONGEST: Duration = Duration::from_secs(60);
/// From a failure to the next try.
const REST: Duration = Duration::from_secs(2);
/// The same, if the server has answered. A refusal lasts, and each fills its log.
const REST_AFTER_REFUSAL: Duration = Duration::from_secs(30);

/// How long a caller waits for a server that is alive. A dead one costs the same either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Patience {
    /// A clerk's work is held up meanwhile.
    Brief,
    Long,
}

/// The last failure to reach the server. While it stands, every call fails at once.
struct Outage {
    fault: Fault,
    last_try: Instant,
}

#[derive(Default)]
struct State {
    /// One that was typed, or stood in the URL.
    password: Option<Password>,
    idle: Vec<Connection>,
    outage: Option<Outage>,
    /// The tries at ending the outage that have themselves not ended.
    open_tries: u32,
    was_used: bool,
}

/// The way to one server, for any number of threads.
#[derive(Clone)]
pub struct Link {
    address: Arc<Address>,
    /// The server need not have a depot yet.
    is_for_setting_up: bool,
    state: Arc<Mutex<State>>,
}

impl Link {
    pub fn new(address: Address, password: Option<Password>) -> Self {
        Self {
            address: address.into(),
            is_for_setting_up: false,
            state: Arc::new(Mutex::new(State {
                password,
                ..State::default()
            })),
        }
    }

    pub fn for_setting_up(address: Address, password: Option<Password>) -> Self {
        Self {
            is_for_setting_up: true,
            ..Self::new(address, password)
        }
    }

    pub fn address(&self) -> &Address {
        &self.address
    }

    fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    /// Has the next call try the server, whatever has failed before.
    pub fn try_again(&self, password: Option<Password>) {
        let mut state = self.state();
        state.outage = None;
        if password.is_some() {
            state.password = password;
        }
    }

    pub fn was_used(&self) -> bool {
        self.state().was_used
    }

    /// `work` may be done twice, or after its caller was told that it failed.
    pub fn call<T: Send + 'static>(
        &self,
        patience: Patience,
        work: impl Fn(&mut Connection) -> Reply<T> + Send + 'static,
    ) -> Result<T, DepotError> {
        let (result, connection) = self.call_and_keep(patience, work)?;
        self.state().idle.push(connection);
        Ok(result)
    }

    pub(super) fn call_and_keep<T: Send + 'static>(
        &self,
        patience: Patience,
        work: impl Fn(&mut Connection) -> Reply<T> + Send + 'static,
    ) -> Result<(T, Connection), DepotError> {
        let named = |fault| DepotError {
            server: self.address.server(),
            fault,
        };
        self.fail_in_outage().map_err(named)?;
        let link = self.clone();
        let answer = on_thread(move || link.work_through(work));
        let result = self.wait(&answer, patience).flatten();
        if let Err(fault) = &result
            && fault.is_outage()
        {
            self.note_outage(fault);
        }
        result.map_err(named)
    }

    fn work_through<T>(
        &self,
        work: impl Fn(&mut Connection) -> Reply<T>,
    ) -> Reply<(T, Connection)> {
        // A connection that fails is dropped, which rolls back whatever it had begun.
        let on = |mut connection| Ok((work(&mut connection)?, connection));
        let idle = self.state().idle.pop();
        match idle.map(on) {
            // The server may have been restarted since it was last used.
            None | Some(Err(Fault::Unreachable(_))) => on(self.connect()?),
            Some(result) => result,
        }
    }

    fn connect(&self) -> Reply<Connection> {
        let password = self.state().password.clone();
        let connect = || {
            let mut connection = Connection::open(&self.address, password.as_ref())?;
            if !self.is_for_setting_up {
                schema::check(&mut connection)?;
            }
            tracing::debug!(server = %self.address.server(), "Connected to the depot");
            Ok(connection)
        };
        connect().inspect_err(|fault| self.note_outage(fault))
    }

    fn wait<T>(&self, answer: &Receiver<T>, patience: Patience) -> Reply<T> {
        let start = Instant::now();
        let mut deadline = start + BRIEF;
        let mut probe: Option<Receiver<bool>> = None;
        while let Some(left) = deadline.checked_duration_since(Instant::now()) {
            match answer.recv_timeout(left.min(STEP)) {
                Err(RecvTimeoutError::Timeout) => {}
                other => return other.map_err(|error| Fault::Unreachable(error.into())),
            }
            if probe
                .take_if(|probe| probe.try_recv() == Ok(true))
                .is_some()
            {
                deadline = (Instant::now() + BRIEF).min(start + LONGEST);
            }
            if patience == Patience::Long && probe.is_none() {
                let link = self.clone();
                probe = Some(on_thread(move || link.is_alive()));
            }
        }
        Err(Fault::Silent)
    }

    fn is_alive(&self) -> bool {
        let Ok(((), connection)) = self.work_through(|connection| connection.script("")) else {
            return false;
        };
        self.state().idle.push(connection);
        true
    }

    fn note_outage(&self, fault: &Fault) {
        let earlier = self.state().outage.replace(Outage {
            fault: fault.clone(),
            last_try: Instant::now(),
        });
        if earlier.is_none() {
            let server = self.address.server();
            tracing::warn!(server, error = fault.logged(), "The depot cannot be used");
        }
    }

    /// Now and then it also has a thread find out whether the outage is over.
    fn fail_in_outage(&self) -> Reply<()> {
        let mut state = self.state();
        state.was_used = true;
        // A server that takes connections and never answers must not use up the threads.
        let slowing = (1 + state.open_tries).pow(2);
        let Some(outage) = &mut state.outage else {
            return Ok(());
        };
        let fault = outage.fault.clone();
        let rest = if fault.is_outage() {
            REST * slowing
        } else {
            REST_AFTER_REFUSAL
        };
        // The same wrong password again could get the user locked out.
        if outage.last_try.elapsed() >= rest && !matches!(fault, Fault::WrongPassword) {
            outage.last_try = Instant::now();
            state.open_tries += 1;
            let link = self.clone();
            on_thread(move || link.reconnect());
        }
        Err(fault)
    }

    fn reconnect(&self) {
        let connection = self.connect();
        let mut state = self.state();
        state.open_tries -= 1;
        if let Ok(connection) = connection {
            state.outage = None;
            let stale = std::mem::replace(&mut state.idle, vec![connection]);
            on_thread(move || drop(stale));
        }
    }

    /// Says goodbye to the server, which otherwise logs a broken connection.
    pub fn close(&self) {
        let idle = std::mem::take(&mut self.state().idle);
        if !idle.is_empty() {
            // A server that does not take the goodbye is not worth more waiting.
            _ = on_thread(move || drop(idle)).recv_timeout(Duration::from_millis(50));
        }
    }
}

/// If the thread cannot be started or panics, the receiver is left without an answer.
fn on_thread<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Receiver<T> {
    let (sender, answer) = channel();
    let thread = std::thread::Builder::new().name("Asking the depot's server".to_owned());
    _ = thread.spawn(move || sender.send(work()).is_ok());
    answer
}

/// Locks on the server, which last until this is dropped or the station dies.
pub struct Held {
    link: Link,
    connection: Option<Connection>,
}

impl Held {
    pub(super) fn new(link: &Link, connection: Connection) -> Self {
        Self {
            link: link.clone(),
            connection: Some(connection),
        }
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        let link = self.link.clone();
        let connection = self.connection.take();
        let released = on_thread(move || {
            if let Some(mut connection) = connection
                && locks::release(&mut connection).is_ok()
            {
                link.state().idle.push(connection);
            }
        });
        // The same locks may be wanted again at once.
        if self.link.state().outage.is_none() {
            _ = released.recv_timeout(Duration::from_millis(200));
        }
    }
}
