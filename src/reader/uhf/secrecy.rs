//! Keeps tags' passwords out of the frame log, whatever the make.
//!
//! A password crosses the line to open a tag, and when the reserved bank is written or read. Every
//! driver sends it as it is, so it is found by its value. What a read will bring is not known yet,
//! so its replies are hidden nearly whole. So is what comes first on a line, which may be a late
//! reply to the program before.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::{Access, Gen2Reader, Lock, ReaderModel, Region, Sighting, UhfProtocol};
use super::{TagFault, UhfError, UhfResult};
use crate::mutex::lock;
use crate::passive::gen2::{Bank, Password, Tid};
use crate::reader::channel::Channel;
use crate::reader::frame::{Frame, FrameKind};

const PASSWORD_LEN: usize = Password::NONE.0.len();
/// No make's reply has a tag's data this early.
const HEAD_LEN: usize = 4;
/// Every make's checksum lies in a frame's last two bytes, and would help to guess the rest.
const CHECKSUM_LEN: usize = 2;
/// How long after a read has gone unanswered its reply may still come.
const LATE_REPLY: Duration = Duration::from_secs(10);
/// A run of tags can have a password each. Only the latest can still be on the line.
const MAX_PASSWORDS: usize = 16;

/// What is going on, as far as it bears on what may come.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    /// Any frame of a make is taken as a sign of it.
    Detecting,
    Connecting,
    #[default]
    Working,
    ReadingPasswords,
}

/// What the frames on one line must not show.
#[derive(Default)]
struct Secrets {
    passwords: Vec<Vec<u8>>,
    stage: Stage,
    unanswered_read: Option<Instant>,
}

impl Secrets {
    fn learn(&mut self, bytes: &[u8]) {
        for password in bytes.chunks(PASSWORD_LEN) {
            if password.iter().any(|&byte| byte != 0) {
                self.passwords.retain(|known| known != password);
                self.passwords.insert(0, password.to_vec());
            }
        }
        self.passwords.truncate(MAX_PASSWORDS);
    }

    fn hide_in(&self, frame: &mut Frame) {
        let len = frame.len();
        let awaits_password = matches!(self.stage, Stage::Detecting | Stage::ReadingPasswords)
            || self
                .unanswered_read
                .is_some_and(|at| at.elapsed() < LATE_REPLY);
        let mut hidden: Vec<_> = self
            .passwords
            .iter()
            .flat_map(|one| frame.find(one))
            .collect();
        match frame.kind {
            // A scrap can hold a part of a password, which no search would find.
            FrameKind::Ignored
                if awaits_password
                    || self.stage == Stage::Connecting
                    || !self.passwords.is_empty() =>
            {
                hidden.push(0..len);
            }
            FrameKind::Received if awaits_password => hidden.push(HEAD_LEN..len),
            _ if hidden.is_empty() => {}
            _ => hidden.push(len.saturating_sub(CHECKSUM_LEN)..len),
        }
        for range in hidden {
            frame.hide(range);
        }
    }
}

/// The hiding of passwords in one channel's log.
pub struct Secrecy(Arc<Mutex<Secrets>>);

impl Secrecy {
    /// For a channel that has carried nothing yet.
    pub fn begin(channel: &mut Channel) -> Self {
        let secrets = Arc::new(Mutex::new(Secrets {
            stage: Stage::Detecting,
            ..Secrets::default()
        }));
        if let Some(mut log) = channel.replace_log(None) {
            let secrets = Arc::clone(&secrets);
            channel.replace_log(Some(Box::new(move |mut frame| {
                lock(&secrets).hide_in(&mut frame);
                log(frame);
            })));
        }
        Self(secrets)
    }

    /// Connects to the reader on that channel, and follows its passwords from then on.
    pub fn connect(
        self,
        protocol: &UhfProtocol,
        channel: Channel,
    ) -> UhfResult<Box<dyn Gen2Reader>> {
        let Self(secrets) = self;
        lock(&secrets).stage = Stage::Connecting;
        let driver = (protocol.connect)(channel)?;
        lock(&secrets).stage = Stage::Working;
        Ok(Box::new(SecretReader { driver, secrets }))
    }
}

