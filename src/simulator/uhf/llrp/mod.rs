//! A fixed reader that speaks LLRP 1.0.1. Its specs outlive a connection, and a run takes no time.

mod access_spec;
mod description;
mod rospec;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use strum::VariantArray;

use super::{Gen2Tag, SimulatedField};
use crate::passive::gen2::Bank;
use crate::reader::deframer::Deframer;
use crate::reader::uhf::Cursor;
use crate::reader::uhf::llrp::message::{
    BITS, BYTES, FRAMING, Message, counted, kind, parameter, part,
};
use crate::simulator::{Client, Device, PassiveModel};
use access_spec::AccessSpec;
use rospec::RoSpec;

pub const LLRP: PassiveModel = PassiveModel {
    key: "llrp",
    description: "A network reader with four antennas",
    build: |field| Box::new(SimulatedLlrp::new(field)),
};

/// Of each kind.
const MAX_SPECS: usize = 32;
/// Between two runs of a ROSpec that goes on.
const ROUND_TIME: Duration = Duration::from_millis(100);
/// A client that has left more keep-alives than this unanswered is dropped.
const MAX_UNANSWERED: usize = 3;

/// Why a request is refused: LLRP's status, and the reader's own words.
type Refusal = (u16, &'static str);

const MISSHAPEN: Refusal = (100, "a parameter is misshapen or out of range");
const NO_SUCH_SPEC: Refusal = (101, "no spec in a fit state has that ID");
const NO_ROOM: Refusal = (101, "that ID is in use, or there are too many specs");
const UNKNOWN_MESSAGE: Refusal = (109, "that message is not simulated");

/// An AccessSpec is never active.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum SpecState {
    Disabled,
    Enabled,
    Active,
}

/// What belongs to one client's connection.
struct ClientState {
    deframer: Deframer,
    has_ended: bool,
    last_keep_alive: Instant,
    unanswered_keep_alives: usize,
    /// Another client has been turned away, and this one has not been told.
    has_rival: bool,
}

impl Default for ClientState {
    fn default() -> Self {
        Self {
            deframer: Deframer::new(FRAMING),
            has_ended: false,
            last_keep_alive: Instant::now(),
            unanswered_keep_alives: 0,
            has_rival: false,
        }
    }
}

/// A network reader, with its specs and the tags before its antennas.
pub struct SimulatedLlrp {
    field: SimulatedField,
    /// LLRP's number for the radio rules that it follows.
    pub standard: u16,
    rospecs: BTreeMap<u32, RoSpec>,
    access_specs: BTreeMap<u32, AccessSpec>,
    sends_rospec_events: bool,
    keep_alive_interval: Option<Duration>,
    last_round: Option<Instant>,
    client: ClientState,
}

/// Takes a bank, from the top of a byte, and an address in it.
fn take_place(fields: &mut Cursor<'_>) -> Option<(Bank, usize)> {
    let bank = Bank::VARIANTS[fields.number(1)? >> 6];
    Some((bank, fields.number(2)?))
}

fn unasked(kind: u16, body: Vec<u8>) -> Vec<u8> {
    Message { kind, id: 0, body }.to_bytes()
}

fn event(kind: u16, fields: &[&[u8]]) -> Vec<u8> {
    let microseconds = jiff::Timestamp::now().as_microsecond().to_be_bytes();
    let time = parameter(part::TIMESTAMP, &[&microseconds]);
    let data = parameter(part::EVENT_DATA, &[&time, &parameter(kind, fields)]);
    unasked(kind::EVENT, data)
}

/// What a report says of a tag before any results.
fn sighting(tag: &Gen2Tag, rospec: u32) -> Vec<u8> {
    let epc = match tag.epc() {
        epc if epc.len() == 12 => parameter(part::EPC_96, &[epc]),
        epc => parameter(part::EPC, &[&counted(epc, BITS)]),
    };
    [
        epc,
        parameter(part::ROSPEC_ID, &[&rospec.to_be_bytes()]),
        parameter(part::ANTENNA_ID, &[&tag.antenna.to_be_bytes()]),
        parameter(part::SIGNAL, &[&tag.dbm.to_be_bytes()]),
        parameter(part::SEEN_COUNT, &[&[0, 1]]),
    ]
    .concat()
}

fn add<T>(specs: &mut BTreeMap<u32, T>, id: u32, spec: T) -> Result<(), Refusal> {
    if specs.contains_key(&id) || specs.len() == MAX_SPECS {
        return Err(NO_ROOM);
    }
    specs.insert(id, spec);
    Ok(())
}

