//! What tests in several modules need.

#[cfg(all(unix, feature = "depot"))]
#[path = "../tests/support/postgres.rs"]
pub mod postgres;

use proptest::test_runner::{Config, RngSeed};

/// Property tests that run the same cases every time and leave no files.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1150),
        failure_persistence: None,
        ..Config::default()
    }
}
