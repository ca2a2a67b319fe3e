//! The thread that owns the passive-tag reader's port.

use std::collections::HashSet;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use crate::passive::PrefixIndex;
use crate::passive::gen2::{Password, Tid};
use crate::reader::uhf::survey::{self, Banks, FieldTag};
use crate::reader::uhf::{Signal, UhfError, UhfResult};
use crate::station::uhf::{
    self, Batch, EncodeError, EncodeOrder, Encoded, ReaderFacts, Turn, UhfConnection, UhfSetup,
};
use crate::station::{Books, Home, Switchboard};
use crate::ui::errands::Post;
use crate::ui::reader::wire::{LOOK_INTERVAL, LineNews, Wire};

/// What the reader does between jobs.
pub enum Mode {
    Rest,
    Watch,
    Batch(Box<Batch>),
    RollCall(HashSet<Vec<u8>>),
}

/// What a clerk can do with the built-in reader's tags.
#[derive(Clone, Copy)]
pub enum Handling {
    Swap,
    Add,
    Gather,
}

pub enum Job {
    Connect(UhfSetup),
    Disconnect,
    SetMode(Mode),
    SetPower(u8),
    Handle(Handling),
    Inspect(FieldTag, Option<Password>),
    Write(Box<EncodeOrder>, PrefixIndex),
    Unlock(Option<Tid>, Password),
}

pub enum News {
    Connected(ReaderFacts),
    Gone,
    Tags(Vec<FieldTag>),
    Banks(FieldTag, Banks),
    Written(Box<EncodeOrder>, Result<Encoded, EncodeError>),
    /// With the name of the pack that is due next.
    Turn(Turn, Option<String>),
    Unlocked(Result<(), EncodeError>),
    Heard(HashSet<Vec<u8>>),
    Trouble(UhfError),
}

pub struct Worker {
    home: Home,
    switchboard: Switchboard,
    wire: Wire,
    post: Post<News>,
    connection: Option<UhfConnection>,
    mode: Mode,
    /// As the window was last told.
    tags: Vec<FieldTag>,
}

/// A signal wavers, and that alone should not keep the window drawing.
fn looks_same(one: &FieldTag, other: &FieldTag) -> bool {
    let is_near = match (one.signal, other.signal) {
        (Some(Signal::Dbm(one)), Some(Signal::Dbm(other))) => one.abs_diff(other) < 4,
        (Some(Signal::Level(one)), Some(Signal::Level(other))) => one.abs_diff(other) < 4,
        _ => true,
    };
    is_near && super::is_same(one, other)
}

impl Worker {
    pub fn new(home: Home, switchboard: Switchboard, wire: Wire, post: Post<News>) -> Self {
        Self {
            home,
            switchboard,
            wire,
            post,
            connection: None,
            mode: Mode::Rest,
            tags: Vec::new(),
        }
    }

    /// Runs until the window has gone.
    pub fn serve(mut self, jobs: &Receiver<Job>) {
        loop {
            let rest = match self.mode {
                Mode::Batch(_) | Mode::RollCall(_) => Duration::from_millis(50),
                Mode::Watch if self.connection.is_some() => LOOK_INTERVAL / 2,
                Mode::Watch | Mode::Rest => LOOK_INTERVAL,
            };
            let worked = match jobs.recv_timeout(rest) {
                Ok(job) => self.work(job),
                Err(RecvTimeoutError::Timeout) => Ok(()),
                Err(RecvTimeoutError::Disconnected) => return,
            };
            match worked.and_then(|()| self.look_around()) {
                Err(error) if error.ends_connection() || self.connection.is_none() => {
                    self.close(Some(error.to_string()))
                }
                Err(error) => self.post.send(News::Trouble(error)),
                Ok(()) => {}
            }
        }
    }

    fn close(&mut self, reason: Option<String>) {
        (self.connection, self.mode) = (None, Mode::Rest);
        self.tags.clear();
        self.post.send(News::Gone);
        self.wire.post.send(LineNews::Closed(reason));
    }

    fn work(&mut self, job: Job) -> UhfResult<()> {
        let field = &self.switchboard.field;
        match (job, &mut self.connection) {
            (Job::Connect(setup), _) => {
                self.connection = None;
                let connection = self.connection.insert(
                    self.switchboard
                        .connect_uhf(&setup, Some(self.wire.frame_log()))?,
                );
                self.post.send(News::Connected(connection.facts.clone()));
                self.wire.post.send(LineNews::Opened(setup.port));
            }
            (Job::SetMode(mode), _) => self.mode = mode,
            (Job::Handle(Handling::Gather), _) => field.gather(),
            (Job::Handle(handling), _) => field.lay_another(matches!(handling, Handling::Add)),
            (Job::Inspect(..) | Job::SetPower(_), None) => {}
            (Job::Disconnect, _) => self.close(None),
            (_, None) => return Err(crate::reader::ReaderError::Unplugged.into()),
            (Job::SetPower(dbm), Some(connection)) => {
                connection.set_power(dbm)?;
                self.post.send(News::Connected(connection.facts.clone()));
            }
            (Job::Inspect(tag, password), Some(connection)) => {
                let banks = survey::read_banks(connection.reader.as_mut(), &tag, password)?;
                self.post.send(News::Banks(tag, banks));
            }
            (Job::Write(order, prefixes), Some(connection)) => {
                let result = Books::open(&self.home)
                    .map_err(Into::into)
                    .and_then(|books| {
                        uhf::encode(&books, connection, &order, &prefixes, &mut self.wire)
                    });
                let lost = result
                    .as_ref()
                    .err()
                    .and_then(EncodeError::lost_reader)
                    .cloned();
                self.post.send(News::Written(order, result));
                return lost.map_or(Ok(()), Err);
            }
            (Job::Unlock(tid, password), Some(connection)) => {
                let books = Books::open(&self.home).map_err(Into::into);
                let result =
                    books.and_then(|books| uhf::unlock(&books, connection, tid.as_ref(), password));
                self.post.send(News::Unlocked(result.map(drop)));
            }
        }
        Ok(())
    }

    /// Looks for tags, or while no port is open, for ports. Only a change wakes the window.
    fn look_around(&mut self) -> UhfResult<()> {
        let Some(connection) = &mut self.connection else {
            if !matches!(self.mode, Mode::Rest) {
                self.wire.look_for_ports();
            }
            return Ok(());
        };
        let tags = match &mut self.mode {
            Mode::Rest => return Ok(()),
            Mode::RollCall(heard) => {
                if self.wire.quietly(|| connection.listen(heard))? {
                    self.post.send(News::Heard(heard.clone()));
                }
                return Ok(());
            }
            Mode::Watch | Mode::Batch(_) => self.wire.quietly(|| connection.survey(&self.tags))?,
        };
        if tags.len() != self.tags.len()
            || tags
                .iter()
                .zip(&self.tags)
                .any(|(one, other)| !looks_same(one, other))
        {
            self.tags.clone_from(&tags);
            self.post.send(News::Tags(tags.clone()));
        }
        if let Mode::Batch(batch) = &mut self.mode
            && let Some(turn) = batch.turn(|| Books::open(&self.home), connection, &tags)
        {
            self.post
                .send(News::Turn(turn, batch.next_pack().map(str::to_owned)));
        }
        Ok(())
    }
}
