//! A depot's shared record on PostgreSQL: reaching the server, and every statement that it is sent.
//!
//! A subquery that ends in `OFFSET 0` is planned by itself. That keeps it to the index that it is
//! meant for, also just after a first sync, when the server's statistics are far behind.

pub mod address;
pub mod claims;
pub mod clashes;
#[cfg_attr(not(feature = "depot"), path = "connection/absent.rs")]
mod connection;
pub mod delivery;
mod error;
mod link;
mod locks;
pub mod lookup;
mod order;
pub mod passwords;
mod rows;
pub mod schema;
pub mod search;
pub mod serials;
mod statements;
pub mod stations;

pub use address::Address;
pub use connection::{Connection, store_password};
pub use error::{DepotError, Fault};
pub use link::{Held, Link, Patience};
pub use locks::try_hold;
pub use passwords::Password;
pub use stations::{Clock, StationId};

/// What the server has answered.
pub type Reply<T> = Result<T, Fault>;

/// The bound parameters of a statement. Each goes as text, and a list or a struct as its JSON.
macro_rules! values {
    ($($value:expr),* $(,)?) => {
        vec![$(serde_json::json!($value)),*]
    };
}
use values;
