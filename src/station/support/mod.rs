//! What a support desk needs: the log, a report that holds no cargo, and the test of a reader.

pub mod log;
pub mod reader_test;
pub mod report;
pub mod system;
