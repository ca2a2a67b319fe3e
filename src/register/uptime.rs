//! The time since the computer was started, which goes on evenly when its clock is set.

use jiff::{SignedDuration, Timestamp};

/// A reading that can be compared with another of the same start.
#[derive(Clone, Copy)]
pub struct Uptime {
    /// Differs from one start to the next.
    pub boot: i64,
    pub micros: i64,
}

impl Uptime {
    #[cfg(target_os = "linux")]
    pub fn now() -> Option<Self> {
        use std::sync::LazyLock;

        use rustix::time::{ClockId, clock_gettime};

        static BOOT: LazyLock<Option<i64>> = LazyLock::new(|| {
            let id = std::fs::read_to_string("/proc/sys/kernel/random/boot_id").ok()?;
            i64::from_str_radix(id.replace('-', "").get(..15)?, 16).ok()
        });
        let time = clock_gettime(ClockId::Boottime);
        Some(Self {
            boot: (*BOOT)?,
            micros: time.tv_sec * 1_000_000 + time.tv_nsec / 1000,
        })
    }

    /// Other systems do not tell one start from the next.
    #[cfg(not(target_os = "linux"))]
    pub fn now() -> Option<Self> {
        None
    }

    /// For the columns `boot` and `uptime`.
    pub fn columns() -> [Option<i64>; 2] {
        let now = Self::now();
        [now.map(|now| now.boot), now.map(|now| now.micros)]
    }

    /// How far the clock has been put forward since it said `at`, in the row of these columns. Zero
    /// if there is no telling.
    pub fn clock_set_since(
        row: &rusqlite::Row<'_>,
        at: Timestamp,
    ) -> rusqlite::Result<SignedDuration> {
        let boot: Option<i64> = row.get("boot")?;
        let then: Option<i64> = row.get("uptime")?;
        let now = Self::now().filter(|now| Some(now.boot) == boot);
        let Some((now, then)) = now.zip(then) else {
            return Ok(SignedDuration::ZERO);
        };
        let passed = SignedDuration::from_micros(now.micros.saturating_sub(then));
        Ok(Timestamp::now().duration_since(at) - passed)
    }
}
