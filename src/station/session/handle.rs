//! A session as its front holds it, and the loop of its thread.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use super::kind::{Flags, LOOK_INTERVAL, ReaderKind, SessionContext, SessionEvent};
use crate::reader::ports::{self, Port};
use crate::shared_error::SharedError;
use crate::station::connection::Connector;
use crate::station::storage::DataDir;
use crate::station::support::reader_test::{self, TestOrder};
use crate::station::threads::{Crash, EventSender, Wake, Worker, guarded};

/// Time to stop any beeping and give the port back before the program ends.
const GRACE: Duration = Duration::from_secs(5);

/// What a front asks of the thread.
enum SessionRequest<K: ReaderKind> {
    Connect(K::Setup),
    Disconnect,
    Work(K::Job),
    LookAround,
    /// With what it takes to connect again afterwards.
    Test(TestOrder, K::Setup),
}

/// A thread that owns the line to a reader of kind `K`. No method waits for it.
pub struct Session<K: ReaderKind> {
    worker: Worker<SessionRequest<K>>,
    events: Receiver<SessionEvent<K::Event>>,
    /// For what must be said when the thread has gone.
    sender: EventSender<SessionEvent<K::Event>>,
    flags: Arc<Flags>,
}

/// The thread could not be started, or has ended.
#[derive(Debug, thiserror::Error)]
#[error("The reader can no longer be used. Save your work and start Tagwright again.")]
struct ThreadGone;

impl<K: ReaderKind> Session<K> {
    pub fn new(data_dir: DataDir, connector: Connector, wake: &Wake) -> Self {
        let (sender, events) = EventSender::new(wake);
        let flags = Arc::<Flags>::default();
        let context = SessionContext {
            data_dir,
            connector,
            events: sender.clone(),
            flags: Arc::clone(&flags),
        };
        let serve = move |requests: &Receiver<_>| {
            SessionThread {
                context,
                connection: None,
                ports: None,
            }
            .serve(requests);
        };
        let reporter = sender.clone();
        let report = move |crash: Crash| reporter.send(SessionEvent::Closed(Some(crash.into())));
        Self {
            worker: Worker::spawn(K::NAME, GRACE, serve, report),
            events,
            sender,
            flags,
        }
    }

    fn request(&self, request: SessionRequest<K>) {
        if !self.worker.send(request) {
            self.sender
                .send(SessionEvent::Closed(Some(ThreadGone.into())));
        }
    }

    /// Ends in [`SessionEvent::Opened`] or [`SessionEvent::Closed`].
    pub fn connect(&self, setup: K::Setup) {
        self.request(SessionRequest::Connect(setup));
    }

    pub fn disconnect(&self) {
        self.request(SessionRequest::Disconnect);
    }

    /// The test opens the port itself, so it also works on a reader that will not connect. One
    /// that was connected is connected again with `setup`.
    pub fn test(&self, order: TestOrder, setup: K::Setup) {
        self.request(SessionRequest::Test(order, setup));
    }

    /// A job that finds no connection is dropped: [`SessionEvent::Closed`] has said why.
    pub fn send(&self, job: K::Job) {
        self.request(SessionRequest::Work(job));
    }

    /// Asks the job under way to stop where that is safe, or takes the wish back before the next
    /// job.
    pub fn set_cancelled(&self, is_cancelled: bool) {
        self.flags
            .is_cancelled
            .store(is_cancelled, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.flags.is_cancelled.load(Ordering::Relaxed)
    }

    /// Says whether anybody can see what the reader finds.
    pub fn set_watched(&self, is_watched: bool) {
        let was_watched = self.flags.is_watched.swap(is_watched, Ordering::Relaxed);
        if is_watched && !was_watched {
            self.request(SessionRequest::LookAround);
        }
    }

    pub fn next_event(&self) -> Option<SessionEvent<K::Event>> {
        self.events.try_recv().ok()
    }
}

impl<K: ReaderKind> Drop for Session<K> {
    fn drop(&mut self) {
        self.set_cancelled(true);
    }
}

/// What the thread keeps between requests.
struct SessionThread<K: ReaderKind> {
    context: SessionContext<K>,
    connection: Option<K>,
    /// As the front was last told.
    ports: Option<Vec<Port>>,
}

impl<K: ReaderKind> SessionThread<K> {
    fn serve(mut self, requests: &Receiver<SessionRequest<K>>) {
        loop {
            let rest = self.connection.as_ref().map_or(LOOK_INTERVAL, K::rest);
            let request = match requests.recv_timeout(rest) {
                Ok(request) => request,
                Err(RecvTimeoutError::Timeout) => SessionRequest::LookAround,
                Err(RecvTimeoutError::Disconnected) => return,
            };
            match guarded(K::NAME, || self.carry_out(request)) {
                Ok(Ok(())) => {}
                Ok(Err(error)) => self.close(Some(error.into())),
                Err(crash) => self.close(Some(crash.into())),
            }
        }
    }

