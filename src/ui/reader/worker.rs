//! The thread that owns the active-tag reader's port.

use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::wire::{LOOK_INTERVAL, LineNews, Wire};
use crate::jdtav::TagImage;
use crate::reader::transfer::{Progress, Watcher};
use crate::reader::{ReaderError, Tag, TagId};
use crate::station::{
    self, Books, BooksError, Change, Changed, Comparison, Connection, Consent, Extent, Home,
    PortChoice, Switchboard, WorkError,
};
use crate::ui::errands::Post;

const BEEP_TIME: Duration = Duration::from_secs(4);

pub enum Job {
    Connect(PortChoice, u32),
    Disconnect,
    Read(Tag, Extent),
    ReadEach(Vec<Tag>),
    Change(Tag, Change, Consent),
    Beep(TagId),
}

pub enum News {
    Tags(Vec<Tag>),
    /// Says whether the work is a write.
    Began(TagId, bool),
    Saw(usize, Vec<u8>),
    Read(TagId, Result<(TagImage, Option<Comparison>), WorkError>),
    ReadEach(Vec<(TagId, Result<TagImage, WorkError>)>),
    Changed(Tag, Change, Result<Changed, WorkError>),
    Beeped(TagId, Result<(), ReaderError>),
}

pub struct Worker {
    pub home: Home,
    pub switchboard: Switchboard,
    pub teller: Teller,
}

pub struct Teller {
    pub wire: Wire,
    pub post: Post<News>,
}

impl Watcher for Teller {
    fn advanced(&mut self, progress: Progress) {
        self.wire.advanced(progress);
    }

    fn saw(&mut self, offset: usize, bytes: &[u8]) {
        self.post.send(News::Saw(offset, bytes.to_vec()));
    }

    fn wants_to_cancel(&self) -> bool {
        self.wire.wants_to_cancel()
    }
}

/// An open port.
struct Session {
    connection: Connection,
    tags: Option<Vec<Tag>>,
    beeping: Vec<(TagId, Instant)>,
}

impl Session {
    fn end_beeps(&mut self, older_than: Duration) {
        for (tag, _) in self
            .beeping
            .extract_if(.., |(_, since)| since.elapsed() >= older_than)
        {
            // A tag that has been carried off cannot be told.
            let _ = self.connection.reader.beep(tag, false);
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.end_beeps(Duration::ZERO);
    }
}

impl Worker {
    /// Runs until the window has gone.
    pub fn serve(mut self, jobs: &Receiver<Job>) {
        let mut session = None;
        self.look_around(&mut session);
        loop {
            match jobs.recv_timeout(LOOK_INTERVAL) {
                Ok(Job::Connect(port, baud)) => self.connect(&mut session, port, baud),
                Ok(Job::Disconnect) => {
                    session = None;
                    self.teller.wire.post.send(LineNews::Closed(None));
                }
                Ok(job) => match &mut session {
                    Some(session) => self.work(session, job),
                    None => self
                        .teller
                        .wire
                        .post
                        .send(LineNews::Closed(Some(ReaderError::Unplugged.to_string()))),
                },
                Err(RecvTimeoutError::Timeout) => self
                    .teller
                    .wire
                    .clone()
                    .quietly(|| self.look_around(&mut session)),
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    fn connect(&mut self, session: &mut Option<Session>, port: PortChoice, baud: u32) {
        *session = None;
        match self
            .switchboard
            .connect(port.clone(), baud, Some(self.teller.wire.frame_log()))
        {
            Ok(connection) => {
                *session = Some(Session {
                    connection,
                    tags: None,
                    beeping: Vec::new(),
                })
            }
            Err(error) => {
                return self
                    .teller
                    .wire
                    .post
                    .send(LineNews::Closed(Some(error.to_string())));
            }
        }
        self.look_around(session);
        if session.is_some() {
            self.teller.wire.post.send(LineNews::Opened(port));
        }
    }

    /// Looks for tags, or while no port is open, for ports. Only a change wakes the window.
    fn look_around(&mut self, session: &mut Option<Session>) {
        let Some(open) = session else {
            return self.teller.wire.look_for_ports();
        };
        open.end_beeps(BEEP_TIME);
        match open.connection.reader.tags(None) {
            Ok(tags) if open.tags.as_ref() == Some(&tags) => {}
            Ok(tags) => self
                .teller
                .post
                .send(News::Tags(open.tags.insert(tags).clone())),
            Err(error) => {
                *session = None;
                self.teller
                    .wire
                    .post
                    .send(LineNews::Closed(Some(error.to_string())));
            }
        }
    }

    fn work(&mut self, session: &mut Session, job: Job) {
        let (connection, teller) = (&mut session.connection, &mut self.teller);
        let news = match job {
            Job::Read(tag, extent) => {
                teller.post.send(News::Began(tag.id, false));
                let image = station::read(connection, &tag, extent, teller);
                let compare = |image: &TagImage| -> Result<_, BooksError> {
                    Ok(Books::open(&self.home)?.compare(connection, tag.id, image)?)
                };
                // A tag can be read without the register.
                let unknown = |error| {
                    let words = format!("Whether this station wrote it is not known. {error}");
                    Some(Comparison {
                        is_unchanged: false,
                        words,
                    })
                };
                let with_comparison = |image| {
                    let comparison = compare(&image).unwrap_or_else(unknown);
                    (image, comparison)
                };
                News::Read(tag.id, image.map(with_comparison))
            }
            Job::ReadEach(tags) => News::ReadEach(
                tags.iter()
                    .map(|tag| {
                        (
                            tag.id,
                            station::read(connection, tag, Extent::BytesInUse, teller),
                        )
                    })
                    .collect(),
            ),
            Job::Change(tag, change, consent) => {
                teller
                    .post
                    .send(News::Began(tag.id, matches!(change, Change::Write(_))));
                let books = Books::open(&self.home).map_err(WorkError::IntentUnrecorded);
                let changed = books.and_then(|books| {
                    station::change(&books, connection, &tag, &change, &consent, teller)
                });
                News::Changed(tag, change, changed)
            }
            Job::Beep(tag) => {
                session.beeping.push((tag, Instant::now()));
                News::Beeped(tag, connection.reader.beep(tag, true))
            }
            Job::Connect(..) | Job::Disconnect => return,
        };
        teller.post.send(news);
    }
}
