//! The use cases that the window and the command line share, and the threads that run them.

pub mod active;
pub mod clock;
pub mod connection;
pub mod consignment;
pub mod depot;
pub mod drivers;
pub mod herd;
pub mod inspection;
pub mod journal;
pub mod passive;
pub mod print;
pub mod session;
pub mod storage;
pub mod support;
pub mod threads;