    fn carry_out(&mut self, request: SessionRequest<K>) -> Result<(), K::Error> {
        match (request, &mut self.connection) {
            (SessionRequest::Connect(setup), _) => self.connect(setup)?,
            (SessionRequest::Disconnect, _) => self.close(None),
            (SessionRequest::Work(job), Some(connection)) => {
                connection.work(job, &mut self.context)?
            }
            (SessionRequest::Work(_), None) => {}
            (SessionRequest::LookAround, Some(connection)) => {
                connection.look_around(&self.context)?;
            }
            (SessionRequest::LookAround, None) => self.look_for_ports(),
            (SessionRequest::Test(order, setup), _) => self.test(&order, setup)?,
        }
        Ok(())
    }

    fn connect(&mut self, setup: K::Setup) -> Result<(), K::Error> {
        // A serial port opens only once.
        self.connection = None;
        let connection = self.connection.insert(K::connect(setup, &self.context)?);
        connection.look_around(&self.context)?;
        self.context
            .events
            .send(SessionEvent::Opened(connection.endpoint().clone()));
        Ok(())
    }

    fn test(&mut self, order: &TestOrder, setup: K::Setup) -> Result<(), K::Error> {
        let was_connected = self.connection.take().is_some();
        let context = &self.context;
        let log = context.frame_log();
        let tested = reader_test::run(&context.connector, &context.data_dir, order, log, context);
        context.events.send(SessionEvent::Tested(tested.into()));
        self.close(None);
        if was_connected {
            self.connect(setup)?;
        }
        Ok(())
    }

    fn close(&mut self, reason: Option<SharedError>) {
        match &reason {
            Some(error) => tracing::warn!(error = error.logged(), "Lost a reader"),
            None => tracing::info!("Disconnected"),
        }
        self.connection = None;
        self.context.events.send(SessionEvent::Closed(reason));
    }

    fn look_for_ports(&mut self) {
        if !self.context.is_watched() {
            return;
        }
        let ports = ports::list();
        if self.ports.as_ref() != Some(&ports) {
            self.ports = Some(ports.clone());
            self.context.events.send(SessionEvent::Ports(ports));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::station::connection::Endpoint;

    /// A reader that divides 12 by each job.
    struct Divider(Endpoint);

    impl ReaderKind for Divider {
        const NAME: &'static str = "Dividing";
        type Setup = ();
        type Job = u8;
        type Event = u8;
        type Error = std::io::Error;

        fn connect((): (), _: &SessionContext<Self>) -> std::io::Result<Self> {
            Ok(Self(Endpoint::Simulated))
        }

        fn endpoint(&self) -> &Endpoint {
            &self.0
        }

        fn work(&mut self, job: u8, context: &mut SessionContext<Self>) -> std::io::Result<()> {
            context.send(12 / job);
            Ok(())
        }

        fn look_around(&mut self, _: &SessionContext<Self>) -> std::io::Result<()> {
            Ok(())
        }
    }

    #[test]
    fn a_driver_that_panics_loses_its_connection_and_can_be_connected_again() {
        let wake: Wake = Arc::new(|| {});
        let session = Session::<Divider>::new(DataDir::at("unused"), Connector::instant(), &wake);
        session.connect(());
        session.send(0);
        session.send(3);
        session.connect(());
        session.send(4);
        let describe = |event| match event {
            SessionEvent::Opened(_) => "opened".to_owned(),
            SessionEvent::Closed(Some(reason)) => reason.to_string()[..16].to_owned(),
            SessionEvent::Reader(quotient) => format!("{quotient}"),
            _ => "other".to_owned(),
        };
        let events: Vec<_> = session.events.iter().take(4).map(describe).collect();
        assert_eq!(events, ["opened", "Dividing stopped", "opened", "3"]);
    }
}
