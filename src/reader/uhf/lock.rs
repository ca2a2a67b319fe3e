//! The locks that a passive tag can be given.

// Gen2's areas, as it and every reader number them.
const ACCESS_PASSWORD: u8 = 1;
const EPC: u8 = 2;
const ALL_AREAS: [u8; 5] = [0, 1, 2, 3, 4];

/// A change to a passive tag's locks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lock {
    /// Frees the EPC and the access password.
    Open,
    /// Puts the EPC and the access password behind that password.
    WithPassword,
    /// Makes the EPC read-only. Nothing undoes it.
    Permanent,
    /// The same for all memory, which is the only lock of a chip that has no access password.
    AllPermanent,
}

impl Lock {
    pub(super) const fn areas(self) -> &'static [u8] {
        match self {
            Self::Open | Self::WithPassword => &[ACCESS_PASSWORD, EPC],
            Self::Permanent => &[EPC],
            Self::AllPermanent => &ALL_AREAS,
        }
    }

    /// What each area gets: the high bit means "locked", and the low one "permanent".
    pub(super) const fn bits(self) -> u8 {
        match self {
            Self::Open => 0b00,
            Self::WithPassword => 0b10,
            Self::Permanent | Self::AllPermanent => 0b11,
        }
    }

    /// Gen2's ten bits of each. A lock that can be undone leaves the permanent bits out of its
    /// mask.
    pub(super) fn mask_and_action(self) -> [u16; 2] {
        let in_each_area = |bits: u8| {
            let areas = self.areas().iter();
            areas.map(|area| u16::from(bits) << (8 - 2 * area)).sum()
        };
        [self.bits() | 0b10, self.bits()].map(in_each_area)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gen2 has two bits each for the kill password, the access password, the EPC, the TID and
    /// user memory. Impinj gives FFFFF for the Monza R6.
    #[test]
    fn each_lock_has_the_payload_of_gen2() {
        assert_eq!(Lock::Open.mask_and_action(), [0x0A0, 0]);
        assert_eq!(Lock::WithPassword.mask_and_action(), [0x0A0, 0x0A0]);
        assert_eq!(Lock::Permanent.mask_and_action(), [0x030, 0x030]);
        assert_eq!(Lock::AllPermanent.mask_and_action(), [0x3FF, 0x3FF]);
    }
}
