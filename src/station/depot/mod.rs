//! A station's part in a depot: joining, sending, its reserve of numbers, claims, and looking at the
//! whole record.

mod claims;
mod error;
mod folder_mark;
mod joining;
mod looking;
mod member;
mod membership;
mod reserve;
pub mod service;
mod status;
mod sync;

#[cfg(test)]
#[cfg(all(unix, feature = "depot"))]
mod tests;

pub use error::MemberError;
pub use joining::{JoinOrder, leave, remember_password};
pub use looking::{Listed, Reach, Topic};
pub use member::{Member, Turn};
pub use membership::{MAX_RESERVE, Membership};
pub use reserve::{ReserveError, SerialsLeft, set_depot_range};
pub use status::{Status, clash_lines};
