//! Why something is no identifier.

use super::scheme::Part;

/// What is wrong with a text or with a tag's bits, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct EpcError {
    message: String,
    /// The field to fix, where one is to blame.
    pub(crate) part: Option<Part>,
}

impl EpcError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            part: None,
        }
    }

    pub(crate) fn at(part: Part, message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            part: Some(part),
        }
    }
}

impl From<crate::hex::HexError> for EpcError {
    fn from(error: crate::hex::HexError) -> Self {
        Self::new(format!("It is not hex: {error}."))
    }
}
