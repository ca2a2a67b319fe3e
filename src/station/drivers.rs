//! The one list of reader drivers. Detection, the choice of a make, the settings and the
//! simulators all come from it.

use std::fmt;

use crate::reader::line::DEFAULT_BAUD;
use crate::reader::uhf::{self, Attachment, UhfProtocol};
use crate::reader::{self, ActiveProtocol};
use crate::simulator::uhf::{chafon, llrp, m100, mercury};
use crate::simulator::{self, ActiveModel, PassiveModel};

/// Each driver with its simulators, of which it needs at least one. The first of each kind is the
/// default, and detection tries them in this order.
#[rustfmt::skip]
static DRIVERS: &[Listed] = &[
    Listed::Active(&reader::tagwright::PROTOCOL, &[simulator::active::TAGWRIGHT]),
    Listed::Active(&reader::identec::PROTOCOL, &[simulator::active::IDENTEC]),
    Listed::Passive(&uhf::mercury::PROTOCOL, &[mercury::M6E, mercury::M7E, mercury::OLD_NANO]),
    Listed::Passive(&uhf::m100::M100_PROTOCOL, &[m100::M100]),
    Listed::Passive(&uhf::m100::R200_PROTOCOL, &[m100::R200]),
    Listed::Passive(&uhf::chafon::PROTOCOL, &[
        chafon::READER_18, chafon::READER_288, chafon::RU5102,
    ]),
    Listed::Passive(&uhf::llrp::PROTOCOL, &[llrp::LLRP]),
];

/// A line of the list of drivers.
enum Listed {
    Active(&'static ActiveProtocol, &'static [ActiveModel]),
    Passive(&'static UhfProtocol, &'static [PassiveModel]),
}

/// The drivers for readers of active tags.
pub fn active() -> impl Iterator<Item = ActiveDriver> + Clone {
    DRIVERS.iter().filter_map(|listed| match *listed {
        Listed::Active(protocol, models) => Some(Driver {
            key: protocol.key,
            name: protocol.name,
            usual_baud: protocol.usual_baud,
            protocol,
            models,
        }),
        Listed::Passive(..) => None,
    })
}

/// The drivers for readers of passive tags.
pub fn passive() -> impl Iterator<Item = PassiveDriver> + Clone {
    DRIVERS.iter().filter_map(|listed| match *listed {
        Listed::Passive(protocol, models) => Some(Driver {
            key: protocol.key,
            name: protocol.name,
            usual_baud: match protocol.attachment {
                Attachment::Serial { usual_baud, .. } => usual_baud,
                Attachment::Network { .. } => DEFAULT_BAUD,
            },
            protocol,
            models,
        }),
        Listed::Active(..) => None,
    })
}

/// The driver for one make of reader: its protocol `P`, and its simulators `M`.
#[derive(Clone, Copy)]
pub struct Driver<P, M> {
    key: &'static str,
    name: &'static str,
    usual_baud: u32,
    protocol: P,
    models: M,
}

/// The driver for one make of active-tag reader.
pub type ActiveDriver = Driver<&'static ActiveProtocol, &'static [ActiveModel]>;

/// The driver for one make of passive-tag reader.
pub type PassiveDriver = Driver<&'static UhfProtocol, &'static [PassiveModel]>;

impl<P, M> Driver<P, M> {
    /// Its spelling in settings and scripts.
    pub fn key(self) -> &'static str {
        self.key
    }

    /// The make, as people know it.
    pub fn name(self) -> &'static str {
        self.name
    }

    pub fn usual_baud(self) -> u32 {
        self.usual_baud
    }

    /// The readers that can be simulated for it. The first stands behind the built-in port.
    pub fn models(self) -> M {
        self.models
    }

    pub(super) fn protocol(self) -> P {
        self.protocol
    }
}

impl<P, M> PartialEq for Driver<P, M> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<P, M> Eq for Driver<P, M> {}

impl<P, M> fmt::Debug for Driver<P, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.key)
    }
}

impl ActiveDriver {
    /// The driver whose key is exactly `key`.
    pub fn from_key(key: &str) -> Option<Self> {
        active().find(|driver| driver.key == key)
    }

    /// What whoever writes a tag with it must know.
    pub fn caveat(self) -> Option<&'static str> {
        self.protocol.caveat.map(|caveat| caveat.whole)
    }
}

/// The first in the list.
impl Default for ActiveDriver {
    fn default() -> Self {
        active().next().expect("the list has drivers of both kinds")
    }
}

impl PassiveDriver {
    /// The driver whose key is exactly `key`.
    pub fn from_key(key: &str) -> Option<Self> {
        passive().find(|driver| driver.key == key)
    }

    /// Whether its readers are reached by TCP alone.
    pub fn is_networked(self) -> bool {
        matches!(self.protocol.attachment, Attachment::Network { .. })
    }
}

/// The first in the list.
impl Default for PassiveDriver {
    fn default() -> Self {
        passive()
            .next()
            .expect("the list has drivers of both kinds")
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn every_driver_has_a_simulator_and_no_key_is_used_twice() {
        let mut driver_keys = HashSet::new();
        let mut model_keys = HashSet::new();
        for listed in DRIVERS {
            let (key, models): (_, Vec<_>) = match *listed {
                Listed::Active(protocol, models) => {
                    (protocol.key, models.iter().map(|model| model.key).collect())
                }
                Listed::Passive(protocol, models) => {
                    (protocol.key, models.iter().map(|model| model.key).collect())
                }
            };
            assert!(driver_keys.insert(key) && !models.is_empty(), "{key}");
            for model in models {
                assert!(model_keys.insert(model), "{model}");
            }
        }
    }
}