/// The IDs that a request names. Zero is for all that there are.
fn named<T>(specs: &BTreeMap<u32, T>, request: &Message) -> Result<Vec<u32>, Refusal> {
    match Cursor(&request.body).u32().ok_or(MISSHAPEN)? {
        0 => Ok(specs.keys().copied().collect()),
        id if specs.contains_key(&id) => Ok(vec![id]),
        _ => Err(NO_SUCH_SPEC),
    }
}

impl SimulatedLlrp {
    pub fn new(field: SimulatedField) -> Self {
        const FCC: u16 = 1;
        Self {
            field,
            standard: FCC,
            rospecs: BTreeMap::new(),
            access_specs: BTreeMap::new(),
            sends_rospec_events: false,
            keep_alive_interval: None,
            last_round: None,
            client: ClientState::default(),
        }
    }

    /// Whether a client has left anything behind.
    #[cfg(test)]
    pub fn is_clean(&self) -> bool {
        self.rospecs.is_empty()
            && self.access_specs.is_empty()
            && self.keep_alive_interval.is_none()
    }

    fn respond(&mut self, request: &Message) -> Vec<u8> {
        if request.kind == kind::KEEP_ALIVE_ANSWER {
            self.client.unanswered_keep_alives = 0;
        }
        if let kind::KEEP_ALIVE_ANSWER | kind::RELEASE_REPORTS = request.kind {
            return Vec::new();
        }
        let result = self.execute(request);
        let kind = match result {
            Err(UNKNOWN_MESSAGE) => kind::ERROR,
            _ => kind::response_to(request.kind),
        };
        let (status, words) = result.as_ref().err().copied().unwrap_or_default();
        let words = counted(words.as_bytes(), BYTES);
        let status = parameter(part::STATUS, &[&status.to_be_bytes(), &words]);
        let response = Message {
            kind,
            id: request.id,
            body: [status, result.unwrap_or_default()].concat(),
        };
        let mut answer = response.to_bytes();
        if let kind::ENABLE_ROSPEC | kind::START_ROSPEC = request.kind {
            answer.extend(self.run_active_rospecs());
        }
        answer
    }

    /// Returns what the response has after its status.
    fn execute(&mut self, request: &Message) -> Result<Vec<u8>, Refusal> {
        let only = |kind| request.parameters()?.first(kind);
        match request.kind {
            kind::GET_CAPABILITIES => return Ok(description::capabilities(self.standard)),
            kind::GET_SETTINGS => return Ok(description::settings()),
            kind::SET_SETTINGS => self.configure(Cursor(&request.body)).ok_or(MISSHAPEN)?,
            kind::CLOSE => self.client.has_ended = true,
            kind::ADD_ROSPEC => {
                let spec = only(part::ROSPEC)
                    .and_then(RoSpec::parse)
                    .ok_or(MISSHAPEN)?;
                add(&mut self.rospecs, spec.id, spec)?;
            }
            kind::ADD_ACCESS_SPEC => {
                let spec = only(part::ACCESS_SPEC).and_then(AccessSpec::parse);
                let spec = spec.ok_or(MISSHAPEN)?;
                add(&mut self.access_specs, spec.id, spec)?;
            }
            kind::DELETE_ROSPEC..=kind::DISABLE_ROSPEC => {
                for id in named(&self.rospecs, request)? {
                    self.change_rospec(id, request.kind)?;
                }
            }
            kind::DELETE_ACCESS_SPEC..=kind::DISABLE_ACCESS_SPEC => {
                for id in named(&self.access_specs, request)? {
                    match (request.kind, self.access_specs.get_mut(&id)) {
                        (kind::ENABLE_ACCESS_SPEC, Some(spec)) => spec.state = SpecState::Enabled,
                        (kind::DISABLE_ACCESS_SPEC, Some(spec)) => spec.state = SpecState::Disabled,
                        _ => _ = self.access_specs.remove(&id),
                    }
                }
            }
            _ => return Err(UNKNOWN_MESSAGE),
        }
        Ok(Vec::new())
    }

    fn change_rospec(&mut self, id: u32, request: u16) -> Result<(), Refusal> {
        use SpecState::{Active, Disabled, Enabled};
        if request == kind::DELETE_ROSPEC {
            self.rospecs.remove(&id);
            return Ok(());
        }
        let spec = self.rospecs.get_mut(&id).ok_or(NO_SUCH_SPEC)?;
        spec.state = match (request, spec.state) {
            (kind::ENABLE_ROSPEC, _) if spec.is_immediate => Active,
            (kind::ENABLE_ROSPEC, Disabled | Enabled) | (kind::STOP_ROSPEC, Active) => Enabled,
            (kind::START_ROSPEC, Enabled) => Active,
            (kind::DISABLE_ROSPEC, _) => Disabled,
            _ => return Err(NO_SUCH_SPEC),
        };
        Ok(())
    }