/// A driver, whose passwords are noted before it sends them.
struct SecretReader {
    driver: Box<dyn Gen2Reader>,
    secrets: Arc<Mutex<Secrets>>,
}

impl SecretReader {
    fn learn(&self, passwords: &[u8]) {
        lock(&self.secrets).learn(passwords);
    }
}

impl Gen2Reader for SecretReader {
    fn model(&self) -> &ReaderModel {
        self.driver.model()
    }

    fn region(&mut self) -> UhfResult<Option<String>> {
        self.driver.region()
    }

    fn set_region(&mut self, region: Region) -> UhfResult<()> {
        self.driver.set_region(region)
    }

    fn power(&mut self) -> UhfResult<Option<u8>> {
        self.driver.power()
    }

    fn set_power(&mut self, dbm: u8) -> UhfResult<()> {
        self.driver.set_power(dbm)
    }

    fn inventory(&mut self) -> UhfResult<Vec<Sighting>> {
        self.driver.inventory()
    }

    fn sweep(&mut self) -> UhfResult<Vec<Sighting>> {
        self.driver.sweep()
    }

    fn more_tids(&mut self, known: &Tid) -> UhfResult<Vec<Tid>> {
        self.driver.more_tids(known)
    }

    fn read(&mut self, access: &Access, bank: Bank, word: u8, words: u8) -> UhfResult<Vec<u8>> {
        self.learn(&access.password.0);
        if bank != Bank::Reserved {
            return self.driver.read(access, bank, word, words);
        }
        lock(&self.secrets).stage = Stage::ReadingPasswords;
        let result = self.driver.read(access, bank, word, words);
        let mut secrets = lock(&self.secrets);
        secrets.stage = Stage::Working;
        match &result {
            Ok(passwords) => secrets.learn(passwords),
            Err(UhfError::Tag(fault)) if *fault != TagFault::NoAnswer => {}
            Err(_) => secrets.unanswered_read = Some(Instant::now()),
        }
        result
    }

    fn write(&mut self, access: &Access, bank: Bank, word: u8, bytes: &[u8]) -> UhfResult<()> {
        self.learn(&access.password.0);
        if bank == Bank::Reserved {
            self.learn(bytes);
        }
        self.driver.write(access, bank, word, bytes)
    }

    fn lock(&mut self, access: &Access, lock: Lock) -> UhfResult<()> {
        self.learn(&access.password.0);
        self.driver.lock(access, lock)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(secrets: &Secrets, kind: FrameKind, bytes: &[u8]) -> String {
        let mut frame = Frame::new(kind, bytes);
        secrets.hide_in(&mut frame);
        frame.to_string()
    }

    #[test]
    fn a_password_is_hidden_with_its_checksum_and_in_scraps() {
        let mut secrets = Secrets::default();
        secrets.learn(&[0, 0, 0, 0, 0xA1, 0xB2, 0xC3, 0xD4]);
        let request = [0xBB, 0xA1, 0xB2, 0xC3, 0xD4, 0x02, 0x5F, 0x7E];
        let sent = FrameKind::Sent("read".into());
        assert_eq!(
            shown(&secrets, sent, &request),
            "→ read: BB ** ** ** ** 02 ** **"
        );
        assert_eq!(
            shown(&secrets, FrameKind::Ignored, &request[2..5]),
            "← ignored: ** ** **"
        );
        assert_eq!(
            shown(&secrets, FrameKind::Received, &[0, 0, 0, 0, 1]),
            "← 00 00 00 00 01"
        );
    }

    #[test]
    fn a_reply_that_comes_after_its_read_was_given_up_is_hidden() {
        let secrets = Secrets {
            unanswered_read: Some(Instant::now()),
            ..Secrets::default()
        };
        let reply = [9, 0, 2, 0, 0xA1, 0xB2, 0xC3, 0xD4];
        assert_eq!(
            shown(&secrets, FrameKind::Received, &reply),
            "← 09 00 02 00 ** ** ** **"
        );
    }
}