    fn configure(&mut self, mut body: Cursor<'_>) -> Option<()> {
        const ROSPEC_EVENTS: u16 = 2;
        let _factory_reset = body.byte()?;
        let settings = body.parameters()?;
        if let Some(mut keep_alives) = settings.first(part::KEEP_ALIVE_SPEC) {
            let is_on = keep_alives.byte()? != 0;
            let interval = Duration::from_millis(keep_alives.u32()?.into());
            self.keep_alive_interval = is_on.then_some(interval);
        }
        if let Some(events) = settings.inside(part::EVENT_SPEC, 0) {
            for mut state in events.all(part::EVENT_STATE) {
                if state.u16()? == ROSPEC_EVENTS {
                    self.sends_rospec_events = state.byte()? != 0;
                }
            }
        }
        Some(())
    }

    /// Each tag that is heard answers once. Returns the reports and events.
    fn run_active_rospecs(&mut self) -> Vec<u8> {
        const END_OF_ROSPEC: u8 = 1;
        let mut messages = Vec::new();
        self.last_round = Some(Instant::now());
        let is_active = |spec: &&mut RoSpec| spec.state == SpecState::Active;
        for rospec in self.rospecs.values_mut().filter(is_active) {
            let mut report = Vec::new();
            self.field.with_each(|tag, is_missed| {
                if !rospec.hears(tag) {
                    return;
                }
                let mut parts = sighting(tag, rospec.id);
                if let Some(spec) = self.access_specs.values_mut().find(|spec| spec.is_for(tag)) {
                    parts.extend(spec.run_on(tag, is_missed));
                }
                report.extend(parameter(part::TAG_REPORT, &[&parts]));
            });
            self.access_specs
                .retain(|_, spec| spec.remaining_runs != Some(0));
            if !report.is_empty() || rospec.ends_by_itself {
                messages.extend(unasked(kind::REPORT, report));
            }
            if rospec.ends_by_itself && self.sends_rospec_events {
                let fields = [&[END_OF_ROSPEC][..], &rospec.id.to_be_bytes(), &[0; 4]];
                messages.extend(event(part::ROSPEC_EVENT, &fields));
            }
            if rospec.ends_by_itself && !rospec.is_immediate {
                rospec.state = SpecState::Enabled;
            }
        }
        messages
    }

    fn keep_alive(&mut self) -> Vec<u8> {
        let client = &mut self.client;
        let is_due = |interval| client.last_keep_alive.elapsed() >= interval;
        if !self.keep_alive_interval.is_some_and(is_due) {
            return Vec::new();
        }
        client.last_keep_alive = Instant::now();
        client.unanswered_keep_alives += 1;
        if client.unanswered_keep_alives > MAX_UNANSWERED {
            client.has_ended = true;
            return event(part::CLOSING_EVENT, &[]);
        }
        unasked(kind::KEEP_ALIVE, Vec::new())
    }
}

impl Device for SimulatedLlrp {
    fn greet(&mut self, client: Client) -> Vec<u8> {
        let status = match client {
            Client::Only => {
                self.client = ClientState::default();
                0
            }
            Client::Second => {
                self.client.has_rival = true;
                2
            }
        };
        event(part::CONNECTION_EVENT, &[&[0, status]])
    }

    fn answer(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.client.deframer.feed(bytes);
        let mut answer = Vec::new();
        while !self.client.has_ended
            && let Some(framed) = self.client.deframer.next(Message::parse)
        {
            match framed.packet {
                Ok(request) => answer.extend(self.respond(&request)),
                Err(_) => self.client.has_ended = true,
            }
        }
        answer
    }

    fn unsolicited(&mut self) -> Vec<u8> {
        const ANOTHER_HAS_TRIED: u8 = 4;
        let mut messages = self.keep_alive();
        if std::mem::take(&mut self.client.has_rival) {
            messages.extend(event(part::CONNECTION_EVENT, &[&[0, ANOTHER_HAS_TRIED]]));
        }
        if self.last_round.is_none_or(|at| at.elapsed() >= ROUND_TIME) {
            messages.extend(self.run_active_rospecs());
        }
        messages
    }

    fn has_hung_up(&self) -> bool {
        self.client.has_ended
    }
}
